//! Fitting the reference model: two principal components of the underlyings' correlations.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::{
    ewma::Ewmas,
    portfolio::Portfolio,
    underlying::{PerGroup, Underlying},
};
use crate::{
    market::Market,
    math::{Bounded, eigen},
    params::{Group, PcaScope},
    work::{Cache, Shared, Stage},
};

/// The volatility of the residual, ε = √(1 − λ₁ β₁² − λ₂ β₂²): what the two references leave unexplained.
///
/// EuroCCP, Margin Model User Manual, section 4.2.3, uses it without a formula. This one fits its figure 8.
fn residual(eigenvalues: [f64; 2], beta: [f64; 2]) -> f64 {
    let explained = eigenvalues[0] * beta[0].powi(2) + eigenvalues[1] * beta[1].powi(2);
    (1.0 - explained).at_least(0.0).sqrt()
}

/// An underlying's place in the model r′ = β₁ R₁ + β₂ R₂ + ε.
///
/// EuroCCP, Margin Model User Manual, section 4.2.3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Loading {
    pub beta: [f64; 2],
    pub residual: f64,
}

/// The model fitted to a list of underlyings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fit {
    /// λ₁ and λ₂, the variances of the two references.
    pub eigenvalues: [f64; 2],
    /// In the order of that list; none for an unmodelled underlying.
    pub loadings: Vec<Option<Loading>>,
}

impl Fit {
    fn new(ewmas: &Ewmas, underlyings: &[Underlying]) -> Self {
        let all: Vec<&[f64]> = underlyings
            .iter()
            .map(|underlying| ewmas.get(*underlying).standardised.as_slice())
            .collect();
        let modelled: Vec<&[f64]> = all
            .iter()
            .copied()
            .filter(|series| !series.is_empty())
            .collect();
        let components = eigen::leading_two(&modelled);

        let mut betas = components.loadings.into_iter();
        let mut loadings = Vec::with_capacity(all.len());
        for series in all {
            let beta = if series.is_empty() {
                None
            } else {
                betas.next()
            };
            loadings.push(beta.map(|beta| Loading {
                beta,
                residual: residual(components.values, beta),
            }));
        }
        Self {
            eigenvalues: components.values,
            loadings,
        }
    }

    /// The correlation of an underlying with each reference, β √λ.
    pub fn correlations(&self, loading: &Loading) -> [f64; 2] {
        [0, 1].map(|rank| loading.beta[rank] * self.eigenvalues[rank].sqrt())
    }
}

/// The model fitted to all of a market's underlyings of one group.
struct MarketFit {
    /// In order.
    underlyings: Vec<Underlying>,
    fit: Fit,
}

impl MarketFit {
    fn new(market: &Market, ewmas: &Ewmas, group: Group) -> Self {
        let primaries = market
            .instrument_ids()
            .filter(|id| market[*id].relation.is_none() && !market[*id].kind.is_derivative());
        let underlyings: Vec<Underlying> = primaries
            .map(Underlying::Instrument)
            .chain(market.foreign_currencies().map(Underlying::Currency))
            .filter(|underlying| underlying.group(market) == group)
            .collect();
        let fit = Fit::new(ewmas, &underlyings);
        Self { underlyings, fit }
    }

    /// Its rows for some underlyings.
    fn part(&self, underlyings: &[Underlying]) -> Fit {
        let loadings = underlyings.iter().map(|underlying| {
            let place = self.underlyings.binary_search(underlying).ok()?;
            self.fit.loadings[place]
        });
        Fit {
            eigenvalues: self.fit.eigenvalues,
            loadings: loadings.collect(),
        }
    }
}

/// Fits each account's groups, to its own underlyings or to the market's.
///
/// A fit depends on no quantity and on no price of the day, so it is kept under its list of underlyings.
pub(super) struct Fitter {
    ewmas: Shared<Ewmas>,
    scope: PcaScope,
    market_fits: PerGroup<OnceLock<MarketFit>>,
    account_fits: Mutex<HashMap<Vec<Underlying>, Arc<Fit>>>,
}

impl Stage for Fitter {
    type Inputs = (Shared<Ewmas>, PcaScope);

    fn compute((ewmas, scope): &Self::Inputs, _: &Cache) -> Self {
        Self {
            ewmas: ewmas.clone(),
            scope: *scope,
            market_fits: PerGroup::default(),
            account_fits: Mutex::default(),
        }
    }
}

impl Fitter {
    pub fn fit(&self, market: &Market, portfolio: &Portfolio, group: Group) -> Arc<Fit> {
        let holdings = portfolio.groups[group].iter();
        let held: Vec<Underlying> = holdings.map(|holding| holding.underlying).collect();
        match self.scope {
            _ if held.is_empty() => Arc::default(),
            PcaScope::Market => {
                let whole = self.market_fits[group]
                    .get_or_init(|| MarketFit::new(market, &self.ewmas, group));
                Arc::new(whole.part(&held))
            }
            PcaScope::Account => self.account_fit(held),
        }
    }

    fn account_fit(&self, held: Vec<Underlying>) -> Arc<Fit> {
        let kept = || {
            self.account_fits
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(fit) = kept().get(&held) {
            return fit.clone();
        }
        let fit = Arc::new(Fit::new(&self.ewmas, &held));
        kept().insert(held, fit.clone());
        fit
    }
}
