//! The final run of an earlier day, from models that have been made ready for many such days.

use std::ops::Range;

use super::{DayByMarket, PastAccount, by_market};
use crate::{
    domain::*,
    doubts::{Checks, Holdings},
    engine::RunInputs,
    market::Market,
    models::{
        AnyMethod, Context,
        book::{Book, Opened},
        collateral::Collateral,
        quotes::Quotes,
        replay::{self, PastRequirement, Replay},
    },
    work::{Cache, Job, Stop},
};

/// One model with its accounts.
struct ReadyModel<'a> {
    accounts: Vec<AccountId>,
    replay: Box<dyn Replay + 'a>,
}

pub(super) struct Replays<'a> {
    /// Today's house, under the parameters of the days in question.
    inputs: &'a RunInputs,
    models: Vec<ReadyModel<'a>>,
}

impl<'a> Replays<'a> {
    /// `days` are in order.
    pub fn new(inputs: &'a RunInputs, methods: &'a [AnyMethod], days: &[Day]) -> Self {
        let mut models = Vec::new();
        for method in methods {
            let accounts = inputs.market().accounts_of(method.model());
            if !accounts.is_empty() && !days.is_empty() {
                let places = places_of(inputs.market(), days).unwrap_or(0..0);
                let replay = method.replay(inputs.ledger.blotter(), &accounts, places);
                models.push(ReadyModel { accounts, replay });
            }
        }
        Self { inputs, models }
    }

    pub fn day(&self, day: Day, job: &Job) -> Result<DayByMarket, Stop> {
        let then = self
            .inputs
            .on(self.inputs.market().back_to(Moment::end_of(day)));
        let quotes = Quotes::for_many_books(then.market());
        // No other day can use this one's stages, so they stay out of the engine's cache.
        let context = Context {
            ledger: &then.ledger,
            cache: &Cache::default(),
            job,
        };
        let checks = Checks::new(&then.ledger, &then.params, context.cache);
        let mut accounts = Vec::new();
        for model in &self.models {
            accounts.extend(replay::each_account(
                &*model.replay,
                context,
                &model.accounts,
                |account| Book::open_at(&quotes, then.ledger.blotter(), account),
                |opened, past| past_account(&then, &checks, opened, past),
            )?);
        }
        accounts.sort_by_key(|(id, _)| *id);
        Ok(by_market(
            then.market(),
            accounts.into_iter().map(|(_, account)| account),
        ))
    }
}

/// The clearing days from the first of `days` to the last; none where the house has no prices.
fn places_of(market: &Market, days: &[Day]) -> Option<Range<usize>> {
    Some(market.t_of(*days.first()?)?..market.t_of(*days.last()?)? + 1)
}

/// As in a run, an account is incomplete if its margin or its collateral has no figure.
fn past_account(
    then: &RunInputs,
    checks: &Checks,
    opened: &Opened,
    past: Result<PastRequirement, Unvalued>,
) -> PastAccount {
    let collateral = Collateral::of(&then.ledger, &then.params.collateral, opened.account);
    let unvalued = past.as_ref().err().or(collateral.as_ref().err());
    let requirement = past
        .as_ref()
        .ok()
        .filter(|_| unvalued.is_none())
        .map(|past| past.requirement);
    let verdict = checks.verdict(Holdings {
        account: opened.account,
        book: opened.book().ok().map(|book| &**book),
        collateral: collateral.as_ref().ok(),
        requirement,
        unvalued,
        footing: past
            .as_ref()
            .ok()
            .and_then(|past| past.footing)
            .filter(|_| unvalued.is_none()),
    });
    PastAccount {
        requirement,
        collateral: collateral.ok(),
        certainty: verdict.certainty,
    }
}
