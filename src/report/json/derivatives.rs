//! `products`, and a derivatives account's part of `run` and `explain`.

use serde_json::{Value, json};

use super::{amount, list};
use crate::{
    engine::Case,
    models::derivatives::{
        account::Margin,
        var::{Estimator, price_scan},
    },
};

pub(crate) fn products(case: &Case) -> Value {
    let (snapshot, params) = (case.snapshot(), &case.params.derivatives);
    let estimator = Estimator::new(&case.market, params);
    let products = snapshot.product_ids().filter_map(|id| {
        let (terms, var, averages) =
            (snapshot[id].terms.on(case.market.day())?, estimator.today(id), estimator.averages(id));
        let (proposed, scan) = (var.map(|var| var.proposed(params)), price_scan(terms.price_scan, || var, params));
        Some(json!({
            "product": *snapshot[id].id,
            "class": terms.class,
            "var1": var.map(|var| var.var1),
            "var2": var.map(|var| var.var2),
            "var2_buffered": var.map(|var| var.buffered),
            "var2_average": averages.map(|averages| averages[0]),
            "var2_buffered_average": averages.map(|averages| averages[1]),
            "proposed": proposed,
            "price_scan": scan,
            "standing": var.zip(scan).map(|(var, scan)| ["above", "in_band", "below"][var.standing(scan) as usize]),
        }))
    });
    json!({ "products": list(products) })
}

pub(super) fn detail(margin: &Margin) -> Value {
    json!({
        "risk": amount(margin.risk()),
        "net_liquidation_value": amount(margin.net_liquidation_value()),
        "variation_margin": amount(margin.variation_margin),
        "premium": amount(margin.premium),
    })
}

pub(super) fn explain(margin: &Margin) -> Value {
    let (scan, snapshot) = (&margin.scan, &margin.scan.market.snapshot);
    let products = margin.products.iter().map(|(id, product)| {
        json!({
            "product": *snapshot[*id].id,
            "losses": product.losses.map(amount),
            "scan_risk": amount(product.scan_risk()),
            "calendar_charge": amount(product.calendar_charge),
            "spread_credit": amount(product.spread_credit),
            "short_option_minimum": amount(product.short_option_minimum),
            "delivery_charge": amount(product.delivery_charge),
            "risk": amount(product.risk()),
            "net_liquidation_value": amount(product.net_liquidation_value),
        })
    });
    let spreads = margin.spreads.iter().map(|spread| {
        let products = spread.rule.legs.map(|(id, _)| &*snapshot[id].id);
        json!({ "priority": spread.rule.priority, "products": products, "count": spread.count, "credits": spread.credits.map(amount) })
    });
    let positions = margin.book.positions.iter().map(|position| {
        let instrument = &snapshot[position.instrument];
        let series = instrument
            .option
            .and_then(|_| scan.options.get(position.instrument).ok());
        json!({
            "instrument": *instrument.id,
            "quantity": position.quantity,
            "price": position.price,
            "model_value": series.map(|series| series.value),
            "volatility": series.map(|series| series.volatility),
            "delta": scan.risk(position.instrument).ok().map(|risk| risk.delta),
        })
    });
    json!({ "products": list(products), "spreads": list(spreads), "positions": list(positions) })
}
