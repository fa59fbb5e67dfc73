//! A run: every account's margin, collateral and call, with a cache of the stages that an edit leaves alone.

mod case;
mod job;
mod memo;
mod notices;
mod run;
mod stages;
#[cfg(test)]
pub(crate) mod tests;
mod what_if;

use std::sync::Arc;

pub(crate) use case::Case;
pub(crate) use job::{Halt, Job};
pub(crate) use memo::Memo;
pub(crate) use run::{AccountResult, Margin, Run};
pub(crate) use stages::{Books, Stages};
pub(crate) use what_if::{Change, Edit, WhatIf};

use crate::{domain::Model, models::book::Book};

#[derive(Default)]
pub(crate) struct Engine {
    stages: Stages,
    runs: Memo<u128, Run>,
}

impl Engine {
    pub fn run(&self, case: &Case, job: &Job) -> Result<Arc<Run>, Halt> {
        self.runs.try_get(case.fingerprint, || Run::new(case, &self.stages, job))
    }

    /// The final run of the clearing day before, under the same parameters.
    pub fn previous(&self, case: &Case, job: &Job) -> Result<Option<Arc<Run>>, Halt> {
        let Some(case) = case.market.previous().map(|market| case.on(market)) else { return Ok(None) };
        if let Some(known) = self.runs.peek(&case.fingerprint) {
            return Ok(Some(known));
        }
        job.plan(1)?;
        let run = self.run(&case, job)?;
        job.step().map(|()| Some(run))
    }

    /// One account's margin under `model`, from its own trades or from others.
    pub fn margin(&self, case: &Case, model: Model, book: Book) -> Result<Margin, String> {
        let (books, factors) = (
            Books::new(&[book.account], |_| Ok(book.clone())),
            self.stages.risk_factors(&case.market, &case.params.pamp),
        );
        let risk_factor = |id| Some(factors.get(id)?.exact);
        let margins =
            self.stages.margins((&case.market, &case.params), &books, |_| model, risk_factor, &Job::default());
        margins.map_err(|halt| halt.to_string())?.remove(0)
    }

    pub fn stages(&self) -> &Stages {
        &self.stages
    }
}
