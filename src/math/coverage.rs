//! Tests of whether breaches come as often, and as independently, as a confidence level promises.

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

use super::bounded::Bounded;
use crate::domain::words;

/// The traffic light leaves a right model these chances of being worse than green, and of being red.
const BEYOND_GREEN: f64 = 0.05;
const BEYOND_YELLOW: f64 = 0.0001;

words!(
    /// A zone of the Basel traffic light.
    Light { Green = "green", Yellow = "yellow", Red = "red" }
);

/// A likelihood ratio, and the chance of one so large.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct LikelihoodRatio {
    pub ratio: f64,
    pub p: f64,
}

impl LikelihoodRatio {
    /// LR = 2 (ln L₁ − ln L₀), which is χ² with one degree of freedom if the restricted model is right.
    fn new(free: f64, restricted: f64) -> Self {
        let ratio = (2.0 * (free - restricted)).at_least(0.0);
        let p = ChiSquared::new(1.0).map_or(1.0, |distribution| distribution.sf(ratio));
        Self { ratio, p }
    }
}

/// Some days, and how many of them were breaches.
#[derive(Clone, Copy, Debug, Default)]
struct Days {
    all: usize,
    breaches: usize,
}

impl Days {
    /// ln L = x ln p + (n − x) ln(1 − p)
    fn log_likelihood(self, probability: f64) -> f64 {
        times_log(self.breaches, probability)
            + times_log(self.all - self.breaches, 1.0 - probability)
    }

    /// The same at their own frequency of breaches, which makes it largest.
    fn best_log_likelihood(self) -> f64 {
        self.log_likelihood(self.breaches as f64 / self.all as f64)
    }
}

/// count × ln(chance), where 0 × ln 0 is 0.
fn times_log(count: usize, chance: f64) -> f64 {
    if count == 0 {
        0.0
    } else {
        count as f64 * chance.ln()
    }
}

/// The test of the proportion of failures: their own frequency against the `expected` one.
///
/// P. Kupiec, Techniques for Verifying the Accuracy of Risk Measurement Models (1995).
pub(crate) fn kupiec(days: usize, breaches: usize, expected: f64) -> LikelihoodRatio {
    let days = Days {
        all: days,
        breaches,
    };
    LikelihoodRatio::new(days.best_log_likelihood(), days.log_likelihood(expected))
}

/// A run of days, split by what the day before each was.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Transitions {
    after_covered: Days,
    after_breach: Days,
}

impl Transitions {
    /// `breached` says for each day whether it was a breach, oldest first.
    pub fn of(breached: &[bool]) -> Self {
        let mut transitions = Self::default();
        for pair in breached.windows(2) {
            let days = if pair[0] {
                &mut transitions.after_breach
            } else {
                &mut transitions.after_covered
            };
            days.all += 1;
            days.breaches += usize::from(pair[1]);
        }
        transitions
    }
}

/// The test of independence: one frequency after a breach and another after a covered day, against one for both.
///
/// P. Christoffersen, Evaluating Interval Forecasts (1998).
pub(crate) fn christoffersen(transitions: Transitions) -> LikelihoodRatio {
    let Transitions {
        after_covered,
        after_breach,
    } = transitions;
    let pooled = Days {
        all: after_covered.all + after_breach.all,
        breaches: after_covered.breaches + after_breach.breaches,
    };
    let apart = after_covered.best_log_likelihood() + after_breach.best_log_likelihood();
    LikelihoodRatio::new(apart, pooled.best_log_likelihood())
}

/// The binomial chance of no more breaches than these.
pub(crate) fn chance_of_no_more(days: usize, breaches: usize, expected: f64) -> f64 {
    Binomial::new(expected, days as u64)
        .map_or(0.0, |distribution| distribution.cdf(breaches as u64))
}

/// The traffic light of one of so many `samples`, which share the chance of a false alarm. No breach at all is green at
/// any confidence.
///
/// Basel Committee on Banking Supervision, Supervisory Framework for the Use of "Backtesting" (1996).
pub(crate) fn light(days: usize, breaches: usize, expected: f64, samples: usize) -> Light {
    let chance = chance_of_no_more(days, breaches, expected);
    if breaches == 0 || chance <= 1.0 - BEYOND_GREEN / samples as f64 {
        Light::Green
    } else if chance <= 1.0 - BEYOND_YELLOW / samples as f64 {
        Light::Yellow
    } else {
        Light::Red
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_statistics() {
        for (got, ratio, p) in [
            (kupiec(1043, 57, 0.05), 0.46147, 0.49694),
            (kupiec(1043, 22, 0.01), 9.8298, 0.001_717_1),
            (kupiec(250, 0, 0.01), 5.02517, 0.02498),
            (
                christoffersen(Transitions {
                    after_covered: Days {
                        all: 985,
                        breaches: 53,
                    },
                    after_breach: Days {
                        all: 57,
                        breaches: 4,
                    },
                }),
                0.25866,
                0.61104,
            ),
        ] {
            assert!(
                (got.ratio / ratio - 1.0).abs() < 3e-5 && (got.p / p - 1.0).abs() < 1e-4,
                "{got:?}"
            );
        }
        assert_eq!(
            [0, 4, 5, 9, 10].map(|breaches| light(250, breaches, 0.01, 1)),
            [
                Light::Green,
                Light::Green,
                Light::Yellow,
                Light::Yellow,
                Light::Red
            ]
        );
    }
}
