//! The last steps of a position's calculation, which several models share.

use super::wording::operand;
use crate::{
    domain::*,
    models::book::Position,
    report::{page::*, pages::view::View},
};

/// Ends the calculation of a position with its gain, for a model that margins only whole accounts.
pub(crate) fn gain_terms(view: View<'_>, terms: &mut Table, position: &Position) {
    let gain = float(position.gain());
    let value = text::cents(float(position.value));
    let initial_value = operand(text::cents(float(position.initial_value)));
    terms.add_result(
        "gain",
        "Gain",
        cents(gain),
        format!("{value} − {initial_value}"),
        None,
    );
    in_base(view, terms, position, gain);
}

/// Adds the step that converts `amount` from a position's currency to the base, if they differ.
pub(crate) fn in_base(view: View<'_>, terms: &mut Table, position: &Position, amount: f64) {
    let base = view.market().base();
    if position.currency == base {
        return;
    }
    let from = format!(
        "{} ÷ {} {} per {base}",
        text::cents(amount),
        text::number(position.rate),
        position.currency
    );
    terms.add_result(
        "in base",
        format!("In {base}"),
        cents(amount / position.rate),
        from,
        Link::Rates(position.currency),
    );
}

/// The end of a formula whose result is converted at an FX rate; empty at a rate of 1.
pub(crate) fn conversion(rate: f64) -> String {
    if rate == 1.0 {
        String::new()
    } else {
        format!(" ÷ FX rate {}", text::number(rate))
    }
}
