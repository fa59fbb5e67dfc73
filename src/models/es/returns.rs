//! The market's daily return, and each instrument's.
//!
//! A day goes by its place among the clearing days. Day 0 has no return.

use std::{borrow::Cow, ops::Range};

use rayon::prelude::*;

use crate::{
    domain::*,
    market::{Market, PriceHistory},
    math::order,
    work::{Cache, Stage},
};

/// The returns of so many days are gathered in one pass over the equities.
const DAYS_PER_PASS: usize = 32;

pub(crate) struct Returns {
    pub market: Market,
    /// The market return of each day, with 0 for day 0.
    of_the_market: Vec<f64>,
}

impl Stage for Returns {
    type Inputs = Market;

    fn compute(market: &Market, _: &Cache) -> Self {
        let ids: Vec<InstrumentId> = market
            .instrument_ids()
            .filter(|id| market.kind(*id) == Kind::Equity)
            .collect();
        let equities: Vec<Equity<'_>> = ids
            .par_iter()
            .map(|id| Equity::new(market.history(*id)))
            .collect();
        let days: Vec<usize> = (0..market.days().len()).collect();
        let passes = days.par_chunks(DAYS_PER_PASS);
        Self {
            market: market.clone(),
            of_the_market: passes
                .flat_map_iter(|days| market_returns(&equities, days))
                .collect(),
        }
    }
}

struct Equity<'a> {
    history: PriceHistory<'a>,
    first_day: usize,
    /// From the day after its first close.
    returns: &'a [f64],
    has_gaps: bool,
}

impl<'a> Equity<'a> {
    fn new(history: PriceHistory<'a>) -> Self {
        Self {
            history,
            first_day: history.first(),
            returns: history.returns(),
            has_gaps: history.own_closes() < history.closes().len(),
        }
    }

    /// Its returns on consecutive `days`, if it has no gap at all and was listed before them.
    fn unbroken_returns(&self, days: &[usize]) -> Option<&[f64]> {
        let start = days.first()?.checked_sub(self.first_day + 1)?;
        self.returns
            .get(start..start + days.len())
            .filter(|_| !self.has_gaps)
    }

    /// None unless it has a close of its own on the day and on the one before.
    fn own_return(&self, day: usize) -> Option<f64> {
        let value = self.returns.get(day.checked_sub(self.first_day + 1)?)?;
        let is_own = !self.has_gaps || (self.history.is_own(day) && self.history.is_own(day - 1));
        is_own.then_some(*value)
    }
}

/// For each of `days`, the median of the equities' own returns; 0 if there is none.
fn market_returns(equities: &[Equity<'_>], days: &[usize]) -> Vec<f64> {
    let mut by_day: Vec<Vec<f64>> = days
        .iter()
        .map(|_| Vec::with_capacity(equities.len()))
        .collect();
    for equity in equities {
        if let Some(own) = equity.unbroken_returns(days) {
            for (returns, value) in by_day.iter_mut().zip(own) {
                returns.push(*value);
            }
            continue;
        }
        for (returns, day) in by_day.iter_mut().zip(days) {
            returns.extend(equity.own_return(*day));
        }
    }
    by_day
        .into_iter()
        .map(|returns| order::median(returns).unwrap_or(0.0))
        .collect()
}

impl Returns {
    /// The market return of each day, with 0 for day 0.
    pub fn of_the_market(&self) -> &[f64] {
        &self.of_the_market
    }

    /// Those of `days` on which an instrument takes the market's return: up to and including that of its first close.
    pub fn borrowed_days(&self, id: InstrumentId, days: &Range<usize>) -> Range<usize> {
        let first_own = self.market.history(id).first() + 1;
        days.start..first_own.clamp(days.start, days.end)
    }

    /// An equity's log returns on `days`, which start at 1 or later.
    pub(super) fn of(&self, id: InstrumentId, days: Range<usize>) -> Cow<'_, [f64]> {
        let history = self.market.history(id);
        let borrowed = self.borrowed_days(id, &days);
        let place_of = |day: usize| day.saturating_sub(history.first() + 1);
        let own = &history.returns()[place_of(borrowed.end)..place_of(days.end)];
        if borrowed.is_empty() {
            own.into()
        } else {
            [&self.of_the_market[borrowed], own].concat().into()
        }
    }

    /// The run of `length` days up to `today` with the largest sum of squared market returns; the earliest, on a tie.
    pub(super) fn stress_window(&self, today: usize, length: usize) -> Range<usize> {
        let returns = &self.of_the_market[1..=today];
        let length = length.min(today);
        let mut first_day = 1;
        let mut largest = 0.0;
        // Each sum starts afresh, so that windows with the same returns really tie.
        for (day, window) in (1..).zip(returns.windows(length)) {
            let squares: f64 = window.iter().map(|value| value * value).sum();
            if squares > largest {
                first_day = day;
                largest = squares;
            }
        }
        first_day..first_day + length
    }
}
