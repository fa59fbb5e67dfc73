//! The models of the cash market side by side, on the same accounts and days.

use std::{collections::BTreeSet, sync::Arc};

use super::backtest::{
    Observation, Summary,
    accounts::{AccountTest, AccountTests},
    procyclicality::{self, DailyTotals, Measures},
};
use crate::{
    domain::*,
    engine::{Engine, Halt, Reason, RunInputs},
    math::Bounded,
    models::method::LEGAL_CONFIDENCE,
    work::Job,
};

/// The coverage that each model is scaled to.
pub(crate) const COMMON_COVERAGE: f64 = LEGAL_CONFIDENCE;

/// Why there is nothing to compare.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NoChallenge {
    #[error("this snapshot has no cash account")]
    NoAccounts,
    #[error("{0} is no cash account, so no other model can margin it")]
    NoCashAccount(Name),
}

impl Reason for NoChallenge {}

/// Some cash accounts, all moved to each model in turn.
pub(crate) struct Challenge {
    /// In the order of their ids.
    pub accounts: Vec<AccountId>,
    under: Vec<(Model, RunInputs)>,
}

/// Today's requirements under one model.
pub(crate) struct Today {
    pub model: Model,
    /// One for each account; none where it is incomplete.
    pub requirements: Vec<Option<Money>>,
    /// Over the accounts that all models have a figure for. A model that has none at all does not count, and has no total.
    pub total: Option<Money>,
    /// Why the first account without a figure has none.
    pub gap: Option<(AccountId, Unvalued)>,
}

/// One model's record, on the accounts and days that all models are tested on.
pub(crate) struct Contender {
    pub model: Model,
    /// How many accounts those are.
    pub accounts: usize,
    /// How many of them have a nearly full record. The daily totals are of these.
    pub full_accounts: usize,
    /// The longest holding period that its losses are over.
    pub holding_days: Option<usize>,
    /// It has a verdict only for a single account.
    pub summary: Summary,
    pub requirements: DailyTotals,
    /// The sum of the accounts' losses. No account's gain is set against another's loss.
    pub losses: DailyTotals,
    pub measures: Measures,
    /// The least factor on all requirements that gives [`COMMON_COVERAGE`]; none if no factor does.
    pub scale: Option<f64>,
}

impl Challenge {
    /// Of one account, or else of all cash accounts.
    pub fn new(inputs: &RunInputs, only: Option<AccountId>) -> Result<Self, NoChallenge> {
        let market = inputs.market();
        let mut accounts = market.cash_accounts();
        accounts.retain(|id| only.is_none_or(|only| only == *id));
        if accounts.is_empty() {
            return Err(only.map_or(NoChallenge::NoAccounts, |id| {
                NoChallenge::NoCashAccount(market[id].id.clone())
            }));
        }
        let mut under = Vec::new();
        for model in Model::of_cash_accounts() {
            let model_of = |id: AccountId| {
                if accounts.contains(&id) {
                    model
                } else {
                    market[id].model
                }
            };
            let models = market.account_ids().map(|id| (id, model_of(id))).collect();
            under.push((model, inputs.on(market.with_models(&models))));
        }
        Ok(Self { accounts, under })
    }

    pub fn today(&self, engine: &Engine, job: &Job) -> Result<Vec<Today>, Halt> {
        let mut all = Vec::new();
        for (model, inputs) in &self.under {
            let results = engine.other_results(inputs, job)?;
            let requirements = self
                .accounts
                .iter()
                .map(|id| results.account(*id).requirement);
            let gap = self
                .accounts
                .iter()
                .find_map(|id| Some((*id, results.account(*id).margin.as_ref().err()?.clone())));
            all.push(Today {
                model: *model,
                requirements: requirements.collect(),
                total: None,
                gap,
            });
        }
        let mut shared: Vec<usize> = (0..self.accounts.len()).collect();
        for today in all
            .iter()
            .filter(|today| today.requirements.iter().any(Option::is_some))
        {
            shared.retain(|place| today.requirements[*place].is_some());
        }
        for today in all.iter_mut().filter(|_| !shared.is_empty()) {
            today.total = shared.iter().map(|place| today.requirements[*place]).sum();
        }
        Ok(all)
    }

