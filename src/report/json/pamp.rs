//! `pamp`.

use serde_json::{Value, json};

use super::{list, merge};
use crate::{
    domain::*,
    engine::Case,
    models::pamp::{Figures, RiskFactors},
};

/// All instruments, or `only` one with its variations.
pub(crate) fn pamp(case: &Case, factors: &RiskFactors, only: Option<InstrumentId>) -> Value {
    let set = |id: InstrumentId, figures: &Figures| {
        let figure = |value: f64| (figures.tail.observations > 0).then_some(value);
        let summary = json!({
            "lookback": figures.set.lookback,
            "holding_days": figures.set.holding_days,
            "confidence": figures.set.confidence.level,
            "observations": figures.tail.observations,
            "outside": figures.tail.outside,
            "max_mar": figure(figures.max_mar),
            "min_mar": figure(figures.min_mar),
            "nor_mar": figures.is_complete().then_some(figures.nor_mar),
        });
        let variations = only
            .map(|_| factors.sorted_variations(id, &figures.set))
            .map(|sorted| {
                let dated = sorted.iter().map(
                    |one| json!({ "date": case.market.days()[one.t], "variation": one.value }),
                );
                json!({ "variations": list(dated) })
            });
        merge(summary, variations.unwrap_or_default())
    };
    let instruments =
        factors.listed().into_iter().filter(|(id, _)| only.is_none_or(|only| only == *id)).map(|(id, factor)| {
            let instrument = &case.snapshot()[id];
            json!({
                "instrument": *instrument.id,
                "kind": instrument.kind,
                "risk_factor": factor.value,
                "source": factor.source,
                "floor": factor.bounds.floor,
                "cap": factor.bounds.cap,
                "reason": case.params.pamp.instrument.get(&*instrument.id).and_then(|own| own.reason.as_ref()),
                "sets": list(factor.sets.iter().map(|figures| set(id, figures))),
            })
        });
    json!({ "instruments": list(instruments) })
}
