//! Raw cells → a typed, checked column.

use std::borrow::Cow;

use polars::prelude::{Float64Chunked, Int32Chunked, NewChunkedArray, StringChunked};

use super::{
    Conventions, FileSource, Frame,
    date::{self, DateOrder},
    frame::{Cells, RowLines},
    number::{self, DecimalMark},
    sheet::RawCell,
};
use crate::{
    domain::{Day, text},
    snapshot::{
        Problem, Problems,
        schema::{CellType, ColumnSchema, Need, synonyms},
    },
};

/// Builds one frame, column by column.
pub(super) struct FrameBuilder {
    frame: Frame,
    conventions: Conventions,
}

impl FrameBuilder {
    pub fn new(source: FileSource<'_>, lines: RowLines, height: usize) -> Self {
        let frame = Frame {
            file: source.name.into(),
            file_index: source.index,
            file_rows: 0,
            table: source.table,
            lines,
            height,
            columns: source.table.columns.iter().map(|_| None).collect(),
            span: None,
            problems: Problems::default(),
        };
        let conventions = source.conventions;
        Self { frame, conventions }
    }

    /// Adds a column that is already typed and checked.
    pub fn add_checked(&mut self, column: &ColumnSchema, cells: Cells) {
        self.frame.columns[column.position] = Some(cells);
    }

    /// Adds a column of raw cells. One that does not fit becomes a problem of the frame.
    pub fn add<'c>(&mut self, column: &ColumnSchema, cells: impl Iterator<Item = RawCell<'c>>) {
        let conventions = self.conventions;
        let name = column.name.into();
        let checked = match column.kind {
            CellType::Text => {
                let texts = self.convert(column, cells, to_text);
                Cells::Text(StringChunked::from_iter_options(name, texts.into_iter()))
            }
            CellType::Number(..) | CellType::Price | CellType::Rate(..) => {
                let numbers = self.convert(column, cells, |cell| {
                    to_number(cell, column.kind, conventions)
                });
                Cells::Number(Float64Chunked::from_iter_options(name, numbers.into_iter()))
            }
            CellType::Word(_) | CellType::Whole(..) | CellType::Date | CellType::Time => {
                let wholes = self.convert(column, cells, |cell| {
                    to_whole(cell, column.kind, conventions)
                });
                Cells::Whole(Int32Chunked::from_iter_options(name, wholes.into_iter()))
            }
        };
        self.add_checked(column, checked);
    }

    fn convert<'c, T>(
        &mut self,
        column: &ColumnSchema,
        cells: impl Iterator<Item = RawCell<'c>>,
        parse: impl Fn(RawCell<'c>) -> Option<T>,
    ) -> Vec<Option<T>> {
        let mut values = Vec::with_capacity(self.frame.height);
        for (row, cell) in cells.enumerate() {
            let value = parse(cell);
            if value.is_none() && !self.may_lack_value(column, cell) {
                self.refuse(column, row, cell);
            }
            values.push(value);
        }
        values
    }

    /// Whether a cell without a value is in order: a blank in an optional column, or a missing value in market data.
    fn may_lack_value(&self, column: &ColumnSchema, cell: RawCell<'_>) -> bool {
        match column.need {
            Need::Required => return false,
            Need::FreeText => return true,
            Need::Optional | Need::Observed => {}
        }
        match cell {
            RawCell::Blank => true,
            RawCell::Text(text) => self.frame.table.is_market_data() && number::is_missing(text),
            RawCell::Number(number) => self.frame.table.is_market_data() && number.is_nan(),
            RawCell::Moment(..) => false,
        }
    }

    #[cold]
    fn refuse(&mut self, column: &ColumnSchema, row: usize, cell: RawCell<'_>) {
        let Frame {
            file,
            lines,
            problems,
            ..
        } = &mut self.frame;
        problems.push_with(|| {
            let expected = expected(column.kind, cell, self.conventions);
            Problem::cell(
                file,
                lines.of(row),
                column.name,
                &cell.to_string(),
                &expected,
            )
        });
    }

    pub fn finish(mut self) -> Frame {
        self.frame.span = self.frame.find_span();
        self.frame
            .problems
            .listed
            .sort_by_key(|problem| problem.line);
        self.frame
    }
}

fn to_text(cell: RawCell<'_>) -> Option<Cow<'_, str>> {
    match cell {
        RawCell::Blank => None,
        RawCell::Text(text) if number::is_spreadsheet_error(text) => None,
        RawCell::Text(text) => Some(without_text_formula(text)),
        RawCell::Number(_) | RawCell::Moment(..) => Some(cell.to_string().into()),
    }
}

/// `="007"` is how people stop Excel from dropping an id's zeros.
fn without_text_formula(text: &str) -> Cow<'_, str> {
    match text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) => inner.replace("\"\"", "\"").into(),
        None => text.into(),
    }
}

