//! Keeping the report of a large house to a page that a browser opens at once.

use super::Form;
use crate::{
    domain::text,
    engine::Run,
    report::page::{Body, Page, Table, dim},
};

/// About so many rows of positions fit, for all accounts together.
const ROWS_IN_ALL: usize = 5000;
/// However many accounts there are, each keeps so many.
const FEWEST_ROWS: usize = 5;

/// The most rows of one list in an account's page; none if all fit. A workbook has room for all.
pub(super) fn most_rows(run: &Run, form: Form) -> Option<usize> {
    let books = run
        .accounts
        .iter()
        .filter_map(|result| result.book.as_ref());
    let positions: usize = books.map(|book| book.positions.len()).sum();
    let is_too_long = matches!(form, Form::Html) && positions > ROWS_IN_ALL;
    is_too_long.then(|| (ROWS_IN_ALL / run.accounts.len()).max(FEWEST_ROWS))
}

pub(super) fn shorten(page: &mut Page, most_rows: usize) {
    for panel in &mut page.panels {
        if let Body::Table(table) = &mut panel.body
            && table.is_list()
            && table.rows.len() > most_rows + 1
        {
            shorten_table(table, most_rows);
        }
    }
}

/// One row takes the place of those that go, with their sums, so the total stays what it was.
fn shorten_table(table: &mut Table, most_rows: usize) {
    let others = table.rows.split_off(most_rows);
    table.rows.shrink_to_fit();
    let blanks = || vec![Default::default(); table.columns.len()];
    let mut sums = table.total(others.iter()).unwrap_or_else(blanks);
    sums[0] = dim(format!("{} more", text::fixed(others.len() as f64, 0)));
    table.add_row("the other rows", sums, None);
    table.note.push(dim(
        " The member's statement, and this report as a workbook, have every row.",
    ));
}
