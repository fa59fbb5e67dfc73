//! Everything that a run depends on.

use std::sync::Arc;

use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128};

use super::{
    edits::{DataEdits, EditError},
    inputs::RunInputs,
    what_if::WhatIf,
};
use crate::{
    domain::*,
    market::{Ledger, Market},
    params::{Overrides, Params, Register, Timeline},
    snapshot::Snapshot,
    work::{Cache, Shared},
};

/// A snapshot under a what-if, at one day and run.
#[derive(Clone, PartialEq)]
pub(crate) struct Case {
    /// As it was loaded. The what-if's edits are in `inputs`.
    snapshot: Shared<Snapshot>,
    pub what_if: Arc<WhatIf>,
    /// The snapshot's parameters of every day, with the what-if's on top.
    pub timeline: Arc<Timeline>,
    /// Those of the run's day.
    pub overrides: Arc<Overrides>,
    pub inputs: RunInputs,
}

impl Case {
    pub(super) fn new(
        snapshot: &Arc<Snapshot>,
        what_if: &WhatIf,
        address: RunAddress,
        cache: &Cache,
    ) -> Result<Self, EditError> {
        let edits = DataEdits::of(snapshot, what_if)?;
        let timeline = Arc::new(
            snapshot
                .params
                .edited(&what_if.overrides(&Overrides::default())),
        );
        let overrides = timeline.on(address.day);
        let moment = overrides.typed()?.runs.moment(address);
        Ok(Self {
            snapshot: Shared::new(snapshot),
            what_if: Arc::new(what_if.clone()),
            inputs: RunInputs::new(&edits.apply(snapshot, moment, cache), &timeline)?,
            timeline,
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

    /// The parameters of the run's day without the what-if.
    pub fn baseline_values(&self) -> Overrides {
        self.snapshot.params.on(self.market().day())
    }

    /// The register on the run's day, with the what-if's values.
    pub fn register(&self) -> Register<'_> {
        Register {
            timeline: &self.timeline,
            day: self.market().day(),
            review_months: self.params().review.months,
        }
    }

    /// The same without the what-if's values.
    pub fn baseline_register(&self) -> Register<'_> {
        Register {
            timeline: &self.snapshot.params,
            ..self.register()
        }
    }

    /// A hash of the tables, the what-if's changes to them, the parameters up to the day, the day, the run and the version.
    ///
    /// It is for people, to tell two results apart. No cache depends on it.
    pub fn fingerprint_text(&self) -> String {
        let RunAddress { day, run } = self.market().moment().into();
        let mut digest = self.snapshot.digest;
        for change in self.what_if.data_changes() {
            let text = format!("{day} {}", change.canonical());
            digest = xxh3_64_with_seed(text.as_bytes(), digest);
        }

        for turn in self.timeline.turning_days().range(..=day) {
            let text = format!("{turn}\n{}", self.timeline.on(*turn - 1).canonical());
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
