//! A cache of the last few results of one stage.

use std::{
    collections::VecDeque,
    convert::Infallible,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// The default size has room for the baseline, the what-if, and the day before of each.
pub(crate) struct Memo<K, V, const SIZE: usize = 5>(Mutex<VecDeque<(K, Arc<V>)>>);

impl<K, V, const SIZE: usize> Default for Memo<K, V, SIZE> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V, const SIZE: usize> Memo<K, V, SIZE> {
    fn entries(&self) -> MutexGuard<'_, VecDeque<(K, Arc<V>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn peek(&self, key: &K) -> Option<Arc<V>> {
        let mut entries = self.entries();
        let at = entries.iter().position(|(known, _)| known == key)?;
        let entry = entries.remove(at)?;
        let value = entry.1.clone();
        entries.push_front(entry);
        Some(value)
    }

    /// No lock is held while `compute` runs.
    pub fn try_get<E>(&self, key: K, compute: impl FnOnce() -> Result<V, E>) -> Result<Arc<V>, E> {
        if let Some(value) = self.peek(&key) {
            return Ok(value);
        }
        let value = Arc::new(compute()?);
        let mut entries = self.entries();
        entries.push_front((key, value.clone()));
        entries.truncate(SIZE);
        Ok(value)
    }

    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> Arc<V> {
        let Ok(value) = self.try_get(key, || Ok::<V, Infallible>(compute()));
        value
    }
}
