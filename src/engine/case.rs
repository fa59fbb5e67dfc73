//! Everything that a run depends on.

use std::sync::Arc;

use super::WhatIf;
use crate::{
    domain::*,
    params::{Key, Overrides, Params},
    snapshot::{Market, Snapshot},
};

#[derive(Clone)]
pub(crate) struct Case {
    /// As it was loaded, and the edits on top of it.
    pub base: Arc<Snapshot>,
    pub what_if: Arc<WhatIf>,
    /// With the edits to data, and before the parameters.
    edited: Arc<Snapshot>,
    pub market: Market,
    pub overrides: Arc<Overrides>,
    pub params: Arc<Params>,
    /// Equal exactly when inputs, parameters and version are.
    pub fingerprint: u128,
}

impl Case {
    pub(super) fn new(
        base: Arc<Snapshot>,
        edited: Arc<Snapshot>,
        what_if: WhatIf,
        moment: Moment,
    ) -> Result<Self, String> {
        let overrides = Arc::new(what_if.overrides(&base.params));
        let params = Arc::new(overrides.typed()?);
        let market = Market::new(
            Arc::new(edited.with_product_overrides(&params.derivatives.product)?),
            moment,
        );
        Ok(Self {
            fingerprint: fingerprint(&market, &overrides),
            base,
            what_if: Arc::new(what_if),
            edited,
            market,
            overrides,
            params,
        })
    }

    pub fn with_parameters(&self, values: &[(Key, toml::Value)]) -> Result<Self, String> {
        let mut what_if = WhatIf::clone(&self.what_if);
        for (key, value) in values {
            self.base.check_key(key)?;
            what_if.set(&self.base.params, key.clone(), key.check(value)?);
        }
        Self::new(
            self.base.clone(),
            self.edited.clone(),
            what_if,
            self.market.moment,
        )
    }

    /// The same parameters on another day or run.
    pub fn on(&self, market: Market) -> Self {
        Self {
            fingerprint: fingerprint(&market, &self.overrides),
            market,
            ..self.clone()
        }
    }

    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.market.snapshot
    }

    pub fn fingerprint_text(&self) -> String {
        format!("{:032x}", self.fingerprint)
    }
}

fn fingerprint(market: &Market, overrides: &Overrides) -> u128 {
    let (version, digest, Moment { day, run }) = (
        env!("CARGO_PKG_VERSION"),
        market.snapshot.digest,
        market.moment,
    );
    xxhash_rust::xxh3::xxh3_128(
        format!("{version} {digest} {day} {run}\n{}", overrides.canonical()).as_bytes(),
    )
}
