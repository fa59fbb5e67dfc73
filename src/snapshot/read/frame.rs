//! Checked rows of one file, column by column.

use std::marker::PhantomData;

use polars::prelude::{ChunkAgg, Float64Chunked, Int32Chunked, NewChunkedArray, StringChunked};
use xxhash_rust::xxh3::xxh3_64;

use super::TableRow;
use crate::{
    domain::{Day, Notice, Origin, Side, Time, Word},
    snapshot::{
        Problems,
        schema::{
            CellType, ColumnSchema, InstrumentsTable, Need, SnapshotTable, StressTable,
            TableColumn, TableSchema, Text, TradesTable,
        },
        trade_status::TradeStatus,
    },
};

/// The line of the file that each row stands on.
pub(crate) enum RowLines {
    /// One line after the other, from this one.
    From(u32),
    Listed(Vec<u32>),
}

impl RowLines {
    /// Whether a line of a sheet is among them.
    pub fn includes(&self, line: u32) -> bool {
        match self {
            Self::From(first) => line >= *first,
            Self::Listed(lines) => lines.binary_search(&line).is_ok(),
        }
    }

    pub fn of(&self, row: usize) -> u32 {
        match self {
            Self::From(first) => first + row as u32,
            Self::Listed(lines) => lines[row],
        }
    }
}

/// The cells of one column, in one chunk. A cell that is blank or was refused is null.
pub(crate) enum Cells {
    Text(StringChunked),
    Number(Float64Chunked),
    /// Whole numbers, and also dates, times and words.
    Whole(Int32Chunked),
}

impl Cells {
    fn of_rows(&self, rows: &[usize]) -> Self {
        let rows = rows.iter().copied();
        let name = "".into();
        match self {
            Self::Text(cells) => Self::Text(StringChunked::from_iter_options(
                name,
                rows.map(|row| cells.get(row)),
            )),
            Self::Number(cells) => Self::Number(Float64Chunked::from_iter_options(
                name,
                rows.map(|row| cells.get(row)),
            )),
            Self::Whole(cells) => Self::Whole(Int32Chunked::from_iter_options(
                name,
                rows.map(|row| cells.get(row)),
            )),
        }
    }

    fn has_values(&self) -> bool {
        match self {
            Self::Text(cells) => cells.null_count() < cells.len(),
            Self::Number(cells) => cells.null_count() < cells.len(),
            Self::Whole(cells) => cells.null_count() < cells.len(),
        }
    }
}

/// Some or all rows of one file, under the columns of their table.
pub(crate) struct Frame {
    pub file: String,
    /// The file's place among the snapshot's files.
    pub file_index: u32,
    /// The rows of the whole file where it states them, else 0.
    pub file_rows: usize,
    pub table: &'static TableSchema,
    pub lines: RowLines,
    pub height: usize,
    /// One for each column of the table; none where the file lacks it.
    pub columns: Vec<Option<Cells>>,
    /// The places in the file that were read, each with its column.
    pub used_places: Vec<(usize, &'static ColumnSchema)>,
    /// The first and last day that the rows are about.
    pub span: Option<(Day, Day)>,
    pub problems: Problems,
    /// What there is to say about the file's other columns.
    pub notices: Vec<Notice>,
}

impl Frame {
    /// The frame as one of the table `T`, if it is that.
    pub fn of<T: SnapshotTable>(&self) -> Option<TableFrame<'_, T>> {
        self.table.is::<T>().then_some(TableFrame {
            frame: self,
            table: PhantomData,
        })
    }

    pub fn origin(&self, row: usize) -> Origin {
        Origin {
            file: self.file_index,
            line: self.lines.of(row),
        }
    }

    /// `is_kept` has one entry for each row.
    pub(super) fn keep_rows(&mut self, is_kept: &[bool]) {
        let rows: Vec<usize> = (0..self.height).filter(|row| is_kept[*row]).collect();
        for cells in self.columns.iter_mut().flatten() {
            *cells = cells.of_rows(&rows);
        }
        self.lines = RowLines::Listed(rows.iter().map(|row| self.lines.of(*row)).collect());
        self.height = rows.len();
    }

    /// Multiplies a column of numbers by a power of ten, by way of their digits so that none is disturbed.
    pub fn shift_decimals(&mut self, column: &ColumnSchema, power: i32) {
        if let Some(Cells::Number(cells)) = &mut self.columns[column.position] {
            let shifted = cells
                .iter()
                .map(|cell| format!("{}e{power}", cell?).parse().ok());
            *cells = Float64Chunked::from_iter_options(column.name.into(), shifted);
        }
    }

    /// The columns that the file has, in the order of the table.
    pub fn present_columns(&self) -> impl Iterator<Item = (&'static ColumnSchema, &Cells)> {
        let columns = self.table.columns.iter().zip(&self.columns);
        columns.filter_map(|(column, cells)| Some((column, cells.as_ref()?)))
    }

    /// A cell as a clean file would have it.
    pub fn written(&self, row: usize, column: &ColumnSchema) -> String {
        let written = match &self.columns[column.position] {
            Some(Cells::Text(cells)) => cells.get(row).map(str::to_owned),
            Some(Cells::Number(cells)) => cells.get(row).map(|number| number.to_string()),
            Some(Cells::Whole(cells)) => cells.get(row).map(|whole| match column.kind {
                CellType::Date => Day(whole).to_string(),
                CellType::Time => format!("{}:{:02}", Time(whole), Time(whole).second()),
                CellType::Word(words) => words[whole as usize].to_owned(),
                _ => whole.to_string(),
            }),
            None => None,
        };
        written.unwrap_or_default()
    }

