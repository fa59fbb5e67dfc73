//! Doubts about the parameters that stand in for a product's row.

use crate::{
    domain::*,
    market::Market,
    models::derivatives::{PublishedTerm, product_terms, unknown_expiry},
    params::DerivativesParams,
};

pub(super) fn doubts(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
) -> Vec<Doubt> {
    let code = market.product_code(product);
    let overtaken = PublishedTerm::ALL
        .iter()
        .filter_map(|term| overtaken_decision(market, params, product, *term));
    let mistyped = unknown_expiry(market, params, product).map(|notice| {
        let finding = format!("{code}: {}", notice.message);
        Doubt::new(notice.code, code, market.day(), finding).standing()
    });
    overtaken.chain(mistyped).collect()
}

/// A decision holds until it ends, even against a later row of `products` that asks for more.
fn overtaken_decision(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
    term: PublishedTerm,
) -> Option<Doubt> {
    let valid_from = market.product_row_day(product)?;
    let published = term.of(market.product_row(product)?)?;
    let in_force = term.of(&product_terms(market, params, product)?)?;
    if in_force >= published {
        return None;
    }
    let code = market.product_code(product);
    let decision = market.decision_behind(&term.key(code).ok()?)?;
    if decision.effective >= valid_from {
        return None;
    }
    let finding = format!(
        "{code}: decision {} keeps its {term} at {}, although its row from {valid_from} has {}",
        decision.number,
        text::number(in_force),
        text::number(published)
    );
    Some(Doubt::new(
        NoticeCode::OvertakenDecision,
        code,
        valid_from,
        finding,
    ))
}
