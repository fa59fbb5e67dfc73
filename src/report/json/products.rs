//! `products`.

use serde::Serialize;

use crate::{
    domain::*,
    doubts::weak_spread,
    engine::Case,
    models::derivatives::{Estimator, LegCorrelation, Standing, price_scan, product_terms},
    snapshot::SpreadRule,
};

#[derive(Serialize)]
pub(crate) struct ProductsJson<'a> {
    products: Vec<ProductVarJson<'a>>,
    spreads: Vec<SpreadJson<'a>>,
}

#[derive(Serialize)]
struct SpreadJson<'a> {
    priority: i32,
    products: [&'a str; 2],
    credit: f64,
    correlation: Option<f64>,
    stress_correlation: Option<f64>,
    stress_period: Option<(Day, Day)>,
    earned_credit: Option<f64>,
    weak: bool,
}

#[derive(Serialize)]
struct ProductVarJson<'a> {
    product: &'a str,
    class: Option<ProductClass>,
    var1: Option<f64>,
    var2: Option<f64>,
    var2_buffered: Option<f64>,
    var2_average: Option<f64>,
    var2_buffered_average: Option<f64>,
    proposed: Option<f64>,
    price_scan: Option<f64>,
    standing: Option<&'static str>,
}

pub(crate) fn products(case: &Case) -> ProductsJson<'_> {
    let ids = case.market().product_ids();
    ProductsJson {
        products: ids.filter_map(|id| product(case, id)).collect(),
        spreads: case
            .market()
            .spread_rules()
            .map(|rule| spread(case, rule))
            .collect(),
    }
}

fn spread<'a>(case: &'a Case, rule: &SpreadRule) -> SpreadJson<'a> {
    let market = case.market();
    let legs = LegCorrelation::new(&market.as_loaded(), &case.params().derivatives, rule);
    SpreadJson {
        priority: rule.priority,
        products: rule
            .legs
            .map(|(product, _)| &**market.product_code(product)),
        credit: rule.credit,
        correlation: legs.over_lookback,
        stress_correlation: legs.in_stress,
        stress_period: legs.stress_period,
        earned_credit: legs.earned_credit(),
        weak: weak_spread(market, case.params(), rule).is_some(),
    }
}

/// None before the product's first row.
fn product(case: &Case, id: ProductId) -> Option<ProductVarJson<'_>> {
    let params = &case.params().derivatives;
    let terms = product_terms(case.market(), params, id)?;
    let estimator = Estimator::new(case.market(), params);
    let var = estimator.today(id);
    let averages = estimator.averages(id);
    let scan = price_scan(terms.price_scan, || var, params);
    Some(ProductVarJson {
        product: case.market().product_code(id),
        class: terms.class,
        var1: var.map(|var| var.var1),
        var2: var.map(|var| var.var2),
        var2_buffered: var.map(|var| var.buffered),
        var2_average: averages.map(|averages| averages.var2),
        var2_buffered_average: averages.map(|averages| averages.buffered),
        proposed: var.map(|var| var.proposed(params)),
        price_scan: scan,
        standing: var.zip(scan).map(|(var, scan)| match var.standing(scan) {
            Standing::Above => "above",
            Standing::InBand => "in_band",
            Standing::Below => "below",
        }),
    })
}
