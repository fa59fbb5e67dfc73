//! Everything that a run depends on.

use std::sync::Arc;

use super::{Change, WhatIf};
use crate::{
    domain::*,
    params::{Overrides, Params},
    snapshot::{Market, Snapshot},
};

#[derive(Clone)]
pub(crate) struct Case {
    pub market: Market,
    pub overrides: Arc<Overrides>,
    pub params: Arc<Params>,
    /// Equal exactly when inputs, parameters and version are.
    pub fingerprint: u128,
}

impl Case {
    pub fn new(snapshot: &Arc<Snapshot>, what_if: &WhatIf, moment: Moment) -> Result<Self, String> {
        let mut overrides = snapshot.params.clone();
        for edit in &what_if.edits {
            let Change::Parameter { key, value } = &edit.change;
            snapshot.check_key(key)?;
            overrides.set(key.clone(), key.check(value)?);
        }
        let params = Arc::new(overrides.typed()?);
        let market = Market::new(Arc::new(snapshot.with_product_overrides(&params.derivatives.product)?), moment);
        Ok(Self { fingerprint: fingerprint(&market, &overrides), market, overrides: Arc::new(overrides), params })
    }

    /// The same parameters on another day or run.
    pub fn on(&self, market: Market) -> Self {
        Self { fingerprint: fingerprint(&market, &self.overrides), market, ..self.clone() }
    }

    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.market.snapshot
    }

    pub fn fingerprint_text(&self) -> String {
        format!("{:032x}", self.fingerprint)
    }
}

fn fingerprint(market: &Market, overrides: &Overrides) -> u128 {
    let (version, digest, Moment { day, run }) = (env!("CARGO_PKG_VERSION"), market.snapshot.digest, market.moment);
    xxhash_rust::xxh3::xxh3_128(format!("{version} {digest} {day} {run}\n{}", overrides.canonical()).as_bytes())
}
