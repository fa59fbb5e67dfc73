//! Margining many past days.

use rayon::prelude::*;

use super::{
    book::{Book, Books, Opened},
    method::{Context, Footing, Margins, ModelMargin},
};
use crate::{domain::*, market::Ledger, snapshot::Trade, work::Stop};

/// With so many accounts one day has work enough for a thread.
const ACCOUNTS_PER_THREAD: usize = 50;

/// A model that is ready for a run of past days.
pub(crate) trait Replay: Sync {
    /// The requirement of each of `books` on the day of `context`.
    fn requirements(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<PastRequirement>, Stop>;

    /// A short cut to one account's requirement on all the days, each of which equals that of [`Self::requirements`].
    ///
    /// None for a model that has no such way, and for each day on which it could be a cent off.
    fn of_standing(&self, _: StandingBook<'_>) -> Option<Vec<Option<PastRequirement>>> {
        None
    }

    /// The same short cut for many accounts on the day of the context, for a model whose accounts share their work.
    ///
    /// It gives those that it is sure of.
    fn of_standing_day(
        &self,
        _: Context<'_>,
        _: StandingDay<'_>,
    ) -> Result<Vec<(AccountId, PastRequirement)>, Stop> {
        Ok(Vec::new())
    }
}

/// A past day's requirement, and what it would have been without the buffer against procyclicality.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PastRequirement {
    pub requirement: Money,
    pub unbuffered: f64,
    pub footing: Option<Footing>,
}

impl PastRequirement {
    /// For a model that limits procyclicality by other means.
    pub fn without_a_buffer(margin: &impl ModelMargin) -> Self {
        let requirement = margin.requirement();
        Self {
            requirement,
            unbuffered: requirement.to_f64(),
            footing: margin.footing(),
        }
    }
}

/// Positions that are the same on all days of a replay, and are bought anew at each day's close.
#[derive(Clone, Copy)]
pub(crate) struct StandingBook<'a> {
    pub account: AccountId,
    pub positions: &'a [Trade],
    pub days: &'a [Ledger],
    /// For each instrument, what a quantity of 1 is worth on each day, in the base currency.
    /// NaN where it has no value, or has a gain.
    pub unit_values: &'a [Vec<f64>],
}

/// Such positions of many accounts, on one of the days.
#[derive(Clone, Copy)]
pub(crate) struct StandingDay<'a> {
    pub books: &'a [(AccountId, &'a [Trade])],
    /// Those of [`StandingBook::unit_values`] on that day.
    pub unit_values: &'a [f64],
}

/// Gives what `work` makes of each of `days`, on all threads.
///
/// A day's tables of a large house fill the processor's cache, so there the threads share one day at a time.
pub(crate) fn each_day<D: Send, T: Send>(
    accounts: usize,
    days: Vec<D>,
    work: impl Fn(D) -> Result<T, Stop> + Sync + Send,
) -> Result<Vec<T>, Stop> {
    if accounts >= ACCOUNTS_PER_THREAD * rayon::current_num_threads() {
        days.into_iter().map(work).collect()
    } else {
        days.into_par_iter().map(work).collect()
    }
}

/// Margins `accounts` on the day of `context`, and gives what `finish` makes of each, in their order.
pub(crate) fn each_account<T: Send>(
    replay: &dyn Replay,
    context: Context<'_>,
    accounts: &[AccountId],
    open: impl Fn(AccountId) -> Result<Book, Unvalued> + Sync,
    finish: impl Fn(&Opened, Result<PastRequirement, Unvalued>) -> T + Sync,
) -> Result<Vec<(AccountId, T)>, Stop> {
    let books = Books::new(accounts, open);
    let requirements = replay.requirements(context, &books)?;
    let each = books.opened().par_iter().zip(requirements);
    Ok(each
        .map(|(opened, past)| (opened.account, finish(opened, past)))
        .collect())
}
