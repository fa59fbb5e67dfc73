//! The cells of a file as they stand, before any meaning is given to them.

use std::fmt;

use foldhash::HashMap;

use super::conventions::PlacedText;
use crate::domain::{Day, Time, TimeZone};

/// The byte order mark and the zero-width space, which are trimmed like white space.
const INVISIBLE: [char; 2] = ['\u{feff}', '\u{200b}'];
/// From here on a number is shown with an exponent.
const LARGE_NUMBER: f64 = 1e21;

/// One cell. Only a workbook or a Parquet file has numbers and moments; a text file has text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RawCell<'a> {
    Blank,
    /// Text that is trimmed, and not empty.
    Text(&'a str),
    Number(f64),
    /// A fraction that a workbook shows in percent.
    Percent(f64),
    Moment(Day, Time),
    /// A moment on a clock that is so many seconds ahead of UTC.
    Instant(Day, Time, i32),
}

impl<'a> RawCell<'a> {
    pub fn of(text: &'a str) -> Self {
        match text.trim_matches(|c: char| c.is_whitespace() || INVISIBLE.contains(&c)) {
            "" => Self::Blank,
            text => Self::Text(text),
        }
    }

    pub fn of_flag(flag: bool) -> Self {
        Self::Text(if flag { "true" } else { "false" })
    }

    pub fn of_day(day: Day) -> Self {
        Self::Moment(day, Time::MIDNIGHT)
    }

    /// A cell of the same type that borrows nothing.
    pub fn without_text(self) -> RawCell<'static> {
        match self {
            Self::Blank => RawCell::Blank,
            Self::Text(_) => RawCell::Text(""),
            Self::Number(_) | Self::Percent(_) => RawCell::Number(0.0),
            Self::Moment(day, time) | Self::Instant(day, time, _) => RawCell::Moment(day, time),
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Blank)
    }

    pub fn text(self) -> Option<&'a str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

impl fmt::Display for RawCell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Blank => Ok(()),
            Self::Text(text) => f.write_str(text),
            Self::Number(number) if number.abs() >= LARGE_NUMBER => write!(f, "{number:e}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Percent(fraction) => write!(f, "{}%", as_percentage(fraction)),
            Self::Instant(day, time, offset) => {
                write!(f, "{day} {time} {}", TimeZone::Fixed(offset))
            }
            Self::Moment(day, Time::MIDNIGHT) => write!(f, "{day}"),
            Self::Moment(day, time) => write!(f, "{day} {time}"),
        }
    }
}

/// By way of its digits, so that 0.985 is exactly 98.5.
pub(super) fn as_percentage(fraction: f64) -> f64 {
    format!("{:.14e}", fraction * 100.0)
        .parse()
        .unwrap_or(f64::NAN)
}

/// What is odd about a cell of a workbook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Oddity {
    /// It is a formula that was never calculated, and is stored as 0.
    Uncalculated,
    /// It is merged with the cell above, whose value it has.
    Merged,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OddCell {
    pub line: u32,
    pub place: usize,
    pub oddity: Oddity,
}

/// A cell as a sheet stores it. A blank is text of no length.
#[derive(Clone, Copy)]
enum StoredCell {
    Text { start: usize, length: u32 },
    Number(f64),
    Percent(f64),
    Moment(Day, Time),
    Instant(Day, Time, i32),
}

#[derive(Clone, Copy)]
struct StoredRow {
    /// Its line in the file.
    line: u32,
    /// Where its cells end, and the next row's start.
    end: usize,
}

/// Rows that are not blank, without their trailing blank cells. A place is a position within a row.
#[derive(Clone, Default)]
pub(crate) struct RawSheet {
    /// The text of all cells, end to end.
    text: String,
    cells: Vec<StoredCell>,
    rows: Vec<StoredRow>,
    /// What separated the cells, if they come from a text file.
    separator: Option<u8>,
    pub odd_cells: Vec<OddCell>,
    /// The currencies that the formats of cells show, by line and place.
    pub shown_currencies: HashMap<(u32, usize), &'static str>,
    /// A number that is a date counts from 1904.
    pub counts_from_1904: bool,
}

/// One sheet of a workbook. That of a text file has no name.
pub(crate) struct NamedSheet {
    pub name: String,
    pub cells: RawSheet,
    pub is_hidden: bool,
}