    pub fn contenders(&self, engine: &Engine, job: &Job) -> Result<Vec<Contender>, Halt> {
        let mut all = Vec::new();
        for (model, inputs) in &self.under {
            let method = inputs.method(*model);
            let peers = self
                .accounts
                .iter()
                .flat_map(|id| method.peers(inputs.market(), *id));
            let accounts: BTreeSet<AccountId> =
                peers.chain(self.accounts.iter().copied()).collect();
            all.push(AccountTests::of(
                engine,
                inputs,
                *model,
                accounts.into_iter().collect(),
                job,
            )?);
        }
        let shared = self.shared_days(&all);
        let each = self.under.iter().zip(&all);
        Ok(each
            .map(|((model, _), tests)| Contender::new(*model, &only_on(tests, &shared)))
            .collect())
    }

    /// The days of each account that all models have tested. A model that has tested none at all does not count.
    fn shared_days(&self, all: &[Arc<AccountTests>]) -> BTreeSet<(AccountId, Day)> {
        let each = all
            .iter()
            .map(|tests| self.tested_days(tests))
            .filter(|days| !days.is_empty());
        each.reduce(|shared, days| &shared & &days)
            .unwrap_or_default()
    }

    fn tested_days(&self, tests: &AccountTests) -> BTreeSet<(AccountId, Day)> {
        let mut days = BTreeSet::new();
        for test in tests
            .0
            .iter()
            .filter(|test| self.accounts.contains(&test.account))
        {
            days.extend(
                test.record
                    .observations
                    .iter()
                    .map(|own| (test.account, own.day)),
            );
        }
        days
    }
}

/// The tests that have any of `days`, with only those.
fn only_on(tests: &AccountTests, days: &BTreeSet<(AccountId, Day)>) -> Vec<AccountTest> {
    let mut tests = tests.0.clone();
    for AccountTest {
        account, record, ..
    } in &mut tests
    {
        record
            .observations
            .retain(|own| days.contains(&(*account, own.day)));
    }
    tests.retain(|test| !test.record.observations.is_empty());
    tests
}

impl Contender {
    fn new(model: Model, tests: &[AccountTest]) -> Self {
        let requirements = procyclicality::total(tests.iter());
        let observations: Vec<Observation> = tests
            .iter()
            .flat_map(|test| &test.record.observations)
            .copied()
            .collect();
        Self {
            model,
            accounts: tests.len(),
            full_accounts: procyclicality::nearly_full(tests.iter()).len(),
            holding_days: tests
                .iter()
                .map(|test| test.record.standard.holding_days)
                .max(),
            summary: match tests {
                [only] => only.record.summary(),
                _ => Summary {
                    count: tests.iter().map(|test| test.record.count()).sum(),
                    tests: None,
                },
            },
            measures: Measures::of_total(&requirements),
            requirements,
            losses: procyclicality::total_of(tests.iter(), |day| day.loss.at_least(0.0)),
            scale: least_scale(&observations),
        }
    }

    /// The mean requirement at [`COMMON_COVERAGE`].
    pub fn scaled_mean(&self) -> Option<f64> {
        Some(self.measures.mean? * self.scale?)
    }
}

/// Of the losses as multiples of their cover, the largest that has to be covered.
fn least_scale(observations: &[Observation]) -> Option<f64> {
    let allowed_breaches =
        round_to(observations.len() as f64 * (1.0 - COMMON_COVERAGE), 6) as usize;
    let losses = observations.iter().filter(|day| day.loss > 0.0);
    let mut multiples: Vec<f64> = losses.map(|day| day.loss / day.cover).collect();
    multiples.sort_by(|one, other| other.total_cmp(one));
    multiples
        .get(allowed_breaches)
        .copied()
        .filter(|scale| scale.is_finite())
}
