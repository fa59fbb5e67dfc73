//! The Derivatives screen: each product's VaR against its scan range.

use super::{
    credits::{CREDITS_TITLE, credits},
    product::{band, standing_cell},
};
use crate::{
    domain::*,
    models::derivatives::{Estimator, price_scan, product_terms},
    report::{
        page::*,
        pages::{
            common::{account_table, account_tiles, lacking, points},
            view::View,
        },
    },
};

/// The panel whose cursor chooses the product that is previewed.
const PRODUCTS: &str = "products";

/// The Derivatives screen. It needs products or derivatives accounts, and shows what it has.
pub(crate) fn page(view: View<'_>) -> Page {
    let has_products = view.market().product_ids().next().is_some();
    if !has_products && !view.market().has_model(Model::Derivatives) {
        return lacking(
            "Derivatives",
            "derivatives products",
            "the table products, and an account of the model derivatives",
        );
    }
    let accounts = view.run.of_model(Model::Derivatives);
    let mut page = Page::new("Derivatives", "derivatives");
    account_tiles(view, &mut page, accounts.clone());
    page.add_panel(PRODUCTS, Place::Below, "Products", products(view));
    page.add_panel_if_filled(
        "accounts",
        Place::Below,
        "Accounts",
        account_table(view, accounts),
    );
    if let Some(cursor) = view.row
        && let Some(Link::Product(id)) = page.preview_from(PRODUCTS, cursor)
    {
        let title = format!("VaR band of {}", view.market().product_code(id));
        page.add_panel("band", Place::Band, title, band(view, id));
    }
    page.add_panel_if_filled("credits", Place::Band, CREDITS_TITLE, credits(view));
    let notices = view.notices(&view.run.case.product_notices());
    page.add_panel_if_filled("notices", Place::Band, "Notices", notices);
    page
}

/// Each product that has terms on the day, with its VaR and its scan range.
pub(crate) fn products(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("product", "Product");
    table.add_column("name", "Name").extra();
    table.add_column("class", "Class").extra();
    table.add_column("one-day_var", "One-day VaR").extra();
    table.add_column("var", "VaR");
    table.add_column("buffered", "Buffered");
    table.add_column("average_var", "Average VaR").extra();
    table.add_column("proposed", "Proposed");
    table.add_column("scan_range", "Scan range").tracked();
    table.add_column("standing", "Standing").main();
    let market = view.market();
    let params = &view.run.case.params().derivatives;
    let estimator = Estimator::new(market, params);
    for id in market.product_ids() {
        let Some(terms) = product_terms(market, params, id) else {
            continue;
        };
        let var = estimator.today(id);
        let scan = price_scan(terms.price_scan, || var, params);
        let standing = match (var, scan) {
            (Some(var), Some(scan)) => standing_cell(var.standing(scan)),
            _ => Cell::from("no VaR").tone(Tone::Warn),
        };
        let cells = cells![
            market.product_code(id),
            terms.name.as_ref(),
            dim(terms.class.map(Word::word)),
            percent(var.map(|var| var.var1), 2),
            points(var.map(|var| var.var2)),
            points(var.map(|var| var.buffered)),
            points(estimator.averages(id).map(|averages| averages.var2)),
            points(var.map(|var| var.proposed(params))),
            points(scan),
            standing,
        ];
        table.add_row(id, cells, Link::Product(id));
    }
    table
}
