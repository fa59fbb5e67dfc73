//! Why work ends without a result.

use std::{error::Error, fmt, sync::Arc};

use crate::{
    domain::Unvalued,
    params::ParameterError,
    snapshot::{KeyIdError, UnknownId},
    work::Stop,
};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Halt {
    #[error("cancelled")]
    Cancelled,
    /// The result takes long, and the caller asked only for what is quick.
    #[error("still calculating")]
    Pending,
    /// The question has no answer for this snapshot.
    #[error("{0}")]
    Refused(Refusal),
}

/// An error that says why a question has no answer. Each module above has an enum of its own reasons.
pub(crate) trait Reason: Error + Send + Sync + 'static {}

impl Reason for Unvalued {}
impl Reason for UnknownId {}
impl Reason for ParameterError {}
impl Reason for KeyIdError {}

/// Any [`Reason`].
#[derive(Clone, Debug)]
pub(crate) struct Refusal(Arc<dyn Reason>);

impl PartialEq for Refusal {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<R: Reason> From<R> for Halt {
    fn from(reason: R) -> Self {
        Self::Refused(Refusal(Arc::new(reason)))
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::Pending => Self::Pending,
        }
    }
}
