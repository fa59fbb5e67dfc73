//! The one reader behind every table: files in any form → checked polars frames.
//!
//! Parquet and clean CSV stream through polars. Any other file becomes a [`sheet::Sheet`] of raw cells, whose header,
//! decimal mark and date order are worked out before a cell is read. All of them end in [`convert`].

mod clean_csv;
pub(super) mod conventions;
pub(super) mod convert;
pub(super) mod date;
mod frame;
pub(super) mod header;
pub(super) mod layout;
mod native;
pub(super) mod number;
mod parquet;
pub(super) mod sheet;
pub(super) mod strays;
pub(super) mod text;
pub(super) mod wide;
mod workbook;

use std::{collections::BTreeMap, panic::AssertUnwindSafe};

pub(crate) use conventions::Conventions;
pub(super) use frame::{Frame, Row};

use self::{sheet::Sheet, wide::DatedSheet};
use super::{Folder, Problem, Problems, schema::Table};
use crate::domain::{Day, Notice, NoticeCode, Origin, Subject};

/// What was read from one file.
#[derive(Clone, Debug)]
pub(crate) struct FileInfo {
    pub name: String,
    pub table: &'static str,
    pub rows: usize,
    /// The first and last day that its rows are about.
    pub span: Option<(Day, Day)>,
}

/// One file on its way into one table.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub folder: &'a Folder,
    pub name: &'a str,
    pub index: u32,
    pub table: &'static Table,
    pub conventions: Conventions,
}

/// Why a file was not read to its end.
pub(super) enum Stop {
    /// It looked like clean CSV, and was not.
    NotClean,
    Refused(Problem),
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}

/// Takes a few frames at a time, in file order.
type Sink<'a> = &'a mut dyn FnMut(Vec<Frame>);

#[derive(Clone)]
pub(super) struct Reader<'a> {
    folder: &'a Folder,
    names: Vec<String>,
    conventions: BTreeMap<String, Conventions>,
    pub files: Vec<FileInfo>,
    pub problems: Problems,
    pub notices: Vec<Notice>,
    /// A hash of each table's rows, whatever their form and order.
    pub digests: BTreeMap<&'static str, u64>,
    /// Tables with a file that could not be read at all. References to them are not checked.
    broken: Vec<&'static str>,
}

impl<'a> Reader<'a> {
    pub fn new(
        folder: &'a Folder,
        names: Vec<String>,
        conventions: BTreeMap<String, Conventions>,
    ) -> Self {
        let (files, problems, notices, digests, broken) = Default::default();
        let mut reader = Self {
            folder,
            names,
            conventions,
            files,
            problems,
            notices,
            digests,
            broken,
        };
        reader.question_stray_files();
        reader
    }

    pub fn has(&self, table: &Table) -> bool {
        self.names.iter().any(|name| belongs_to(name, table))
    }

    pub fn place(&self, origin: Origin) -> String {
        super::problem::place(&self.files[origin.file as usize].name, origin.line)
    }

    pub fn is_broken(&self, table: &Table) -> bool {
        self.broken.contains(&table.name)
    }

    /// Calls `visit` with every row of a table.
    pub fn rows(&mut self, table: &'static Table, mut visit: impl FnMut(&mut Row<'_>)) {
        for frame in self.fold(table, Vec::new, |frames, wave| frames.extend(wave)) {
            let digest = self.digests.entry(table.name).or_default();
            *digest = digest.wrapping_add(frame.digest());
            if let Some(origin) = frame.first_blank("side") {
                let message = format!(
                    "{}: no side, though other rows have one; the quantity's own sign holds",
                    self.place(origin)
                );
                self.notices
                    .push(Notice::new(NoticeCode::BlankSide, message).about(Subject::Line(origin)));
            }
            frame.for_each(&mut self.problems, &mut visit);
        }
    }

    /// Streams a table into a state, which is started afresh if a file that looked clean turns out not to be.
    pub fn fold<S>(
        &mut self,
        table: &'static Table,
        start: impl Fn() -> S,
        mut step: impl FnMut(&mut S, Vec<Frame>),
    ) -> S {
        let names: Vec<String> = self
            .names
            .iter()
            .filter(|name| belongs_to(name, table))
            .cloned()
            .collect();
        let before = (self.files.len(), self.problems.clone(), self.notices.len());
        for trust_csv in [true, false] {
            let mut state = start();
            if names.iter().all(|name| {
                self.read_file(name, table, trust_csv, &mut |wave| step(&mut state, wave))
            }) {
                return state;
            }
            self.files.truncate(before.0);
            self.problems = before.1.clone();
            self.notices.truncate(before.2);
        }
        start()
    }

    /// False if the file has to be read again, carefully.
    fn read_file(
        &mut self,
        name: &str,
        table: &'static Table,
        trust_csv: bool,
        sink: Sink<'_>,
    ) -> bool {
        let conventions = self
            .conventions
            .get(&name.to_lowercase())
            .copied()
            .unwrap_or_default();
        let source = Source {
            folder: self.folder,
            name,
            index: self.files.len() as u32,
            table,
            conventions,
        };
        let mut info = FileInfo {
            name: name.into(),
            table: table.name,
            rows: 0,
            span: None,
        };
        let mut counting = |mut wave: Vec<Frame>| {
            for frame in &mut wave {
                info.rows += frame.data.height();
                info.span = info
                    .span
                    .into_iter()
                    .chain(frame.span)
                    .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
                self.problems.append(std::mem::take(&mut frame.problems));
            }
            sink(wave);
        };
        let outcome = guarded(name, || {
            read(source, trust_csv, &mut self.notices, &mut counting)
        });
        // A failed export often leaves only its header, and no trades means no margin.
        let said = self.notices.last().is_some_and(|notice| {
            notice.code == NoticeCode::EmptyFile && notice.message.starts_with(name)
        });
        if outcome.is_ok() && info.rows == 0 && table.name.ends_with("trades") && !said {
            self.notices.push(Notice::new(
                NoticeCode::EmptyFile,
                format!("{name} has no rows"),
            ));
        }
        self.files.push(info);
        match outcome {
            Err(Stop::NotClean) => return false,
            Err(Stop::Refused(problem)) => {
                self.problems.push(problem);
                self.broken.push(table.name);
            }
            Ok(()) => {}
        }
        true
    }
}

