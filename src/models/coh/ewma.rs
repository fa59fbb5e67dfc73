//! EWMA volatility, and the standardised returns that the reference model is fitted to.
//!
//! EWMA stands for exponentially weighted moving average.

use std::borrow::Cow;

use super::{
    underlying::{PerUnderlying, Underlying},
    yields,
};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, vector},
    params::{CohParams, PcaWeighting},
    work::{Cache, Stage},
};

/// Smaller weights count as 0: they change no figure, and arithmetic on subnormal numbers is very slow.
const SMALLEST_WEIGHT: f64 = 1e-100;

/// The weights wₜ = (1 − λ) λ^(t − 1) of `count` returns, oldest first. They are not scaled to sum to 1.
///
/// EuroCCP, Margin Model User Manual, section 4.2.1.
fn weights(lambda: f64, count: usize) -> Vec<f64> {
    let mut weights = vec![0.0; count];
    let mut weight = 1.0 - lambda;
    for slot in weights.iter_mut().rev() {
        if weight < SMALLEST_WEIGHT {
            break;
        }
        *slot = weight;
        weight *= lambda;
    }
    weights
}

/// The expected return, r̄ = Σ wₜ rₜ.
///
/// EuroCCP, Margin Model User Manual, section 4.2.1.
fn expected_return(weights: &[f64], returns: &[f64]) -> f64 {
    vector::dot(weights, returns)
}

/// The volatility, σ = √Σ wₜ (rₜ − r̄)². Each √wₜ (rₜ − r̄) is left in `deviations`.
///
/// EuroCCP, Margin Model User Manual, section 4.2.1.
fn volatility(root_weights: &[f64], returns: &[f64], mean: f64, deviations: &mut [f64]) -> f64 {
    for ((deviation, value), root_weight) in deviations.iter_mut().zip(returns).zip(root_weights) {
        *deviation = root_weight * (value - mean);
    }
    vector::dot(deviations, deviations).sqrt()
}

/// Scales a series to a length of 1, so that its dot product with another such series is their correlation.
fn normalise(series: &mut [f64]) {
    let length = vector::dot(series, series).sqrt();
    let scale = length.at_least(f64::MIN_POSITIVE).recip();
    for value in series {
        *value *= scale;
    }
}

/// The parameters that volatilities and correlations depend on. Any other edit leaves both as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EwmaSettings {
    lambda: f64,
    observations: usize,
    min_returns: usize,
    stale_days: usize,
    weighting: PcaWeighting,
    yield_floor: f64,
}

impl EwmaSettings {
    pub fn of(params: &CohParams) -> Self {
        Self {
            lambda: params.lambda,
            observations: params.observations,
            min_returns: params.min_returns,
            stale_days: params.stale_days,
            weighting: params.pca_weighting,
            yield_floor: params.fixed_income.yield_floor,
        }
    }
}

words!(
    /// Why the reference model leaves an underlying out.
    Unmodelled {
        FewReturns = "too few returns", NoMove = "its price has not moved", Certificate = "a certificate",
        Warrant = "a warrant", Stale = "its price is stale",
    }
);

/// The estimate for one underlying.
#[derive(Debug)]
pub(crate) struct Ewma {
    /// How many returns it is from.
    pub returns: usize,
    pub mean: f64,
    /// The daily volatility; none with too few returns, or if the price never moved.
    pub sigma: Option<f64>,
    pub unmodelled: Option<Unmodelled>,
    /// What the reference model is fitted to, oldest first and 0 before the history starts. Empty if it is unmodelled.
    pub standardised: Vec<f64>,
}

/// The estimates for all underlyings of one day.
pub(crate) struct Ewmas {
    market: Market,
    settings: EwmaSettings,
    /// Oldest first, and their square roots likewise.
    weights: Vec<f64>,
    root_weights: Vec<f64>,
    estimates: PerUnderlying<Ewma>,
}

impl Stage for Ewmas {
    type Inputs = (Market, EwmaSettings);

    fn compute((market, settings): &Self::Inputs, _: &Cache) -> Self {
        let weights = weights(settings.lambda, settings.observations - 1);
        Self {
            market: market.clone(),
            settings: *settings,
            root_weights: weights.iter().map(|weight| weight.sqrt()).collect(),
            weights,
            estimates: PerUnderlying::new(market),
        }
    }
}

impl Ewmas {
    pub fn get(&self, underlying: Underlying) -> &Ewma {
        self.estimates.get(underlying, || self.estimate(underlying))
    }

    /// The weights of the last `returns` returns, oldest first.
    pub fn weights(&self, returns: usize) -> &[f64] {
        vector::last(&self.weights, returns)
    }

    /// The log returns behind an estimate, oldest first.
    pub fn returns(&self, underlying: Underlying) -> Cow<'_, [f64]> {
        let market = &self.market;
        match underlying {
            Underlying::Instrument(id) if market[id].kind == Kind::Bond => {
                if market.flows(id).is_err() {
                    return Cow::default();
                }
                let recent = vector::last(market.yields(id), self.settings.observations);
                yields::returns(recent, self.settings.yield_floor).into()
            }
            Underlying::Instrument(id) => {
                vector::last(market.history(id).returns(), self.weights.len()).into()
            }
            Underlying::Currency(currency) => {
                let rates = market.recent_rates(currency, self.settings.observations);
                let prices: Vec<f64> = rates.map(f64::recip).collect();
                vector::log_returns(&prices).into()
            }
        }
    }

    fn estimate(&self, underlying: Underlying) -> Ewma {
        let returns = self.returns(underlying);
        let count = returns.len();
        let mean = expected_return(self.weights(count), &returns);
        let mut standardised = vec![0.0; self.weights.len()];
        let own_days = &mut standardised[self.weights.len() - count..];
        let sigma = volatility(
            vector::last(&self.root_weights, count),
            &returns,
            mean,
            own_days,
        );

        let has_ewma = sigma != 0.0 && count >= self.settings.min_returns;
        let unmodelled = self.why_unmodelled(underlying, sigma, count);
        // The range refuses a NaN. It stays out of the fit, which other accounts may share.
        if unmodelled.is_some() || sigma.is_nan() {
            standardised = Vec::new();
        } else {
            if self.settings.weighting == PcaWeighting::Equal {
                let plain_mean = vector::mean(&returns);
                for (deviation, value) in own_days.iter_mut().zip(&*returns) {
                    *deviation = value - plain_mean;
                }
            }
            normalise(own_days);
        }
        Ewma {
            returns: count,
            mean,
            sigma: has_ewma.then_some(sigma),
            unmodelled,
            standardised,
        }
    }

    fn why_unmodelled(
        &self,
        underlying: Underlying,
        sigma: f64,
        returns: usize,
    ) -> Option<Unmodelled> {
        if returns < self.settings.min_returns {
            return Some(Unmodelled::FewReturns);
        }
        if sigma == 0.0 {
            return Some(Unmodelled::NoMove);
        }
        let Underlying::Instrument(id) = underlying else {
            return None;
        };
        let is_stale = self
            .market
            .age(id)
            .is_none_or(|age| age >= self.settings.stale_days);
        match self.market[id].kind {
            Kind::Certificate => Some(Unmodelled::Certificate),
            Kind::Warrant => Some(Unmodelled::Warrant),
            _ if is_stale => Some(Unmodelled::Stale),
            _ => None,
        }
    }
}
