//! Questions that take more than one run to answer.

pub(crate) mod attribution;
pub(crate) mod backtest;
pub(crate) mod concentration;
pub(crate) mod doubts;
pub(crate) mod fund;
pub(crate) mod history;
pub(crate) mod simulator;
pub(crate) mod stress;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::{
    attribution::Attribution,
    backtest::{
        accounts::Accounts,
        parameters::{Family, Parts},
    },
    fund::Fund,
    history::History,
    stress::Stress,
    sweep::{Axes, Point},
};
use crate::{
    domain::*,
    engine::{Case, Engine, Halt, Job, Memo, Run, WhatIf},
    params::{FundParams, Key, PampParams, RbmParams},
};

/// The data, the day and run, and the parameters under some prefixes: an edit to any other keeps the answer.
type Scoped = (u64, Moment, String);

fn scoped(case: &Case, prefixes: &[&str]) -> Scoped {
    (
        case.snapshot().digest,
        case.market.moment,
        case.overrides
            .canonical_of(&[prefixes, &["backtest."]].concat()),
    )
}

type FundKey = (u64, Day, PampParams, RbmParams, FundParams);

fn fund_key(case: &Case) -> FundKey {
    (
        case.snapshot().digest,
        case.market.day(),
        case.params.pamp.clone(),
        case.params.rbm.clone(),
        case.params.fund.clone(),
    )
}

/// The engine, and the answers worth keeping between one screen and the next.
#[derive(Default)]
pub(crate) struct Analyses {
    pub engine: Engine,
    funds: Memo<FundKey, Fund>,
    reverse: Memo<FundKey, Vec<Option<f64>>>,
    stresses: Memo<u128, Stress>,
    accounts: Memo<(Scoped, Model, Option<AccountId>), Accounts, 24>,
    parts: Memo<(Scoped, Family), Parts, 12>,
    histories: Memo<u128, History>,
    attributions: Memo<(u128, Arc<WhatIf>, Option<Day>), Attribution>,
    sweeps: Memo<(Scoped, Axes, Option<f64>), Vec<Point>>,
}

impl Analyses {
    pub fn fund(&self, case: &Case, job: &Job) -> Result<Arc<Fund>, Halt> {
        self.funds.try_get(fund_key(case), || {
            Fund::new(case, self.engine.stages(), job)
        })
    }

    /// In the order of the fund's scenarios.
    pub fn reverse_stress(&self, case: &Case, job: &Job) -> Result<Arc<Vec<Option<f64>>>, Halt> {
        self.reverse.try_get(fund_key(case), || {
            self.fund(case, job)?.reverse_stress(
                &self
                    .engine
                    .stages()
                    .scenarios(&case.market, &case.params.fund),
                job,
            )
        })
    }

    /// The back-tests of a model's own accounts, or of `only` one account of another.
    fn test(
        &self,
        case: &Case,
        model: Model,
        only: Option<AccountId>,
        job: &Job,
    ) -> Result<Arc<Accounts>, Halt> {
        let prefixes: &[&str] = match model {
            Model::Rbm => &["pamp.", "rbm."],
            Model::Coh => &["coh.", "collateral.", "derivatives.product."],
            Model::Power => &["power.", "collateral."],
            Model::Derivatives => &["derivatives."],
        };
        let accounts = case
            .snapshot()
            .account_ids()
            .filter(|id| only.map_or(case.snapshot()[*id].model == model, |only| only == *id));
        self.accounts
            .try_get((scoped(case, prefixes), model, only), || {
                Accounts::new(case, model, &accounts.collect::<Vec<_>>(), job)
            })
    }

    pub fn accounts(&self, case: &Case, model: Model, job: &Job) -> Result<Arc<Accounts>, Halt> {
        self.test(case, model, None, job)
    }

    pub fn all_accounts(&self, case: &Case, job: &Job) -> Result<Vec<Arc<Accounts>>, Halt> {
        Model::ALL
            .iter()
            .map(|model| self.accounts(case, *model, job))
            .collect()
    }

    /// Back-tests that include `account` under `model`, its own or not.
    pub fn account_under(
        &self,
        case: &Case,
        account: AccountId,
        model: Model,
        job: &Job,
    ) -> Result<Arc<Accounts>, Halt> {
        self.test(
            case,
            model,
            Some(account).filter(|account| case.snapshot()[*account].model != model),
            job,
        )
    }

    pub fn parts(&self, case: &Case, family: Family, job: &Job) -> Result<Arc<Parts>, Halt> {
        let prefixes: [&[&str]; 3] = [
            &["pamp.", "rbm.buffer"],
            &["derivatives."],
            &["power.price_buffer."],
        ];
        self.parts
            .try_get((scoped(case, prefixes[family as usize]), family), || {
                Parts::new(case, family, job)
            })
    }

    pub fn history(&self, case: &Case, job: &Job) -> Result<Arc<History>, Halt> {
        self.histories
            .try_get(case.fingerprint, || History::new(case, job))
    }

    pub fn attribution(&self, case: &Case, job: &Job) -> Result<Arc<Attribution>, Halt> {
        self.attributions
            .try_get((case.fingerprint, case.what_if.clone(), None), || {
                Attribution::of_edits(&self.engine, case, job)
            })
    }

    pub fn day_on_day(&self, case: &Case, from: Day, job: &Job) -> Result<Arc<Attribution>, Halt> {
        self.attributions
            .try_get((case.fingerprint, Arc::default(), Some(from)), || {
                Attribution::day_on_day(case, from, job)
            })
    }

    /// Adopting one of its values leaves a sweep as it is.
    pub fn sweep(&self, case: &Case, axes: &Axes, job: &Job) -> Result<Arc<Vec<Point>>, Halt> {
        let first = case.with_parameters(&axes.points()[0])?;
        self.sweeps
            .try_get((scoped(&first, &[""]), axes.clone(), None), || {
                self.run_sweep(case, axes, job)
            })
    }

    /// The values tried, cheapest first.
    pub fn seek(
        &self,
        case: &Case,
        key: &Key,
        goal: f64,
        job: &Job,
    ) -> Result<Arc<Vec<Point>>, Halt> {
        self.sweeps.try_get(
            (
                scoped(case, &[""]),
                Axes(vec![(key.clone(), Vec::new())]),
                Some(goal),
            ),
            || self.run_seek(case, key, goal, job),
        )
    }

    pub fn stress(&self, run: &Run, job: &Job) -> Result<Arc<Stress>, Halt> {
        self.stresses.try_get(run.case.fingerprint, || {
            Stress::new(run, self.engine.stages(), job)
        })
    }
}
