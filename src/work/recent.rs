//! The last few results of one calculation.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// Results by their inputs, the most recently used first.
pub(crate) struct Recent<K, V>(Mutex<VecDeque<(K, Arc<V>)>>);

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V> Recent<K, V> {
    fn entries(&self) -> MutexGuard<'_, VecDeque<(K, Arc<V>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn find(&self, key: &K) -> Option<Arc<V>> {
        let mut entries = self.entries();
        let place = entries.iter().position(|(known, _)| known == key)?;
        let entry = entries.remove(place)?;
        let value = entry.1.clone();
        entries.push_front(entry);
        Some(value)
    }

    /// The known result, or a new one, after which at most `kept` remain. No lock is held while `compute` runs.
    pub fn find_or_compute<E>(
        &self,
        key: K,
        kept: usize,
        compute: impl FnOnce(&K) -> Result<V, E>,
    ) -> Result<Arc<V>, E> {
        if let Some(value) = self.find(&key) {
            return Ok(value);
        }
        let value = Arc::new(compute(&key)?);
        let mut entries = self.entries();
        entries.push_front((key, value.clone()));
        entries.truncate(kept);
        Ok(value)
    }
}
