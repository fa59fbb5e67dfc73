//! A checked polars frame, and typed access to its rows.

use polars::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::{
    domain::{Currency, Day, Name, Origin, Side, Time, Word},
    snapshot::{
        Problem, Problems,
        schema::{Table, Type},
    },
};

/// The line of the file that each row stands on.
pub(crate) enum Lines {
    From(u32),
    Listed(Vec<u32>),
}

impl Lines {
    pub fn of(&self, row: usize) -> u32 {
        match self {
            Self::From(first) => first + row as u32,
            Self::Listed(lines) => lines[row],
        }
    }
}

/// Rows of one file under their table's own column names, each column in one chunk: text as `String`, numbers as
/// `Float64`, and dates, times, words and whole numbers as `Int32`. A cell that was refused is null.
pub(crate) struct Frame {
    pub file: String,
    pub index: u32,
    pub table: &'static Table,
    pub lines: Lines,
    pub data: DataFrame,
    /// The rows of the whole file where it states them, else 0.
    pub file_rows: usize,
    pub span: Option<(Day, Day)>,
    pub problems: Problems,
}

#[derive(Clone, Copy)]
enum Cells<'a> {
    Text(&'a StringChunked),
    Number(&'a Float64Chunked),
    Whole(&'a Int32Chunked),
}

impl Frame {
    fn columns(&self) -> Vec<(&'static str, Cells<'_>)> {
        let cells = |name: &'static str| {
            let column = self.data.column(name).ok()?;
            let cells = match column.dtype() {
                DataType::String => Cells::Text(column.str().ok()?),
                DataType::Float64 => Cells::Number(column.f64().ok()?),
                _ => Cells::Whole(column.i32().ok()?),
            };
            Some((name, cells))
        };
        self.table
            .columns
            .iter()
            .filter_map(|column| cells(column.name))
            .collect()
    }

    pub fn for_each(&self, problems: &mut Problems, mut visit: impl FnMut(&mut Row<'_>)) {
        let columns = self.columns();
        for at in 0..self.data.height() {
            visit(&mut Row {
                frame: self,
                columns: &columns,
                at,
                problems,
            });
        }
    }

    /// The first row that leaves a column blank which others fill.
    pub fn first_blank(&self, column: &str) -> Option<Origin> {
        let cells = self
            .data
            .column(column)
            .ok()?
            .i32()
            .ok()
            .filter(|cells| cells.null_count() < cells.len())?;
        Some(Origin {
            file: self.index,
            line: self.lines.of(cells.iter().position(|cell| cell.is_none())?),
        })
    }

    /// A sum over the rows, so that their order and their split into files do not matter.
    pub fn digest(&self) -> u64 {
        let mut rows = vec![0_u64; self.data.height()];
        for (name, cells) in self.columns() {
            let salt = xxh3_64(name.as_bytes());
            let add = |(row, value): (&mut u64, Option<u64>)| {
                if let Some(value) = value {
                    *row = xxh3_64(bytemuck::cast_slice(&[*row ^ salt, value]));
                }
            };
            let rows = rows.iter_mut();
            match cells {
                Cells::Text(cells) => rows
                    .zip(cells.iter().map(|cell| Some(xxh3_64(cell?.as_bytes()))))
                    .for_each(add),
                Cells::Number(cells) => rows
                    .zip(cells.iter().map(|cell| cell.map(f64::to_bits)))
                    .for_each(add),
                Cells::Whole(cells) => rows
                    .zip(cells.iter().map(|cell| Some(cell? as u64)))
                    .for_each(add),
            }
        }
        rows.into_iter().fold(0, u64::wrapping_add)
    }
}

/// One row. A getter gives none for a blank cell, an absent column, or a cell that was refused.
pub(crate) struct Row<'a> {
    frame: &'a Frame,
    columns: &'a [(&'static str, Cells<'a>)],
    at: usize,
    problems: &'a mut Problems,
}

impl<'a> Row<'a> {
    #[inline(always)]
    fn cells(&self, column: &str) -> Option<Cells<'a>> {
        self.columns
            .iter()
            .find(|(name, _)| *name == column)
            .map(|(_, cells)| *cells)
    }

    #[inline(always)]
    pub fn text(&self, column: &str) -> Option<&'a str> {
        let Cells::Text(cells) = self.cells(column)? else {
            return None;
        };
        cells.get(self.at)
    }

    pub fn name(&self, column: &str) -> Option<Name> {
        self.text(column).map(Name::from)
    }

    #[inline(always)]
    pub fn number(&self, column: &str) -> Option<f64> {
        let Cells::Number(cells) = self.cells(column)? else {
            return None;
        };
        cells.get(self.at)
    }

    #[inline(always)]
    pub fn whole(&self, column: &str) -> Option<i32> {
        let Cells::Whole(cells) = self.cells(column)? else {
            return None;
        };
        cells.get(self.at)
    }

    #[inline(always)]
    pub fn day(&self, column: &str) -> Option<Day> {
        self.whole(column).map(Day)
    }

    #[inline(always)]
    pub fn time(&self, column: &str) -> Option<Time> {
        self.whole(column).map(Time)
    }

    #[inline(always)]
    pub fn word<W: Word>(&self, column: &str) -> Option<W> {
        W::ALL.get(self.whole(column)? as usize).copied()
    }

    pub fn flag(&self, column: &str) -> bool {
        self.whole(column) == Some(1)
    }

    pub fn currency(&mut self, column: &str) -> Option<Currency> {
        Currency::parse(self.text(column)?)
            .or_else(|| self.refuse(column, "a three-letter currency code"))
    }

    /// A quantity, given its sign by the `side` column where there is one.
    pub fn signed(&mut self, column: &str) -> Option<f64> {
        let quantity = self.number(column)?;
        match self.word("side") {
            Some(Side::Sell) => Some(-quantity.abs()),
            Some(Side::Buy) if quantity < 0.0 => {
                self.refuse(column, "a quantity above zero, since the side is buy")
            }
            _ => Some(quantity),
        }
    }

    /// A cell as a clean file would have it.
    pub fn written(&self, column: &str) -> String {
        let written = match self
            .frame
            .table
            .columns
            .iter()
            .find(|known| known.name == column)
            .map(|known| known.kind)
        {
            Some(Type::Text) => self.text(column).map(str::to_owned),
            Some(Type::Date) => self.day(column).map(|day| day.to_string()),
            Some(Type::Time) => self
                .time(column)
                .map(|time| format!("{time}:{:02}", time.0 % 60)),
            Some(Type::Word(words)) => self.whole(column).map(|at| words[at as usize].to_owned()),
            _ => self
                .number(column)
                .or(self.whole(column).map(f64::from))
                .map(|number| number.to_string()),
        };
        written.unwrap_or_default()
    }

    pub fn origin(&self) -> Origin {
        Origin {
            file: self.frame.index,
            line: self.frame.lines.of(self.at),
        }
    }

    /// Records a problem with one cell, and gives none.
    #[cold]
    pub fn refuse<T>(&mut self, column: &str, expected: &str) -> Option<T> {
        self.refuse_with(column, || expected.into())
    }

    #[cold]
    pub fn refuse_with<T>(&mut self, column: &str, expected: impl FnOnce() -> String) -> Option<T> {
        let found = self.written(column);
        let (file, line) = (&self.frame.file, self.origin().line);
        self.problems
            .push_with(|| Problem::cell(file, line, column, &found, &expected()));
        None
    }
}
