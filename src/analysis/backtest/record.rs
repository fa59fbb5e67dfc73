//! The days of one back-test, and its breaches.

use std::{iter::Sum, ops::Range};

use crate::{domain::*, models::method::Standard};

/// A coverage this little under an aim reaches it.
const ROUNDING_ERROR: f64 = 1e-12;
/// The aim of tests with different confidences is their mean, to so many decimals.
const AIM_DECIMALS: usize = 6;

/// One past day: what was held against a loss, and the loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Observation {
    pub day: Day,
    /// The requirement, risk factor, scan range or buffer of that day.
    pub cover: f64,
    /// The same with and without the buffer against procyclicality; equal where there is none.
    pub buffered: f64,
    pub unbuffered: f64,
    /// What followed, in the same unit.
    pub loss: f64,
    /// Which way the price went, where the confidence is one-sided and each side is tested by itself.
    pub side: Option<PriceSide>,
}

words!(
    /// Which way a price went.
    PriceSide { Rise = "rises", Fall = "falls" }
);

impl Observation {
    pub fn is_breach(&self) -> bool {
        exceeds(self.loss, self.cover)
    }
}

/// A figure that is no number has not been shown to be covered.
pub(crate) fn exceeds(loss: f64, cover: f64) -> bool {
    loss > cover || loss.is_nan() || cover.is_nan()
}

/// The days of one back-test, oldest first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    /// Observations one holding period apart do not overlap.
    pub standard: Standard,
    pub observations: Vec<Observation>,
}

/// The breaches among all days, overlapping or not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count {
    pub observations: usize,
    pub breaches: usize,
    pub with_buffer: usize,
    pub without_buffer: usize,
    /// How many breaches the confidence allows. A one-sided confidence allows its share on each side.
    pub allowed: f64,
}

impl Count {
    /// The share of the days that were covered.
    pub fn coverage(&self) -> Option<f64> {
        (self.observations > 0).then(|| 1.0 - self.breaches as f64 / self.observations as f64)
    }

    /// The coverage that the confidence promises.
    pub fn aim(&self) -> Option<f64> {
        (self.observations > 0)
            .then(|| round_to(1.0 - self.allowed / self.observations as f64, AIM_DECIMALS))
    }

    /// Whether it was tested, and has at least this coverage.
    pub fn reaches(&self, coverage: f64) -> bool {
        self.coverage()
            .is_some_and(|own| own >= coverage - ROUNDING_ERROR)
    }

    pub fn is_under_its_aim(&self) -> bool {
        self.aim().is_some_and(|aim| !self.reaches(aim))
    }
}

impl Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), |sum, count| Self {
            observations: sum.observations + count.observations,
            breaches: sum.breaches + count.breaches,
            with_buffer: sum.with_buffer + count.with_buffer,
            without_buffer: sum.without_buffer + count.without_buffer,
            allowed: sum.allowed + count.allowed,
        })
    }
}

impl Record {
    /// The sides that are tested apart; a single none where both count together.
    pub(super) fn sides(&self) -> &'static [Option<PriceSide>] {
        match self.observations.first().and_then(|first| first.side) {
            Some(_) => &[Some(PriceSide::Rise), Some(PriceSide::Fall)],
            None => &[None],
        }
    }

    pub fn count(&self) -> Count {
        let allowed_share = (1.0 - self.standard.confidence) * self.sides().len() as f64;
        Count {
            allowed: allowed_share * self.observations.len() as f64,
            observations: self.observations.len(),
            breaches: self.breaches_of(|day| day.cover),
            with_buffer: self.breaches_of(|day| day.buffered),
            without_buffer: self.breaches_of(|day| day.unbuffered),
        }
    }

    fn breaches_of(&self, cover: impl Fn(&Observation) -> f64) -> usize {
        self.observations
            .iter()
            .filter(|day| exceeds(day.loss, cover(day)))
            .count()
    }
}

/// The last `days` clearing days that have a day `holding_days` later among the first `known`.
pub(super) fn test_days(known: usize, holding_days: usize, days: usize) -> Range<usize> {
    let end = known.saturating_sub(holding_days);
    end.saturating_sub(days)..end
}
