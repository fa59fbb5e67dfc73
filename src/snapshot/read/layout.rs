//! Finding the table in a sheet: its header among titles, and its rows before any footer.

use std::{cmp::Reverse, ops::Range};

use super::{
    Conventions, FileSource, Frame,
    build::{self, FileColumns},
    conventions::{self, PlacedText, Witnesses},
    date::{self, DateOrder},
    frame::RowLines,
    header::{self, FileHeader},
    sheet::{Oddity, RawCell, RawSheet},
};
use crate::{
    domain::{Notice, NoticeCode, Origin, Subject, text},
    snapshot::{
        Problem, Problems,
        problem::place,
        schema::{CellType, ColumnSchema, Need},
    },
};

/// How far down a header is looked for.
pub(crate) const TITLE_ROWS: usize = 40;
/// How much of a skipped row its notice quotes.
const QUOTED_CHARS: usize = 40;

/// How a note below a table starts, in lower case.
const NOTE_OPENINGS: [&str; 18] = [
    "# ",
    "* ",
    "©",
    "source:",
    "quelle:",
    "note:",
    "notes:",
    "hinweis:",
    "stand:",
    "exported ",
    "generated ",
    "created ",
    "erstellt ",
    "downloaded ",
    "as of ",
    "end of ",
    "copyright ",
    "disclaimer",
];
/// The first cell of a row of totals, in lower case.
const TOTAL_WORDS: [&str; 6] = ["total", "totals", "sum", "summe", "gesamt", "grand total"];
/// The columns whose cells add up, so that a merged one must not count for each of its rows.
const SUMMED_COLUMNS: [&str; 3] = ["quantity", "mwh", "amount"];
const WORD_SEPARATORS: [char; 4] = [' ', ',', ';', '\t'];

/// None for a file with nothing in it.
pub(crate) fn to_frame(
    source: FileSource<'_>,
    sheet: &RawSheet,
    notices: &mut Vec<Notice>,
) -> Result<Option<Frame>, Problem> {
    let Some(table) = find_header(source, sheet) else {
        let message = format!("{} is empty", source.name);
        let notice = Notice::new(NoticeCode::EmptyFile, message);
        notices.push(notice.doubting(source.name, Some(source.table.name)));
        return Ok(None);
    };
    let header_line = sheet.line(table.header_rows.start);
    table.header.check(source.name, header_line)?;
    let rows = table.data_rows(source, notices);
    let source = source.with_conventions(table.conventions(source, &rows)?);

    let lines = RowLines::Listed(rows.iter().map(|row| sheet.line(*row)).collect());
    let cells = DataRows { sheet, rows: &rows };
    let mut frame = build::to_frame(source, &table.header, &cells, lines, rows.len());
    let used = frame
        .used_places
        .iter()
        .map(|(place, column)| (*place, column.name));
    frame
        .notices
        .extend(odd_cells(source, sheet, used, &frame.lines));

    let mut problems = table.overlong_rows(source.name, &rows);
    problems.append(frame.problems);
    frame.problems = problems;
    Ok(Some(frame))
}

/// The rows of a sheet that hold data.
struct DataRows<'a> {
    sheet: &'a RawSheet,
    rows: &'a [usize],
}

impl FileColumns for DataRows<'_> {
    fn cell(&self, row: usize, place: usize) -> RawCell<'_> {
        self.sheet.cell(self.rows[row], place)
    }

    fn shown_currency(&self, row: usize, place: usize) -> Option<&'static str> {
        self.sheet.shown_currency(self.rows[row], place)
    }
}

/// For each column that is read, the first of its cells that a workbook only seems to have a value for.
pub(super) fn odd_cells<'a>(
    source: FileSource<'_>,
    sheet: &RawSheet,
    used: impl Iterator<Item = (usize, &'a str)>,
    lines: &RowLines,
) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (used_place, column) in used {
        let is_summed = source.table.adds_up() && SUMMED_COLUMNS.contains(&column);
        let mut own = sheet
            .odd_cells
            .iter()
            .filter(|cell| cell.place == used_place);
        let Some(cell) = own.find(|cell| {
            (cell.oddity == Oddity::Uncalculated || is_summed) && lines.includes(cell.line)
        }) else {
            continue;
        };
        let finding = match cell.oddity {
            Oddity::Uncalculated => {
                "a formula was never calculated, and is stored as 0; open the workbook in Excel and save it"
            }
            Oddity::Merged => "one merged cell counts for several rows; give each row its own",
        };
        let message = format!(
            "{}, column {column}: {finding}",
            place(source.name, cell.line)
        );
        notices.push(source.doubt(NoticeCode::UnreadEvidence, column, message));
    }
    notices
}

