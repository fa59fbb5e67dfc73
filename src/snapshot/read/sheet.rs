//! The cells of a file as they stand, before any meaning is given to them.

use std::fmt;

use crate::domain::{Day, Time};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Raw<'a> {
    Blank,
    /// Trimmed, and not empty.
    Text(&'a str),
    Number(f64),
    Moment(Day, Time),
}

impl<'a> Raw<'a> {
    pub fn of(text: &'a str) -> Self {
        match text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
        {
            "" => Self::Blank,
            text => Self::Text(text),
        }
    }

    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }
}

impl fmt::Display for Raw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Text(text) => f.write_str(text),
            Self::Number(number) if number.abs() >= 1e21 => write!(f, "{number:e}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Moment(day, Time(0)) => write!(f, "{day}"),
            Self::Moment(day, time) => write!(f, "{day} {time}"),
        }
    }
}

#[derive(Clone, Copy)]
enum Slot {
    Text { start: usize, length: u32 },
    Number(f64),
    Moment(Day, Time),
}

/// Rows that are not blank, without their trailing blank cells.
#[derive(Default)]
pub(crate) struct Sheet {
    text: String,
    cells: Vec<Slot>,
    /// Each row's line in the file, and the end of its cells.
    rows: Vec<(u32, usize)>,
    /// Of a text file.
    pub separator: Option<u8>,
}

impl Sheet {
    pub fn push_row<'a>(&mut self, line: u32, cells: impl IntoIterator<Item = Raw<'a>>) {
        let first = self.cells.len();
        let mut end = first;
        for cell in cells {
            let start = self.text.len();
            self.text.push_str(cell.text().unwrap_or_default());
            self.cells.push(match cell {
                Raw::Blank | Raw::Text(_) => Slot::Text {
                    start,
                    length: (self.text.len() - start) as u32,
                },
                Raw::Number(number) => Slot::Number(number),
                Raw::Moment(day, time) => Slot::Moment(day, time),
            });
            if cell != Raw::Blank {
                end = self.cells.len();
            }
        }
        self.cells.truncate(end);
        if end > first {
            self.rows.push((line, end));
        }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> u32 {
        self.rows[row].0
    }

    fn slots(&self, row: usize) -> &[Slot] {
        &self.cells[row.checked_sub(1).map_or(0, |above| self.rows[above].1)..self.rows[row].1]
    }

    pub fn width(&self, row: usize) -> usize {
        self.slots(row).len()
    }

    pub fn cell(&self, row: usize, column: usize) -> Raw<'_> {
        match self.slots(row).get(column) {
            None | Some(Slot::Text { length: 0, .. }) => Raw::Blank,
            Some(&Slot::Text { start, length }) => {
                Raw::Text(&self.text[start..start + length as usize])
            }
            Some(&Slot::Number(number)) => Raw::Number(number),
            Some(&Slot::Moment(day, time)) => Raw::Moment(day, time),
        }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Raw<'_>> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// A row's cells as text.
    pub fn titles(&self, row: usize) -> Vec<String> {
        self.row(row).map(|cell| cell.to_string()).collect()
    }
}
