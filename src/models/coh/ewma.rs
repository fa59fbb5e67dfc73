//! EWMA volatility, and the standardised returns that the reference model is fitted to.

use std::borrow::Cow;

use super::Underlying;
use crate::{
    domain::*,
    math::vector,
    models::Lazy,
    params::{CohParams, PcaWeighting},
    snapshot::Market,
};

/// The parameters that volatilities and correlations depend on. Any other edit leaves both as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    lambda: f64,
    observations: usize,
    min_returns: usize,
    stale_days: usize,
    weighting: PcaWeighting,
    yield_floor: f64,
}

impl Settings {
    pub fn of(params: &CohParams) -> Self {
        let &CohParams {
            lambda,
            observations,
            min_returns,
            stale_days,
            pca_weighting: weighting,
            ..
        } = params;
        Self {
            lambda,
            observations,
            min_returns,
            stale_days,
            weighting,
            yield_floor: params.fixed_income.yield_floor,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Ewma {
    pub returns: usize,
    pub mean: f64,
    /// Daily; none with too few returns, or if the price never moved.
    pub sigma: Option<f64>,
    /// Why the reference model leaves this underlying out, if it does.
    pub unmodelled: Option<&'static str>,
    /// A modelled underlying's column of X, oldest first.
    pub standardised: Vec<f64>,
}

pub(crate) struct Ewmas {
    market: Market,
    settings: Settings,
    /// (1 − λ) λ^age and its square root, oldest first.
    weights: Vec<f64>,
    roots: Vec<f64>,
    cells: Lazy<Ewma>,
}

impl Ewmas {
    pub fn new(market: &Market, settings: Settings) -> Self {
        let newest_first = std::iter::successors(Some(1.0 - settings.lambda), |weight| {
            Some(weight * settings.lambda)
        });
        // Weights too small to count are cut off: arithmetic on subnormal numbers is very slow.
        let mut weights: Vec<f64> = newest_first
            .take(settings.observations - 1)
            .map(|w| if w < 1e-100 { 0.0 } else { w })
            .collect();
        weights.reverse();
        let roots = weights.iter().map(|weight| weight.sqrt()).collect();
        Self {
            market: market.clone(),
            settings,
            weights,
            roots,
            cells: Lazy::new(Underlying::slots(market)),
        }
    }

    pub fn get(&self, underlying: Underlying) -> &Ewma {
        self.cells
            .get(underlying.slot(&self.market), || self.estimate(underlying))
    }

    pub fn weights(&self, returns: usize) -> &[f64] {
        vector::last(&self.weights, returns)
    }

    /// The returns behind an estimate, oldest first.
    pub fn returns(&self, underlying: Underlying) -> Cow<'_, [f64]> {
        let (market, Some(t)) = (&self.market, self.market.t) else {
            return Cow::default();
        };
        match underlying {
            Underlying::Instrument(id) if market.snapshot[id].kind == Kind::Bond => {
                let yields = market.flows(id).map_or(&[][..], |_| {
                    vector::last(market.yields(id), self.settings.observations)
                });
                super::yields::returns(yields, self.settings.yield_floor).into()
            }
            Underlying::Instrument(id) => {
                vector::last(market.history(id).returns_to(t), self.weights.len()).into()
            }
            Underlying::Currency(currency) => {
                let days = vector::last(market.days(), self.settings.observations);
                let prices: Vec<f64> = market
                    .snapshot
                    .fx
                    .series(currency, days)
                    .map(f64::recip)
                    .collect();
                vector::log_returns(&prices).into()
            }
        }
    }

    fn estimate(&self, underlying: Underlying) -> Ewma {
        let returns = self.returns(underlying);
        let mean = vector::dot(self.weights(returns.len()), &returns);
        let mut standardised = vec![0.0; self.weights.len()];
        let own = &mut standardised[self.weights.len() - returns.len()..];
        for ((slot, value), root) in own
            .iter_mut()
            .zip(&*returns)
            .zip(vector::last(&self.roots, returns.len()))
        {
            *slot = root * (value - mean);
        }
        let sigma = Some(vector::dot(own, own).sqrt())
            .filter(|sigma| *sigma > 0.0 && returns.len() >= self.settings.min_returns);
        let unmodelled = self.why_unmodelled(underlying, sigma, returns.len());
        if unmodelled.is_some() {
            return Ewma {
                returns: returns.len(),
                mean,
                sigma,
                unmodelled,
                standardised: Vec::new(),
            };
        }
        if self.settings.weighting == PcaWeighting::Equal {
            let plain_mean = vector::mean(&returns);
            own.iter_mut()
                .zip(&*returns)
                .for_each(|(slot, value)| *slot = value - plain_mean);
        }
        let scale = vector::dot(own, own).sqrt().max(f64::MIN_POSITIVE).recip();
        own.iter_mut().for_each(|value| *value *= scale);
        Ewma {
            returns: returns.len(),
            mean,
            sigma,
            unmodelled,
            standardised,
        }
    }

    fn why_unmodelled(
        &self,
        underlying: Underlying,
        sigma: Option<f64>,
        returns: usize,
    ) -> Option<&'static str> {
        if sigma.is_none() {
            return Some(if returns < self.settings.min_returns {
                "too few returns"
            } else {
                "its price has not moved"
            });
        }
        let Underlying::Instrument(id) = underlying else {
            return None;
        };
        match self.market.snapshot[id].kind {
            Kind::Certificate => Some("a certificate"),
            Kind::Warrant => Some("a warrant"),
            _ => self
                .market
                .age(id)
                .is_none_or(|age| age >= self.settings.stale_days)
                .then_some("its price is stale"),
        }
    }
}
