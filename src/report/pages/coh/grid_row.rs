//! The formulas behind one row of an underlying's grid.

use super::{
    choice::choice_terms,
    figures::{currency_of, line_of, margin_of, row_name, steps_of},
    legs::legs,
    range::range_terms,
};
use crate::{
    domain::*,
    engine::Halt,
    models::coh::{CENTRE, ScanningRange, Underlying, UnderlyingMargin},
    report::{
        page::*,
        pages::{common::operand, view::View},
    },
};

/// The page of one row of a grid. Rows count from the top.
pub(crate) fn grid_row(
    view: View<'_>,
    account: AccountId,
    underlying: Underlying,
    row: usize,
) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let line = line_of(margin, underlying)?;
    let mut page = Page::new(
        format!("Row {}", row_name(row)),
        format!("coh.{}", line.group.group),
    );
    page.add_panel("row", Place::Below, "This row", row_terms(view, &line, row));
    page.add_panel(
        "range",
        Place::Below,
        "Range",
        range_terms(view, margin, &line),
    );
    page.add_panel(
        "choice",
        Place::Beside,
        "Chosen cell",
        choice_terms(margin, &line),
    );
    page.add_panel_if_filled(
        "positions",
        Place::Band,
        "Positions",
        legs(view, margin, &line),
    );
    Ok(page)
}

/// The steps from a row's move to its profit or loss.
fn row_terms(view: View<'_>, line: &UnderlyingMargin<'_>, row: usize) -> Table {
    let range = &line.exposure.range;
    let holding = line.exposure.holding;
    let mut terms = Table::terms();

    let steps = steps_of(row);
    let reach = if steps > 0.0 {
        range.move_up
    } else {
        range.move_down
    };
    let from = format!(
        "{} × {} ÷ {CENTRE}",
        text::rate(reach),
        operand(text::number(steps))
    );
    terms.add_term(
        "move",
        "Move",
        percent(range.row_move(row), 4).signed(),
        from,
        None,
    );

    add_price_terms(&mut terms, range, row);

    let from = if holding.linear {
        format!(
            "{} × ({} − {})",
            text::number(holding.units),
            text::number(range.row_price(row)),
            text::number(range.price)
        )
    } else {
        "each position repriced at the row price; the worst of the five columns".into()
    };
    terms.add_result(
        "profit and loss",
        "Profit and loss",
        cents(line.exposure.worst_in_row(row)),
        format!("{from}, in {}", currency_of(view, line.underlying())),
        None,
    );
    terms
}

/// Adds a row's price, and before that the yield that a bond's is from.
fn add_price_terms(terms: &mut Table, range: &ScanningRange, row: usize) {
    let row_price = fixed(range.row_price(row), 6);
    let Some(yields) = &range.yields else {
        let from = format!("{} × (1 + move)", text::number(range.price));
        terms.add_term("row price", "Row price", row_price, from, None);
        return;
    };
    terms.add_term(
        "row yield",
        "Row yield",
        percent(yields.moved_yield(range.row_move(row)), 5),
        format!(
            "{} + move × {}",
            text::rate(yields.yield_rate),
            text::rate(yields.scale)
        ),
        Link::parameter("coh.fixed_income.yield_floor"),
    );
    terms.add_term(
        "row price",
        "Row price",
        row_price,
        "the clean price at that yield",
        None,
    );
}
