//! What a what-if does beyond its cost, as far as the back-tests have told.

use std::collections::BTreeMap;

use crate::{
    analysis::backtest::Yardstick,
    tui::work::{BeforeAndAfter, Measure},
};

/// The latest figure of one measure.
#[derive(Clone, Copy)]
pub(in crate::tui) struct Reading {
    pub figure: BeforeAndAfter<Option<f64>>,
    /// An older figure stays on show until the new one arrives.
    pub is_current: bool,
}

/// The figures at the foot of the parameter editor.
pub(in crate::tui) struct Impact {
    /// The back-test whose coverage is [`Measure::OwnCoverage`].
    pub yardstick: Yardstick,
    readings: BTreeMap<Measure, Reading>,
}

impl Impact {
    pub fn new(yardstick: Yardstick) -> Self {
        Self {
            yardstick,
            readings: BTreeMap::new(),
        }
    }

    pub fn reading(&self, measure: Measure) -> Option<Reading> {
        self.readings.get(&measure).copied()
    }

    pub fn take_in(&mut self, measure: Measure, figure: BeforeAndAfter<Option<f64>>) {
        self.readings.insert(
            measure,
            Reading {
                figure,
                is_current: true,
            },
        );
    }

    pub fn mark_outdated(&mut self) {
        for reading in self.readings.values_mut() {
            reading.is_current = false;
        }
    }
}
