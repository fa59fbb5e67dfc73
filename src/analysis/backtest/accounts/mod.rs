//! Back-tests of accounts: each past day's requirement against the loss that followed.

mod unpaid;

use std::{collections::BTreeSet, ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{
    positions::{TestedPositions, standard_of},
    record::{Count, Observation, Record},
    standing::{self, Knowledge, Known, TestedDays},
};
use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt, RunInputs},
    market::Ledger,
    models::{
        AnyMethod, Context,
        book::Opened,
        quotes::Quotes,
        replay::{self, PastRequirement, Replay, StandingDay},
    },
    params::{BacktestParams, CollateralParams, Positions},
    snapshot::Trade,
    work::{Cache, Job, Stop},
};

/// Losses are compared with requirements to the cent.
const CENTS: usize = 2;
/// They are rounded to this many decimals first, so that the order of a sum cannot tip half a cent.
const SURE_DECIMALS: usize = 5;

/// One account under one model.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AccountTest {
    pub account: AccountId,
    pub model: Model,
    pub record: Record,
    /// Only in the electricity market: the days on which its unpaid trades came to more than its position limit.
    pub limit_breaches: Option<usize>,
}

/// Some accounts under one model.
#[derive(Debug, PartialEq)]
pub(crate) struct AccountTests(pub Vec<AccountTest>);

#[derive(PartialEq)]
pub(crate) struct AccountTestInputs {
    margining: ByPeriod<Margining>,
    /// In the order of their ids.
    accounts: Vec<AccountId>,
    backtest: BacktestParams,
    /// Nothing that happened after this day is tested.
    last_day: Day,
}

/// How the accounts are margined on some days.
#[derive(PartialEq)]
struct Margining {
    /// Today's house, with those days' terms of products.
    ledger: Ledger,
    method: AnyMethod,
    loss: TestedLoss,
}

impl Margining {
    fn new(then: &RunInputs, model: Model) -> Self {
        let loss = match model.segment() {
            Segment::Cash | Segment::Derivatives => TestedLoss::Closing,
            Segment::Electricity => TestedLoss::Unpaid(then.params.collateral.clone()),
        };
        Self {
            ledger: then.ledger.clone(),
            method: then.method(model),
            loss,
        }
    }
}

/// The parameters that back-tests take: today's for today's positions, and each day's own for that day's.
pub(crate) fn tested_inputs(inputs: &RunInputs) -> RunInputs {
    match inputs.params.backtest.positions {
        Positions::Current => inputs.with_todays_values(),
        Positions::Actual => inputs.clone(),
    }
}

/// What a requirement is compared with.
#[derive(PartialEq)]
enum TestedLoss {
    /// The cost of closing the positions one holding period later.
    Closing,
    /// The most that is unpaid before the next margin is due. That is also compared with the collateral.
    Unpaid(CollateralParams),
}

impl AccountTests {
    pub fn of(
        engine: &Engine,
        inputs: &RunInputs,
        model: Model,
        accounts: Vec<AccountId>,
        job: &Job,
    ) -> Result<Arc<Self>, Halt> {
        Self::until(engine, inputs, model, accounts, inputs.market().day(), job)
    }

    /// The same tests as they stood on an earlier day. Today's positions stay today's.
    pub fn until(
        engine: &Engine,
        inputs: &RunInputs,
        model: Model,
        accounts: Vec<AccountId>,
        last_day: Day,
        job: &Job,
    ) -> Result<Arc<Self>, Halt> {
        // A power account has no positions to carry back: it is always tested on each day's own trades.
        let tested = if model.holds_instruments() {
            tested_inputs(inputs)
        } else {
            inputs.clone()
        };
        let inputs = AccountTestInputs {
            margining: tested.by_period(|then| Margining::new(then, model)),
            accounts,
            backtest: inputs.params.backtest.clone(),
            last_day,
        };
        engine.analyse(inputs, job)
    }

    pub fn of_model(
        engine: &Engine,
        inputs: &RunInputs,
        model: Model,
        job: &Job,
    ) -> Result<Arc<Self>, Halt> {
        Self::of(
            engine,
            inputs,
            model,
            inputs.market().accounts_of(model),
            job,
        )
    }

    pub fn of_all_models(
        engine: &Engine,
        inputs: &RunInputs,
        job: &Job,
    ) -> Result<Vec<Arc<Self>>, Halt> {
        let models = Model::ALL.iter();
        models
            .map(|model| Self::of_model(engine, inputs, *model, job))
            .collect()
    }

    pub fn find(&self, account: AccountId) -> Option<&AccountTest> {
        self.0.iter().find(|test| test.account == account)
    }

    pub fn count(&self) -> Count {
        self.0.iter().map(|test| test.record.count()).sum()
    }
}

