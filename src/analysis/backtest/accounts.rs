//! Back-tests of accounts: each past day's requirement against the loss that followed.

use rayon::prelude::*;

use super::{Count, Observation, Series, test_days};
use crate::{
    analysis::stress::cost,
    domain::*,
    engine::{Books, Case, Halt, Job, Margin, Stages},
    models::{
        book::{self, Book, Position},
        collateral::Collateral,
        pamp::RiskFactors,
        power::{self, limits},
        rbm::CreditFactor,
        stress::Stressed,
    },
    params::{Params, Positions, RbmParams},
    snapshot::{Market, Trade},
};

pub(crate) struct AccountTest {
    pub account: AccountId,
    pub model: Model,
    pub series: Series,
    /// Of a power account: the days on which its unpaid trades came to more than its position limit.
    pub limit_breaches: Option<usize>,
}

/// The accounts that are tested under one model.
pub(crate) struct Accounts(pub Vec<AccountTest>);

/// The holding period and confidence that a model is judged by.
pub(crate) fn standard(params: &Params, model: Model) -> (usize, f64) {
    match model {
        Model::Rbm => (
            params.pamp.equity.holding_days,
            params.pamp.equity.confidence,
        ),
        // COH names no confidence, so the legal minimum applies.
        Model::Coh => (params.coh.liquidation_days, super::LEGAL_COVERAGE),
        Model::Power => (1, params.power.confidence),
        Model::Derivatives => (
            params.derivatives.liquidation_days,
            params.derivatives.confidence,
        ),
    }
}

impl Accounts {
    pub fn new(case: &Case, model: Model, accounts: &[AccountId], job: &Job) -> Result<Self, Halt> {
        let (holding_days, confidence) = standard(&case.params, model);
        let by_day = match model {
            _ if accounts.is_empty() => Vec::new(),
            Model::Power => power_days(case, accounts, job)?,
            _ => position_days(case, model, accounts, job)?,
        };
        let test = |(at, account): (usize, &AccountId)| {
            let own = || by_day.iter().filter_map(|day| day[at]);
            let series = Series {
                holding_days,
                confidence,
                observations: own().map(|(observation, _)| observation).collect(),
            };
            AccountTest {
                account: *account,
                model,
                series,
                limit_breaches: (model == Model::Power)
                    .then(|| own().filter(|(_, over)| *over).count()),
            }
        };
        Ok(Self(accounts.iter().enumerate().map(test).collect()))
    }

    pub fn count(&self) -> Count {
        Count::total(self.0.iter().map(|test| test.series.count()))
    }
}

/// By day and account: an observation, and whether the position limit was passed.
type Days = Vec<Vec<Option<(Observation, bool)>>>;

/// What an account is taken to hold on past days: today's net quantities, or none for each day's own trades.
pub(crate) struct Holdings(Option<Vec<Trade>>);

impl Holdings {
    pub fn new(case: &Case, account: AccountId) -> Self {
        Self(
            (case.params.backtest.positions == Positions::Current)
                .then(|| book::net_quantities(&case.market, account)),
        )
    }

    pub fn book(&self, then: &Market, account: AccountId) -> Result<Book, String> {
        self.0.as_ref().map_or_else(
            || Book::open(then, account),
            |trades| Book::held(then, account, trades),
        )
    }
}

/// What closing a position costs at the prices and FX rates of a later day.
pub(crate) fn cost_later(later: &Market, model: Model, position: &Position) -> Option<f64> {
    let stressed = Stressed {
        price: later.close(position.instrument)?,
        rate: later.rate(position.currency).ok()?,
    };
    // Whatever the model's margin assumes, in a real close-out gains do offset losses.
    Some(cost(
        model,
        later.snapshot[position.instrument].kind,
        &stressed,
        position,
    ))
}

