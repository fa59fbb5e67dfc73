//! An `es` account's part of `run` and `explain`.

use serde::Serialize;

use super::set::first_and_last;
use crate::{
    domain::*,
    models::es::{Decider, EsMargin, FlatReason, PositionShare, ScenarioSet},
    report::{
        amount::{Amount, amount},
        pages::view::View,
    },
};

/// An account's `detail` in `run`.
#[derive(Serialize)]
pub(crate) struct EsDetail {
    filtered: Amount,
    stressed: Amount,
    floor: Amount,
    flat: Amount,
    initial_margin: Amount,
    variation_margin: Amount,
    stress_from: Day,
    stress_to: Day,
    blended: Amount,
    decided_by: Decider,
}

/// The keys that `explain` adds.
#[derive(Serialize)]
pub(crate) struct EsExplanation {
    /// None if a share is too large to be booked.
    positions: Option<Vec<PositionJson>>,
    sets: Vec<SetJson>,
    borrowed_share: f64,
}

/// One position's shares, in the base currency.
#[derive(Serialize)]
struct PositionJson {
    instrument: String,
    value: Amount,
    filtered: Money,
    stressed: Money,
    initial_margin: Money,
    flat_rate: Option<f64>,
    flat_reason: Option<FlatReason>,
}

#[derive(Serialize)]
struct SetJson {
    set: ScenarioSet,
    scenarios: usize,
    shortfall: Amount,
    alone: Amount,
    /// The worst first.
    tail: Vec<ScenarioJson>,
}

#[derive(Serialize)]
struct ScenarioJson {
    date: Day,
    loss: Amount,
}

pub(super) fn detail(margin: &EsMargin) -> EsDetail {
    let scenarios = &margin.scenarios;
    let [stress_from, stress_to] =
        first_and_last(&scenarios.returns().market, &scenarios.stress_window);
    EsDetail {
        filtered: amount(margin.filtered.margin),
        stressed: amount(margin.stressed.margin),
        floor: amount(margin.floor()),
        flat: amount(margin.flat()),
        initial_margin: amount(margin.initial_margin()),
        variation_margin: amount(margin.exposures.variation_margin),
        stress_from,
        stress_to,
        blended: amount(margin.blended()),
        decided_by: margin.decider(),
    }
}

pub(super) fn explanation(view: View<'_>, margin: &EsMargin) -> EsExplanation {
    let shares = margin.shares().ok();
    EsExplanation {
        positions: shares.map(|shares| shares.iter().map(|share| position(view, share)).collect()),
        sets: ScenarioSet::ALL
            .iter()
            .map(|own| set(view, margin, *own))
            .collect(),
        borrowed_share: margin.borrowed_share(),
    }
}

fn position(view: View<'_>, share: &PositionShare) -> PositionJson {
    PositionJson {
        instrument: view.market()[share.instrument].id.to_string(),
        value: amount(share.value),
        filtered: share.filtered,
        stressed: share.stressed,
        initial_margin: share.initial_margin,
        flat_rate: share.flat.map(|flat| flat.rate),
        flat_reason: share.flat.map(|flat| flat.reason),
    }
}

fn set(view: View<'_>, margin: &EsMargin, set: ScenarioSet) -> SetJson {
    let figures = margin.of_set(set);
    let losses = &figures.losses;
    let dates = &view.market().days()[margin.scenarios.ends(set)];
    let tail = losses.worst_first().into_iter().take(losses.tail);
    SetJson {
        set,
        scenarios: dates.len(),
        shortfall: amount(figures.shortfall),
        alone: amount(losses.alone),
        tail: tail
            .map(|place| ScenarioJson {
                date: dates[place],
                loss: amount(losses.by_scenario[place]),
            })
            .collect(),
    }
}
