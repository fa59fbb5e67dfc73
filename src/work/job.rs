//! Progress and cancellation of work on another thread.

use std::sync::{
    Arc, Mutex, MutexGuard, PoisonError,
    atomic::{AtomicBool, Ordering::Relaxed},
};

/// Why a job does not go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Cancelled,
    /// The work takes long, and the caller asked only for what is quick.
    Pending,
}

#[derive(Debug, Default)]
struct StepCount {
    done: usize,
    planned: usize,
}

/// One piece of work, as the thread that does it and the thread that waits for it both see it.
#[derive(Debug, Default)]
pub(crate) struct Job {
    /// It declines long work, so that a screen can show the rest at once.
    quick: bool,
    cancelled: Arc<AtomicBool>,
    count: Mutex<StepCount>,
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

    /// Announces long work of so many steps. If all earlier work is done, the count starts anew, since the steps of
    /// two pieces of work can differ a thousandfold in size.
    pub fn plan(&self, steps: usize) -> Result<(), Stop> {
        if self.quick {
            return Err(Stop::Pending);
        }
        let mut count = self.count();
        if count.done >= count.planned {
            *count = StepCount::default();
        }
        count.planned += steps;
        self.check()
    }

    /// Counts one of the announced steps as done.
    pub fn step(&self) -> Result<(), Stop> {
        self.count().done += 1;
        self.check()
    }

    /// Steps done and planned.
    pub fn progress(&self) -> (usize, usize) {
        let count = self.count();
        (count.done, count.planned)
    }

    fn count(&self) -> MutexGuard<'_, StepCount> {
        self.count.lock().unwrap_or_else(PoisonError::into_inner)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finished_work_does_not_count_towards_the_next() {
        let job = Job::default();
        job.plan(2).unwrap();
        job.step().unwrap();
        job.plan(1).unwrap();
        assert_eq!(job.progress(), (1, 3));
        job.step().unwrap();
        job.step().unwrap();
        job.plan(250).unwrap();
        assert_eq!(job.progress(), (0, 250));
    }
}
