//! An `rbm` account's part of `run` and `explain`.

use rust_decimal::Decimal;
use serde::Serialize;

use super::position::PositionFigures;
use crate::{
    domain::*,
    models::{book::Position, rbm::RbmMargin},
    report::pages::view::View,
};

/// An account's `detail` in `run`.
#[derive(Serialize)]
pub(crate) struct RbmDetail {
    risk_based_margin: Money,
    credit_factor: f64,
}

/// The keys that `explain` adds.
#[derive(Serialize)]
pub(crate) struct RbmExplanation {
    positions: Vec<PositionJson>,
}

/// One position. Amounts are in the base currency, and the price in the position's own.
#[derive(Serialize)]
struct PositionJson {
    instrument: String,
    quantity: f64,
    price: f64,
    currency: String,
    fx_rate: f64,
    initial_value: Money,
    liquidation_value: Money,
    additional_margin: Money,
    risk_factor: f64,
    margin: Money,
}

pub(super) fn detail(margin: &RbmMargin) -> RbmDetail {
    RbmDetail {
        risk_based_margin: Money::round(margin.risk_based),
        credit_factor: float(margin.credit.value),
    }
}

pub(super) fn explanation(view: View<'_>, margin: &RbmMargin) -> RbmExplanation {
    let positions = margin.book.positions.iter();
    RbmExplanation {
        positions: positions.filter_map(|one| position(view, one)).collect(),
    }
}

fn position(view: View<'_>, position: &Position) -> Option<PositionJson> {
    let PositionFigures { factor, terms } = PositionFigures::of(view, position)?;
    Some(PositionJson {
        instrument: view.market()[position.instrument].id.to_string(),
        quantity: position.quantity,
        price: position.price,
        currency: position.currency.to_string(),
        fx_rate: position.rate,
        initial_value: in_base(position, position.initial_value),
        liquidation_value: in_base(position, position.value),
        additional_margin: in_base(position, terms.additional_margin),
        risk_factor: factor.value,
        margin: in_base(position, terms.margin),
    })
}

/// Converts an amount in a position's currency, and rounds it.
fn in_base(position: &Position, amount: Decimal) -> Money {
    Money::round(amount / decimal(position.rate))
}
