//! The JSON of `challenger`.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::{
    analysis::challenge::{COMMON_COVERAGE, Challenge, Contender, Today},
    domain::*,
    market::Market,
    report::amount::{Amount, amount},
};

#[derive(Serialize)]
pub(crate) struct ChallengerJson<'a> {
    common_coverage: f64,
    models: Vec<ModelJson>,
    accounts: Vec<AccountJson<'a>>,
}

#[derive(Serialize)]
struct ModelJson {
    model: Model,
    requirement: Option<Money>,
    tested_accounts: usize,
    accounts_in_days: usize,
    holding_days: Option<usize>,
    observations: usize,
    breaches: usize,
    coverage: Option<f64>,
    mean_requirement: Amount,
    peak_to_trough: Option<f64>,
    scale: Option<f64>,
    scaled_mean_requirement: Amount,
    days: Vec<DayJson>,
}

#[derive(Serialize)]
struct DayJson {
    date: Day,
    requirement: Amount,
    loss: Amount,
}

#[derive(Serialize)]
struct AccountJson<'a> {
    account: &'a str,
    requirements: BTreeMap<Model, Option<Money>>,
}

pub(crate) fn challenger<'a>(
    market: &'a Market,
    challenge: &Challenge,
    today: &[Today],
    contenders: &[Contender],
) -> ChallengerJson<'a> {
    let accounts = challenge
        .accounts
        .iter()
        .enumerate()
        .map(|(place, id)| AccountJson {
            account: &market[*id].id,
            requirements: today
                .iter()
                .map(|own| (own.model, own.requirements[place]))
                .collect(),
        });
    ChallengerJson {
        common_coverage: COMMON_COVERAGE,
        models: today
            .iter()
            .zip(contenders)
            .map(|(today, own)| model(today, own))
            .collect(),
        accounts: accounts.collect(),
    }
}

fn model(today: &Today, contender: &Contender) -> ModelJson {
    let count = contender.summary.count;
    let days = contender.requirements.iter().zip(&contender.losses);
    let days = days.map(|(&(date, requirement), &(_, loss))| DayJson {
        date,
        requirement: amount(requirement),
        loss: amount(loss),
    });
    ModelJson {
        model: contender.model,
        requirement: today.total,
        tested_accounts: contender.accounts,
        accounts_in_days: contender.full_accounts,
        holding_days: contender.holding_days,
        observations: count.observations,
        breaches: count.breaches,
        coverage: count.coverage(),
        mean_requirement: contender.measures.mean.and_then(amount),
        peak_to_trough: contender.measures.peak_to_trough,
        scale: contender.scale,
        scaled_mean_requirement: contender.scaled_mean().and_then(amount),
        days: days.collect(),
    }
}
