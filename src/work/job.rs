//! Progress and cancellation of work on another thread.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

/// Why a job does not go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Cancelled,
    /// The work takes long, and the caller asked only for what is quick.
    Pending,
}

/// One piece of work, as the thread that does it and the thread that waits for it both see it.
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

    pub fn is_quick(&self) -> bool {
        self.quick
    }

    /// Announces long work of so many steps.
    pub fn plan(&self, steps: usize) -> Result<(), Stop> {
        if self.quick {
            return Err(Stop::Pending);
        }
        self.planned.fetch_add(steps, Relaxed);
        self.check()
    }

    /// Counts one of the announced steps as done.
    pub fn step(&self) -> Result<(), Stop> {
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

    /// Fails once the job is cancelled.
    pub fn check(&self) -> Result<(), Stop> {
        if self.cancelled.load(Relaxed) {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }
}
