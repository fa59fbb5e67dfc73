//! Today's positions on all tested days at once.
//!
//! A position's value and its cost of closing are in proportion to its quantity. Both are therefore worked out once
//! for each instrument and day, and not for each account that holds it.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::positions::{cost_later, unit_position};
use crate::{
    domain::*,
    market::{Ledger, Market},
    math::{Bounded, vector},
    models::{
        book::Position,
        closing::Closing,
        replay::{PastRequirement, Replay, StandingBook},
    },
    snapshot::Trade,
};

/// A position that stays under this amount, in its own currency and in the base, is never too large to be booked.
const ORDINARY_AMOUNT: f64 = Money::LIMIT / 10.0;

/// Some tested days, oldest first.
pub(super) struct TestedDays {
    /// The day in whose units today's positions are.
    pub today: Day,
    pub then: Vec<Ledger>,
    /// For each kind that is held, each of those days one of its holding periods later.
    pub later: BTreeMap<Kind, Vec<Market>>,
    pub closing: Closing,
}

impl TestedDays {
    /// What closing a position of one of the days costs at the end of its holding period.
    pub fn cost(&self, day: usize, position: &Position) -> Option<f64> {
        let then = self.then[day].market();
        let later = self.later.get(&then.kind(position.instrument))?;
        cost_later(then, &later[day], self.closing, position)
    }
}

/// What is known of one account on one day without its book.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    pub past: Option<PastRequirement>,
    pub loss: Option<f64>,
}

/// A quantity of 1 in one instrument, day by day and in the base currency. NaN stands where a figure is lacking.
#[derive(Default)]
struct UnitPath {
    values: Vec<f64>,
    losses: Vec<f64>,
    /// Its largest value in either currency.
    largest: f64,
}

impl UnitPath {
    fn new(days: &TestedDays, id: InstrumentId) -> Self {
        let mut path = Self {
            values: vec![f64::NAN; days.then.len()],
            losses: vec![f64::NAN; days.then.len()],
            largest: 0.0,
        };
        for (place, then) in days.then.iter().enumerate() {
            let Ok(unit) = unit_position(then.market(), days.today, id) else {
                continue;
            };
            let value = unit.units * unit.price;
            if unit.initial_value == unit.value {
                path.values[place] = value / unit.rate;
            }
            path.losses[place] = days.cost(place, &unit).unwrap_or(f64::NAN);
            path.largest = path.largest.at_least(value.abs() / unit.rate.at_most(1.0));
        }
        path
    }
}

/// The fields of each instrument's [`UnitPath`]; empty for one that nobody holds.
struct UnitPaths {
    values: Vec<Vec<f64>>,
    losses: Vec<Vec<f64>>,
    largest: Vec<f64>,
}

impl UnitPaths {
    fn new(days: &TestedDays, books: &[(AccountId, &[Trade])]) -> Self {
        let count = days
            .then
            .first()
            .map_or(0, |then| then.market().instrument_count());
        let mut is_held = vec![false; count];
        for position in books.iter().flat_map(|(_, positions)| *positions) {
            is_held[position.instrument.index()] = true;
        }
        let paths = (0..count).into_par_iter().map(|id| {
            let path = if is_held[id] {
                UnitPath::new(days, id.into())
            } else {
                UnitPath::default()
            };
            (path.values, (path.losses, path.largest))
        });
        let (values, (losses, largest)) = paths.collect();
        Self {
            values,
            losses,
            largest,
        }
    }

    fn is_ordinary(&self, position: &Trade) -> bool {
        position.quantity.abs() * self.largest[position.instrument.index()] < ORDINARY_AMOUNT
    }

    fn known(&self, replay: &dyn Replay, book: StandingBook<'_>) -> Vec<Known> {
        if !book
            .positions
            .iter()
            .all(|position| self.is_ordinary(position))
        {
            return vec![Known::default(); book.days.len()];
        }
        let mut losses = vec![0.0; book.days.len()];
        for position in book.positions {
            vector::add_scaled(
                &mut losses,
                position.quantity,
                &self.losses[position.instrument.index()],
            );
        }
        let requirements = replay.of_standing(book);
        let days = losses.into_iter().enumerate().map(|(place, loss)| Known {
            past: requirements.as_ref().and_then(|all| all[place]),
            loss: loss.is_finite().then_some(loss),
        });
        days.collect()
    }
}

/// What is known of some accounts without their books.
pub(super) struct Knowledge {
    /// For each account, day by day.
    pub by_account: Vec<Vec<Known>>,
    unit_values: Vec<Vec<f64>>,
}

impl Knowledge {
    /// What a quantity of 1 in each instrument is worth on one of the days.
    pub fn unit_values_on(&self, day: usize) -> Vec<f64> {
        self.unit_values
            .iter()
            .map(|path| path.get(day).copied().unwrap_or(f64::NAN))
            .collect()
    }
}

/// There is at least one day.
pub(super) fn known(
    days: &TestedDays,
    replay: &dyn Replay,
    books: &[(AccountId, &[Trade])],
) -> Knowledge {
    let units = UnitPaths::new(days, books);
    let each = books.par_iter().map(|&(account, positions)| StandingBook {
        account,
        positions,
        days: &days.then,
        unit_values: &units.values,
    });
    let by_account = each.map(|book| units.known(replay, book)).collect();
    Knowledge {
        by_account,
        unit_values: units.values,
    }
}
