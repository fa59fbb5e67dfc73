//! Questions that take more than one run to answer.

pub(crate) mod fund;
pub(crate) mod stress;

use std::sync::Arc;

use self::{fund::Fund, stress::Stress};
use crate::{
    domain::Day,
    engine::{Case, Engine, Halt, Job, Memo, Run},
    params::{FundParams, PampParams, RbmParams},
};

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
pub(crate) struct Desk {
    pub engine: Engine,
    funds: Memo<FundKey, Fund>,
    reverse: Memo<FundKey, Vec<Option<f64>>>,
    stresses: Memo<u128, Stress>,
}

impl Desk {
    pub fn fund(&self, case: &Case, job: &Job) -> Result<Arc<Fund>, Halt> {
        self.funds.try_get(fund_key(case), || Fund::new(case, self.engine.stages(), job))
    }

    /// In the order of the fund's scenarios.
    pub fn reverse_stress(&self, case: &Case, job: &Job) -> Result<Arc<Vec<Option<f64>>>, Halt> {
        self.reverse.try_get(fund_key(case), || {
            self.fund(case, job)?.reverse_stress(&self.engine.stages().scenarios(&case.market, &case.params.fund), job)
        })
    }

    pub fn stress(&self, run: &Run, job: &Job) -> Result<Arc<Stress>, Halt> {
        self.stresses.try_get(run.case.fingerprint, || Stress::new(run, self.engine.stages(), job))
    }
}
