//! Reading a table from all of its files, and keeping account of what was read.

use std::collections::BTreeMap;

use super::{
    Conventions, FileSource, Frame, TableFrame, TableRow,
    file::{self, CsvPath, FrameSink, ReadStop},
    frame::covering,
    names::{NameParts, belongs_to, partition_values},
    questions::{CopyFinder, RowQuestion, RowQuestions},
    strays,
};
use crate::{
    domain::{Currency, Day, Notice, NoticeCode, Origin, Subject, TimeZone},
    snapshot::{
        Folder, Problem, Problems,
        problem::place,
        schema::{PowerTradesTable, SnapshotTable, TABLES, TableColumn, TableSchema, Text},
    },
    work::Job,
};

/// What was read from one file.
#[derive(Clone, Debug)]
pub(crate) struct FileInfo {
    pub name: String,
    pub table: &'static str,
    pub rows: usize,
    /// The first and last day that its rows are about.
    pub span: Option<(Day, Day)>,
}

impl FileInfo {
    fn new(name: &str, table: &TableSchema) -> Self {
        Self {
            name: name.into(),
            table: table.name,
            rows: 0,
            span: None,
        }
    }

    fn count(&mut self, frame: &Frame) {
        self.rows += frame.height;
        self.span = self.span.into_iter().chain(frame.span).reduce(covering);
    }
}

/// Reads the tables of one folder, and gathers the problems and notices of all of them.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    folder: &'a Folder,
    /// Every file of the folder.
    names: Vec<String>,
    /// What `snapshot.toml` settles, by the file's name in lower case.
    conventions: BTreeMap<String, Conventions>,
    /// The files that were read. An [`Origin`] points into this list.
    pub files: Vec<FileInfo>,
    pub problems: Problems,
    pub notices: Vec<Notice>,
    pub questions: RowQuestions,
    /// A hash of each table's rows, whatever their form and order.
    pub digests: BTreeMap<&'static str, u64>,
    /// The tables with a file that could not be read at all.
    broken: Vec<&'static TableSchema>,
    /// Once it is cancelled, no further file is opened.
    job: Option<&'a Job>,
    pub base: Currency,
    pub time_zone: TimeZone,
    breadth: Breadth,
    /// A nested file or a continued sheet was read.
    pub has_read_widely: bool,
}

/// How much of a table's folder and workbooks is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Breadth {
    Whole,
    /// Nested files and continued sheets are doubted instead.
    Narrow,
}

/// A file looked like clean CSV and was not, so its table has to be read again.
struct NotClean;

impl<'a> Reader<'a> {
    pub fn new(
        folder: &'a Folder,
        names: Vec<String>,
        conventions: BTreeMap<String, Conventions>,
        base: Currency,
        time_zone: TimeZone,
    ) -> Self {
        let mut problems = Problems::default();
        let mut notices = Vec::new();
        strays::question(&names, &mut problems, &mut notices);
        let mut reader = Self {
            folder,
            names,
            conventions,
            files: Vec::new(),
            problems,
            notices,
            questions: RowQuestions::default(),
            digests: BTreeMap::new(),
            broken: Vec::new(),
            job: None,
            base,
            time_zone,
            breadth: Breadth::Whole,
            has_read_widely: false,
        };
        reader.set_aside_namesakes();
        reader
    }

    /// A file such as `positions.csv` that lacks its table's columns is doubted, and does not stop the load.
    fn set_aside_namesakes(&mut self) {
        for table in TABLES.iter().filter(|table| table.is_optional_name()) {
            for name in self.names_of(table) {
                let given = partition_values(&name);
                let source = self.source(table, &name, &given);
                if let Some(lack) = file::lacking_columns(source) {
                    let message =
                        format!("{name} was not read as the table {}: {lack}", table.name);
                    self.notices.push(
                        Notice::new(NoticeCode::UnknownFile, message)
                            .doubting(&name, Some(table.name)),
                    );
                    self.names.retain(|other| *other != name);
                }
            }
        }
    }

    pub fn set_breadth(&mut self, breadth: Breadth) {
        self.breadth = breadth;
        if breadth == Breadth::Whole {
            return;
        }
        for name in std::mem::take(&mut self.names) {
            let parts = NameParts::new(&name);
            if parts.is_nested && parts.is_readable && TableSchema::named(&parts.stem).is_some() {
                self.notices.push(strays::unread_entry(&name, &parts));
            } else {
                self.names.push(name);
            }
        }
    }

    /// The files that a table is read from.
    pub fn names_of(&self, table: &TableSchema) -> Vec<String> {
        self.names
            .iter()
            .filter(|name| belongs_to(name, table))
            .cloned()
            .collect()
    }

