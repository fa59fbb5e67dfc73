//! The analyses as screens, commands and reports ask for them: by case.

use std::sync::Arc;

use super::{
    attribution::{Attribution, ByEdit, DayOnDay},
    backtest::{
        Count, Yardstick,
        accounts::AccountTests,
        mended::Mended,
        parameters::{Family, PartTests},
        procyclicality::Measures,
    },
    drill::{Defences, Exposure, ExposureInputs, ReverseStress},
    fund::{Fund, FundInputs},
    history::{MarginHistory, PastRuns},
    pooled::Pools,
    reconcile::Reconciliation,
    remedy::{Question, Remedies},
    sensitivity::Sensitivity,
    stress::Stress,
    sweep::{Axes, Bench, Sweep},
};
use crate::{
    domain::*,
    engine::{Case, Certainties, Engine, Halt, Run},
    params::KeyPrefix,
    work::{Job, Store},
};

/// The engine, with every question that can be put to it.
#[derive(Default)]
pub(crate) struct Analyses {
    pub engine: Engine,
}

impl Analyses {
    /// With past days kept in `store`.
    pub fn storing(store: Option<Store>) -> Self {
        Self {
            engine: Engine {
                store,
                ..Engine::default()
            },
        }
    }

    pub fn stress(&self, case: &Case, job: &Job) -> Result<Arc<Stress>, Halt> {
        self.engine.analyse(case.inputs.clone(), job)
    }

    pub fn fund(&self, case: &Case, job: &Job) -> Result<Arc<Fund>, Halt> {
        self.engine.analyse(FundInputs::of(&case.inputs), job)
    }

    pub fn exposure(&self, case: &Case, job: &Job) -> Result<Arc<Exposure>, Halt> {
        self.engine.analyse(ExposureInputs::of(&case.inputs), job)
    }

    pub fn defences(&self, case: &Case, job: &Job) -> Result<Defences, Halt> {
        Ok(Defences::new(
            case,
            self.fund(case, job)?,
            self.exposure(case, job)?,
        ))
    }

    pub fn reverse_stress(&self, case: &Case, job: &Job) -> Result<Arc<ReverseStress>, Halt> {
        let resources = self.defences(case, job)?.resources();
        self.engine
            .analyse((ExposureInputs::of(&case.inputs), resources), job)
    }

    /// The back-tests of a model's own accounts.
    pub fn accounts(
        &self,
        case: &Case,
        model: Model,
        job: &Job,
    ) -> Result<Arc<AccountTests>, Halt> {
        AccountTests::of_model(&self.engine, &case.inputs, model, job)
    }

    /// The back-tests of all accounts, model by model.
    pub fn all_accounts(&self, case: &Case, job: &Job) -> Result<Vec<Arc<AccountTests>>, Halt> {
        AccountTests::of_all_models(&self.engine, &case.inputs, job)
    }

    /// Back-tests that include `account` under `model`, its own or not.
    pub fn account_under(
        &self,
        case: &Case,
        account: AccountId,
        model: Model,
        job: &Job,
    ) -> Result<Arc<AccountTests>, Halt> {
        if case.market()[account].model == model {
            return self.accounts(case, model, job);
        }
        AccountTests::of(&self.engine, &case.inputs, model, vec![account], job)
    }

    /// The back-tests of all risk factors, scan ranges or price buffers.
    pub fn parts(&self, case: &Case, family: Family, job: &Job) -> Result<Arc<PartTests>, Halt> {
        PartTests::of(&self.engine, &case.inputs, family, job)
    }

    pub fn coverage(&self, case: &Case, yardstick: Yardstick, job: &Job) -> Result<Count, Halt> {
        yardstick.count(&self.engine, &case.inputs, job)
    }

    /// How sharply the total of the back-tested requirements moves.
    pub fn measures(&self, case: &Case, job: &Job) -> Result<Measures, Halt> {
        Ok(Measures::of_house(&self.all_accounts(case, job)?))
    }

