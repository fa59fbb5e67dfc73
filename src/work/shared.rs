//! A large value as a part of a cache's key.

use std::{ops::Deref, sync::Arc};

/// A value that never changes, compared by identity.
///
/// Comparing two price tables cell by cell would cost more than most results that are cached under them. Two equal
/// copies count as different, which can cost time but never gives a stale result.
#[derive(Debug)]
pub(crate) struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: &Arc<T>) -> Self {
        Self(value.clone())
    }

    pub fn arc(&self) -> &Arc<T> {
        &self.0
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
