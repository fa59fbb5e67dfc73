//! A derivatives account: the risk of each product, less what its options are worth.

use super::{
    positions::{series, spreads},
    scan::loss_chart,
};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{ModelMargin, derivatives::DerivativesMargin},
    report::{
        page::*,
        pages::{
            common::{call_terms, less, operand},
            view::View,
        },
    },
};

/// Adds the model's sentence and panels to an account's page.
pub(super) fn add_panels(
    view: View<'_>,
    page: &mut Page,
    result: &AccountResult,
    margin: &DerivativesMargin,
) {
    let risk = margin.risk();
    page.lead = cells![dim("Requirement = risk "), money(risk)];
    page.lead
        .extend(less("option value", margin.net_liquidation_value(), risk));
    page.add_panel("products", Place::Below, "Products", products(view, margin));
    page.add_panel(
        "terms",
        Place::Below,
        "How it adds up",
        terms(view, result, margin),
    );
    let riskiest = margin
        .products
        .iter()
        .max_by(|(_, a), (_, b)| a.risk().total_cmp(&b.risk()));
    if let Some((&id, product)) = riskiest {
        let title = format!("Scenarios of {}", view.market().product_code(id));
        page.add_panel("scenarios", Place::Beside, title, loss_chart(product));
    }
    page.add_panel_if_filled("series", Place::Band, "Series", series(view, margin, None));
    page.add_panel_if_filled(
        "spreads",
        Place::Beside,
        "Spreads formed",
        spreads(view, margin, None),
    );
}

/// Each product that the account holds, with the parts of its risk.
fn products(view: View<'_>, margin: &DerivativesMargin) -> Table {
    let mut table = Table::list();
    table.add_column("product", "Product");
    table.add_column("scan_risk", "Scan risk").sum();
    table.add_column("calendar", "Calendar").sum();
    table.add_column("credit", "Credit").sum();
    table.add_column("minimum", "Minimum").extra();
    table.add_column("delivery", "Delivery").sum().extra();
    let risk = table.add_column("risk", "Risk").tracked().sum().handle();
    table.add_column("option_value", "Option value").sum();
    for (&id, product) in &margin.products {
        let cells = cells![
            view.market().product_code(id),
            money(product.scan_risk()),
            money(product.calendar_charge),
            money(product.spread_credit),
            money(product.short_option_minimum),
            money(product.delivery_charge),
            money(product.risk()),
            money(product.net_liquidation_value),
        ];
        table.add_row(id, cells, Link::Scan(margin.book.account, id));
    }
    table.largest_first(risk)
}

/// The steps from the products' risks to the call, and what the day settles in cash.
fn terms(view: View<'_>, result: &AccountResult, margin: &DerivativesMargin) -> Table {
    let risk = margin.risk();
    let option_value = margin.net_liquidation_value();
    let products = text::count(margin.products.len(), "product");
    let mut terms = Table::terms();
    terms.add_term(
        "risk",
        "Risk",
        cents(risk),
        format!("Σ over {products}"),
        None,
    );
    terms.add_term(
        "net liquidation value",
        "Net liquidation value",
        cents(option_value),
        "Σ units × price, over options",
        Link::Positions(result.id),
    );
    let from = format!(
        "max(0, {} − {})",
        text::cents(risk),
        operand(text::cents(option_value))
    );
    terms.add_result(
        "requirement",
        "Requirement",
        cents(margin.requirement().to_f64()),
        from,
        None,
    );
    call_terms(view, &mut terms, result);
    terms.add_term(
        "variation margin",
        "Variation margin",
        cents(margin.variation_margin),
        "the day's gain on futures; settled in cash",
        None,
    );
    terms.add_term(
        "premium",
        "Premium",
        cents(margin.premium),
        "owed for the day's options; settled in cash",
        None,
    );
    terms
}
