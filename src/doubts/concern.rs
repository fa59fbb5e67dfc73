//! A doubt about a price or a rate, with what it can reach.

use std::sync::Arc;

use crate::domain::*;

/// Which holdings a doubt can affect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reach {
    /// The day's price is in doubt, so positions and pledges are.
    All,
    /// Only the history is in doubt, which plays no part in the value of a pledge.
    Positions,
    /// An earlier move is in doubt, which matters to what was traded or pledged before this day.
    Before(Day),
}

/// What would change if a doubt were right, and were mended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Remedy {
    /// Nothing says how much.
    Unknown,
    /// The value would be this many times as large.
    Scale(f64),
    /// The price would be this.
    Price(f64),
    /// Each unit from before the day would be `ratio` units.
    Split { ex_date: Day, ratio: f64 },
    /// The price would be `factor` times as high, or else each unit from before the day would be that many.
    Jump { day: Day, factor: f64 },
}

#[derive(Clone, Debug)]
pub(super) struct Concern {
    pub doubt: Arc<Doubt>,
    pub reach: Reach,
    pub remedy: Remedy,
}

impl Concern {
    /// A doubt about the day's price.
    pub fn new(doubt: Doubt) -> Self {
        Self {
            doubt: Arc::new(doubt),
            reach: Reach::All,
            remedy: Remedy::Unknown,
        }
    }

    pub fn reaching(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    pub fn mended_by(self, remedy: Remedy) -> Self {
        Self { remedy, ..self }
    }
}
