//! One choice of values, with what it costs and covers.

use super::axes::Choice;
use crate::{
    analysis::{
        backtest::{Count, Yardstick, accounts::AccountTests, procyclicality::Measures},
        fund::{Fund, FundInputs},
    },
    domain::*,
    engine::{Case, Change, EditError, Engine, Halt, RunInputs, cap_checks, range_checks},
    market::Ledger,
    models::pamp::RiskFactors,
    params::{LegalCheck, Overrides, ParameterError, Timeline},
    work::Job,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Score {
    /// Today's total requirement, and whether it leaves out incomplete accounts.
    pub total: Money,
    pub partial: bool,
    /// How many accounts are called, and for how much.
    pub calls: usize,
    pub called: Money,
    /// In the order of their ids.
    pub accounts_today: Vec<AccountScore>,
    /// The back-test of the yardstick.
    pub count: Count,
    /// The back-test of all accounts.
    pub accounts: Count,
    pub peak_to_trough: Option<f64>,
    /// The size of the default fund, where there is one.
    pub fund: Option<Money>,
    /// Whether a parameter is past a legal limit.
    pub below_legal: bool,
}

/// One account under a choice, today.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct AccountScore {
    pub requirement: Option<Money>,
    pub is_called: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Point {
    pub values: Choice,
    pub score: Score,
}

impl Point {
    /// Whether it was tested, and none of `all` beats it.
    pub fn is_efficient(&self, all: &[Self]) -> bool {
        self.score.count.observations > 0 && !all.iter().any(|other| other.beats(self))
    }

    /// Whether it is at least as good on both cost and coverage, and better on one.
    fn beats(&self, other: &Self) -> bool {
        let coverage = self.score.count.coverage();
        let others_coverage = other.score.count.coverage();
        let is_as_good = self.score.total <= other.score.total && coverage >= others_coverage;
        is_as_good && (self.score.total < other.score.total || coverage > others_coverage)
    }
}

fn overrides_of(choice: &Choice) -> Result<Overrides, ParameterError> {
    let mut overrides = Overrides::default();
    for (key, value) in choice {
        overrides.set(key.clone(), key.check(value)?);
    }
    Ok(overrides)
}

/// A house and its parameters, on which other values are tried.
#[derive(PartialEq)]
pub(crate) struct Bench {
    ledger: Ledger,
    timeline: Timeline,
}

impl Bench {
    /// The case with `choice` in place of its own values. Refuses a choice that does not fit the snapshot.
    pub fn new(case: &Case, choice: &Choice) -> Result<Self, EditError> {
        let mut overrides = Overrides::default();
        for (key, value) in choice {
            let change = Change::Parameter {
                key: key.clone(),
                value: value.clone(),
            };
            change.check(case.snapshot())?;
            overrides.set(key.clone(), key.check(value)?);
        }
        let timeline = case.timeline.edited(&overrides);
        Ok(Self {
            ledger: RunInputs::new(case.ledger(), &timeline)?.ledger,
            timeline,
        })
    }

    /// Today's values.
    pub fn values(&self) -> Overrides {
        self.timeline.on(self.ledger.market().day())
    }

    /// The house under one choice.
    pub fn inputs(&self, choice: &Choice) -> Result<RunInputs, Halt> {
        Ok(RunInputs::new(
            &self.ledger,
            &self.timeline.edited(&overrides_of(choice)?),
        )?)
    }

    /// The legal checks that a choice can change. `inputs` are those of the choice.
    pub fn legal_checks(
        &self,
        choice: &Choice,
        inputs: &RunInputs,
        engine: &Engine,
    ) -> Result<Vec<LegalCheck>, Halt> {
        let mut checks = self.values().with(&overrides_of(choice)?).legal_checks();
        let factors = engine
            .cache
            .stage::<RiskFactors>((inputs.market().clone(), inputs.params.pamp.clone()));
        checks.extend(cap_checks(inputs, &factors));
        let is_chosen = |check: &LegalCheck| {
            choice
                .iter()
                .any(|(key, _)| check.key.as_ref() == Some(key))
        };
        if choice.iter().any(|(key, _)| key.id().is_some()) {
            checks.extend(range_checks(inputs).into_iter().filter(is_chosen));
        }
        Ok(checks)
    }

    /// Tries one choice, as one step of `job`.
    pub fn point(
        &self,
        engine: &Engine,
        values: Choice,
        yardstick: Yardstick,
        job: &Job,
    ) -> Result<Point, Halt> {
        let inputs = self.inputs(&values)?;
        let results = engine.results(&inputs, job)?;
        let (calls, called) = results.calls();

        let inner_job = &job.part();
        let fund = match engine.analyse::<Fund>(FundInputs::of(&inputs), inner_job) {
            Ok(fund) => Some(fund.sizes.size),
            Err(Halt::Refused(_)) => None,
            Err(halt) => return Err(halt),
        };
        let models = AccountTests::of_all_models(engine, &inputs, inner_job)?;
        let score = Score {
            total: results.total(),
            partial: results.is_partial(),
            calls,
            called,
            accounts_today: results
                .accounts
                .iter()
                .map(|own| AccountScore {
                    requirement: own.requirement,
                    is_called: own.is_called(),
                })
                .collect(),
            count: yardstick.count(engine, &inputs, inner_job)?,
            accounts: models.iter().map(|tests| tests.count()).sum(),
            peak_to_trough: Measures::of_house(&models).peak_to_trough,
            fund,
            below_legal: !self
                .legal_checks(&values, &inputs, engine)?
                .iter()
                .all(|check| check.warning.is_none()),
        };
        job.step()?;
        Ok(Point { values, score })
    }
}