impl RawSheet {
    /// An empty sheet for the rows of a text file.
    pub fn separated_by(separator: u8) -> Self {
        Self {
            separator: Some(separator),
            ..Self::default()
        }
    }

    /// An empty sheet for rows that are made from this one's, and keep their lines and places.
    pub fn emptied(&self) -> Self {
        Self {
            separator: self.separator,
            odd_cells: self.odd_cells.clone(),
            shown_currencies: self.shown_currencies.clone(),
            counts_from_1904: self.counts_from_1904,
            ..Self::default()
        }
    }

    /// The sheet from one row on, under other titles.
    pub fn under_titles(&self, titles: &[String], title_line: u32, first_row: usize) -> Self {
        let mut sheet = self.emptied();
        sheet.push_row(title_line, titles.iter().map(|title| RawCell::of(title)));
        for row in first_row..self.height() {
            sheet.push_row(self.line(row), self.row(row));
        }
        sheet
    }

    pub fn push_row<'a>(&mut self, line: u32, cells: impl IntoIterator<Item = RawCell<'a>>) {
        let start = self.cells.len();
        let mut end = start;
        for cell in cells {
            let stored = match cell {
                RawCell::Blank => self.store_text(""),
                RawCell::Text(text) => self.store_text(text),
                RawCell::Number(number) => StoredCell::Number(number),
                RawCell::Percent(fraction) => StoredCell::Percent(fraction),
                RawCell::Instant(day, time, offset) => StoredCell::Instant(day, time, offset),
                RawCell::Moment(day, time) => StoredCell::Moment(day, time),
            };
            self.cells.push(stored);
            if !cell.is_blank() {
                end = self.cells.len();
            }
        }
        self.cells.truncate(end);
        if end > start {
            self.rows.push(StoredRow { line, end });
        }
    }

    fn store_text(&mut self, text: &str) -> StoredCell {
        let start = self.text.len();
        self.text.push_str(text);
        let length = text.len() as u32;
        StoredCell::Text { start, length }
    }

    pub fn is_comma_separated(&self) -> bool {
        self.separator == Some(b',')
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The line of the file that a row stands on.
    pub fn line(&self, row: usize) -> u32 {
        self.rows[row].line
    }

    fn stored_cells(&self, row: usize) -> &[StoredCell] {
        let start = if row == 0 { 0 } else { self.rows[row - 1].end };
        &self.cells[start..self.rows[row].end]
    }

    pub fn width(&self, row: usize) -> usize {
        self.stored_cells(row).len()
    }

    /// Whether a row of a text file has more than `width` cells. Beside a table in a workbook, anything may stand.
    pub fn is_overlong(&self, row: usize, width: usize) -> bool {
        self.separator.is_some() && self.width(row) > width
    }

    pub fn cell(&self, row: usize, place: usize) -> RawCell<'_> {
        match self.stored_cells(row).get(place).copied() {
            None | Some(StoredCell::Text { length: 0, .. }) => RawCell::Blank,
            Some(StoredCell::Text { start, length }) => {
                RawCell::Text(&self.text[start..start + length as usize])
            }
            Some(StoredCell::Number(number)) => RawCell::Number(number),
            Some(StoredCell::Percent(fraction)) => RawCell::Percent(fraction),
            Some(StoredCell::Instant(day, time, offset)) => RawCell::Instant(day, time, offset),
            Some(StoredCell::Moment(day, time)) => RawCell::Moment(day, time),
        }
    }

    pub fn shown_currency(&self, row: usize, place: usize) -> Option<&'static str> {
        self.shown_currencies.get(&(self.line(row), place)).copied()
    }

    /// A cell with its line and the name of its column, if it holds text.
    pub(super) fn placed_text<'a>(
        &'a self,
        row: usize,
        place: usize,
        column: &'a str,
    ) -> Option<PlacedText<'a>> {
        let text = self.cell(row, place).text()?;
        let line = self.line(row);
        Some(PlacedText { line, column, text })
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = RawCell<'_>> + Clone {
        (0..self.width(row)).map(move |place| self.cell(row, place))
    }

    /// The first cell of a row that is not blank.
    pub fn first_filled(&self, row: usize) -> RawCell<'_> {
        self.row(row)
            .find(|cell| !cell.is_blank())
            .unwrap_or(RawCell::Blank)
    }

    /// A row's cells as text.
    pub fn titles(&self, row: usize) -> Vec<String> {
        self.row(row).map(|cell| cell.to_string()).collect()
    }
}
