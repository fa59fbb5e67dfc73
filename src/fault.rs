//! Panics, which are our faults: kept for one clear message, and never printed over the workstation's screen.

use std::sync::{Mutex, PoisonError};

static LAST: Mutex<String> = Mutex::new(String::new());

pub(crate) fn record_panics() {
    std::panic::set_hook(Box::new(|panic| {
        *LAST.lock().unwrap_or_else(PoisonError::into_inner) = panic.to_string()
    }));
}

pub(crate) fn last() -> String {
    format!(
        "internal error, please report it: {}",
        LAST.lock()
            .unwrap_or_else(PoisonError::into_inner)
            .replace('\n', " ")
    )
}
