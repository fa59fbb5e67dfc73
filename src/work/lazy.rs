//! One value per instrument or account, each worked out when it is first asked for.

use std::sync::OnceLock;

pub(crate) struct Lazy<T>(Vec<OnceLock<T>>);

impl<T> Lazy<T> {
    pub fn new(slots: usize) -> Self {
        Self((0..slots).map(|_| OnceLock::new()).collect())
    }

    /// `compute` must not start parallel work: another thread may be waiting for this slot.
    pub fn get(&self, slot: usize, compute: impl FnOnce() -> T) -> &T {
        self.0[slot].get_or_init(compute)
    }
}
