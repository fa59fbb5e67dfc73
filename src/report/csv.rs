//! Tables as CSV or tab-separated text: plain numbers, rates as fractions, and text that stays text.

use super::page::{Cell, Row, Table};
use crate::domain::text::printable;

pub(crate) fn write<'a>(
    table: &Table,
    rows: impl Iterator<Item = &'a Row>,
    separator: u8,
) -> Result<Vec<u8>, String> {
    let columns = table.written_columns();
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .from_writer(Vec::new());
    let header = columns.iter().map(|at| {
        guard(
            &printable(&table.columns[*at].title)
                .to_lowercase()
                .replace(' ', "_"),
        )
    });
    writer
        .write_record(header)
        .map_err(|error| error.to_string())?;
    for row in rows {
        writer
            .write_record(columns.iter().map(|at| field(&row.cells[*at])))
            .map_err(|error| error.to_string())?;
    }
    writer.into_inner().map_err(|error| error.to_string())
}

fn field(cell: &Cell) -> String {
    cell.exported()
        .map_or_else(|| guard(&cell.text(true)), |number| number.to_string())
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
pub(crate) fn guard(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.into()
    }
}
