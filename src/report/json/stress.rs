//! `stress`.

use serde::Serialize;

use crate::{
    analysis::stress::{ScenarioStress, Stress},
    domain::Money,
    market::Market,
};

#[derive(Serialize)]
pub(crate) struct StressJson<'a> {
    partial: bool,
    scenarios: Vec<ScenarioJson<'a>>,
}

#[derive(Serialize)]
struct ScenarioJson<'a> {
    scenario: &'a str,
    accounts: Vec<AccountLossJson<'a>>,
}

#[derive(Serialize)]
struct AccountLossJson<'a> {
    account: &'a str,
    loss: Option<Money>,
    requirement: Option<Money>,
    uncovered: Option<Money>,
}

pub(crate) fn stress<'a>(market: &'a Market, stress: &'a Stress) -> StressJson<'a> {
    StressJson {
        partial: stress.is_partial(),
        scenarios: stress
            .scenarios
            .iter()
            .map(|one| scenario(market, one))
            .collect(),
    }
}

fn scenario<'a>(market: &'a Market, scenario: &'a ScenarioStress) -> ScenarioJson<'a> {
    let accounts = scenario.accounts.iter().map(|stress| AccountLossJson {
        account: &market[stress.account].id,
        loss: stress.loss,
        requirement: stress.requirement,
        uncovered: stress.uncovered(),
    });
    ScenarioJson {
        scenario: &scenario.name,
        accounts: accounts.collect(),
    }
}
