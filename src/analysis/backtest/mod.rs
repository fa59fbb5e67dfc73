//! Back-tests: would each past day's margin have covered what followed? Each day sees only what was known then.

pub(crate) mod accounts;
pub(crate) mod parameters;
pub(crate) mod procyclicality;

use crate::{
    domain::*,
    math::coverage::{self, Light, Ratio},
};

/// The least coverage that article 24 allows.
pub(crate) const LEGAL_COVERAGE: f64 = 0.99;
/// With fewer independent days there is no verdict.
pub(crate) const FEWEST_DAYS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Observation {
    pub day: Day,
    /// The requirement, risk factor, scan range or buffer of that day.
    pub cover: f64,
    /// The same with and without the procyclicality buffer; equal where there is none.
    pub buffered: f64,
    pub unbuffered: f64,
    /// What followed, in the same unit.
    pub loss: f64,
}

impl Observation {
    pub fn is_breach(&self) -> bool {
        self.loss > self.cover
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// Observations this many apart do not overlap.
    pub holding_days: usize,
    pub confidence: f64,
    pub observations: Vec<Observation>,
}

words!(Verdict { Passed = "passed", Conservative = "conservative", Failed = "failed" });

/// On every `holding_days`-th observation, counted back from the last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tests {
    pub days: usize,
    pub breaches: usize,
    pub kupiec: Ratio,
    pub christoffersen: Ratio,
    pub light: Light,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Count {
    pub observations: usize,
    pub breaches: usize,
    pub with_buffer: usize,
    pub without_buffer: usize,
}

impl Count {
    pub fn coverage(&self) -> Option<f64> {
        (self.observations > 0).then(|| 1.0 - self.breaches as f64 / self.observations as f64)
    }

    pub fn total(counts: impl Iterator<Item = Self>) -> Self {
        counts.fold(Self::default(), |a, b| Self {
            observations: a.observations + b.observations,
            breaches: a.breaches + b.breaches,
            with_buffer: a.with_buffer + b.with_buffer,
            without_buffer: a.without_buffer + b.without_buffer,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub count: Count,
    pub tests: Option<Tests>,
}

impl Series {
    pub fn count(&self) -> Count {
        let over = |limit: fn(&Observation) -> f64| {
            self.observations
                .iter()
                .filter(|one| one.loss > limit(one))
                .count()
        };
        Count {
            observations: self.observations.len(),
            breaches: over(|one| one.cover),
            with_buffer: over(|one| one.buffered),
            without_buffer: over(|one| one.unbuffered),
        }
    }

    pub fn summary(&self) -> Summary {
        let mut states: Vec<usize> = self
            .observations
            .iter()
            .rev()
            .step_by(self.holding_days)
            .map(|one| usize::from(one.is_breach()))
            .collect();
        states.reverse();
        let (days, breaches, expected) = (
            states.len(),
            states.iter().sum::<usize>(),
            1.0 - self.confidence,
        );
        let tests = (days >= FEWEST_DAYS).then(|| {
            let (kupiec, mut pairs) = (coverage::kupiec(days, breaches, expected), [[0; 2]; 2]);
            states
                .windows(2)
                .for_each(|pair| pairs[pair[0]][pair[1]] += 1);
            let verdict = match kupiec.p < 0.05 {
                false => Verdict::Passed,
                true if (breaches as f64) < expected * days as f64 => Verdict::Conservative,
                true => Verdict::Failed,
            };
            Tests {
                days,
                breaches,
                kupiec,
                christoffersen: coverage::christoffersen(pairs),
                light: coverage::light(days, breaches, expected),
                verdict,
            }
        });
        Summary {
            count: self.count(),
            tests,
        }
    }
}

/// The last `days` clearing days that have a day `holding_days` later among the first `known`.
fn test_days(known: usize, holding_days: usize, days: usize) -> std::ops::Range<usize> {
    let end = known.saturating_sub(holding_days);
    end.saturating_sub(days)..end
}
