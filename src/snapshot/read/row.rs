//! One checked row, read by the handles of its table.

use super::TableFrame;
use crate::{
    domain::{Currency, Day, Name, Origin, Side, Time, Word},
    snapshot::{
        Problem, Problems,
        schema::{SnapshotTable, TableColumn, Text},
    },
};

/// A row of the table `T`. A getter gives none for a blank cell, an absent column, or a cell that was refused.
pub(crate) struct TableRow<'a, T> {
    table: &'a TableFrame<'a, T>,
    row: usize,
    problems: &'a mut Problems,
}

impl<'a, T: SnapshotTable> TableRow<'a, T> {
    pub(super) fn new(
        table: &'a TableFrame<'a, T>,
        row: usize,
        problems: &'a mut Problems,
    ) -> Self {
        Self {
            table,
            row,
            problems,
        }
    }

    #[inline]
    pub fn text(&self, column: TableColumn<T, Text>) -> Option<&'a str> {
        self.table.texts(column)?.get(self.row)
    }

    /// The text as an id or a name to keep.
    pub fn name(&self, column: TableColumn<T, Text>) -> Option<Name> {
        self.text(column).map(Name::from)
    }

    #[inline]
    pub fn number(&self, column: TableColumn<T, f64>) -> Option<f64> {
        self.table.numbers(column)?.get(self.row)
    }

    #[inline]
    pub fn whole(&self, column: TableColumn<T, i32>) -> Option<i32> {
        self.stored_whole(column)
    }

    #[inline]
    pub fn day(&self, column: TableColumn<T, Day>) -> Option<Day> {
        self.stored_whole(column).map(Day)
    }

    #[inline]
    pub fn time(&self, column: TableColumn<T, Time>) -> Option<Time> {
        self.stored_whole(column).map(Time)
    }

    #[inline]
    pub fn word<W: Word>(&self, column: TableColumn<T, W>) -> Option<W> {
        W::ALL.get(self.stored_whole(column)? as usize).copied()
    }

    /// False if blank.
    pub fn flag(&self, column: TableColumn<T, bool>) -> bool {
        self.stored_whole(column) == Some(1)
    }

    #[inline]
    fn stored_whole<V>(&self, column: TableColumn<T, V>) -> Option<i32> {
        self.table.stored_wholes(column)?.get(self.row)
    }

    /// Refuses text that is no currency code.
    pub fn currency(&mut self, column: TableColumn<T, Currency>) -> Option<Currency> {
        let code = self.table.stored_texts(column)?.get(self.row)?;
        let currency = Currency::parse(code);
        if currency.is_none() {
            self.refuse(column, "a three-letter currency code");
        }
        currency
    }

    /// A quantity, given its sign by the side where the row has one.
    #[inline]
    pub fn signed(
        &mut self,
        column: TableColumn<T, f64>,
        side: TableColumn<T, Side>,
    ) -> Option<f64> {
        let quantity = self.number(column)?;
        match self.word(side) {
            Some(Side::Sell) => Some(-quantity.abs()),
            Some(Side::Buy) if quantity < 0.0 => {
                self.refuse(column, "a quantity above zero, since the side is buy");
                None
            }
            _ => Some(quantity),
        }
    }

    /// A cell as a clean file would have it.
    pub fn written<V>(&self, column: TableColumn<T, V>) -> String {
        self.table.frame.written(self.row, column.schema())
    }

    pub fn origin(&self) -> Origin {
        self.table.frame.origin(self.row)
    }

    /// Whether a cell of this row is among the listed problems.
    pub fn has_refused_cell(&self) -> bool {
        let frame = self.table.frame;
        let line = Some(frame.lines.of(self.row));
        let mut listed = self.problems.listed.iter();
        listed.any(|problem| problem.line == line && problem.file == frame.file)
    }

    /// Records a problem with one cell, which stops the load once all files are read.
    #[cold]
    pub fn refuse<V>(&mut self, column: TableColumn<T, V>, expected: &str) {
        self.refuse_with(column, || expected.into());
    }

    /// The same, where it takes work to say what was expected.
    #[cold]
    pub fn refuse_with<V>(&mut self, column: TableColumn<T, V>, expected: impl FnOnce() -> String) {
        let frame = self.table.frame;
        let row = self.row;
        self.problems.push_with(|| {
            let found = frame.written(row, column.schema());
            Problem::cell(
                &frame.file,
                frame.lines.of(row),
                column.name(),
                &found,
                &expected(),
            )
        });
    }
}
