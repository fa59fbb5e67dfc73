//! Tables as CSV or tab-separated text: plain numbers, rates as fractions, and text that stays text.

use super::page::{Cell, Row, Table, Value};

/// A spreadsheet runs a cell that starts with one of these.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// What stands between two fields.
#[derive(Clone, Copy)]
pub(crate) enum Separator {
    /// For a file.
    Comma,
    /// For the clipboard, from which a spreadsheet takes it as cells.
    Tab,
}

/// All of a table, as a CSV file holds it.
pub(crate) fn comma_separated(table: &Table) -> csv::Result<Vec<u8>> {
    separated(table, &table.rows, Separator::Comma)
}

/// The keys of a table's columns, and under them some of its rows.
pub(crate) fn separated<'a>(
    table: &Table,
    rows: impl IntoIterator<Item = &'a Row>,
    separator: Separator,
) -> csv::Result<Vec<u8>> {
    let delimiter = match separator {
        Separator::Comma => b',',
        Separator::Tab => b'\t',
    };
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .from_writer(Vec::new());
    let columns = table.written_columns();
    let keys = columns
        .iter()
        .filter_map(|column| table.columns[*column].key.as_deref());
    writer.write_record(keys.map(guard))?;
    for row in rows {
        writer.write_record(columns.iter().map(|column| field(&row.cells[*column])))?;
    }
    writer
        .into_inner()
        .map_err(|error| error.into_error().into())
}

fn field(cell: &Cell) -> String {
    if let Value::HeldBack(amount) = cell.value {
        return amount.to_string();
    }
    match cell.exported() {
        Some(number) => number.to_string(),
        None => guard(&cell.text(true)),
    }
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub(crate) fn guard(text: &str) -> String {
    if text.trim_start().starts_with(FORMULA_STARTS) {
        format!("'{text}")
    } else {
        text.into()
    }
}
