//! Panics, which are our faults: kept for one clear message, and never printed over the workstation's screen.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What the latest panic said, and where.
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// A panic that has been caught.
#[derive(Clone, Debug, thiserror::Error)]
#[error("internal error, please report it: {panic}")]
pub(crate) struct Fault {
    panic: String,
}

impl Fault {
    /// The latest panic of any thread, on one line.
    pub fn last() -> Self {
        Self {
            panic: last_panic().replace('\n', " "),
        }
    }
}

/// From now on a panic is recorded, and not printed.
pub(crate) fn record_panics() {
    std::panic::set_hook(Box::new(|panic| *last_panic() = panic.to_string()));
}

fn last_panic() -> MutexGuard<'static, String> {
    LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner)
}
