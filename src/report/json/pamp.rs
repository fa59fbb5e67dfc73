//! `pamp`.

use serde::Serialize;

use crate::{
    domain::*,
    engine::Run,
    models::pamp::{FactorSource, RiskFactor, SetFigures},
};

#[derive(Serialize)]
pub(crate) struct PampJson<'a> {
    instruments: Vec<RiskFactorJson<'a>>,
}

#[derive(Serialize)]
struct RiskFactorJson<'a> {
    instrument: &'a str,
    kind: Kind,
    risk_factor: f64,
    source: FactorSource,
    floor: f64,
    cap: f64,
    reason: Option<&'a str>,
    sets: Vec<SetJson>,
}

#[derive(Serialize)]
struct SetJson {
    lookback: usize,
    holding_days: usize,
    confidence: f64,
    observations: usize,
    outside: usize,
    max_mar: Option<f64>,
    min_mar: Option<f64>,
    nor_mar: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variations: Option<Vec<VariationJson>>,
}

#[derive(Serialize)]
struct VariationJson {
    date: Day,
    variation: f64,
}

/// All instruments, or `only` one with its variations.
pub(crate) fn pamp(run: &Run, only: Option<InstrumentId>) -> PampJson<'_> {
    let mut instruments = Vec::new();
    for (id, factor) in run.risk_factors.listed() {
        if only.is_none_or(|only| only == id) {
            instruments.push(instrument(run, id, factor, only.is_some()));
        }
    }
    PampJson { instruments }
}

fn instrument<'a>(
    run: &'a Run,
    id: InstrumentId,
    factor: &RiskFactor,
    with_variations: bool,
) -> RiskFactorJson<'a> {
    let instrument = &run.market()[id];
    let own = run.case.params().pamp.instrument.get(&*instrument.id);
    let sets = factor.sets.iter().map(|figures| SetJson {
        variations: with_variations.then(|| variations(run, id, figures)),
        ..set(figures)
    });
    RiskFactorJson {
        instrument: &instrument.id,
        kind: instrument.kind,
        risk_factor: factor.value,
        source: factor.source,
        floor: factor.bounds.floor,
        cap: factor.bounds.cap,
        reason: own.and_then(|own| own.reason.as_deref()),
        sets: sets.collect(),
    }
}

fn set(figures: &SetFigures) -> SetJson {
    let has_variations = figures.tail.observations > 0;
    SetJson {
        lookback: figures.set.lookback,
        holding_days: figures.set.holding_days,
        confidence: figures.set.confidence.level,
        observations: figures.tail.observations,
        outside: figures.tail.outside,
        max_mar: has_variations.then_some(figures.max_mar),
        min_mar: has_variations.then_some(figures.min_mar),
        nor_mar: figures.is_complete().then_some(figures.nor_mar),
        variations: None,
    }
}

fn variations(run: &Run, id: InstrumentId, figures: &SetFigures) -> Vec<VariationJson> {
    let sorted = run.risk_factors.sorted_variations(id, &figures.set);
    let dated = sorted.iter().map(|variation| VariationJson {
        date: run.market().days()[variation.t],
        variation: variation.value,
    });
    dated.collect()
}
