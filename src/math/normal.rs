//! The standard normal distribution.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use crate::domain::round_to;

pub(crate) fn cdf(x: f64) -> f64 {
    Normal::standard().cdf(x)
}

pub(crate) fn pdf(x: f64) -> f64 {
    Normal::standard().pdf(x)
}

pub(crate) fn quantile(probability: f64) -> f64 {
    Normal::standard().inverse_cdf(probability)
}

/// The two-sided quantile to five decimals, as CCP Austria prints it: 2.57583 at 99%.
pub(crate) fn two_sided_z(confidence: f64) -> f64 {
    round_to(quantile((1.0 + confidence) / 2.0), 5)
}