    /// Takes a pass over the dates, which the thread that builds the frame makes once.
    pub(super) fn find_span(&self) -> Option<(Day, Day)> {
        let mut spans = self
            .present_columns()
            .filter_map(|(column, cells)| match cells {
                Cells::Whole(days) if column.kind.is_date() => {
                    days.min_max().map(|(first, last)| (Day(first), Day(last)))
                }
                _ => None,
            });
        if self.table.is::<InstrumentsTable>() {
            // Its dates are the ends of contracts.
            None
        } else if self.table.is::<StressTable>() {
            spans.reduce(covering)
        } else {
            spans.next()
        }
    }

    /// The rows without a side, where other rows have one.
    pub fn blank_sides(&self) -> Vec<Origin> {
        let mut columns = self.present_columns();
        match columns.find(|(column, _)| column.kind == CellType::Word(Side::WORDS)) {
            Some((_, cells @ Cells::Whole(sides))) if cells.has_values() => {
                let blanks = sides.iter().enumerate().filter(|(_, side)| side.is_none());
                blanks.map(|(row, _)| self.origin(row)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn is_trade_status(&self, column: &ColumnSchema) -> bool {
        self.table.is::<TradesTable>() && column.position == TradesTable::STATUS.position()
    }

    /// A hash of each row's cells, whatever the form of the file.
    pub fn row_hashes(&self) -> Vec<u64> {
        let mut hashes = vec![0_u64; self.height];
        for (column, cells) in self.present_columns() {
            let salt = xxh3_64(column.name.as_bytes());
            match cells {
                _ if column.need == Need::Stated => {}
                // A status without a meaning changes no figure, and so no fingerprint.
                Cells::Text(cells) if self.is_trade_status(column) => {
                    let values = cells
                        .iter()
                        .map(|cell| Some(TradeStatus::of(cell?)? as u64));
                    mix_column(&mut hashes, salt, values);
                }
                Cells::Text(cells) => {
                    let values = cells.iter().map(|cell| Some(xxh3_64(cell?.as_bytes())));
                    mix_column(&mut hashes, salt, values);
                }
                Cells::Number(cells) => {
                    mix_column(
                        &mut hashes,
                        salt,
                        cells.iter().map(|cell| cell.map(f64::to_bits)),
                    );
                }
                Cells::Whole(cells) => {
                    mix_column(
                        &mut hashes,
                        salt,
                        cells.iter().map(|cell| Some(cell? as u64)),
                    );
                }
            }
        }
        hashes
    }
}

/// Folds one column into the hash of each row. A blank cell changes nothing, like an absent column.
fn mix_column(hashes: &mut [u64], salt: u64, values: impl Iterator<Item = Option<u64>>) {
    for (hash, value) in hashes.iter_mut().zip(values) {
        if let Some(value) = value {
            *hash = xxh3_64(bytemuck::cast_slice(&[*hash ^ salt, value]));
        }
    }
}

/// The span of days that covers two others.
pub(super) fn covering(one: (Day, Day), other: (Day, Day)) -> (Day, Day) {
    (one.0.min(other.0), one.1.max(other.1))
}

/// A frame that is known to be of the table `T`, and so can be read by that table's handles.
pub(crate) struct TableFrame<'a, T> {
    pub frame: &'a Frame,
    table: PhantomData<T>,
}

impl<'a, T: SnapshotTable> TableFrame<'a, T> {
    /// Calls `visit` with each row. What it refuses goes into `problems`.
    pub fn visit_rows(&self, problems: &mut Problems, mut visit: impl FnMut(&mut TableRow<'_, T>)) {
        for row in 0..self.frame.height {
            visit(&mut TableRow::new(self, row, problems));
        }
    }

    /// Whether any row has a value in the column.
    pub fn has_values<V>(&self, column: TableColumn<T, V>) -> bool {
        self.cells(column).is_some_and(Cells::has_values)
    }

    #[inline]
    pub fn texts(&self, column: TableColumn<T, Text>) -> Option<&'a StringChunked> {
        self.stored_texts(column)
    }

    #[inline]
    pub fn numbers(&self, column: TableColumn<T, f64>) -> Option<&'a Float64Chunked> {
        match self.cells(column)? {
            Cells::Number(cells) => Some(cells),
            _ => None,
        }
    }

    /// The number inside each [`Day`].
    pub fn days(&self, column: TableColumn<T, Day>) -> Option<&'a Int32Chunked> {
        self.stored_wholes(column)
    }

    /// The number inside each [`Time`].
    pub fn times(&self, column: TableColumn<T, Time>) -> Option<&'a Int32Chunked> {
        self.stored_wholes(column)
    }

    #[inline]
    pub(super) fn stored_texts<V>(&self, column: TableColumn<T, V>) -> Option<&'a StringChunked> {
        match self.cells(column)? {
            Cells::Text(cells) => Some(cells),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn stored_wholes<V>(&self, column: TableColumn<T, V>) -> Option<&'a Int32Chunked> {
        match self.cells(column)? {
            Cells::Whole(cells) => Some(cells),
            _ => None,
        }
    }

    #[inline]
    fn cells<V>(&self, column: TableColumn<T, V>) -> Option<&'a Cells> {
        self.frame.columns[column.position()].as_ref()
    }
}
