//! The statistical tests of a back-test.
//!
//! They assume independent days, and holding periods of h days overlap. Every h-th day makes a sample without overlap,
//! and there are h such samples. All are tested and the worst is reported, so that no verdict depends on which of them
//! the day of the run falls into. They share the chance of a false alarm, so each is tested at a level h times as strict.

use super::record::{Count, PriceSide, Record};
use crate::{
    domain::*,
    math::coverage::{self, Light, LikelihoodRatio, Transitions},
};

/// With fewer days in a sample there is no verdict.
pub(crate) const FEWEST_DAYS: usize = 30;
/// The chance that any of the samples rejects a right model.
const SIGNIFICANCE: f64 = 0.05;

words!(
    /// What Kupiec's test says about the number of breaches.
    Verdict { Passed = "passed", Conservative = "conservative", Failed = "failed" }
);

/// Days that do not overlap.
struct Sample {
    side: Option<PriceSide>,
    /// Whether each day was a breach on that side, oldest first.
    breached: Vec<bool>,
    breaches: usize,
}

impl Sample {
    fn new(record: &Record, first: usize, side: Option<PriceSide>) -> Self {
        let days = record
            .observations
            .iter()
            .skip(first)
            .step_by(record.standard.holding_days);
        let breached: Vec<bool> = days
            .map(|day| day.is_breach() && day.side == side)
            .collect();
        Self {
            side,
            breaches: breached.iter().filter(|is_breach| **is_breach).count(),
            breached,
        }
    }

    /// Samples differ by at most one day, so the worst has the most breaches, and then the fewest days.
    fn gravity(&self) -> impl Ord + use<> {
        (self.breaches, std::cmp::Reverse(self.breached.len()))
    }
}

/// The tests of the worst sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Statistics {
    /// How many interleaved samples there are, on each side.
    pub samples: usize,
    pub side: Option<PriceSide>,
    pub days: usize,
    pub breaches: usize,
    pub kupiec: LikelihoodRatio,
    /// That of the sample whose breaches cluster most.
    pub christoffersen: LikelihoodRatio,
    pub light: Light,
    pub verdict: Verdict,
}

impl Statistics {
    fn of(record: &Record) -> Option<Self> {
        let samples = record.standard.holding_days;
        if record.observations.len() / samples < FEWEST_DAYS {
            return None;
        }
        let mut all = Vec::new();
        for &side in record.sides() {
            all.extend((0..samples).map(|first| Sample::new(record, first, side)));
        }
        let worst = all.iter().max_by_key(|sample| sample.gravity())?;
        let clustering = all
            .iter()
            .map(|sample| coverage::christoffersen(Transitions::of(&sample.breached)));

        let days = worst.breached.len();
        let expected_share = 1.0 - record.standard.confidence;
        let kupiec = coverage::kupiec(days, worst.breaches, expected_share);
        let verdict = if kupiec.p >= SIGNIFICANCE / samples as f64 {
            Verdict::Passed
        } else if (worst.breaches as f64) < expected_share * days as f64 {
            Verdict::Conservative
        } else {
            Verdict::Failed
        };
        Some(Self {
            samples,
            side: worst.side,
            days,
            breaches: worst.breaches,
            kupiec,
            christoffersen: clustering.max_by(|one, other| one.ratio.total_cmp(&other.ratio))?,
            light: coverage::light(days, worst.breaches, expected_share, samples),
            verdict,
        })
    }

    /// The p under which a test rejects.
    pub fn significance(&self) -> f64 {
        SIGNIFICANCE / self.samples as f64
    }

    /// Whether either test finds too many breaches.
    pub fn is_failing(&self) -> bool {
        self.light != Light::Green || self.verdict == Verdict::Failed
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Summary {
    pub count: Count,
    /// None with too few days.
    pub tests: Option<Statistics>,
}

impl Record {
    pub fn summary(&self) -> Summary {
        Summary {
            count: self.count(),
            tests: Statistics::of(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
    use rand_distr::StandardNormal;

    use super::*;
    use crate::{analysis::backtest::Observation, models::method::Standard};

    const DAYS: usize = 250;
    const YEARS: usize = 1000;
    /// Quantiles of the normal distribution, from a printed table.
    const Z_98: f64 = 2.053_749;
    const Z_99: f64 = 2.326_348;
    const Z_99_5: f64 = 2.575_829;

    /// Normal moves over `holding_days`, which overlap, against so many of their deviations. The aim is 99%.
    fn simulated(
        rng: &mut ChaCha8Rng,
        days: usize,
        holding_days: usize,
        cover: f64,
        is_one_sided: bool,
    ) -> Record {
        let daily: Vec<f64> = (1..days + holding_days)
            .map(|_| rng.sample(StandardNormal))
            .collect();
        let moves = daily
            .windows(holding_days)
            .map(|period| period.iter().sum::<f64>() / (holding_days as f64).sqrt());
        let observations = moves.map(|change| Observation {
            day: Day(0),
            cover,
            buffered: cover,
            unbuffered: cover,
            loss: change.abs(),
            side: is_one_sided.then_some(if change > 0.0 {
                PriceSide::Rise
            } else {
                PriceSide::Fall
            }),
        });
        Record {
            standard: Standard {
                holding_days,
                confidence: 0.99,
            },
            observations: observations.collect(),
        }
    }

    fn light_of(record: &Record) -> Light {
        record.summary().tests.unwrap().light
    }

    /// The shares of simulated years that are green, and red.
    fn shares(holding_days: usize, cover: f64, is_one_sided: bool) -> [f64; 2] {
        let mut rng = ChaCha8Rng::seed_from_u64(19);
        let lights: Vec<Light> = (0..YEARS)
            .map(|_| {
                light_of(&simulated(
                    &mut rng,
                    DAYS,
                    holding_days,
                    cover,
                    is_one_sided,
                ))
            })
            .collect();
        [Light::Green, Light::Red]
            .map(|light| lights.iter().filter(|own| **own == light).count() as f64 / YEARS as f64)
    }

    #[test]
    fn a_right_model_is_green_four_times_in_five_and_hardly_ever_red() {
        for (holding_days, cover, is_one_sided) in [
            (1, Z_99_5, false),
            (2, Z_99_5, false),
            (3, Z_99_5, false),
            (6, Z_99_5, false),
            (2, Z_99, true),
        ] {
            let [green, red] = shares(holding_days, cover, is_one_sided);
            assert!(
                green >= 0.8 && red <= 0.005,
                "{holding_days} days: {green} green, {red} red"
            );
        }
    }

    #[test]
    fn a_model_that_covers_96_percent_is_seldom_green() {
        for holding_days in 1..=3 {
            let [green, _] = shares(holding_days, Z_98, false);
            assert!(green < 0.15, "{holding_days} days: {green}");
        }
    }

    #[test]
    fn the_same_breaches_give_the_same_verdict_on_the_next_day() {
        let mut rng = ChaCha8Rng::seed_from_u64(19);
        for _ in 0..YEARS {
            let both = simulated(&mut rng, DAYS + 1, 3, Z_98, false);
            let [today, tomorrow] = [0, 1].map(|first| Record {
                observations: both.observations[first..first + DAYS].into(),
                ..both.clone()
            });
            if !both.observations[0].is_breach() && !both.observations[DAYS].is_breach() {
                let [today, tomorrow] =
                    [today, tomorrow].map(|record| record.summary().tests.unwrap());
                assert_eq!(
                    (today.light, today.verdict),
                    (tomorrow.light, tomorrow.verdict)
                );
            }
        }
    }
}
