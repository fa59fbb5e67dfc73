//! One entry of `decisions.toml`.

use super::{Key, KeyPrefix, Overrides};
use crate::domain::Day;

/// Values that hold from one day on, and parameters that were confirmed unchanged on that day.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Decision {
    pub effective: Day,
    /// Its last day.
    pub until: Option<Day>,
    pub by: String,
    pub reason: String,
    pub set: Overrides,
    pub reviewed: Vec<KeyPrefix>,
    /// That of the run on which it was judged.
    pub fingerprint: Option<String>,
    /// Its place in the file, from 1. Since the file is only added to, that stays its name.
    pub number: usize,
    /// Where it starts in the file.
    pub line: u32,
}

impl Decision {
    pub fn is_in_force(&self, day: Day) -> bool {
        self.effective <= day && self.until.is_none_or(|until| day <= until)
    }

    /// A change counts as a review.
    pub fn reviews(&self, key: &Key) -> bool {
        self.set.has(key) || self.reviewed.iter().any(|prefix| prefix.covers(key))
    }

    /// What it does, such as `rbm.buffer = 10%; reviewed pamp.equity`.
    pub fn summary(&self) -> String {
        let settings = self
            .set
            .iter()
            .map(|(key, value)| format!("{key} = {}", key.show(Some(value))));
        let mut parts: Vec<String> = settings.collect();
        if !self.reviewed.is_empty() {
            parts.push(format!("reviewed {}", self.reviewed_in_words()));
        }
        parts.join("; ")
    }

    pub fn reviewed_in_words(&self) -> String {
        let prefixes: Vec<String> = self.reviewed.iter().map(KeyPrefix::to_string).collect();
        prefixes.join(", ")
    }

    /// `from 2025-12-01`, or with its last day.
    pub fn span(&self) -> String {
        match self.until {
            Some(until) => format!("from {} to {until}", self.effective),
            None => format!("from {}", self.effective),
        }
    }
}
