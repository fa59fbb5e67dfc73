//! One choice of values, with what it costs and covers.

use super::{axes::Choice, yardstick::Yardstick};
use crate::{
    analysis::{
        backtest::{Count, accounts::AccountTests, procyclicality::Measures},
        fund::{Fund, FundInputs},
    },
    domain::*,
    engine::{Case, Change, EditError, Engine, Halt, RunInputs},
    market::Ledger,
    params::{Overrides, Timeline},
    work::Job,
};

/// A coverage this little under a goal reaches it: the difference is a rounding error.
const GOAL_WITHIN: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Score {
    /// Today's total requirement, and whether it leaves out incomplete accounts.
    pub total: Money,
    pub partial: bool,
    /// How many accounts are called, and for how much.
    pub calls: usize,
    pub called: Money,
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Point {
    pub values: Choice,
    pub score: Score,
}

impl Point {
    pub fn reaches(&self, goal: f64) -> bool {
        self.score
            .count
            .coverage()
            .is_some_and(|coverage| coverage >= goal - GOAL_WITHIN)
    }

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

/// A house and its parameters, on which other values are tried.
#[derive(PartialEq)]
pub(super) struct Bench {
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

    /// Tries one choice, as one step of `job`.
    pub fn point(
        &self,
        engine: &Engine,
        values: Choice,
        yardstick: Yardstick,
        job: &Job,
    ) -> Result<Point, Halt> {
        let mut overrides = Overrides::default();
        for (key, value) in &values {
            overrides.set(key.clone(), key.check(value)?);
        }
        let inputs = RunInputs::new(&self.ledger, &self.timeline.edited(&overrides))?;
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
            count: yardstick.count(engine, &inputs, inner_job)?,
            accounts: models.iter().map(|tests| tests.count()).sum(),
            peak_to_trough: Measures::of_house(&models).peak_to_trough,
            fund,
            below_legal: !self.values().with(&overrides).legal_warnings().is_empty(),
        };
        job.step()?;
        Ok(Point { values, score })
    }
}
