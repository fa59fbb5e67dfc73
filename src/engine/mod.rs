//! A run: every account's margin, collateral and call, with a cache of the stages that an edit leaves alone.

mod apply;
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

pub(crate) use apply::shock_prices;
pub(crate) use case::Case;
pub(crate) use job::{Halt, Job};
pub(crate) use memo::Memo;
pub(crate) use run::{AccountResult, Margin, Run};
pub(crate) use stages::{Books, Stages};
pub(crate) use what_if::{Change, Edit, WhatIf};

use crate::{domain::*, models::book::Book, snapshot::Snapshot};

#[derive(Default)]
pub(crate) struct Engine {
    stages: Stages,
    runs: Memo<u128, Run>,
    edited: Memo<(u64, Vec<Change>, Moment), Snapshot, 2>,
}

impl Engine {
    /// Refuses a what-if that does not fit the snapshot.
    pub fn case(
        &self,
        snapshot: &Arc<Snapshot>,
        what_if: &WhatIf,
        moment: Moment,
    ) -> Result<Case, String> {
        what_if
            .edits
            .iter()
            .try_for_each(|edit| edit.change.check(snapshot))?;
        let mut data: Vec<Change> = what_if
            .edits
            .iter()
            .filter(|edit| edit.parameter().is_none())
            .map(|edit| edit.change.clone())
            .collect();
        data.sort_by_cached_key(|change| format!("{change:?}"));
        let edited = if data.is_empty() {
            snapshot.clone()
        } else {
            self.edited
                .try_get((snapshot.digest, data.clone(), moment), || {
                    apply::apply(snapshot, &data, moment)
                })?
        };
        Case::new(snapshot.clone(), edited, what_if.clone(), moment)
    }

    pub fn run(&self, case: &Case, job: &Job) -> Result<Arc<Run>, Halt> {
        let run = self
            .runs
            .try_get(case.fingerprint, || Run::new(case, &self.stages, job))?;
        // Two what-ifs with the same effect share their figures, but not their names and reasons.
        Ok(if run.case.what_if == case.what_if {
            run
        } else {
            Arc::new(run.for_case(case))
        })
    }

    /// The final run of the clearing day before, under the same parameters.
    pub fn previous(&self, case: &Case, job: &Job) -> Result<Option<Arc<Run>>, Halt> {
        let Some(case) = case.market.previous().map(|market| case.on(market)) else {
            return Ok(None);
        };
        if let Some(known) = self.runs.peek(&case.fingerprint) {
            return Ok(Some(known));
        }
        job.plan(1)?;
        let run = self.run(&case, job)?;
        job.step().map(|()| Some(run))
    }

    /// One account's margin under `model`, from its own trades or from others.
    pub fn margin(&self, case: &Case, model: Model, book: Book) -> Result<Margin, String> {
        let (market, snapshot) = (&case.market, case.snapshot());
        // The large position add-on depends on the member's other COH accounts too.
        let shared = model == Model::Coh && case.params.coh.financial_resources.is_some();
        let sibling = |id: &AccountId| {
            shared
                && *id != book.account
                && snapshot[*id].model == model
                && snapshot[*id].member == snapshot[book.account].member
        };
        let accounts: Vec<AccountId> = std::iter::once(book.account)
            .chain(snapshot.account_ids().filter(sibling))
            .collect();
        let books = Books::new(&accounts, |id| {
            if id == book.account {
                Ok(book.clone())
            } else {
                Book::open(market, id)
            }
        });
        let factors = self.stages.risk_factors(market, &case.params.pamp);
        let margins = self.stages.margins(
            (market, &case.params),
            &books,
            |_| model,
            |id| Some(factors.get(id)?.exact),
            &Job::default(),
        );
        margins.map_err(|halt| halt.to_string())?.remove(0)
    }

    pub fn stages(&self) -> &Stages {
        &self.stages
    }
}
