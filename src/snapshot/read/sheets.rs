//! Which sheets of a workbook hold a table, and what there is to say about the others.

use std::{collections::BTreeSet, mem::discriminant};

use super::{
    FileSource, Frame, header, layout,
    sheet::{NamedSheet, RawCell, RawSheet},
    wide::DatedSheet,
};
use crate::{
    domain::{Notice, NoticeCode, text},
    snapshot::Problem,
};

/// A sheet with so many rows may have been full: it is the limit of the old format.
const FULL_SHEET_ROWS: usize = 65_000;
/// What may follow the name of a sheet in that of its continuation, besides a small number.
const CONTINUATION_WORDS: [&str; 6] = [
    "cont",
    "contd",
    "continued",
    "forts",
    "fortsetzung",
    "suite",
];

/// The sheet that is named after the table, else the only visible one that fits it, else the first; and those that continue it.
pub(super) fn of_table(
    source: FileSource<'_>,
    mut sheets: Vec<NamedSheet>,
    notices: &mut Vec<Notice>,
) -> Result<Vec<NamedSheet>, Problem> {
    if sheets.is_empty() {
        return Ok(vec![NamedSheet {
            name: String::new(),
            cells: RawSheet::default(),
            is_hidden: false,
        }]);
    }
    let is_named = |sheet: &NamedSheet| header::normalise(&sheet.name) == source.table.name;
    let named = sheets.iter().position(is_named);
    let position = named
        .or_else(|| first_fitting(source, &sheets))
        .unwrap_or(0);
    let mut taken = vec![sheets.remove(position)];
    let mut unread = Vec::new();
    for sheet in sheets {
        let first = &taken[0];
        let does_fit = fits(source, &sheet.cells);
        if does_fit && !source.is_first_sheet_only && continues(first, &sheet) {
            taken.push(sheet);
        } else if does_fit && named.is_none() && !sheet.is_hidden {
            let message = format!(
                "the sheets `{}` and `{}` could both be the table; call one `{}`, or save each as a file",
                first.name, sheet.name, source.table.name
            );
            return Err(Problem::new(source.name, message));
        } else if does_fit || has_rows_like(&first.cells, &sheet.cells) {
            let hidden = if sheet.is_hidden { "hidden " } else { "" };
            let message = format!(
                "{}: the {hidden}sheet `{}` looks like more of the table, but only `{}` is read; to use it, save it as a file of its own",
                source.name, sheet.name, first.name
            );
            notices.push(source.doubt(NoticeCode::UnreadEvidence, &sheet.name, message));
        } else {
            unread.push(sheet.name);
        }
    }
    notices.extend(unread_sheets(source.name, &unread));
    Ok(taken)
}

fn first_fitting(source: FileSource<'_>, sheets: &[NamedSheet]) -> Option<usize> {
    if sheets.len() == 1 {
        return None;
    }
    let fitting = (0..sheets.len()).filter(|position| fits(source, &sheets[*position].cells));
    fitting.min_by_key(|position| sheets[*position].is_hidden)
}

pub(crate) fn unread_sheets(file: &str, names: &[String]) -> Option<Notice> {
    let sheets = text::count(names.len(), "sheet");
    let message = format!("{file}: {sheets} not used: {}", names.join(", "));
    (!names.is_empty()).then(|| Notice::new(NoticeCode::UnusedColumn, message))
}

/// `trades.xlsx [Trades (2)]`
pub(crate) fn name_with_sheet(file: &str, sheet: &str) -> String {
    format!("{file} [{sheet}]")
}

/// Whether a sheet goes on where another ends, under its titles.
///
/// Excel also names the copy of a sheet `Trades (2)`, so one that repeats the ids and dates of a row is not taken for that.
pub(crate) fn continues(first: &NamedSheet, next: &NamedSheet) -> bool {
    let suffix = next.name.strip_prefix(&first.name).map(header::folded);
    let is_named_so = suffix.is_some_and(|suffix| {
        suffix.parse::<u8>().is_ok() || CONTINUATION_WORDS.contains(&suffix.as_str())
    });
    let has_titles = (0..first.cells.height().min(layout::TITLE_ROWS))
        .any(|row| first.cells.row(row).eq(next.cells.row(0)));
    if next.is_hidden || !has_titles {
        return false;
    }
    first.cells.height() >= FULL_SHEET_ROWS
        || (is_named_so && row_keys(&first.cells).is_disjoint(&row_keys(&next.cells)))
}

/// What is not a number in each row that has one.
fn row_keys(sheet: &RawSheet) -> BTreeSet<Vec<String>> {
    let is_number = |cell: &RawCell<'_>| matches!(cell, RawCell::Number(_) | RawCell::Percent(_));
    let rows = (0..sheet.height()).filter(|row| sheet.row(*row).any(|cell| is_number(&cell)));
    rows.map(|row| {
        sheet
            .row(row)
            .filter(|cell| !is_number(cell))
            .map(|cell| cell.to_string())
            .collect()
    })
    .collect()
}

/// Whether a sheet without titles starts with a row of the shape that another ends with.
pub(crate) fn has_rows_like(table: &RawSheet, other: &RawSheet) -> bool {
    let Some(last) = table.height().checked_sub(1) else {
        return false;
    };
    let has_figures = other
        .row(0)
        .any(|cell| cell.text().is_none() && !cell.is_blank());
    let shape = |sheet: &RawSheet, row: usize| -> Vec<_> {
        sheet
            .row(row)
            .map(|cell| discriminant(&cell.without_text()))
            .collect()
    };
    other.width(0) > 1 && has_figures && shape(table, last) == shape(other, 0)
}

pub(super) fn fits(source: FileSource<'_>, sheet: &RawSheet) -> bool {
    is_long(source, sheet) || as_wide(source, sheet).is_some()
}

/// None for a sheet with nothing in it.
pub(super) fn to_frame(
    source: FileSource<'_>,
    sheet: &RawSheet,
    notices: &mut Vec<Notice>,
) -> Result<Option<Frame>, Problem> {
    match as_wide(source, sheet) {
        Some(dated) if !is_long(source, sheet) => dated
            .to_long(source, &dated.named_series(), notices)?
            .to_frame(source, notices),
        _ => layout::to_frame(source, sheet, notices),
    }
}

/// Whether the sheet has a header with all the columns that the table needs.
fn is_long(source: FileSource<'_>, sheet: &RawSheet) -> bool {
    layout::find_header(source, sheet).is_some_and(|found| found.header.is_complete())
}

/// The sheet as one with columns for each instrument or currency, if it is one and the table allows that.
fn as_wide<'a>(source: FileSource<'_>, sheet: &'a RawSheet) -> Option<DatedSheet<'a>> {
    if !source.table.may_be_wide() {
        return None;
    }
    DatedSheet::find(sheet).filter(|dated| !dated.named_series().is_empty())
}
