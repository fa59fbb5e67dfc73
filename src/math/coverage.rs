//! Tests of whether breaches come as often, and as independently, as a confidence level promises.

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

use crate::domain::words;

words!(Light { Green = "green", Yellow = "yellow", Red = "red" });

/// A likelihood ratio, and the chance of one so large.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    pub ratio: f64,
    pub p: f64,
}

impl Ratio {
    fn new(free: f64, restricted: f64) -> Self {
        let ratio = (2.0 * (free - restricted)).max(0.0);
        Self {
            ratio,
            p: ChiSquared::new(1.0).map_or(1.0, |distribution| distribution.sf(ratio)),
        }
    }
}

/// The log likelihood of `hits` among `days` at a probability; at their own frequency if none is given.
fn likelihood(days: usize, hits: usize, probability: Option<f64>) -> f64 {
    let probability = probability.unwrap_or(hits as f64 / days as f64);
    let term = |count: usize, chance: f64| {
        if count == 0 {
            0.0
        } else {
            count as f64 * chance.ln()
        }
    };
    term(hits, probability) + term(days - hits, 1.0 - probability)
}

pub(crate) fn kupiec(days: usize, breaches: usize, expected: f64) -> Ratio {
    Ratio::new(
        likelihood(days, breaches, None),
        likelihood(days, breaches, Some(expected)),
    )
}

/// `pairs[a][b]` counts the days in state b that follow a day in state a, 1 being a breach.
pub(crate) fn christoffersen(pairs: [[usize; 2]; 2]) -> Ratio {
    let [[n00, n01], [n10, n11]] = pairs;
    Ratio::new(
        likelihood(n00 + n01, n01, None) + likelihood(n10 + n11, n11, None),
        likelihood(n00 + n01 + n10 + n11, n01 + n11, None),
    )
}

/// The Basel traffic light. No breach at all is green at any confidence.
pub(crate) fn light(days: usize, breaches: usize, expected: f64) -> Light {
    match Binomial::new(expected, days as u64)
        .map_or(0.0, |distribution| distribution.cdf(breaches as u64))
    {
        share if share <= 0.95 || breaches == 0 => Light::Green,
        share if share <= 0.9999 => Light::Yellow,
        _ => Light::Red,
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
            (christoffersen([[932, 53], [53, 4]]), 0.25866, 0.61104),
        ] {
            assert!(
                (got.ratio / ratio - 1.0).abs() < 3e-5 && (got.p / p - 1.0).abs() < 1e-4,
                "{got:?}"
            );
        }
        assert_eq!(
            [0, 4, 5, 9, 10].map(|breaches| light(250, breaches, 0.01)),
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
