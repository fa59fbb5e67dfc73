//! A `derivatives` account's part of `run` and `explain`.

use serde::Serialize;

use crate::{
    domain::ProductId,
    market::Market,
    models::{
        book::Position,
        derivatives::{DerivativesMargin, ProductMargin, Scan},
    },
    report::amount::{Amount, amount},
};

/// An account's `detail` in `run`.
#[derive(Serialize)]
pub(crate) struct DerivativesDetail {
    risk: Amount,
    net_liquidation_value: Amount,
    variation_margin: Amount,
    premium: Amount,
}

/// The keys that `explain` adds.
#[derive(Serialize)]
pub(crate) struct DerivativesExplanation {
    products: Vec<ProductJson>,
    spreads: Vec<SpreadJson>,
    positions: Vec<PositionJson>,
}

/// One product, with its loss in each scenario.
#[derive(Serialize)]
struct ProductJson {
    product: String,
    losses: Vec<Amount>,
    scan_risk: Amount,
    calendar_charge: Amount,
    spread_credit: Amount,
    short_option_minimum: Amount,
    delivery_charge: Amount,
    risk: Amount,
    net_liquidation_value: Amount,
}

/// A spread that was formed, with the credit of each of its two products.
#[derive(Serialize)]
struct SpreadJson {
    priority: i32,
    products: [String; 2],
    count: f64,
    credits: [Amount; 2],
}

/// One series. Only an option has a model value and a volatility.
#[derive(Serialize)]
struct PositionJson {
    instrument: String,
    quantity: f64,
    price: f64,
    model_value: Option<f64>,
    volatility: Option<f64>,
    delta: Option<f64>,
}

pub(super) fn detail(margin: &DerivativesMargin) -> DerivativesDetail {
    DerivativesDetail {
        risk: amount(margin.risk()),
        net_liquidation_value: amount(margin.net_liquidation_value()),
        variation_margin: amount(margin.variation_margin),
        premium: amount(margin.premium),
    }
}

pub(super) fn explanation(margin: &DerivativesMargin) -> DerivativesExplanation {
    let market = margin.scan.market();
    let spreads = margin.spreads.iter().map(|spread| SpreadJson {
        priority: spread.rule.priority,
        products: spread
            .legs
            .map(|leg| market.product_code(leg.product).to_string()),
        count: spread.count,
        credits: spread.legs.map(|leg| amount(leg.credit)),
    });
    DerivativesExplanation {
        products: margin
            .products
            .iter()
            .map(|(id, own)| product(market, *id, own))
            .collect(),
        spreads: spreads.collect(),
        positions: margin
            .book
            .positions
            .iter()
            .map(|one| position(&margin.scan, one))
            .collect(),
    }
}

fn product(market: &Market, id: ProductId, margin: &ProductMargin) -> ProductJson {
    ProductJson {
        product: market.product_code(id).to_string(),
        losses: margin.losses.iter().map(amount).collect(),
        scan_risk: amount(margin.scan_risk()),
        calendar_charge: amount(margin.calendar_charge),
        spread_credit: amount(margin.spread_credit),
        short_option_minimum: amount(margin.short_option_minimum),
        delivery_charge: amount(margin.delivery_charge),
        risk: amount(margin.risk()),
        net_liquidation_value: amount(margin.net_liquidation_value),
    }
}

fn position(scan: &Scan, position: &Position) -> PositionJson {
    let series = scan.options.find(position.instrument);
    PositionJson {
        instrument: scan.market()[position.instrument].id.to_string(),
        quantity: position.quantity,
        price: position.price,
        model_value: series.map(|series| series.value),
        volatility: series.map(|series| series.volatility),
        delta: scan.risk(position.instrument).ok().map(|risk| risk.delta),
    }
}
