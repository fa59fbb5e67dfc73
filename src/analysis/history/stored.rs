//! Finished days in the store, each under its own parameters and the data up to it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::{DayByMarket, PastDay};
use crate::{domain::*, engine::RunInputs, market::PastDigests, params::Params, work::Store};

/// Without a store it keeps nothing.
pub(super) struct StoredDays<'a> {
    store: Option<(&'a Store, PastDigests)>,
    params: ByPeriod<u128>,
}

impl<'a> StoredDays<'a> {
    pub fn new(store: Option<&'a Store>, inputs: &RunInputs) -> Self {
        let folder = inputs.market().folder();
        let outside = store.filter(|store| {
            !folder
                .as_ref()
                .is_some_and(|folder| store.is_inside(folder))
        });
        Self {
            store: outside.map(|store| (store, PastDigests::new(&inputs.ledger))),
            params: inputs.by_period(|then| params_digest(&then.params)),
        }
    }

    fn entry(&self, day: Day) -> Option<(&Store, u128)> {
        let (store, digests) = self.store.as_ref()?;
        let key = format!("{day} {} {}", self.params.on(day), digests.of(day)?);
        Some((store, xxh3_128(key.as_bytes())))
    }

    pub fn get(&self, day: Day) -> Option<DayByMarket> {
        let (store, key) = self.entry(day)?;
        let markets: Vec<StoredMarket> = store.get(key)?;
        markets.into_iter().map(|market| market.read(day)).collect()
    }

    pub fn put(&self, day: Day, by_market: &DayByMarket) {
        if let Some((store, key)) = self.entry(day) {
            let markets: Vec<StoredMarket> = by_market.iter().map(StoredMarket::new).collect();
            store.put(key, &markets);
        }
    }
}

/// The store is trimmed after work that was cancelled too.
impl Drop for StoredDays<'_> {
    fn drop(&mut self) {
        if let Some((store, _)) = &self.store {
            store.trim();
        }
    }
}

/// Of all parameters but the length of the history.
fn params_digest(params: &Params) -> u128 {
    let mut read = params.clone();
    read.backtest.days = 0;
    xxh3_128(format!("{read:?}").as_bytes())
}

/// A [`PastDay`], with its amounts in forms that lose no digit.
#[derive(Serialize, Deserialize)]
struct StoredMarket {
    members: Vec<(String, String)>,
    partial: bool,
    collateral_bits: BTreeMap<String, u64>,
}

impl StoredMarket {
    fn new(past: &PastDay) -> Self {
        let members = past.members.iter().zip(&past.certainties);
        let collateral = past.collateral.iter();
        Self {
            members: members
                .map(|(requirement, certainty)| {
                    (requirement.exact().to_string(), certainty.word().into())
                })
                .collect(),
            partial: past.partial,
            collateral_bits: collateral
                .map(|(class, value)| (class.clone(), value.to_bits()))
                .collect(),
        }
    }

    fn read(self, day: Day) -> Option<PastDay> {
        let mut members = Vec::new();
        let mut certainties = Vec::new();
        for (requirement, certainty) in &self.members {
            members.push(Money::round(requirement.parse().ok()?));
            certainties.push(Certainty::from_word(certainty).ok()?);
        }
        let collateral = self.collateral_bits.into_iter();
        Some(PastDay {
            day,
            members,
            certainties,
            partial: self.partial,
            collateral: collateral
                .map(|(class, bits)| (class, f64::from_bits(bits)))
                .collect(),
        })
    }
}
