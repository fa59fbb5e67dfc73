//! The tested days of power accounts: each day's requirement against the most that was unpaid after it.

use rayon::prelude::*;

use super::{AccountTestInputs, DayOutcomes, TestedDay, TestedLoss};
use crate::{
    domain::*,
    market::Ledger,
    models::{
        Context,
        book::{Book, Books},
        collateral::Collateral,
        method::Margins,
        power::payments,
        quotes::Quotes,
        replay::{PastRequirement, Replay},
    },
    work::{Cache, Job, Stop},
};

pub(super) fn unpaid_days(inputs: &AccountTestInputs, job: &Job) -> Result<Vec<DayOutcomes>, Stop> {
    let today = inputs.margining.today.ledger.blotter();
    let first_trades: Vec<Option<Day>> = (inputs.accounts.iter())
        .map(|account| today.lots(*account).map(|lot| lot.traded).min())
        .collect();
    let first = first_trades.iter().flatten().min().copied();
    let days = business_days(
        today.market().calendar(),
        first,
        inputs.last_day,
        inputs.backtest.days,
    );
    job.plan(days.len())?;

    days.into_par_iter()
        .map(|day| unpaid_day(inputs, &first_trades, day, job))
        .collect()
}

/// The last `count` business days from `first` on whose next business day has come by `today`, oldest first.
fn business_days(calendar: &Calendar, first: Option<Day>, today: Day, count: usize) -> Vec<Day> {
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
        Book::of(&Quotes::for_one_book(then.market()), account, [])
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
