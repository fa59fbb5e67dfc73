//! Reading one file, by whichever path suits its form.

use std::{
    io::Read,
    panic::{AssertUnwindSafe, catch_unwind},
};

use flate2::read::MultiGzDecoder;

use super::{
    Conventions, Frame, clean_csv, header, layout, names::NameParts, parquet, sheet::NamedSheet,
    sheets, text, workbook,
};
use crate::{
    domain::{Currency, Notice, NoticeCode},
    snapshot::{
        Folder, Problem, limits,
        schema::{ColumnSchema, TableSchema},
    },
};

pub(crate) const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";
/// How a Parquet file starts and ends.
const PARQUET_SIGNATURE: &[u8] = b"PAR1";
/// How an `.xlsx` workbook starts, which is a zip archive.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How an `.xls` workbook starts, and an encrypted `.xlsx`.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// A larger file is not read an extra time only to see whether it is of its table.
const LARGEST_NAMESAKE_BYTES: u64 = 5_000_000;

/// One file on its way into one table.
#[derive(Clone, Copy)]
pub(crate) struct FileSource<'a> {
    pub folder: &'a Folder,
    pub name: &'a str,
    /// Its place among the snapshot's files.
    pub index: u32,
    pub table: &'static TableSchema,
    pub conventions: Conventions,
    /// The base currency of the snapshot.
    pub base: Currency,
    /// Values for all rows, each with the title of its column. A column of the file wins over them.
    pub given: &'a [(String, String)],
    /// It is on its way in through `import`, whose flags can say what it means.
    pub is_import: bool,
    /// Only the first sheet of the table is read, and no sheet that continues it.
    pub is_first_sheet_only: bool,
}

impl<'a> FileSource<'a> {
    /// The given values that are of a column of the table.
    pub fn given_columns(self) -> impl Iterator<Item = (&'static ColumnSchema, &'a str)> {
        self.given.iter().filter_map(move |(title, value)| {
            let found = header::meaning(self.table.name, title)?;
            Some((&self.table.columns[found.column], value.as_str()))
        })
    }

    /// A notice that makes the table's accounts doubtful, and that stops an import. `part` names a column or a sheet.
    pub fn doubt(self, code: NoticeCode, part: &str, message: String) -> Notice {
        Notice::new(code, message)
            .doubting(&format!("{}: {part}", self.name), Some(self.table.name))
    }

    /// How the user can say what a column is.
    pub fn remedy(self, title: &str, role: Option<&str>) -> String {
        let flag = |role: &str| map_flag(role, title);
        match (self.is_import, role) {
            (true, Some(role)) => format!(
                "{} reads it, and {} leaves it out",
                flag(role),
                flag(header::IGNORE)
            ),
            (true, None) => format!("{} reads the file all the same", flag(header::IGNORE)),
            (false, Some(role)) => format!("to use it, call it `{role}`"),
            (false, None) => "`margindesk import` can read such a file".into(),
        }
    }

    pub fn with_conventions(self, conventions: Conventions) -> Self {
        Self {
            conventions,
            ..self
        }
    }
}

/// `--map side=Action`, in quotes where a shell needs them.
pub(crate) fn map_flag(role: &str, title: &str) -> String {
    if title
        .chars()
        .all(|letter| letter.is_alphanumeric() || letter == '_')
    {
        format!("--map {role}={title}")
    } else {
        format!("--map \"{role}={title}\"")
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
    let name = NameParts::new(source.name);
    if name.ending == "parquet" {
        return Ok(parquet::read(source, notices, sink)?);
    }
    if csv_path == CsvPath::Fast
        && name.ending != "xlsx"
        && !name.is_compressed
        && let Some(csv) = clean_csv::CleanCsv::open(source)?
    {
        return csv.stream(sink);
    }
    let all = sheets(source.folder, source.name, source.conventions)?;
    for (position, sheet) in (0..).zip(sheets::of_table(source, all, notices)?) {
        // Each further sheet counts as a file of its own, since its rows are numbered anew.
        let name = sheets::name_with_sheet(source.name, &sheet.name);
        let source = match position {
            0 => source,
            _ => FileSource {
                name: &name,
                index: source.index + position,
                ..source
            },
        };
        sink(
            sheets::to_frame(source, &sheet.cells, notices)?
                .into_iter()
                .collect(),
        );
    }
    Ok(())
}

/// What the header of a small text file or workbook lacks; none if it is complete, or cannot be read at all.
pub(super) fn lacking_columns(source: FileSource<'_>) -> Option<String> {
    if source.folder.open(source.name).ok()?.size > LARGEST_NAMESAKE_BYTES {
        return None;
    }
    let all = guarded(source.name, || {
        sheets(source.folder, source.name, source.conventions)
    })
    .ok()?;
    let headers = all
        .iter()
        .filter_map(|sheet| layout::find_header(source, &sheet.cells));
    let best = headers.min_by_key(|found| found.header.missing().len())?;
    best.header
        .check(source.name, 0)
        .err()
        .filter(|_| !best.header.is_complete())
        .map(|problem| problem.message)
}

/// A workbook's sheets, or any other file as one sheet. The contents tell which, not the name.
pub(crate) fn sheets(
    folder: &Folder,
    file: &str,
    conventions: Conventions,
) -> Result<Vec<NamedSheet>, Problem> {
    let mut bytes = folder.read(file)?;
    if bytes.starts_with(GZIP_SIGNATURE) {
        bytes = unzipped(file, &bytes)?;
    }
    let cells = if bytes.starts_with(ZIP_SIGNATURE) {
        return workbook::to_sheets(file, &bytes);
    } else if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        let message = "is an old or a password-protected workbook; save it as a plain .xlsx";
        return Err(Problem::new(file, message));
    } else if bytes.starts_with(PARQUET_SIGNATURE) && bytes.ends_with(PARQUET_SIGNATURE) {
        parquet::to_sheet(folder, file)?
    } else {
        text::to_sheet(file, &bytes, conventions.encoding)?
    };
    Ok(vec![NamedSheet {
        name: String::new(),
        cells,
        is_hidden: false,
    }])
}

/// Every member of the file is read, and checked against its sum.
pub(crate) fn unzipped(file: &str, bytes: &[u8]) -> Result<Vec<u8>, Problem> {
    let mut unpacked = Vec::new();
    MultiGzDecoder::new(bytes)
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut unpacked)
        .map_err(|error| Problem::new(file, format!("cannot be unpacked: {error}")))?;
    if unpacked.len() as u64 > limits::FILE_BYTES {
        return Err(Problem::new(
            file,
            limits::beyond("bytes in an unpacked file", limits::FILE_BYTES),
        ));
    }
    Ok(unpacked)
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
