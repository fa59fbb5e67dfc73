//! A `power` account's part of `run` and `explain`.

use serde::Serialize;

use crate::{
    domain::*,
    models::power::{
        PowerMargin,
        limits::{PositionLimit, PricedOrder, Unpriced, Unsure},
    },
    report::{
        amount::{Amount, amount},
        pages::view::View,
    },
};

/// An account's `detail` in `run`.
#[derive(Serialize)]
pub(crate) struct PowerDetail {
    mean: Amount,
    sigma: Amount,
    horizon_days: i32,
    rounded_margin: Money,
    green: Money,
    account_margin: Money,
    credit_factor: f64,
}

/// The keys that `explain` adds.
#[derive(Serialize)]
pub(crate) struct PowerExplanation {
    position_limit: Option<LimitJson>,
    payments: Vec<PaymentJson>,
}

/// The position limit. It is `partial` while an order has no price.
#[derive(Serialize)]
struct LimitJson {
    limit: Money,
    #[serde(rename = "use")]
    used: Money,
    partial: bool,
    headroom: Option<Money>,
    orders: Vec<OrderJson>,
}

/// One order. `reason` says why it has no price, and `frees_nothing` why its value is 0 although it has one.
#[derive(Serialize)]
struct OrderJson {
    delivery_date: Day,
    product: String,
    mwh: f64,
    price: Amount,
    value: Amount,
    must_go: bool,
    reason: Option<Unpriced>,
    frees_nothing: Option<Unsure>,
}

/// The net payment of one delivery day.
#[derive(Serialize)]
struct PaymentJson {
    delivery_date: Day,
    payment: Amount,
}

pub(super) fn detail(margin: &PowerMargin) -> PowerDetail {
    PowerDetail {
        mean: amount(margin.terms.mean),
        sigma: amount(margin.terms.sigma),
        horizon_days: margin.today.horizon_days,
        rounded_margin: Money::round(margin.today.rounded),
        green: Money::round(margin.terms.green),
        account_margin: Money::round(margin.today.account_margin),
        credit_factor: float(margin.terms.credit_factor),
    }
}

pub(super) fn explanation(view: View<'_>, margin: &PowerMargin) -> PowerExplanation {
    let payments = margin.terms.payments.iter().map(|payment| PaymentJson {
        delivery_date: payment.day,
        payment: amount(payment.amount),
    });
    PowerExplanation {
        position_limit: view
            .run
            .position_limit(margin.account)
            .map(|own| limit(&own)),
        payments: payments.collect(),
    }
}

fn limit(limit: &PositionLimit<'_>) -> LimitJson {
    LimitJson {
        limit: limit.limit,
        used: limit.used,
        partial: limit.headroom().is_none(),
        headroom: limit.headroom(),
        orders: limit.orders.iter().map(order).collect(),
    }
}

fn order(priced: &PricedOrder<'_>) -> OrderJson {
    OrderJson {
        delivery_date: priced.order.delivery,
        product: priced.order.product.to_string(),
        mwh: priced.order.mwh,
        price: priced.price.ok().and_then(amount),
        value: priced.value().and_then(amount),
        must_go: priced.must_go,
        reason: priced.price.err(),
        frees_nothing: priced.frees_nothing,
    }
}
