//! The `actions` table: splits and dividends, and how they change the units of quantities and prices.
//!
//! A snapshot keeps each close and trade as it was traded, in the units of its own day. What has no date is in the
//! units of the snapshot's day. A [`Restatement`] takes a figure from the units of one day to those of another.

mod closes;
mod contracts;
mod load;
mod restatement;

use std::collections::BTreeMap;

pub(super) use contracts::{restate_products, restate_spreads};
pub(super) use load::{ActionContext, load};
pub(crate) use restatement::Restatement;

use crate::domain::{Day, InstrumentId, Origin, text};

/// One row of `actions`, as it applies to one instrument. [`ActionsTable`] says what each field means.
///
/// [`ActionsTable`]: super::schema::ActionsTable
#[derive(Clone, Copy, Debug)]
pub(crate) struct Action {
    pub ex_date: Day,
    pub ratio: f64,
    pub dividend: f64,
    pub prices_adjusted: bool,
    /// What earlier closes are multiplied by: (1 − dividend ÷ the last close before) ÷ ratio.
    pub close_factor: f64,
    /// A future without a row of its own has that of its underlying here.
    pub origin: Origin,
}

impl Action {
    /// Whether it changes the number of shares.
    pub fn is_split(&self) -> bool {
        self.ratio != 1.0
    }

    /// `split × 2`, `dividend 0.8`, or both.
    pub fn label(&self) -> String {
        let split = format!("split × {}", text::number(self.ratio));
        let dividend = format!("dividend {}", text::number(self.dividend));
        match (self.is_split(), self.dividend > 0.0) {
            (true, true) => format!("{dividend}, {split}"),
            (false, true) => dividend,
            (_, false) => split,
        }
    }
}

/// A split of what an option is on, for which the option has no row although it was traded before.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MissedSplit {
    pub underlying: InstrumentId,
    pub split: Action,
}

/// All actions of a snapshot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Actions {
    /// Each instrument's, in order of ex-date. Empty if the table has no rows.
    by_instrument: Vec<Vec<Action>>,
    /// The first that each option has missed.
    missed_splits: BTreeMap<InstrumentId, MissedSplit>,
}

impl Actions {
    /// An instrument's actions, in order of ex-date.
    #[inline]
    pub fn of(&self, instrument: InstrumentId) -> &[Action] {
        let actions = self.by_instrument.get(instrument.index());
        actions.map_or(&[], Vec::as_slice)
    }

    /// Those with an ex-date up to and including `day`.
    #[inline]
    pub fn up_to(&self, instrument: InstrumentId, day: Day) -> &[Action] {
        let actions = self.of(instrument);
        &actions[..actions.partition_point(|action| action.ex_date <= day)]
    }

    /// The one with this ex-date.
    pub fn on(&self, instrument: InstrumentId, ex_date: Day) -> Option<&Action> {
        let latest = self.up_to(instrument, ex_date).last();
        latest.filter(|action| action.ex_date == ex_date)
    }

    /// The way from an instrument's units on the day `from` to those on the day `to`.
    #[inline]
    pub fn between(&self, instrument: InstrumentId, from: Day, to: Day) -> Restatement<'_> {
        Restatement::new(self.of(instrument), from, to)
    }

    pub fn missed_split(&self, option: InstrumentId) -> Option<&MissedSplit> {
        self.missed_splits.get(&option)
    }
}
