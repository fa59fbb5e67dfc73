//! Back-tests of accounts: each past day's requirement against the loss that followed.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use super::record::{Count, Observation, Record};
use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt, RunInputs},
    market::{Blotter, Ledger, Market},
    models::{
        AnyMethod, Context,
        book::{self, Book, Books, Position},
        closing::{CloseOut, Closing},
        collateral::Collateral,
        method::{Margins, PastRequirement, Replay},
        power::payments,
    },
    params::{BacktestParams, CollateralParams, Positions},
    snapshot::Trade,
    work::{Cache, Job, Stop},
};

/// Losses are compared with requirements to the cent.
const CENTS: usize = 2;

/// One account under one model.
#[derive(Debug, PartialEq)]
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

    const KEPT: usize = (Cache::USUAL_SIZE + 1) * Model::ALL.len();

    fn compute(inputs: &AccountTestInputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let today = &inputs.margining.today;
        let days = match today.loss {
            _ if inputs.accounts.is_empty() => Vec::new(),
            TestedLoss::Closing => closing_days(inputs, job)?,
            TestedLoss::Unpaid(_) => unpaid_days(inputs, job)?,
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
                    standard: inputs.margining.on(last_day).method.standard(),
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
                loss: round_to(loss, CENTS),
            },
            is_over_limit: false,
        }
    }
}

/// One past day's outcome for each account; none where it could not be valued.
type DayOutcomes = Vec<Option<TestedDay>>;

/// The requirements of `books` on the day of `then`.
fn requirements(
    replay: &dyn Replay,
    then: &Ledger,
    books: &Books,
    job: &Job,
) -> Result<Margins<PastRequirement>, Stop> {
    // No other day can use this one's stages, so they stay out of the engine's cache.
    let context = Context {
        ledger: then,
        cache: &Cache::default(),
        job,
    };
    replay.requirements(context, books)
}

/// What an account is taken to hold on past days.
pub(crate) enum TestedPositions {
    /// The net quantities of `today`, bought at each day's own close.
    Todays { today: Day, positions: Vec<Trade> },
    /// Each day's own open trades.
    EachDays,
}

impl TestedPositions {
    pub fn new(today: &Blotter, params: &BacktestParams, account: AccountId) -> Self {
        match params.positions {
            Positions::Current => Self::todays(today, account),
            Positions::Actual => Self::EachDays,
        }
    }

    pub fn todays(today: &Blotter, account: AccountId) -> Self {
        Self::Todays {
            today: today.market().day(),
            positions: bought_anew(today, account),
        }
    }

    pub fn book(&self, then: &Blotter, account: AccountId) -> Result<Book, Unvalued> {
        match self {
            Self::Todays { today, positions } => {
                let market = then.market();
                let restated = positions
                    .iter()
                    .map(|position| market.restated_trade(position, Some(*today)));
                Book::of(market, account, restated)
            }
            Self::EachDays => Book::open(then, account),
        }
    }
}

/// An account's net quantities, as trades that have no gain on any day. An option's premium is paid.
fn bought_anew(today: &Blotter, account: AccountId) -> Vec<Trade> {
    let mut trades = book::net_quantities(today, account);
    for trade in &mut trades {
        // A future that is older than the tested day would bring that day's gain with it.
        if today.market()[trade.instrument].kind == Kind::Future {
            trade.date = Some(Day::LAST);
        }
    }
    trades
}

/// What one unit of the day of `then` has become by a later day: its new shares at their close, and its dividends.
pub(crate) fn price_later(then: &Market, later: &Market, id: InstrumentId) -> Option<f64> {
    let units = then.units_from(id, Some(later.day()));
    Some(units.trade_price(later.close(id)?))
}

/// What closing a position of the day of `then` costs at the prices and FX rates of a later day.
///
/// Whatever the model's margin assumes, in a real close-out gains do offset losses.
pub(crate) fn cost_later(
    then: &Market,
    later: &Market,
    closing: Closing,
    position: &Position,
) -> Option<f64> {
    let at = CloseOut {
        price: price_later(then, later, position.instrument)?,
        rate: later.rate(position.currency).ok()?,
    };
    Some(closing.cost(later[position.instrument].kind, position, at))
}

/// The last `backtest.days` clearing days whose own holding period is over, period by period.
fn tested_periods(inputs: &AccountTestInputs) -> Vec<(Range<usize>, &Margining)> {
    let days = inputs.margining.today.ledger.market().days();
    let mut periods = inputs.margining.split(days, 0..days.len());
    let mut wanted = inputs.backtest.days;
    for (places, own) in periods.iter_mut().rev() {
        let holding_days = own.method.standard().holding_days;
        let end = places.end.min(days.len().saturating_sub(holding_days));
        *places = places.start.max(end.saturating_sub(wanted))..end;
        wanted -= places.len();
    }
    periods.retain(|(places, _)| !places.is_empty());
    periods
}