/// A sheet, and the row or pair of rows that is taken for its header.
pub(crate) struct HeadedSheet<'a> {
    sheet: &'a RawSheet,
    pub header: FileHeader,
    pub header_rows: Range<usize>,
}

/// The first row, or pair of rows read as one, that names the most columns.
pub(crate) fn find_header<'a>(
    source: FileSource<'_>,
    sheet: &'a RawSheet,
) -> Option<HeadedSheet<'a>> {
    let top = sheet.height().min(TITLE_ROWS);
    let single_rows = (0..top).map(|row| (row..row + 1, sheet.titles(row)));
    let pairs = (1..top)
        .map(|lower| lower - 1..lower + 1)
        .filter(|pair| !pair.clone().flat_map(|row| sheet.row(row)).any(has_digit))
        .flat_map(|pair| joined_titles(sheet, pair.start).map(|titles| (pair.clone(), titles)));
    single_rows
        .chain(pairs)
        .map(|(header_rows, titles)| HeadedSheet {
            sheet,
            header: FileHeader::new(source, titles),
            header_rows,
        })
        .min_by_key(HeadedSheet::unfitness)
}

/// The two ways to read a row and the next as one: each title runs over both, or the lower one replaces the upper.
fn joined_titles(sheet: &RawSheet, row: usize) -> [Vec<String>; 2] {
    let mut stacked = Vec::new();
    let mut merged = Vec::new();
    for place in 0..sheet.width(row).max(sheet.width(row + 1)) {
        let upper = sheet.cell(row, place);
        let lower = sheet.cell(row + 1, place);
        stacked.push(format!("{upper} {lower}"));
        merged.push(if lower.is_blank() { upper } else { lower }.to_string());
    }
    [stacked, merged]
}

fn has_digit(cell: RawCell<'_>) -> bool {
    match cell {
        RawCell::Blank => false,
        RawCell::Text(text) => text.contains(|c: char| c.is_ascii_digit()),
        _ => true,
    }
}

