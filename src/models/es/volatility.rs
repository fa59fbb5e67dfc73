//! Each instrument's volatility, day by day.

use std::ops::Range;

use super::returns::Returns;
use crate::{
    domain::InstrumentId,
    math::vector,
    params::EsParams,
    work::{Cache, Lazy, Shared, Stage},
};

/// The parameters of the volatility.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Decay {
    lambda: f64,
    seed_days: usize,
}

impl Decay {
    pub fn new(params: &EsParams) -> Self {
        Self {
            lambda: params.lambda,
            seed_days: params.seed_days,
        }
    }

    /// The variance before the first return: the mean of r² over the first `seed_days` returns.
    fn seed(self, returns: &[f64]) -> f64 {
        let first = &returns[..self.seed_days.min(returns.len())];
        vector::dot(first, first) / first.len() as f64
    }

    /// v = λ × v + (1 − λ) × r², with the day's own return.
    fn next(self, variance: f64, value: f64) -> f64 {
        self.lambda * variance + (1.0 - self.lambda) * value * value
    }

    /// σ = √v for each of `returns` but the first `unwanted`.
    fn volatilities(self, returns: &[f64], unwanted: usize) -> Vec<f64> {
        let (earlier, wanted) = returns.split_at(unwanted);
        let mut variance = self.seed(returns);
        for value in earlier {
            variance = self.next(variance, *value);
        }
        let mut volatilities = Vec::with_capacity(wanted.len());
        for value in wanted {
            variance = self.next(variance, *value);
            volatilities.push(variance.sqrt());
        }
        volatilities
    }
}

/// The volatilities from one day, which is 1 or later, to the market's last.
pub(super) struct Volatilities {
    pub returns: Shared<Returns>,
    decay: Decay,
    first_day: usize,
    by_instrument: Lazy<Vec<f64>>,
}

impl Stage for Volatilities {
    type Inputs = (Shared<Returns>, Decay, usize);

    fn compute((returns, decay, first_day): &Self::Inputs, _: &Cache) -> Self {
        Self {
            returns: returns.clone(),
            decay: *decay,
            first_day: *first_day,
            by_instrument: Lazy::new(returns.market.instrument_count()),
        }
    }
}

impl Volatilities {
    /// An equity's volatility on each of `days`.
    pub fn of(&self, id: InstrumentId, days: Range<usize>) -> &[f64] {
        let all = self.by_instrument.get(id.index(), || {
            let returns = self.returns.of(id, 1..self.returns.market.days().len());
            self.decay.volatilities(&returns, self.first_day - 1)
        });
        &all[days.start - self.first_day..days.end - self.first_day]
    }
}
