//! Progress and cancellation of work on another thread.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

/// Why work ended without a result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Halt {
    #[error("cancelled")]
    Cancelled,
    /// The result takes long, and the caller asked only for what is quick.
    #[error("still calculating")]
    Pending,
    #[error("{0}")]
    Refused(String),
}

impl From<String> for Halt {
    fn from(reason: String) -> Self {
        Self::Refused(reason)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Job {
    /// It declines long work, so that a screen can show the rest at once.
    quick: bool,
    cancelled: Arc<AtomicBool>,
    done: AtomicUsize,
    planned: AtomicUsize,
}

impl Job {
    pub fn quick() -> Self {
        Self {
            quick: true,
            ..Self::default()
        }
    }

    /// For the inside of one step: it is cancelled with this job, and its own steps do not count.
    pub fn part(&self) -> Self {
        Self {
            quick: self.quick,
            cancelled: self.cancelled.clone(),
            ..Self::default()
        }
    }

    /// Announces long work of so many steps.
    pub fn plan(&self, steps: usize) -> Result<(), Halt> {
        if self.quick {
            return Err(Halt::Pending);
        }
        self.planned.fetch_add(steps, Relaxed);
        self.check()
    }

    pub fn step(&self) -> Result<(), Halt> {
        self.done.fetch_add(1, Relaxed);
        self.check()
    }

    /// Steps done and planned.
    pub fn progress(&self) -> (usize, usize) {
        (self.done.load(Relaxed), self.planned.load(Relaxed))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn check(&self) -> Result<(), Halt> {
        if self.cancelled.load(Relaxed) {
            Err(Halt::Cancelled)
        } else {
            Ok(())
        }
    }
}