impl HeadedSheet<'_> {
    /// Sorts the best header first: the fewest columns missing, then the most named, then one row before two.
    fn unfitness(&self) -> impl Ord + use<> {
        let named = self.header.columns().count();
        // A row that names no column at all is no better a header than the widest one, which the message then shows.
        let width = if named == 0 {
            self.header.titles.len()
        } else {
            0
        };
        (
            self.header.missing().len(),
            Reverse(named),
            self.header_rows.len(),
            Reverse(width),
        )
    }

    /// A row's cells under the table's columns.
    fn cells(&self, row: usize) -> impl Iterator<Item = (&'static ColumnSchema, RawCell<'_>)> {
        let columns = self.header.columns();
        columns.map(move |(column, place)| (column, self.sheet.cell(row, place)))
    }

    /// Every row below the header but further header rows and footer notes, each of which gets a notice.
    fn data_rows(&self, source: FileSource<'_>, notices: &mut Vec<Notice>) -> Vec<usize> {
        let sheet = self.sheet;
        let mut rows = self.header_rows.end..sheet.height();
        while !rows.is_empty() && self.continues_header(rows.start) {
            notices.push(self.skipped(source, rows.start, "a further header row"));
            rows.start += 1;
        }
        while !rows.is_empty() && self.is_footer(rows.end - 1) {
            rows.end -= 1;
            notices.push(self.skipped(source, rows.end, "a footer note"));
        }
        // Files joined end to end repeat their header.
        rows.filter(|row| !sheet.row(*row).eq(sheet.row(self.header_rows.start)))
            .collect()
    }

    fn skipped(&self, source: FileSource<'_>, row: usize, what: &str) -> Notice {
        let origin = Origin {
            file: source.index,
            line: self.sheet.line(row),
        };
        let written = self.sheet.titles(row).join(" ");
        let start = text::first_chars(written.trim(), QUOTED_CHARS);
        let message = format!(
            "{}: skipped {what} (`{start}`)",
            place(source.name, origin.line)
        );
        Notice::new(NoticeCode::SkippedRow, message).about(Subject::Line(origin))
    }

    /// Whether the row is one of units, of rules, or of the same titles in another language.
    fn continues_header(&self, row: usize) -> bool {
        let typed = || {
            self.cells(row)
                .filter(|(column, _)| column.kind != CellType::Text && column.need != Need::Stated)
        };
        let needed = || {
            self.cells(row)
                .filter(|(column, _)| matches!(column.need, Need::Required | Need::Observed))
        };
        if typed().any(|(_, cell)| has_digit(cell)) {
            return false;
        }
        let has_id =
            needed().any(|(column, cell)| column.kind == CellType::Text && !cell.is_blank());
        let units_only =
            !has_id && needed().count() > 1 && typed().any(|(_, cell)| !cell.is_blank());
        units_only || needed().all(|(column, cell)| is_heading(column, cell))
    }

    /// Whether the row is a total or a note. One that could be data, even damaged data, is never a footer.
    fn is_footer(&self, row: usize) -> bool {
        let mut required = self
            .cells(row)
            .filter(|(column, _)| column.need == Need::Required);
        let first = self.sheet.first_filled(row).to_string().to_lowercase();
        if TOTAL_WORDS.contains(&first.trim_end_matches(':')) {
            return required.any(|(column, cell)| match cell {
                RawCell::Blank => true,
                RawCell::Text(text) => column.kind.is_date() && !date::is_date(text),
                _ => false,
            });
        }
        // In a bare list of ids, `Erste Group` is an id.
        let bare_list = self.header.titles.len() == 1
            && required.all(|(column, _)| column.kind == CellType::Text);
        is_note(self.sheet, row) && (!bare_list || first.contains(':'))
    }

    fn conventions(&self, source: FileSource<'_>, rows: &[usize]) -> Result<Conventions, Problem> {
        let others = self.header.unused_places().flat_map(|place| {
            rows.iter()
                .filter_map(move |row| self.sheet.cell(*row, place).text())
        });
        let witnesses = Witnesses {
            numbers: self.texts(rows, CellType::is_numeric),
            others,
            dates: self.texts(rows, CellType::is_date),
            comma_separated: self.sheet.is_comma_separated(),
        };
        let given = Conventions {
            counts_from_1904: self.sheet.counts_from_1904,
            ..source.conventions
        };
        conventions::decide(source.name, given, witnesses)
    }

    /// The cells of text in the columns whose type is `wanted`.
    fn texts(
        &self,
        rows: &[usize],
        wanted: fn(CellType) -> bool,
    ) -> impl Iterator<Item = PlacedText<'_>> {
        let columns = self
            .header
            .columns()
            .filter(move |(column, _)| wanted(column.kind) && column.need != Need::Stated);
        columns.flat_map(move |(column, place)| {
            rows.iter()
                .filter_map(move |row| self.sheet.placed_text(*row, place, column.name))
        })
    }

    /// A row with more cells than the header has usually had a number split at its comma.
    fn overlong_rows(&self, file: &str, rows: &[usize]) -> Problems {
        let width = self.header.titles.len();
        let mut problems = Problems::default();
        for &row in rows {
            if self.sheet.is_overlong(row, width) {
                problems.push_with(|| {
                    let message = format!(
                        "found {} cells, expected {width}; a cell that holds the separator needs quotes",
                        self.sheet.width(row)
                    );
                    Problem::new(file, message).at(self.sheet.line(row))
                });
            }
        }
        problems
    }
}

/// Whether a cell is a unit in brackets, a rule such as `-----`, or another title of its column.
fn is_heading(column: &ColumnSchema, cell: RawCell<'_>) -> bool {
    let Some(text) = cell.text() else {
        return false;
    };
    let is_unit = text.starts_with(['(', '[']) && !has_digit(cell);
    let is_rule = text.len() > 2 && text.chars().all(|c| "-=:".contains(c));
    is_unit || is_rule || header::rank(column, text).is_some()
}

/// Whether a row is prose on its own, or starts as notes do.
pub(crate) fn is_note(sheet: &RawSheet, row: usize) -> bool {
    let mut filled = sheet.row(row).filter(|cell| !cell.is_blank());
    let Some(RawCell::Text(first)) = filled.next() else {
        return false;
    };
    let stands_alone = filled.next().is_none();
    let lower = first.to_lowercase();
    (stands_alone && is_prose(first))
        || NOTE_OPENINGS
            .iter()
            .any(|opening| lower.starts_with(opening))
}

/// Whether the text is a few words, rather than a row of data that was not split.
fn is_prose(text: &str) -> bool {
    let first_word = text.split(WORD_SEPARATORS).next().unwrap_or_default();
    let dated = date::parse(first_word, Some(DateOrder::Dmy)).is_some();
    let figures = text
        .split(WORD_SEPARATORS)
        .filter(|word| word.parse::<f64>().is_ok())
        .count();
    let words = text
        .split(' ')
        .filter(|word| word.chars().any(char::is_lowercase))
        .count();
    !dated && words >= 2 && words > figures && !text.contains(['\t', ';'])
}
