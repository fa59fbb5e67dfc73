//! The library's public face: open a snapshot, set parameters, run, and read the results.

use std::{path::Path, sync::Arc};

use rust_decimal::Decimal;

use crate::{
    domain::{Money, RunAddress, Word},
    engine::{AccountResult, Change, Engine, Run, WhatIf},
    params::Key,
    report::json,
    sample,
    snapshot::{Folder, Snapshot},
    work::Job,
};

/// Why a snapshot, a parameter or a run was refused.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn refused(why: impl ToString) -> Error {
    Error(why.to_string())
}

/// An open snapshot, with a day, a run and parameters. A run after an edit recomputes only what the edit touches.
pub struct Desk {
    snapshot: Arc<Snapshot>,
    what_if: WhatIf,
    moment: RunAddress,
    engine: Engine,
}

impl Desk {
    /// Loads the snapshot in `folder`, at the final run of its own day.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Folder::Disk(folder.as_ref().into()))
    }

    /// Loads the built-in sample, whose members and prices are made up.
    pub fn sample() -> Result<Self, Error> {
        Self::load(sample::built_in())
    }

    fn load(folder: Folder) -> Result<Self, Error> {
        let snapshot = Arc::new(Snapshot::load(folder).map_err(refused)?);
        Ok(Self {
            moment: RunAddress::end_of(snapshot.as_of),
            snapshot,
            what_if: WhatIf::default(),
            engine: Engine::default(),
        })
    }

    /// Sets a parameter, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let key = Key::parse(key).map_err(refused)?;
        self.snapshot.check_key(&key).map_err(refused)?;
        self.what_if.push(Change::Parameter {
            value: key.read(value).map_err(refused)?,
            key,
        });
        Ok(())
    }

    /// Chooses the day, as `YYYY-MM-DD`, and the run: `im01`, `im02`, `final`, or a time such as `15:45`.
    pub fn select(&mut self, day: &str, run: &str) -> Result<(), Error> {
        self.moment = RunAddress {
            day: day.parse().map_err(refused)?,
            run: run.parse().map_err(refused)?,
        };
        Ok(())
    }

    /// Computes every account's margin.
    pub fn run(&self) -> Result<Margins, Error> {
        let case = self
            .engine
            .case(&self.snapshot, &self.what_if, self.moment)
            .map_err(refused)?;
        self.engine
            .run(&case, &Job::default())
            .map(Margins)
            .map_err(refused)
    }
}

/// The result of a run. Amounts are in the base currency, to the cent.
pub struct Margins(Arc<Run>);

impl Margins {
    /// The sum over the accounts that could be valued; see [`Self::is_partial`].
    pub fn total_requirement(&self) -> Decimal {
        self.0.total().exact()
    }

    /// Whether any account is incomplete, and so missing from the total.
    pub fn is_partial(&self) -> bool {
        self.0.is_partial()
    }

    /// How far the total can be trusted: `firm`, `doubtful` or `incomplete`, as the worst of its accounts.
    pub fn certainty(&self) -> &'static str {
        self.0.certainty().word()
    }

    /// All accounts, in order of their ids.
    pub fn accounts(&self) -> impl Iterator<Item = AccountMargin<'_>> {
        self.0.accounts.iter().map(|result| AccountMargin {
            run: &self.0,
            result,
        })
    }

    /// The object that `margindesk run --format json` prints, with each model's detail and the notices.
    pub fn to_json(&self) -> String {
        let document = json::Document::new(&self.0.case, self.0.notices(), json::run(&self.0))
            .with_certainty(Some(self.0.certainty()));
        // Only a map with keys that are not text could fail, and there is none.
        serde_json::to_string(&document).unwrap_or_default()
    }
}

/// One account of a run. An incomplete account has no figures.
pub struct AccountMargin<'a> {
    run: &'a Run,
    result: &'a AccountResult,
}

impl<'a> AccountMargin<'a> {
    /// The account's id.
    pub fn id(&self) -> &'a str {
        &self.run.snapshot()[self.result.id].id
    }

    /// `surplus`, `deficit`, `call`, `preliminary_call` or `incomplete`.
    pub fn status(&self) -> &'static str {
        self.result.status().word()
    }

    /// How far its figures can be trusted: `firm`, `doubtful` or `incomplete`. [`Margins::to_json`] has its doubts.
    pub fn certainty(&self) -> &'static str {
        self.run.verdict(self.result.id).certainty.word()
    }

    /// The margin that it has to cover.
    pub fn requirement(&self) -> Option<Decimal> {
        self.result.requirement.map(Money::exact)
    }

    /// Its collateral, after haircuts.
    pub fn collateral(&self) -> Option<Decimal> {
        self.result.collateral_value().map(Money::exact)
    }

    /// What is called from it; 0 if nothing is.
    pub fn call(&self) -> Option<Decimal> {
        self.result.called().map(Money::exact)
    }
}