    /// Of one market's accounts, or of all.
    pub fn history(
        &self,
        case: &Case,
        market: Option<Segment>,
        job: &Job,
    ) -> Result<MarginHistory, Halt> {
        Ok(self
            .engine
            .analyse::<PastRuns>(case.inputs.clone(), job)?
            .of_market(market))
    }

    pub fn reconciliation(&self, case: &Case, job: &Job) -> Result<Arc<Reconciliation>, Halt> {
        self.engine.analyse(case.clone(), job)
    }

    /// The what-if against its baseline, edit by edit.
    pub fn attribution(&self, case: &Case, job: &Job) -> Result<Arc<Attribution>, Halt> {
        Ok(self.engine.analyse::<ByEdit>(case.clone(), job)?.0.clone())
    }

    /// The change since the final run of `from`, cause by cause.
    pub fn day_on_day(&self, case: &Case, from: Day, job: &Job) -> Result<Arc<Attribution>, Halt> {
        Ok(self
            .engine
            .analyse::<DayOnDay>((case.inputs.clone(), from), job)?
            .0
            .clone())
    }

    /// How far each account's change can be trusted: the worse of its certainties in `run` and on the day `from`.
    /// Without such a day the change is a what-if's, whose two sides rest on the same files.
    pub fn certainties_of_change(
        &self,
        run: &Run,
        from: Option<Day>,
        job: &Job,
    ) -> Result<Vec<Certainty>, Halt> {
        let verdicts = run.trust().verdicts.iter();
        let today = verdicts.map(|verdict| verdict.certainty);
        let Some(from) = from else {
            return Ok(today.collect());
        };
        let then = run.market().back_to(Moment::end_of(from));
        let earlier = self
            .engine
            .analyse::<Certainties>(run.case.inputs.on(then), job)?;
        let pairs = today.zip(&earlier.0);
        Ok(pairs.map(|(today, then)| today.max(*then)).collect())
    }

    pub fn sweep(&self, case: &Case, axes: &Axes, job: &Job) -> Result<Arc<Sweep>, Halt> {
        Sweep::of(&self.engine, case, axes, job)
    }

    pub fn remedies(
        &self,
        case: &Case,
        question: &Question,
        job: &Job,
    ) -> Result<Arc<Remedies>, Halt> {
        Remedies::of(&self.engine, case, question, job)
    }

    /// Of the parameters under `only`, or of all.
    pub fn sensitivity(
        &self,
        case: &Case,
        only: &[KeyPrefix],
        job: &Job,
    ) -> Result<Arc<Sensitivity>, Halt> {
        self.engine
            .analyse((Bench::new(case, &Vec::new())?, only.to_vec()), job)
    }

    pub fn pooled(&self, case: &Case, job: &Job) -> Result<Arc<Pools>, Halt> {
        let params = case.params();
        self.engine.analyse(
            (
                case.market().clone(),
                params.pamp.clone(),
                params.rbm.clone(),
            ),
            job,
        )
    }

    /// None if no close is in doubt.
    pub fn mended(&self, case: &Case, job: &Job) -> Result<Option<Mended>, Halt> {
        Mended::of(&self.engine, &case.inputs, job)
    }

    /// The back-tests of all accounts as they would be with mended closes, model by model.
    pub fn all_accounts_if_mended(
        &self,
        case: &Case,
        job: &Job,
    ) -> Result<Vec<Arc<AccountTests>>, Halt> {
        let as_given = self.all_accounts(case, job)?;
        let Some(mended) = self.mended(case, job)? else {
            return Ok(as_given);
        };
        as_given
            .iter()
            .map(|tests| mended.accounts(&self.engine, tests, job))
            .collect()
    }

    /// The same of one family.
    pub fn parts_if_mended(
        &self,
        case: &Case,
        family: Family,
        job: &Job,
    ) -> Result<Arc<PartTests>, Halt> {
        match self.mended(case, job)? {
            Some(mended) if family != Family::Buffers => {
                PartTests::of(&self.engine, &mended.inputs, family, job)
            }
            _ => self.parts(case, family, job),
        }
    }
}
