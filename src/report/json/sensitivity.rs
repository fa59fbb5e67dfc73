//! `sensitivity`.

use serde::Serialize;
use toml::Value;

use crate::{
    analysis::sensitivity::{Sensitivity, StepEffect},
    domain::Money,
    engine::Run,
    params::Key,
};

#[derive(Serialize)]
pub(crate) struct SensitivityJson<'a> {
    total_requirement: Money,
    parameters: Vec<ParameterJson<'a>>,
    not_stepped: &'a [Key],
}

#[derive(Serialize)]
struct ParameterJson<'a> {
    key: &'a Key,
    value: &'a Value,
    coverage_of: Option<String>,
    coverage: Option<f64>,
    down: Option<StepJson<'a>>,
    up: Option<StepJson<'a>>,
}

#[derive(Serialize)]
struct StepJson<'a> {
    value: &'a Value,
    margin_change: Option<Money>,
    coverage_change: Option<f64>,
}

pub(crate) fn sensitivity<'a>(run: &Run, sensitivity: &'a Sensitivity) -> SensitivityJson<'a> {
    let parameters = sensitivity.parameters.iter().map(|own| ParameterJson {
        key: &own.key,
        value: &own.value,
        coverage_of: own.yardstick.map(|test| test.name(run.market())),
        coverage: own.coverage,
        down: own.down.as_ref().map(step),
        up: own.up.as_ref().map(step),
    });
    SensitivityJson {
        total_requirement: run.total(),
        parameters: parameters.collect(),
        not_stepped: &sensitivity.not_stepped,
    }
}

fn step(step: &StepEffect) -> StepJson<'_> {
    StepJson {
        value: &step.value,
        margin_change: step.margin,
        coverage_change: step.coverage,
    }
}
