//! The parameters of every day.

use std::{collections::BTreeSet, sync::Arc};

use super::{Decision, Key, Overrides};
use crate::domain::Day;

/// The layers over the built-in values: `params.toml`, the decisions in force on a day, and a what-if's edits.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Timeline {
    pub base: Overrides,
    /// In order of their dates, and within one day in that of the file.
    decisions: Arc<Vec<Decision>>,
    /// They hold on all days.
    edits: Overrides,
}

impl Timeline {
    pub fn new(base: Overrides, mut decisions: Vec<Decision>) -> Self {
        decisions.sort_by_key(|decision| (decision.effective, decision.number));
        Self {
            base,
            decisions: decisions.into(),
            edits: Overrides::default(),
        }
    }

    /// The same with further values on all days.
    pub fn edited(&self, edits: &Overrides) -> Self {
        Self {
            edits: self.edits.clone().with(edits),
            ..self.clone()
        }
    }

    /// The same as if one decision had not been taken.
    pub fn without(&self, number: usize) -> Self {
        let others = self
            .decisions
            .iter()
            .filter(|decision| decision.number != number);
        Self {
            decisions: Arc::new(others.cloned().collect()),
            ..self.clone()
        }
    }

    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    pub fn decision(&self, number: usize) -> Option<&Decision> {
        self.decisions
            .iter()
            .find(|decision| decision.number == number)
    }

    /// The values in force on a day.
    pub fn on(&self, day: Day) -> Overrides {
        let mut values = self.base.clone();
        for decision in self
            .decisions
            .iter()
            .filter(|decision| decision.is_in_force(day))
        {
            values = values.with(&decision.set);
        }
        values.with(&self.edits)
    }

    /// The decision that gives a parameter its value on a day, before any edit.
    pub fn source(&self, key: &Key, day: Day) -> Option<&Decision> {
        self.decisions
            .iter()
            .rfind(|decision| decision.is_in_force(day) && decision.set.has(key))
    }

    pub fn is_edited(&self, key: &Key) -> bool {
        self.edits.has(key)
    }

    /// The days on which a decision's values begin, or hold no longer.
    pub fn turning_days(&self) -> BTreeSet<Day> {
        let setting = self
            .decisions
            .iter()
            .filter(|decision| !decision.set.is_empty());
        setting
            .flat_map(|decision| {
                [
                    Some(decision.effective),
                    decision.until.map(|until| until + 1),
                ]
            })
            .flatten()
            .collect()
    }

    /// Every general parameter, and those per id that have a value on any day.
    pub fn keys(&self) -> Vec<Key> {
        let mut all = self.base.clone().with(&self.edits);
        for decision in self.decisions.iter() {
            all = all.with(&decision.set);
        }
        all.keys()
    }
}
