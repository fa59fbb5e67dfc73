//! Doubts about the credits that an account gets for spreads across products.

use std::sync::Arc;

use super::{
    exposure::Holdings,
    stake::{Claim, Holding},
};
use crate::{
    domain::*,
    market::Market,
    models::derivatives::{DerivativesMargin, LegCorrelation, ProductSpread, Scan},
    params::Params,
    snapshot::SpreadRule,
};

/// A claim on the legs of each spread that the account forms under a weak correlation.
pub(super) fn claims(scan: &Arc<Scan>, params: &Params, holdings: Holdings<'_>) -> Vec<Claim> {
    let market = scan.market();
    let is_scanned = market[holdings.account].model.segment() == Segment::Derivatives;
    let book = holdings.book.filter(|_| is_scanned);
    let Some(Ok(margin)) = book.map(|book| DerivativesMargin::new(scan, &Arc::new(book.clone())))
    else {
        return Vec::new();
    };
    let claims = margin.spreads.iter().filter_map(|spread| {
        let doubt = weak_spread(market, params, &spread.rule)?;
        Some(Claim::new(
            doubt,
            Holding::Row(spread.rule.origin),
            value_of_legs(scan, spread),
        ))
    });
    claims.collect()
}

/// None if the rule gives no credit, or its legs bear the credit out.
pub(crate) fn weak_spread(market: &Market, params: &Params, rule: &SpreadRule) -> Option<Doubt> {
    let correlation = LegCorrelation::new(&market.as_loaded(), &params.derivatives, rule);
    if rule.credit <= 0.0 || !correlation.is_weak(params.doubts.spread_correlation) {
        return None;
    }
    let [first, second] = rule.legs.map(|(product, _)| market.product_code(product));
    let evidence = match correlation.over_lookback.zip(correlation.in_stress) {
        Some((usual, stressed)) => format!(
            "their correlation is {}, and {} in stress",
            text::fixed(usual, 2),
            text::fixed(stressed, 2)
        ),
        None => "their prices are too few to show a correlation".into(),
    };
    let finding = format!(
        "{first} against {second} gets a credit of {}, but {evidence}",
        text::rate(rule.credit)
    );
    let doubt = Doubt::new(
        NoticeCode::WeakSpread,
        &format!("{first}/{second}"),
        market.day(),
        finding,
    );
    Some(doubt.about(Subject::Line(rule.origin)).standing())
}

/// Σ |delta in the spread × the underlying's price|, in the base currency.
fn value_of_legs(scan: &Scan, spread: &ProductSpread) -> f64 {
    let values = spread.legs.iter().filter_map(|leg| {
        let ranges = scan.ranges(leg.product).ok()?;
        let price = scan.market().close(ranges.terms.underlying)?;
        Some((spread.count * leg.ratio * price / ranges.rate).abs())
    });
    values.sum()
}
