//! Everything that a run depends on.

use std::sync::Arc;

use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128};

use super::{
    edits::{DataEdits, EditError},
    what_if::WhatIf,
};
use crate::{
    domain::*,
    market::{Ledger, Market},
    models::AnyMethod,
    params::{Overrides, Params},
    snapshot::Snapshot,
    work::{Cache, Shared},
};

/// What the figures of a run depend on, and nothing else: the house at one moment, and the parameters.
#[derive(Clone, PartialEq)]
pub(crate) struct RunInputs {
    pub ledger: Ledger,
    pub params: Arc<Params>,
}

impl RunInputs {
    pub fn new(ledger: &Ledger, overrides: &Overrides) -> Result<Self, EditError> {
        let params = overrides.typed()?;
        let market = ledger
            .market()
            .with_product_overrides(&params.derivatives.product)?;
        Ok(Self {
            ledger: ledger.on(market),
            params: Arc::new(params),
        })
    }

    pub fn market(&self) -> &Market {
        self.ledger.market()
    }

    /// The same house and parameters in another market.
    pub fn on(&self, market: Market) -> Self {
        Self {
            ledger: self.ledger.on(market),
            params: self.params.clone(),
        }
    }

    /// A model under these parameters.
    pub fn method(&self, model: Model) -> AnyMethod {
        AnyMethod::new(model, &self.params)
    }
}

/// A snapshot under a what-if, at one day and run.
#[derive(Clone, PartialEq)]
pub(crate) struct Case {
    /// As it was loaded. The what-if's edits are in `inputs`.
    snapshot: Shared<Snapshot>,
    pub what_if: Arc<WhatIf>,
    /// The snapshot's parameters with the what-if's on top.
    pub overrides: Arc<Overrides>,
    pub inputs: RunInputs,
}

impl Case {
    pub(super) fn new(
        snapshot: &Arc<Snapshot>,
        what_if: &WhatIf,
        moment: Moment,
        cache: &Cache,
    ) -> Result<Self, EditError> {
        let ledger = DataEdits::of(snapshot, what_if)?.apply(snapshot, moment, cache);
        let overrides = what_if.overrides(&snapshot.params);
        Ok(Self {
            snapshot: Shared::new(snapshot),
            what_if: Arc::new(what_if.clone()),
            inputs: RunInputs::new(&ledger, &overrides)?,
            overrides: Arc::new(overrides),
        })
    }

    /// The whole snapshot as it was loaded, with its later days and without the what-if.
    pub fn snapshot(&self) -> &Arc<Snapshot> {
        self.snapshot.arc()
    }

    pub fn ledger(&self) -> &Ledger {
        &self.inputs.ledger
    }

    pub fn market(&self) -> &Market {
        self.inputs.market()
    }

    pub fn params(&self) -> &Params {
        &self.inputs.params
    }

    /// A hash of the tables, the what-if's changes to them, the parameters, the day, the run and the version.
    ///
    /// It is for people, to tell two results apart. No cache depends on it.
    pub fn fingerprint_text(&self) -> String {
        let Moment { day, run } = self.market().moment();
        let mut digest = self.snapshot.digest;
        for change in self.what_if.data_changes() {
            let text = format!("{day} {}", change.canonical());
            digest = xxh3_64_with_seed(text.as_bytes(), digest);
        }

        let version = env!("CARGO_PKG_VERSION");
        let text = format!(
            "{version} {digest} {day} {run}\n{}",
            self.overrides.canonical()
        );
        format!("{:032x}", xxh3_128(text.as_bytes()))
    }
}
