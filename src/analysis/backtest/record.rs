//! The days of one back-test, and the statistics on them.

use std::{iter::Sum, ops::Range};

use crate::{
    domain::*,
    math::coverage::{self, Light, LikelihoodRatio},
    models::method::Standard,
};

/// With fewer independent days there is no verdict.
pub(crate) const FEWEST_DAYS: usize = 30;
/// A test rejects a model if so large a ratio has a smaller chance than this.
pub(crate) const SIGNIFICANCE: f64 = 0.05;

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
}

impl Observation {
    pub fn is_breach(&self) -> bool {
        exceeds(self.loss, self.cover)
    }
}

/// A figure that is no number has not been shown to be covered.
fn exceeds(loss: f64, cover: f64) -> bool {
    loss > cover || loss.is_nan() || cover.is_nan()
}

/// The days of one back-test, oldest first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    /// Observations one holding period apart do not overlap.
    pub standard: Standard,
    pub observations: Vec<Observation>,
}

words!(
    /// What Kupiec's test says about the number of breaches.
    Verdict { Passed = "passed", Conservative = "conservative", Failed = "failed" }
);

/// The tests on days that do not overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Statistics {
    pub days: usize,
    pub breaches: usize,
    pub kupiec: LikelihoodRatio,
    pub christoffersen: LikelihoodRatio,
    pub light: Light,
    pub verdict: Verdict,
}

impl Statistics {
    /// `breached` says for each independent day whether it was a breach, oldest first.
    fn new(breached: &[bool], confidence: f64) -> Self {
        let days = breached.len();
        let breaches = breached.iter().filter(|is_breach| **is_breach).count();
        let expected_share = 1.0 - confidence;
        let kupiec = coverage::kupiec(days, breaches, expected_share);
        let verdict = if kupiec.p >= SIGNIFICANCE {
            Verdict::Passed
        } else if (breaches as f64) < expected_share * days as f64 {
            Verdict::Conservative
        } else {
            Verdict::Failed
        };
        Self {
            days,
            breaches,
            kupiec,
            christoffersen: coverage::christoffersen(coverage::Transitions::of(breached)),
            light: coverage::light(days, breaches, expected_share),
            verdict,
        }
    }
}

/// The breaches among all days, overlapping or not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count {
    pub observations: usize,
    pub breaches: usize,
    pub with_buffer: usize,
    pub without_buffer: usize,
}

impl Count {
    /// The share of the days that were covered.
    pub fn coverage(&self) -> Option<f64> {
        (self.observations > 0).then(|| 1.0 - self.breaches as f64 / self.observations as f64)
    }
}

impl Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), |sum, count| Self {
            observations: sum.observations + count.observations,
            breaches: sum.breaches + count.breaches,
            with_buffer: sum.with_buffer + count.with_buffer,
            without_buffer: sum.without_buffer + count.without_buffer,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Summary {
    pub count: Count,
    /// None with too few independent days.
    pub tests: Option<Statistics>,
}

impl Record {
    pub fn count(&self) -> Count {
        Count {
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

    /// The tests take one day of each holding period, counted back from the last.
    pub fn summary(&self) -> Summary {
        let independent = self
            .observations
            .iter()
            .rev()
            .step_by(self.standard.holding_days);
        let mut breached: Vec<bool> = independent.map(Observation::is_breach).collect();
        breached.reverse();
        Summary {
            count: self.count(),
            tests: (breached.len() >= FEWEST_DAYS)
                .then(|| Statistics::new(&breached, self.standard.confidence)),
        }
    }
}

/// The last `days` clearing days that have a day `holding_days` later among the first `known`.
pub(super) fn test_days(known: usize, holding_days: usize, days: usize) -> Range<usize> {
    let end = known.saturating_sub(holding_days);
    end.saturating_sub(days)..end
}