impl Analysis for AccountTests {
    type Inputs = AccountTestInputs;

    /// Each may stand beside its [mended](super::mended) version.
    const KEPT: usize = 2 * (Cache::USUAL_SIZE + 1) * Model::ALL.len();

    fn compute(inputs: &AccountTestInputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let today = &inputs.margining.today;
        if inputs.accounts.is_empty() {
            return Ok(Self(Vec::new()));
        }
        job.plan(0)?;
        let blotter = today.ledger.blotter();
        let (positions, kinds): (Vec<TestedPositions>, Vec<BTreeSet<Kind>>) =
            (inputs.accounts.par_iter())
                .map(|account| {
                    let positions = TestedPositions::new(blotter, &inputs.backtest, *account);
                    let kinds = positions.kinds(blotter, *account);
                    (positions, kinds)
                })
                .unzip();
        let days = match today.loss {
            TestedLoss::Closing => closing_days(
                inputs,
                &positions,
                &kinds.iter().flatten().copied().collect(),
                job,
            )?,
            TestedLoss::Unpaid(_) => unpaid::unpaid_days(inputs, job)?,
        };
        let mut tests = Vec::with_capacity(inputs.accounts.len());
        for (place, account) in inputs.accounts.iter().enumerate() {
            let own_days = days.iter().filter_map(|day| day[place]);
            let limit_breaches = match today.loss {
                TestedLoss::Closing => None,
                TestedLoss::Unpaid(_) => {
                    Some(own_days.clone().filter(|day| day.is_over_limit).count())
                }
            };
            let observations: Vec<Observation> = own_days.map(|day| day.observation).collect();
            // All days are judged by the standard of the last.
            let last_day = observations.last().map_or(Day::LAST, |last| last.day);
            tests.push(AccountTest {
                account: *account,
                model: today.method.model(),
                record: Record {
                    standard: standard_of(&*inputs.margining.on(last_day).method, &kinds[place]),
                    observations,
                },
                limit_breaches,
            });
        }
        Ok(Self(tests))
    }
}

/// One account on one past day.
#[derive(Clone, Copy)]
struct TestedDay {
    observation: Observation,
    is_over_limit: bool,
}

impl TestedDay {
    fn new(day: Day, past: PastRequirement, loss: f64) -> Self {
        let cover = past.requirement.to_f64();
        Self {
            observation: Observation {
                day,
                cover,
                buffered: cover,
                unbuffered: past.unbuffered,
                loss: round_to(round_to(loss, SURE_DECIMALS), CENTS),
                side: None,
            },
            is_over_limit: false,
        }
    }
}

/// One past day's outcome for each account; none where it could not be valued.
type DayOutcomes = Vec<Option<TestedDay>>;

/// The last `backtest.days` clearing days on which the holding periods of all `kinds` are over, period by period.
fn tested_periods<'a>(
    inputs: &'a AccountTestInputs,
    kinds: &BTreeSet<Kind>,
) -> Vec<(Range<usize>, &'a Margining)> {
    let days = inputs.margining.today.ledger.market().days();
    let days = &days[..days.partition_point(|day| *day <= inputs.last_day)];
    let mut periods = inputs.margining.split(days, 0..days.len());
    let mut wanted = inputs.backtest.days;
    for (places, own) in periods.iter_mut().rev() {
        let holding_days = standard_of(&*own.method, kinds).holding_days;
        let end = places.end.min(days.len().saturating_sub(holding_days));
        *places = places.start.max(end.saturating_sub(wanted))..end;
        wanted -= places.len();
    }
    periods.retain(|(places, _)| !places.is_empty());
    periods
}

/// `positions` has those of each account, and `kinds` all kinds among them.
fn closing_days(
    inputs: &AccountTestInputs,
    positions: &[TestedPositions],
    kinds: &BTreeSet<Kind>,
    job: &Job,
) -> Result<Vec<DayOutcomes>, Stop> {
    let periods = tested_periods(inputs, kinds);
    job.plan(periods.iter().map(|(places, _)| places.len()).sum())?;
    let mut outcomes = Vec::new();
    for (places, own) in periods {
        let period = TestedPeriod::new(own, &inputs.accounts, positions, kinds, places);
        let days = (0..period.days.then.len()).collect();
        outcomes.extend(replay::each_day(inputs.accounts.len(), days, |day| {
            period.outcomes(day, job)
        })?);
    }
    Ok(outcomes)
}

/// The tested days that have one set of parameters.
struct TestedPeriod<'a> {
    days: TestedDays,
    replay: Box<dyn Replay + 'a>,
    accounts: &'a [AccountId],
    /// One for each of `accounts`.
    positions: &'a [TestedPositions],
    /// Empty unless they are tested on today's positions.
    known: Knowledge,
}

