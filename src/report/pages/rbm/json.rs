//! An `rbm` account's part of `run` and `explain`.

use rust_decimal::Decimal;
use serde::Serialize;

use crate::{
    domain::*,
    models::{
        book::Position,
        rbm::{PositionMargin, RbmMargin},
    },
    report::pages::View,
};

#[derive(Serialize)]
pub(crate) struct RbmDetail {
    risk_based_margin: Money,
    credit_factor: f64,
}

#[derive(Serialize)]
pub(crate) struct RbmExplanation {
    positions: Vec<PositionJson>,
}

/// Amounts are in the base currency, and the price in the position's own.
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
    let factor = view.run.risk_factors.get(position.instrument)?;
    let terms = PositionMargin::new(position, factor.exact().ok()?);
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

fn in_base(position: &Position, amount: Decimal) -> Money {
    Money::round(amount / decimal(position.rate))
}
