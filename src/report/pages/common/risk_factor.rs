//! A risk factor in words.

use crate::{
    domain::text,
    models::pamp::{FactorSource, RiskFactor, SetFigures},
};

/// Where a risk factor comes from, in a few words.
pub(crate) fn derivation(factor: &RiskFactor) -> String {
    let source = factor.source;
    match (source, factor.deciding_set()) {
        (FactorSource::Calculated, Some(figures)) => format!(
            "{}; within {}–{}",
            name_of_largest(figures),
            text::rate(factor.bounds.floor),
            text::rate(factor.bounds.cap)
        ),
        (FactorSource::Floor | FactorSource::Cap, Some(figures)) => format!(
            "the {source}; {} is {}",
            name_of_largest(figures),
            text::percent(figures.largest())
        ),
        (FactorSource::Floor | FactorSource::Cap, None) => format!(
            "the {source}, in place of the default for {}",
            short_history(factor)
        ),
        _ => format!("the default, for {}", short_history(factor)),
    }
}

/// The larger of a set's two figures, as in "MaxMar of the 253-day set".
fn name_of_largest(figures: &SetFigures) -> String {
    let name = if figures.max_mar >= figures.nor_mar {
        "MaxMar"
    } else {
        "NorMar"
    };
    format!("{name} of the {}-day set", figures.set.lookback)
}

fn short_history(factor: &RiskFactor) -> String {
    let days = text::count(factor.history_days, "day");
    format!("a history of only {days}")
}
