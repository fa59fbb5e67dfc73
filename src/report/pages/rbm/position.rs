//! One position under the risk based margin.

use crate::{
    domain::*,
    models::{book::Position, pamp::RiskFactor, rbm::PositionMargin},
    report::{
        page::*,
        pages::{
            common::{derivation, in_base, operand},
            view::View,
        },
    },
};

/// A position's risk factor, and the margin that follows from it.
pub(super) struct PositionFigures<'a> {
    pub factor: &'a RiskFactor,
    pub terms: PositionMargin,
}

impl<'a> PositionFigures<'a> {
    /// None if the position's instrument has no risk factor.
    pub fn of(view: View<'a>, position: &Position) -> Option<Self> {
        let factor = view.run.risk_factors.get(position.instrument)?;
        let terms = PositionMargin::new(position, factor.exact().ok()?);
        Some(Self { factor, terms })
    }
}

/// Adds the steps from a position's values to its margin. The cursor starts on the first of them.
pub(super) fn add_terms(view: View<'_>, terms: &mut Table, position: &Position) {
    let Some(figures) = PositionFigures::of(view, position) else {
        return;
    };
    let factor = figures.factor;
    let value = float(position.value);
    let additional_margin = float(figures.terms.additional_margin);
    let margin = float(figures.terms.margin);

    terms.start = terms.rows.len();
    terms.add_term(
        "risk factor",
        "Risk factor",
        percent(factor.value, 2),
        derivation(factor),
        Link::Instrument(position.instrument),
    );
    terms.add_term(
        "additional margin",
        "Additional margin",
        cents(additional_margin),
        format!(
            "−{} × {}",
            text::cents(value.abs()),
            text::rate(factor.value)
        ),
        None,
    );
    let from = format!(
        "max({} − ({} + {}), 0)",
        text::cents(float(position.initial_value)),
        text::cents(value),
        operand(text::cents(additional_margin))
    );
    terms.add_result("margin", "Margin", cents(margin), from, None);
    in_base(view, terms, position, margin);
}