fn position_days(
    case: &Case,
    model: Model,
    accounts: &[AccountId],
    job: &Job,
) -> Result<Days, Halt> {
    let (market, params, holding_days) =
        (&case.market, &*case.params, standard(&case.params, model).0);
    let days = test_days(market.days().len(), holding_days, params.backtest.days);
    job.plan(days.len())?;
    let holdings: Vec<Holdings> = accounts
        .iter()
        .map(|account| Holdings::new(case, *account))
        .collect();
    let paths = (model == Model::Rbm)
        .then(|| RiskFactors::new(market, &params.pamp).paths(days.clone(), accounts));
    let mut unbuffered = params.clone();
    unbuffered.derivatives.stressed = true;
    let one_day = |t: usize| {
        let (then, later, stages) = (market.at(t), market.at(t + holding_days), Stages::default());
        let books = Books::new(accounts, |account| {
            holdings[accounts.partition_point(|known| *known < account)].book(&then, account)
        });
        let margins = |params: &Params| {
            stages.margins(
                (&then, params),
                &books,
                |_| model,
                |id| paths.as_ref()?.get(id, t),
                job,
            )
        };
        let bare = if model == Model::Derivatives {
            margins(&unbuffered)?
        } else {
            Vec::new()
        };
        let observe = |(at, margin): (usize, Result<Margin, String>)| {
            let (margin, book) = (margin.ok()?, books.books[at].1.as_ref().ok()?);
            let loss: Option<f64> = book
                .positions
                .iter()
                .map(|position| cost_later(&later, model, position))
                .sum();
            let without = match (&margin, bare.get(at)) {
                (Margin::Rbm(rbm), _) => {
                    let credit = CreditFactor::new(
                        &RbmParams {
                            buffer: 0.0,
                            ..params.rbm.clone()
                        },
                        Some(rbm.credit.rating),
                        rbm.credit.extra_surplus,
                    );
                    Money::round(rbm.risk_based * credit.value)
                }
                (_, Some(Ok(bare))) => bare.requirement(),
                _ => margin.requirement(),
            };
            let cover = margin.requirement().to_f64();
            Some((
                Observation {
                    day: then.day(),
                    cover,
                    buffered: cover,
                    unbuffered: without.to_f64(),
                    loss: round_to(loss?, 2),
                },
                false,
            ))
        };
        let observations = margins(params)?
            .into_iter()
            .enumerate()
            .map(observe)
            .collect();
        job.step().map(|()| observations)
    };
    days.into_par_iter().map(one_day).collect()
}

/// The most that is unpaid at once from a business day until the next one's margin is due, and the day of that.
pub(crate) fn power_exposure(market: &Market, account: AccountId, day: Day) -> (Day, f64) {
    let unpaid = |day: Day| {
        let lots = power::lots(market, account)
            .rev()
            .take_while(|lot| lot.delivery + 60 > day);
        let open = lots.filter(|lot| lot.traded <= day && limits::value_date(market, lot) > day);
        (
            day,
            power::net_by_day(open)
                .into_iter()
                .map(|(_, net)| float(net).max(0.0))
                .sum::<f64>(),
        )
    };
    (day.0..=market.snapshot.calendar.next_business_day(day).0)
        .map(|day| unpaid(Day(day)))
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((day, 0.0))
}

fn power_days(case: &Case, accounts: &[AccountId], job: &Job) -> Result<Days, Halt> {
    let (market, params, calendar) = (&case.market, &case.params, &case.snapshot().calendar);
    let first_trades: Vec<Option<Day>> = accounts
        .iter()
        .map(|account| power::lots(market, *account).map(|lot| lot.traded).min())
        .collect();
    let first = first_trades
        .iter()
        .flatten()
        .min()
        .copied()
        .unwrap_or(market.day());
    let known = |day: &Day| {
        calendar.is_business_day(*day) && calendar.next_business_day(*day) <= market.day()
    };
    let mut days: Vec<Day> = (first.0..market.day().0)
        .rev()
        .map(Day)
        .filter(known)
        .take(params.backtest.days)
        .collect();
    days.reverse();
    job.plan(days.len())?;
    let one_day = |day: Day| {
        let then = Market::new(market.snapshot.clone(), Moment::end_of(day));
        let observe = |(account, first): (&AccountId, &Option<Day>)| {
            let margin = first
                .filter(|first| *first <= day)
                .and(power::Margin::new(&then, &params.power, *account).ok())?;
            let (cover, loss) = (
                margin.requirement().to_f64(),
                round_to(power_exposure(market, *account, day).1, 2),
            );
            let unbuffered = cover * (1.0 - params.power.buffer / float(margin.credit_factor));
            let over_limit = Collateral::of(&then, &params.collateral, *account)
                .is_ok_and(|limit| loss > limit.total.to_f64());
            Some((
                Observation {
                    day,
                    cover,
                    buffered: cover,
                    unbuffered,
                    loss,
                },
                over_limit,
            ))
        };
        job.step()
            .map(|()| accounts.iter().zip(&first_trades).map(observe).collect())
    };
    days.into_par_iter().map(one_day).collect()
}