    fn source<'s>(
        &self,
        table: &'static TableSchema,
        name: &'s str,
        given: &'s [(String, String)],
    ) -> FileSource<'s>
    where
        'a: 's,
    {
        let conventions = self.conventions.get(&name.to_lowercase());
        FileSource {
            folder: self.folder,
            name,
            index: self.files.len() as u32,
            table,
            conventions: Conventions {
                house_zone: self.time_zone,
                ..conventions.copied().unwrap_or_default()
            },
            base: self.base,
            given,
            is_import: false,
            is_first_sheet_only: self.breadth == Breadth::Narrow,
        }
    }

    /// Makes the reader skip all files from the moment that `job` is cancelled. What it gives is then incomplete.
    pub fn stop_with(&mut self, job: &'a Job) {
        self.job = Some(job);
    }

    /// Whether the folder has a file of the table.
    pub fn has(&self, table: &TableSchema) -> bool {
        self.names.iter().any(|name| belongs_to(name, table))
    }

    /// Whether `snapshot.toml` settles how a file writes numbers or dates.
    pub fn has_conventions(&self, file: &str) -> bool {
        self.conventions.contains_key(&file.to_lowercase())
    }

    /// Whether a file of the table could not be read at all. References to such a table are not checked.
    pub fn is_broken(&self, table: &TableSchema) -> bool {
        self.broken.iter().any(|broken| broken.name == table.name)
    }

    /// `trades.csv, line 12`
    pub fn place(&self, origin: Origin) -> String {
        place(&self.files[origin.file as usize].name, origin.line)
    }

    /// Adds a notice that leads to a line of a file.
    pub fn note_line(&mut self, code: NoticeCode, origin: Origin, message: String) {
        self.notices
            .push(Notice::new(code, message).about(Subject::Line(origin)));
    }

    /// Records a problem with an id in a row that was read earlier.
    pub fn refuse_id<T: SnapshotTable>(
        &mut self,
        origin: Origin,
        column: TableColumn<T, Text>,
        found: &str,
        expected: impl FnOnce() -> String,
    ) {
        let file = &self.files[origin.file as usize].name;
        self.problems
            .push_with(|| Problem::cell(file, origin.line, column.name(), found, &expected()));
    }

    /// Records a problem with a number in a row that was read earlier.
    pub fn refuse_number<T: SnapshotTable>(
        &mut self,
        origin: Origin,
        column: TableColumn<T, f64>,
        found: f64,
        expected: &str,
    ) {
        let file = &self.files[origin.file as usize].name;
        let found = found.to_string();
        self.problems
            .push_with(|| Problem::cell(file, origin.line, column.name(), &found, expected));
    }

    /// Calls `visit` with every row of a table, and adds the rows to the table's digest.
    pub fn rows<T: SnapshotTable>(&mut self, mut visit: impl FnMut(&mut TableRow<'_, T>)) {
        let frames = self.fold_frames(T::SCHEMA, Vec::new, |frames, wave| frames.extend(wave));
        let mut copies = (T::SCHEMA.adds_up())
            .then(|| CopyFinder::new(frames.iter().map(|frame| frame.height).sum()));
        for frame in frames {
            let hashes = frame.row_hashes();
            // A sum, so that the order of the rows and their split into files do not matter.
            let digest = self.digests.entry(T::SCHEMA.name).or_default();
            *digest = hashes.iter().copied().fold(*digest, u64::wrapping_add);
            if let Some(copies) = &mut copies {
                copies.visit(&frame, &hashes, &mut self.questions);
            }
            self.question_blank_sides(&frame);
            if let Some(table) = frame.of::<T>() {
                table.visit_rows(&mut self.problems, &mut visit);
            }
        }
    }

    fn question_blank_sides(&mut self, frame: &Frame) {
        let blanks = frame.blank_sides();
        let Some(&first) = blanks.first() else {
            return;
        };
        let message = format!(
            "{}: no side, though other rows have one; the quantity's own sign holds",
            self.place(first)
        );
        let mut notice = Notice::new(NoticeCode::BlankSide, message).about(Subject::Line(first));
        if frame.table.is::<PowerTradesTable>() {
            // Its rows are summed into lots, so no single one can be doubted later.
            notice = notice.doubting(&frame.file, Some(frame.table.name));
        }
        self.notices.push(notice);
        for row in blanks {
            self.questions.add(row, RowQuestion::BlankSide);
        }
    }

    /// Gives what `earlier` and then `later` would load, but loads both at once. `earlier` reads `earlier_tables`.
    ///
    /// A row's origin names its file by number, so `later` has to know how many files come before its own. Where a
    /// workbook proves to have further sheets, which count as files, it is loaded again.
    pub fn side_by_side<E: Send, L: Send>(
        &mut self,
        earlier_tables: &[&'static TableSchema],
        earlier: impl FnOnce(&mut Self) -> E + Send,
        later: impl Fn(&mut Self) -> L + Sync,
    ) -> (E, L) {
        let mut ahead = self.ahead_of(earlier_tables);
        let files_before = ahead.files.len();
        let (first, second) = rayon::join(|| earlier(self), || later(&mut ahead));
        if self.files.len() != files_before {
            return (first, later(self));
        }
        self.files.extend(ahead.files.split_off(files_before));
        self.problems.append(ahead.problems);
        self.notices.extend(ahead.notices);
        self.questions.append(ahead.questions);
        self.digests.extend(ahead.digests);
        self.broken.extend(ahead.broken);
        self.has_read_widely |= ahead.has_read_widely;
        (first, second)
    }

    /// A reader that counts the files of `tables` as read, and has nothing to report yet.
    fn ahead_of(&self, tables: &[&'static TableSchema]) -> Self {
        let mut ahead = Self {
            problems: Problems::default(),
            notices: Vec::new(),
            questions: RowQuestions::default(),
            digests: BTreeMap::new(),
            ..self.clone()
        };
        for table in tables {
            let names = self.names_of(table);
            ahead
                .files
                .extend(names.iter().map(|name| FileInfo::new(name, table)));
        }
        ahead
    }

    /// Streams a table into a state, a few frames at a time. The state is started afresh if the table is read again.
    pub fn fold<T: SnapshotTable, S>(
        &mut self,
        start: impl Fn() -> S,
        mut step: impl FnMut(&mut S, &[TableFrame<'_, T>]),
    ) -> S {
        self.fold_frames(T::SCHEMA, start, |state, wave| {
            let frames: Vec<_> = wave.iter().filter_map(Frame::of).collect();
            step(state, &frames);
        })
    }

    fn fold_frames<S>(
        &mut self,
        table: &'static TableSchema,
        start: impl Fn() -> S,
        mut step: impl FnMut(&mut S, Vec<Frame>),
    ) -> S {
        let files_before = self.files.len();
        let problems_before = self.problems.clone();
        let notices_before = self.notices.len();
        for csv_path in [CsvPath::Fast, CsvPath::Careful] {
            let mut state = start();
            let outcome = self.read_table(table, csv_path, &mut |wave| step(&mut state, wave));
            if outcome.is_ok() {
                return state;
            }
            self.files.truncate(files_before);
            self.problems = problems_before.clone();
            self.notices.truncate(notices_before);
        }
        start()
    }

    fn read_table(
        &mut self,
        table: &'static TableSchema,
        csv_path: CsvPath,
        sink: FrameSink<'_>,
    ) -> Result<(), NotClean> {
        for name in self.names_of(table) {
            if self.job.is_some_and(|job| job.check().is_err()) {
                break;
            }
            self.has_read_widely |= NameParts::new(&name).is_nested;
            let given = partition_values(&name);
            self.read_file(self.source(table, &name, &given), csv_path, sink)?;
        }
        Ok(())
    }

    fn read_file(
        &mut self,
        source: FileSource<'_>,
        csv_path: CsvPath,
        sink: FrameSink<'_>,
    ) -> Result<(), NotClean> {
        // A workbook has one for each sheet that is read.
        let mut infos = vec![FileInfo::new(source.name, source.table)];
        let mut about_columns: Vec<Notice> = Vec::new();
        let notices_before = self.notices.len();
        let outcome = file::guarded(source.name, || {
            file::read(source, csv_path, &mut self.notices, &mut |mut wave| {
                for frame in &mut wave {
                    let sheet = (frame.file_index - source.index) as usize;
                    if sheet >= infos.len() {
                        infos.resize(sheet + 1, FileInfo::new(&frame.file, source.table));
                    }
                    infos[sheet].count(frame);
                    for notice in frame.notices.drain(..) {
                        if !about_columns
                            .iter()
                            .any(|known| is_about_the_same(known, &notice))
                        {
                            about_columns.push(notice);
                        }
                    }
                    self.problems.append(std::mem::take(&mut frame.problems));
                }
                sink(wave);
            })
        });
        match outcome {
            Err(ReadStop::NotClean) => return Err(NotClean),
            Err(ReadStop::Refused(problem)) => {
                self.problems.push(problem);
                self.broken.push(source.table);
            }
            // A failed export often leaves only its header, and no trades means no margin.
            Ok(()) if infos[0].rows == 0 && source.table.holds_trades() => {
                let mut own_notices = self.notices[notices_before..].iter();
                if !own_notices.any(|notice| notice.code == NoticeCode::EmptyFile) {
                    let message = format!("{} has no rows", source.name);
                    let notice = Notice::new(NoticeCode::EmptyFile, message);
                    self.notices
                        .push(notice.doubting(source.name, Some(source.table.name)));
                }
            }
            Ok(()) => {}
        }
        self.notices.extend(about_columns);
        self.has_read_widely |= infos.len() > 1;
        self.files.extend(infos);
        Ok(())
    }
}

/// Each frame of a large file has its own say about a column.
fn is_about_the_same(one: &Notice, other: &Notice) -> bool {
    one.code == other.code
        && one.file == other.file
        && (one.file.is_some() || one.message == other.message)
}