fn read(
    source: Source<'_>,
    trust_csv: bool,
    notices: &mut Vec<Notice>,
    sink: Sink<'_>,
) -> Result<(), Stop> {
    if split_name(source.name).1 == "parquet" {
        return parquet::read(source, notices, sink);
    }
    if trust_csv && split_name(source.name).1 != "xlsx" && clean_csv::read(source, notices, sink)? {
        return Ok(());
    }
    let mut sheets = sheets(source.name, &source.folder.read(source.name)?)?;
    let is_long = |sheet: &Sheet| {
        layout::find_header(source.table, sheet)
            .is_some_and(|(header, _)| header.missing().is_empty())
    };
    let as_wide = |sheet| {
        DatedSheet::find(sheet).filter(|dated| {
            ["prices", "fx"].contains(&source.table.name) && !dated.wide().is_empty()
        })
    };
    if let Some(named) = sheets
        .iter()
        .position(|(name, _)| header::normalise(name) == source.table.name)
    {
        sheets = vec![sheets.swap_remove(named)];
    }
    let fitting: Vec<_> = sheets
        .iter()
        .filter(|(_, sheet)| sheets.len() == 1 || is_long(sheet) || as_wide(sheet).is_some())
        .collect();
    if let [(first, _), (second, _), ..] = fitting[..] {
        let message = format!(
            "the sheets `{first}` and `{second}` could both be the table; call one `{}`, or save each as a file",
            source.table.name
        );
        return Err(Problem::new(source.name, message).into());
    }
    let blank = Sheet::default();
    let sheet = fitting
        .first()
        .copied()
        .or(sheets.first())
        .map_or(&blank, |(_, sheet)| sheet);
    let frame = match as_wide(sheet).filter(|_| !is_long(sheet)) {
        Some(dated) => {
            let (long, conventions) =
                dated.to_long(source.name, source.table, &dated.wide(), source.conventions)?;
            layout::to_frame(
                Source {
                    conventions,
                    ..source
                },
                &long,
                notices,
            )?
        }
        None => layout::to_frame(source, sheet, notices)?,
    };
    sink(frame.into_iter().collect());
    Ok(())
}

/// A workbook's sheets with their names, or a text file as one sheet. The contents tell which, not the name.
pub(super) fn sheets(file: &str, bytes: &[u8]) -> Result<Vec<(String, Sheet)>, Problem> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => workbook::to_sheets(file, bytes),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(Problem::new(
            file,
            "is an old or a password-protected workbook; save it as a plain .xlsx",
        )),
        _ => Ok(vec![(String::new(), text::to_sheet(file, bytes)?)]),
    }
}

/// Libraries for binary formats panic on some damaged files; to the user that is a damaged file.
pub(super) fn guarded<T, E: From<Problem>>(
    file: &str,
    read: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    let damaged = |_| {
        Err(Problem::new(
            file,
            "is damaged, or uses a feature of its format that is not supported",
        )
        .into())
    };
    std::panic::catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(damaged)
}

/// The table that a file's name or folder points to, and its ending, both in lower case.
pub(super) fn split_name(name: &str) -> (String, String) {
    let name = name.to_lowercase();
    let (stem, ending) = name.rsplit_once('.').unwrap_or((&name, ""));
    (
        stem.split('/').next().unwrap_or_default().into(),
        ending.into(),
    )
}

fn is_readable(name: &str) -> bool {
    let ending = split_name(name).1;
    ["csv", "tsv", "parquet", "xlsx"].contains(&ending.as_str())
        || (ending == "txt" && !name.to_lowercase().contains("readme"))
}

pub(super) fn belongs_to(name: &str, table: &Table) -> bool {
    split_name(name).0 == table.name && is_readable(name)
}