impl<'a> TestedPeriod<'a> {
    fn new(
        own: &'a Margining,
        accounts: &'a [AccountId],
        positions: &'a [TestedPositions],
        kinds: &BTreeSet<Kind>,
        places: Range<usize>,
    ) -> Self {
        let market = own.ledger.market();
        let later = kinds.iter().map(|&kind| {
            let holding_days = own.method.standard(kind).holding_days;
            (
                kind,
                places
                    .clone()
                    .map(|t| market.at(t + holding_days))
                    .collect(),
            )
        });
        let days = TestedDays {
            today: market.day(),
            then: places.clone().map(|t| own.ledger.at(t)).collect(),
            later: later.collect(),
            closing: own.method.closing(),
        };
        let replay = own.method.replay(own.ledger.blotter(), accounts, places);
        let standing: Vec<(AccountId, &[Trade])> = (accounts.iter().zip(positions))
            .filter_map(|(account, tested)| Some((*account, tested.standing()?)))
            .collect();
        Self {
            known: standing::known(&days, &*replay, &standing),
            days,
            replay,
            accounts,
            positions,
        }
    }

    fn place_of(&self, account: AccountId) -> usize {
        self.accounts.partition_point(|other| *other < account)
    }

    fn known(&self, account: AccountId, day: usize) -> Known {
        self.known
            .by_account
            .get(self.place_of(account))
            .map_or_else(Known::default, |days| days[day])
    }

    /// `day` is a place among the period's days.
    fn outcomes(&self, day: usize, job: &Job) -> Result<DayOutcomes, Stop> {
        let date = self.days.then[day].market().day();
        let mut outcomes = Vec::with_capacity(self.accounts.len());
        let mut unknown = Vec::new();
        for &account in self.accounts {
            let Known { past, loss } = self.known(account, day);
            let outcome = past
                .zip(loss)
                .map(|(past, loss)| TestedDay::new(date, past, loss));
            if outcome.is_none() {
                unknown.push(account);
            }
            outcomes.push(outcome);
        }
        for (account, past) in self.by_their_values(&unknown, day, job)? {
            let loss = self.known(account, day).loss;
            outcomes[self.place_of(account)] = loss.map(|loss| TestedDay::new(date, past, loss));
        }
        unknown.retain(|account| outcomes[self.place_of(*account)].is_none());
        for (account, outcome) in self.by_their_books(&unknown, day, job)? {
            outcomes[self.place_of(account)] = outcome;
        }
        job.step()?;
        Ok(outcomes)
    }

    /// The requirements that the model can give without a book, of those of `accounts` whose loss is known.
    fn by_their_values(
        &self,
        accounts: &[AccountId],
        day: usize,
        job: &Job,
    ) -> Result<Vec<(AccountId, PastRequirement)>, Stop> {
        let valued = accounts
            .iter()
            .filter(|account| self.known(**account, day).loss.is_some());
        let books: Vec<(AccountId, &[Trade])> = valued
            .filter_map(|id| Some((*id, self.positions[self.place_of(*id)].standing()?)))
            .collect();
        if books.is_empty() {
            return Ok(Vec::new());
        }
        let context = Context {
            ledger: &self.days.then[day],
            cache: &Cache::default(),
            job,
        };
        let unit_values = self.known.unit_values_on(day);
        self.replay.of_standing_day(
            context,
            StandingDay {
                books: &books,
                unit_values: &unit_values,
            },
        )
    }

    fn by_their_books(
        &self,
        accounts: &[AccountId],
        day: usize,
        job: &Job,
    ) -> Result<Vec<(AccountId, Option<TestedDay>)>, Stop> {
        if accounts.is_empty() {
            return Ok(Vec::new());
        }
        let then = &self.days.then[day];
        let quotes = Quotes::for_many_books(then.market());
        // No other day can use this one's stages, so they stay out of the engine's cache.
        let context = Context {
            ledger: then,
            cache: &Cache::default(),
            job,
        };
        replay::each_account(
            &*self.replay,
            context,
            accounts,
            |account| self.positions[self.place_of(account)].book(&quotes, then.blotter(), account),
            |opened, past| {
                Some(TestedDay::new(
                    then.market().day(),
                    past.ok()?,
                    self.loss(opened, day)?,
                ))
            },
        )
    }

    fn loss(&self, opened: &Opened, day: usize) -> Option<f64> {
        if let Some(loss) = self.known(opened.account, day).loss {
            return Some(loss);
        }
        let held = opened.book().ok()?.positions.iter();
        held.map(|position| self.days.cost(day, position)).sum()
    }
}
