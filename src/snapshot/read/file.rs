//! Reading one file, by whichever path suits its form.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{
    Conventions, Frame, clean_csv, header, layout,
    names::NameParts,
    parquet,
    sheet::{NamedSheet, RawSheet},
    text,
    wide::DatedSheet,
    workbook,
};
use crate::{
    domain::Notice,
    snapshot::{Folder, Problem, schema::TableSchema},
};

/// How an `.xlsx` workbook starts, which is a zip archive.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How an `.xls` workbook starts, and an encrypted `.xlsx`.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// One file on its way into one table.
#[derive(Clone, Copy)]
pub(crate) struct FileSource<'a> {
    pub folder: &'a Folder,
    pub name: &'a str,
    /// Its place among the snapshot's files.
    pub index: u32,
    pub table: &'static TableSchema,
    pub conventions: Conventions,
}

impl FileSource<'_> {
    pub fn with_conventions(self, conventions: Conventions) -> Self {
        Self {
            conventions,
            ..self
        }
    }
}

/// Why a file was not read to its end.
pub(super) enum ReadStop {
    /// It looked like clean CSV, and was not.
    NotClean,
    Refused(Problem),
}

impl From<Problem> for ReadStop {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}

/// How a text file is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CsvPath {
    /// Streamed if it looks clean.
    Fast,
    /// Cell by cell, however it looks.
    Careful,
}

/// Takes a few frames at a time, in file order.
pub(super) type FrameSink<'a> = &'a mut dyn FnMut(Vec<Frame>);

pub(super) fn read(
    source: FileSource<'_>,
    csv_path: CsvPath,
    notices: &mut Vec<Notice>,
    sink: FrameSink<'_>,
) -> Result<(), ReadStop> {
    let ending = NameParts::new(source.name).ending;
    if ending == "parquet" {
        return Ok(parquet::read(source, notices, sink)?);
    }
    if csv_path == CsvPath::Fast
        && ending != "xlsx"
        && let Some(csv) = clean_csv::CleanCsv::open(source, notices)?
    {
        return csv.stream(sink);
    }
    let sheet = table_sheet(source)?;
    let frame = match as_wide(source.table, &sheet) {
        Some(dated) if !is_long(source.table, &sheet) => dated.wide_to_frame(source, notices)?,
        _ => layout::to_frame(source, &sheet, notices)?,
    };
    sink(frame.into_iter().collect());
    Ok(())
}

/// The sheet that is named after the table, else the only one that fits it, else the first.
fn table_sheet(source: FileSource<'_>) -> Result<RawSheet, Problem> {
    let table = source.table;
    let mut sheets = sheets(source.name, &source.folder.read(source.name)?)?;
    let named = sheets
        .iter()
        .position(|sheet| header::normalise(&sheet.name) == table.name);
    let position = match named {
        Some(position) => position,
        None if sheets.is_empty() => return Ok(RawSheet::default()),
        None if sheets.len() == 1 => 0,
        None => fitting_sheet(source, &sheets)?.unwrap_or(0),
    };
    Ok(sheets.swap_remove(position).cells)
}

/// The position of the sheet that has the table's columns. Two such sheets are refused.
fn fitting_sheet(source: FileSource<'_>, sheets: &[NamedSheet]) -> Result<Option<usize>, Problem> {
    let table = source.table;
    let mut fitting = (0..sheets.len()).filter(|position| {
        let sheet = &sheets[*position].cells;
        is_long(table, sheet) || as_wide(table, sheet).is_some()
    });
    let first = fitting.next();
    if let (Some(first), Some(second)) = (first, fitting.next()) {
        let message = format!(
            "the sheets `{}` and `{}` could both be the table; call one `{}`, or save each as a file",
            sheets[first].name, sheets[second].name, table.name
        );
        return Err(Problem::new(source.name, message));
    }
    Ok(first)
}

/// Whether the sheet has a header with all the columns that the table needs.
fn is_long(table: &'static TableSchema, sheet: &RawSheet) -> bool {
    layout::find_header(table, sheet).is_some_and(|found| found.header.is_complete())
}

/// The sheet as one with a column for each instrument or currency, if it is one and the table allows that.
pub(super) fn as_wide<'a>(table: &TableSchema, sheet: &'a RawSheet) -> Option<DatedSheet<'a>> {
    if !table.may_be_wide() {
        return None;
    }
    DatedSheet::find(sheet).filter(|dated| !dated.wide_series().is_empty())
}

/// A workbook's sheets, or a text file as one sheet. The contents tell which, not the name.
pub(crate) fn sheets(file: &str, bytes: &[u8]) -> Result<Vec<NamedSheet>, Problem> {
    if bytes.starts_with(ZIP_SIGNATURE) {
        workbook::to_sheets(file, bytes)
    } else if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        let message = "is an old or a password-protected workbook; save it as a plain .xlsx";
        Err(Problem::new(file, message))
    } else {
        let name = String::new();
        let cells = text::to_sheet(file, bytes)?;
        Ok(vec![NamedSheet { name, cells }])
    }
}

/// Libraries for binary formats panic on some damaged files; to the user that is a damaged file.
pub(crate) fn guarded<T, E: From<Problem>>(
    file: &str,
    read: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| {
        let message = "is damaged, or uses a feature of its format that is not supported";
        Err(Problem::new(file, message).into())
    })
}
