//! Today's stress losses against margins, for every account that holds instruments.

use rayon::prelude::*;

use crate::{
    domain::*,
    engine::{Halt, Job, Run, Stages},
    models::{
        book::{Book, Position},
        options::Options,
        stress::{Shocks, Stressed},
    },
    snapshot::Market,
};

/// The cost of closing one position; negative for a gain. Under `derivatives` the trade price plays no part, since
/// variation margin and premium are settled each day.
pub(crate) fn cost(model: Model, kind: Kind, stressed: &Stressed, position: &Position) -> f64 {
    match (model, kind) {
        (Model::Derivatives, Kind::Option) => -position.units * stressed.price / stressed.rate,
        (Model::Derivatives, _) => stressed.loss(position),
        _ => stressed.close_out(position),
    }
}

/// The same as its account's model counts it: under `rbm` a gain offsets nothing.
pub(crate) fn close_out(model: Model, kind: Kind, stressed: &Stressed, position: &Position) -> f64 {
    let cost = cost(model, kind, stressed, position);
    if model == Model::Rbm {
        cost.max(0.0)
    } else {
        cost
    }
}

/// What closing an account costs in a scenario: the figure that its requirement has to cover.
pub(crate) fn loss(
    options: &Options,
    shocks: &Shocks,
    book: &Book,
    multiple: f64,
) -> Result<f64, String> {
    let snapshot = &options.market.snapshot;
    shocks.sum(options, book, multiple, |stressed, position| {
        close_out(
            snapshot[book.account].model,
            snapshot[position.instrument].kind,
            stressed,
            position,
        )
    })
}

#[derive(Clone, Debug)]
pub(crate) struct AccountStress {
    pub account: AccountId,
    /// None where the account is incomplete.
    pub loss: Option<Money>,
    pub requirement: Option<Money>,
}

impl AccountStress {
    pub fn uncovered(&self) -> Option<Money> {
        Some((self.loss? - self.requirement?).max(Money::ZERO))
    }
}

pub(crate) struct Stress {
    pub scenarios: Vec<(Shocks, Vec<AccountStress>)>,
    pub notices: Vec<Notice>,
}

impl Stress {
    pub fn new(run: &Run, stages: &Stages, job: &Job) -> Result<Self, Halt> {
        let (market, all) = (
            run.market(),
            stages.scenarios(run.market(), &run.case.params.fund),
        );
        job.plan(all.len())?;
        let options = stages.options(market);
        let holding = || {
            run.accounts
                .iter()
                .filter(|account| run.snapshot()[account.id].model != Model::Power)
        };
        let one = |shocks: Shocks| {
            let stress = |account: &crate::engine::AccountResult| {
                let loss = account
                    .book
                    .as_ref()
                    .map(|book| loss(&options, &shocks, book, 1.0));
                let reason = loss.clone().and_then(Result::err).map(|why| {
                    format!(
                        "{} in {}: {why}",
                        run.snapshot()[account.id].id,
                        shocks.name
                    )
                });
                let loss = loss.and_then(Result::ok).map(Money::from_f64);
                (
                    AccountStress {
                        account: account.id,
                        loss,
                        requirement: account.requirement,
                    },
                    reason,
                )
            };
            let (accounts, reasons): (Vec<_>, Vec<_>) = holding().map(stress).unzip();
            job.step().map(|()| ((shocks, accounts), reasons))
        };
        let (scenarios, reasons): (Vec<_>, Vec<_>) = all
            .into_par_iter()
            .map(one)
            .collect::<Result<Vec<_>, Halt>>()?
            .into_iter()
            .unzip();
        let mut notices: Vec<Notice> = reasons
            .into_iter()
            .flatten()
            .flatten()
            .map(|why| Notice::new(NoticeCode::IncompleteAccount, why))
            .collect();
        let held = |id: InstrumentId| {
            holding().any(|account| {
                account
                    .book
                    .as_ref()
                    .is_some_and(|book| book.find(id).is_some())
            })
        };
        notices.extend(future_notices(market));
        notices.extend(
            scenarios
                .iter()
                .flat_map(|(shocks, _)| unshocked_notices(market, shocks, held)),
        );
        Ok(Self { scenarios, notices })
    }

    pub fn is_partial(&self) -> bool {
        self.scenarios
            .iter()
            .flat_map(|(_, accounts)| accounts)
            .any(|account| account.uncovered().is_none())
    }
}

/// Names the held instruments, and their currencies, that a replay leaves unmoved.
pub(super) fn unshocked_notices(
    market: &Market,
    shocks: &Shocks,
    held: impl Fn(InstrumentId) -> bool,
) -> Vec<Notice> {
    let snapshot = &market.snapshot;
    let ids: Vec<&str> = shocks
        .unshocked
        .iter()
        .copied()
        .filter(|id| held(*id))
        .map(|id| &*snapshot[id].id)
        .collect();
    let is_held = |code: &&Currency| {
        snapshot
            .instrument_ids()
            .any(|id| snapshot[id].currency == **code && held(id))
    };
    let codes: Vec<&str> = shocks
        .unshocked_currencies
        .iter()
        .filter(is_held)
        .map(Currency::code)
        .collect();
    let notice = |(names, why): (Vec<&str>, &str)| {
        let message = format!(
            "{}: no shock for {}, since {why} then",
            shocks.name,
            text::some_of(&names)
        );
        (!names.is_empty()).then(|| Notice::new(NoticeCode::ScenarioWithoutHistory, message))
    };
    [
        (ids, "no instrument of that kind had a price"),
        (codes, "there was no FX rate"),
    ]
    .into_iter()
    .filter_map(notice)
    .collect()
}

/// Names the scenarios that are left out because they replay days after the run.
pub(super) fn future_notices(market: &Market) -> impl Iterator<Item = Notice> {
    market
        .snapshot
        .scenarios
        .iter()
        .filter(|scenario| !scenario.exists_on(market.day()))
        .map(|scenario| {
            let message = format!(
                "the scenario {} is left out: one of its rows ends after {}",
                scenario.name,
                market.day()
            );
            Notice::new(NoticeCode::ScenarioLeftOut, message)
        })
}