/// None for a cell that is no number, or is outside the bounds of its type.
pub(crate) fn to_number(
    cell: RawCell<'_>,
    kind: CellType,
    conventions: Conventions,
) -> Option<f64> {
    let value = match cell {
        RawCell::Number(value) => value,
        RawCell::Text(text) => {
            let number = number::parse(text, conventions.decimal.unwrap_or(DecimalMark::Point))?;
            match (number.fraction, kind) {
                (None, _) | (Some(_), CellType::Price) => number.value,
                (Some(fraction), CellType::Rate(..)) => fraction,
                (Some(_), _) => return None,
            }
        }
        RawCell::Blank | RawCell::Moment(..) => return None,
    };
    let (low, high) = kind.bounds()?;
    // Adding zero turns a negative zero into a plain one.
    (low..=high).contains(&value).then_some(value + 0.0)
}

pub(crate) fn to_day(cell: RawCell<'_>, conventions: Conventions) -> Option<Day> {
    match cell {
        RawCell::Text(text) => date::parse(text, conventions.date_order),
        RawCell::Number(number) => date::from_number(number),
        RawCell::Moment(day, _) => day.checked(),
        RawCell::Blank => None,
    }
}

/// The whole number that a date, a time, a word or a whole number is stored as.
fn to_whole(cell: RawCell<'_>, kind: CellType, conventions: Conventions) -> Option<i32> {
    match (kind, cell) {
        (_, RawCell::Blank) => None,
        (CellType::Date, _) => Some(to_day(cell, conventions)?.0),
        (CellType::Time, RawCell::Text(text)) => Some(date::parse_time(text)?.0),
        (CellType::Time, RawCell::Number(number)) => Some(date::time_from_number(number)?.0),
        (CellType::Time, RawCell::Moment(_, time)) => Some(time.0),
        (CellType::Word(words), _) => Some(word_position(&to_text(cell)?, words)? as i32),
        _ => {
            let number = to_number(cell, kind, conventions)?;
            (number.fract() == 0.0).then_some(number as i32)
        }
    }
}

fn word_position(text: &str, words: &[&str]) -> Option<usize> {
    if let Some(position) = words
        .iter()
        .position(|word| word.eq_ignore_ascii_case(text))
    {
        return Some(position);
    }
    let text = text.to_lowercase().replace(' ', "");
    words
        .iter()
        .position(|word| *word == text || synonyms(word).contains(&text.as_str()))
}

/// What a problem says was expected in place of a cell.
fn expected(kind: CellType, cell: RawCell<'_>, conventions: Conventions) -> String {
    if cell.text().is_some_and(number::is_spreadsheet_error) {
        return "a value, not a spreadsheet error".into();
    }
    match kind {
        CellType::Text => "an id".into(),
        CellType::Word(words) => text::one_of(words),
        CellType::Whole(low, high) => format!("a whole number from {low} to {high}"),
        CellType::Time => "a time such as 14:30".into(),
        CellType::Date => {
            let example = match conventions.date_order {
                Some(DateOrder::Mdy) => "12/31/2024",
                Some(DateOrder::Dmy) | None => "31.12.2024",
            };
            format!("a date from 1900 to 2199, such as 2024-12-31 or {example}")
        }
        CellType::Number(..) | CellType::Price | CellType::Rate(..) => {
            expected_number(kind, cell, conventions)
        }
    }
}

/// Names the range if the cell is a number, and else the form.
fn expected_number(kind: CellType, cell: RawCell<'_>, conventions: Conventions) -> String {
    let unbounded = CellType::Number(f64::NEG_INFINITY, f64::INFINITY);
    if matches!(cell, RawCell::Number(_)) || to_number(cell, unbounded, conventions).is_some() {
        let range = kind.range_text();
        return match kind {
            CellType::Rate(..) => format!("a fraction from {range} (5% is 0.05 or 5%)"),
            _ => format!("a number from {range}"),
        };
    }
    let has_mark = cell.text().is_some_and(|text| text.contains([',', '.']));
    if !has_mark {
        "a number".into()
    } else if conventions.decimal == Some(DecimalMark::Comma) {
        "a number with a decimal comma, like the file's others".into()
    } else {
        "a number with a decimal point, like the file's others".into()
    }
}
