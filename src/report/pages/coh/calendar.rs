//! The calendar charge, on futures that are long in one expiry and short in another.

use super::figures::margin_of;
use crate::{
    domain::*,
    engine::Halt,
    models::coh::{CalendarSpread, ChargeBasis, CohMargin},
    report::{
        page::*,
        pages::{
            common::{conversion, points},
            view::View,
        },
    },
};

/// The page of an account's calendar charge.
pub(crate) fn calendar_spreads(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let mut page = Page::new("Calendar charge", "derivatives.calendar_share");
    page.add_tile("charge", "Charge", cents(margin.calendar_charge()));
    page.lead = cells![dim(formula(
        "Charge = min(Σ long, Σ short units by expiry) × the charge per unit"
    ))];
    page.add_panel(
        "charges",
        Place::Below,
        "Spreads",
        charges(view, account, margin),
    );
    page.add_panel(
        "futures",
        Place::Below,
        "Futures",
        futures(view, account, margin),
    );
    Ok(page)
}

/// The charge on each spread, which leads to its product, or without one to its grid.
fn charges(view: View<'_>, account: AccountId, margin: &CohMargin) -> Table {
    let mut table = Table::list();
    table.add_column("product", "Product");
    table.add_column("long", "Long");
    table.add_column("short", "Short");
    table.add_column("per_unit", "Per unit");
    table.add_column("charge", "Charge").tracked().sum();
    table.add_column("from", "Per unit is").wraps();
    let mut repeats = Repeats::default();
    for spread in &margin.calendar_spreads {
        let cells = cells![
            name(view, spread),
            quantity(spread.long_units),
            quantity(spread.short_units),
            points(spread.unit_charge.points),
            cents(spread.charge()),
            dim(basis_in_words(view, spread)),
        ];
        let link = match (spread.product, spread.unit_charge.basis) {
            (None, _) | (_, ChargeBasis::Grid(_)) => Link::Grid(account, spread.underlying),
            (Some(product), _) => Link::Product(product),
        };
        table.add_row(repeats.distinguish(spread.underlying), cells, link);
    }
    table
}

/// A spread goes by its product, or else by what its futures are on.
fn name(view: View<'_>, spread: &CalendarSpread) -> Name {
    match spread.product {
        Some(product) => view.market().product_code(product).clone(),
        None => spread.underlying.id(view.market()),
    }
}

fn basis_in_words(view: View<'_>, spread: &CalendarSpread) -> String {
    let share = text::rate(view.run.case.params().derivatives.calendar_share);
    let basis = match spread.unit_charge.basis {
        ChargeBasis::Product => "the product's own".into(),
        ChargeBasis::ScanRange(range) => {
            format!("{share} of the scan range {}", text::number(range))
        }
        ChargeBasis::Grid(range) => format!("{share} of the grid's move {}", text::number(range)),
    };
    basis + &spread.spreads.pairs_in_words() + &conversion(spread.unit_charge.rate)
}

/// The positions that the spreads are made of.
fn futures(view: View<'_>, account: AccountId, margin: &CohMargin) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("product", "Product");
    table.add_column("expiry", "Expiry");
    table.add_column("quantity", "Quantity");
    table.add_column("units", "Units").main();
    let book = &margin.portfolio.book;
    for spread in &margin.calendar_spreads {
        for position in spread.futures.iter().filter_map(|id| book.find(*id)) {
            let id = position.instrument;
            let instrument = &view.market()[id];
            let cells = cells![
                &instrument.id,
                name(view, spread),
                instrument.expiry,
                quantity(position.quantity),
                quantity(position.units),
            ];
            table.add_row(id, cells, Link::Position(account, id));
        }
    }
    table
}
