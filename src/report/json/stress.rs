//! `stress`.

use serde::Serialize;

use crate::{
    analysis::stress::{ScenarioStress, Stress},
    domain::{Certainty, Money},
    engine::Run,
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
    certainty: Certainty,
}

pub(crate) fn stress<'a>(run: &'a Run, stress: &'a Stress) -> StressJson<'a> {
    StressJson {
        partial: stress.is_partial(),
        scenarios: stress
            .scenarios
            .iter()
            .map(|one| scenario(run, one))
            .collect(),
    }
}

fn scenario<'a>(run: &'a Run, scenario: &'a ScenarioStress) -> ScenarioJson<'a> {
    let accounts = scenario.accounts.iter().map(|stress| AccountLossJson {
        account: &run.market()[stress.account].id,
        loss: stress.loss,
        requirement: stress.requirement,
        uncovered: stress.uncovered(),
        certainty: stress.certainty(run),
    });
    ScenarioJson {
        scenario: &scenario.name,
        accounts: accounts.collect(),
    }
}
