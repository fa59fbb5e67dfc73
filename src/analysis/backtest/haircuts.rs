//! Back-tests of collateral haircuts: each against the fall in value that followed.

use std::collections::BTreeMap;

use super::record::{Observation, Record, test_days};
use crate::{
    market::{Ledger, Market},
    math::Bounded,
    models::{collateral::Collateral, method::Standard},
    params::CollateralParams,
    snapshot::Asset,
};

/// Today's haircuts.
#[derive(PartialEq)]
pub(super) struct Haircuts {
    standard: Standard,
    /// The lowest on each pledged asset whose value can fall.
    lowest: BTreeMap<Asset, f64>,
}

impl Haircuts {
    pub fn new(ledger: &Ledger, params: &CollateralParams) -> Self {
        let market = ledger.market();
        let mut lowest = BTreeMap::<Asset, f64>::new();
        let accounts = market
            .account_ids()
            .filter_map(|account| Collateral::of(ledger, params, account).ok());
        for valued in accounts.flat_map(|collateral| collateral.pledges) {
            if valued.barred.is_none() && valued.pledge.asset != Asset::Cash(market.base()) {
                let known = lowest.entry(valued.pledge.asset).or_insert(valued.haircut);
                *known = known.at_most(valued.haircut);
            }
        }
        Self {
            standard: Standard {
                holding_days: params.holding_days,
                confidence: params.confidence,
            },
            lowest,
        }
    }

    pub fn assets(&self) -> impl Iterator<Item = Asset> {
        self.lowest.keys().copied()
    }

    /// None for an asset that is not pledged.
    pub fn record(&self, market: &Market, asset: Asset, days: usize) -> Option<Record> {
        let haircut = *self.lowest.get(&asset)?;
        let holding_days = self.standard.holding_days;
        let observations = test_days(market.days().len(), holding_days, days).filter_map(|t| {
            Some(Observation {
                day: market.days()[t],
                cover: haircut,
                buffered: haircut,
                unbuffered: haircut,
                loss: 1.0
                    - unit_value(market, asset, t + holding_days)? / unit_value(market, asset, t)?,
                side: None,
            })
        });
        Some(Record {
            standard: self.standard,
            observations: observations.collect(),
        })
    }
}

/// What one unit is worth on clearing day `t`, in the base currency.
fn unit_value(market: &Market, asset: Asset, t: usize) -> Option<f64> {
    let (price, currency) = match asset {
        Asset::Cash(currency) => (1.0, currency),
        Asset::Security(id) => (market.history(id).close_on(t)?, market[id].currency),
    };
    Some(price / market.rate_on(currency, market.days()[t])?)
}