fn closing_days(inputs: &AccountTestInputs, job: &Job) -> Result<Vec<DayOutcomes>, Stop> {
    let today = inputs.margining.today.ledger.blotter();
    let periods = tested_periods(inputs);
    job.plan(periods.iter().map(|(places, _)| places.len()).sum())?;
    let positions: Vec<TestedPositions> = (inputs.accounts.iter())
        .map(|account| TestedPositions::new(today, &inputs.backtest, *account))
        .collect();
    let mut outcomes = Vec::new();
    for (places, own) in periods {
        let replay = own
            .method
            .replay(own.ledger.blotter(), &inputs.accounts, places.clone());
        let tested = places
            .into_par_iter()
            .map(|t| closing_day(inputs, own, &positions, &*replay, t, job));
        outcomes.extend(tested.collect::<Result<Vec<DayOutcomes>, Stop>>()?);
    }
    Ok(outcomes)
}

/// `positions` has an entry for each of the tested accounts.
fn closing_day(
    inputs: &AccountTestInputs,
    own: &Margining,
    positions: &[TestedPositions],
    replay: &dyn Replay,
    t: usize,
    job: &Job,
) -> Result<DayOutcomes, Stop> {
    let then = own.ledger.at(t);
    let holding_days = own.method.standard().holding_days;
    let later = own.ledger.market().at(t + holding_days);
    let closing = own.method.closing();
    let books = Books::new(&inputs.accounts, |account| {
        let place = inputs.accounts.partition_point(|other| *other < account);
        positions[place].book(then.blotter(), account)
    });
    let requirements = requirements(replay, &then, &books, job)?;
    let outcomes = books
        .opened()
        .iter()
        .zip(requirements)
        .map(|(opened, past)| {
            let held = opened.book().ok()?.positions.iter();
            let loss: Option<f64> = held
                .map(|position| cost_later(then.market(), &later, closing, position))
                .sum();
            Some(TestedDay::new(then.market().day(), past.ok()?, loss?))
        });
    let outcomes = outcomes.collect();
    job.step()?;
    Ok(outcomes)
}

fn unpaid_days(inputs: &AccountTestInputs, job: &Job) -> Result<Vec<DayOutcomes>, Stop> {
    let today = inputs.margining.today.ledger.blotter();
    let first_trades: Vec<Option<Day>> = (inputs.accounts.iter())
        .map(|account| today.lots(*account).map(|lot| lot.traded).min())
        .collect();
    let first = first_trades.iter().flatten().min().copied();
    let days = business_days(today.market(), first, inputs.backtest.days);
    job.plan(days.len())?;

    days.into_par_iter()
        .map(|day| unpaid_day(inputs, &first_trades, day, job))
        .collect()
}

/// The last `count` business days from `first` on whose next business day has come, oldest first.
fn business_days(market: &Market, first: Option<Day>, count: usize) -> Vec<Day> {
    let calendar = market.calendar();
    let today = market.day();
    let newest_first = (first.unwrap_or(today).0..today.0).rev().map(Day);
    let mut days: Vec<Day> = newest_first
        .filter(|day| calendar.is_business_day(*day) && calendar.next_business_day(*day) <= today)
        .take(count)
        .collect();
    days.reverse();
    days
}

/// An account is tested from the day of its first trade, which `first_trades` has for each.
fn unpaid_day(
    inputs: &AccountTestInputs,
    first_trades: &[Option<Day>],
    day: Day,
    job: &Job,
) -> Result<DayOutcomes, Stop> {
    let own = inputs.margining.on(day);
    let replay = own
        .method
        .replay(own.ledger.blotter(), &inputs.accounts, 0..0);
    let then = own.ledger.back_to(Moment::end_of(day));
    let no_positions = Books::new(&inputs.accounts, |account| {
        Book::of(then.market(), account, [])
    });
    let requirements = requirements(&*replay, &then, &no_positions, job)?;
    let mut outcomes = Vec::with_capacity(inputs.accounts.len());
    for ((account, first), past) in inputs.accounts.iter().zip(first_trades).zip(requirements) {
        let has_traded = first.is_some_and(|first| first <= day);
        outcomes.push(past.ok().filter(|_| has_traded).map(|past| {
            let unpaid = payments::peak_unpaid(own.ledger.blotter(), *account, day);
            let mut tested = TestedDay::new(day, past, unpaid.amount);
            if let TestedLoss::Unpaid(collateral) = &own.loss {
                let limit = Collateral::of(&then, collateral, *account);
                tested.is_over_limit =
                    limit.is_ok_and(|limit| tested.observation.loss > limit.total.to_f64());
            }
            tested
        }));
    }
    job.step()?;
    Ok(outcomes)
}
