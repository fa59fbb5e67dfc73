//! Parts of a page find their counterparts by identity, whatever their wording or place.

use super::*;
use crate::domain::Origin;

fn pledge(line: u32) -> Identity {
    Identity::Pledge(Origin { file: 0, line })
}

/// Pledges that all read "EUR cash", by their line and value, with the largest first.
fn holdings(title: &str, pledges: &[(u32, f64)]) -> Page {
    let mut table = Table::list();
    table.add_column("asset", "Asset");
    let value = table.add_column("value", title).tracked().sum().handle();
    for (line, amount) in pledges {
        table.add_row(pledge(*line), cells!["EUR cash", money(*amount)], None);
    }
    let mut page = Page::new("Account", "");
    page.add_tile(
        "total",
        title,
        money(pledges.iter().map(|pledge| pledge.1).sum::<f64>()),
    );
    page.add_panel("holdings", Place::Below, title, table.largest_first(value));
    page
}

/// The numbers in the column that a comparison adds, and their total.
fn changes(page: &Page) -> (Vec<Option<f64>>, Option<f64>) {
    let table = page.main_table().unwrap();
    let column = table
        .columns
        .iter()
        .position(|column| column.title == "Change")
        .unwrap();
    let rows = table
        .rows
        .iter()
        .map(|row| row.cells[column].number())
        .collect();
    (
        rows,
        table.total(table.rows.iter()).unwrap()[column].number(),
    )
}

#[test]
fn rows_that_read_alike_are_each_compared_with_their_own() {
    let baseline = holdings("Value", &[(2, 500.0), (3, 200.0)]);
    let mut page = holdings("Value", &[(2, 500.0), (3, 900.0), (0, 100.0)]);
    page.compare(&baseline);
    assert_eq!(
        changes(&page),
        (vec![Some(700.0), None, Some(100.0)], Some(800.0))
    );
}

#[test]
fn changes_have_no_total_once_a_row_has_gone() {
    let mut page = holdings("Value", &[(2, 600.0)]);
    page.compare(&holdings("Value", &[(2, 500.0), (3, 200.0)]));
    assert_eq!(changes(&page), (vec![Some(100.0)], None));
}

#[test]
fn a_tile_a_panel_and_a_column_are_compared_under_another_title() {
    let mut page = holdings("Value (partial)", &[(2, 450.0)]);
    page.compare(&holdings("Value", &[(2, 500.0)]));
    assert_eq!(page.tiles[0].change.as_ref().unwrap().number(), Some(-50.0));
    assert_eq!(changes(&page).0, [Some(-50.0)]);
}

#[test]
fn what_is_pending_inherits_under_another_title() {
    let mut page = Page::new("Account", "");
    page.add_tile("total", "Sum", Value::Pending);
    page.add_panel("other", Place::Below, "Value", Body::Pending);
    page.add_panel("holdings", Place::Below, "Pledges", Body::Pending);
    page.inherit(&holdings("Value", &[(2, 500.0)]));
    assert_eq!(page.tiles[0].value.number(), Some(500.0));
    assert!(page.panels[0].body.is_pending());
    assert_eq!(page.panels[1].title, "Pledges · not current");
    assert_eq!(page.panels[1].body.as_table().unwrap().rows.len(), 1);
}

#[test]
fn a_csv_header_is_the_key_and_bars_stay_out() {
    let mut table = Table::list();
    table.add_column_for("member", key_of("Alder Bank"), "Alder");
    let loss = table.add_column("loss", "Loss in EUR").handle();
    table.add_row("only", cells!["A", money(1.5)], None);
    let table = table.with_bars(loss);
    let csv = crate::report::csv::comma_separated(&table).unwrap();
    assert_eq!(csv, b"alder_bank,loss\nA,1.5\n");
}

#[test]
fn repeats_are_told_apart_in_the_order_in_which_they_come() {
    let mut repeats = Repeats::default();
    let identities = [0, 2, 0, 0].map(|line| repeats.distinguish(pledge(line)));
    let repeat = |count| Identity::from((pledge(0), Identity::Ordinal(count)));
    assert_eq!(identities, [pledge(0), pledge(2), repeat(1), repeat(2)]);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "two rows are both Pledge")]
fn two_rows_with_one_identity_are_caught() {
    holdings("Value", &[(2, 500.0), (2, 200.0)]);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "two panels are both")]
fn two_panels_with_one_identity_are_caught() {
    holdings("Value", &[]).add_panel("holdings", Place::Below, "Other", Body::Pending);
}
