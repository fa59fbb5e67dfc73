//! The one table type behind every list, on screen and in files.

use std::ops::Index;

use super::{
    Cell, Column, ColumnHandle, Identity, Link, NewColumn, Tone, Value, bar, debug_assert_distinct,
    dim, formula,
};
use crate::domain::Certainty;

/// What a table is for, which decides how it is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum TableKind {
    /// Like things under a header, which can be sorted.
    #[default]
    List,
    /// A list with one row for each of many days. On paper its chart stands for it.
    Daily,
    /// A list that comments on the page's figures, and so never stands for the page in a CSV file.
    Aside,
    /// The steps of a calculation: no header, and no sorting.
    Terms,
    /// Only ways to other pages, which mean nothing in a file.
    Menu,
}

/// One row of a table, with a cell for each column.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub identity: Identity,
    pub cells: Vec<Cell>,
    /// Where Enter leads.
    pub link: Option<Link>,
}

impl Index<ColumnHandle> for Row {
    type Output = Cell;

    fn index(&self, column: ColumnHandle) -> &Cell {
        &self.cells[column.0]
    }
}

impl Row {
    /// The size of the number in a column, whatever its sign; 0 if there is none.
    fn size_in(&self, column: ColumnHandle) -> f64 {
        self[column].number().map_or(0.0, f64::abs)
    }
}

/// A labelled line across a table, such as the confidence level's cut through sorted variations.
#[derive(Clone, Debug)]
pub(crate) struct Divider {
    pub rows_above: usize,
    pub label: String,
}

/// Rows under columns. The first column says to the reader what each row is about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub kind: TableKind,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub divider: Option<Divider>,
    /// A line under the rows.
    pub note: Vec<Cell>,
    /// Some rows have no figure, so the total is too low.
    pub partial: bool,
    /// How many rows lie above the one that the cursor starts on.
    pub start: usize,
}

/// Declaring a table.
impl Table {
    /// A list, still without columns.
    pub fn list() -> Self {
        Self::default()
    }

    /// A calculation: each row a term, its value, and its formula with the actual inputs.
    pub fn terms() -> Self {
        let mut table = Self::of_kind(TableKind::Terms);
        table.add_column("term", "Term");
        table.add_column("value", "Value").tracked();
        table.add_column("from", "From").wraps();
        table
    }

    /// A menu of ways to other pages.
    pub fn links() -> Self {
        let mut table = Self::of_kind(TableKind::Menu);
        table.add_column("page", "Page");
        table
    }

    fn of_kind(kind: TableKind) -> Self {
        Self {
            kind,
            ..Self::default()
        }
    }

    /// Marks a list as having one row for each of many days.
    pub fn daily(self) -> Self {
        Self {
            kind: TableKind::Daily,
            ..self
        }
    }

    /// Marks a list as a comment on the page's figures.
    pub fn aside(self) -> Self {
        Self {
            kind: TableKind::Aside,
            ..self
        }
    }

    /// Adds the column that says how far each row can be trusted.
    pub fn add_certainty_column(&mut self) {
        self.add_column("certainty", "Certainty").extra();
    }

    /// Adds a column. `key` is its CSV header and its identity.
    pub fn add_column(&mut self, key: &'static str, title: impl Into<String>) -> NewColumn<'_> {
        self.append(Column::new(key.into(), Some(key.into()), title.into()))
    }

    /// Adds a column whose CSV header comes from the data, such as one for each member. See [`super::key_of`].
    pub fn add_column_for(
        &mut self,
        identity: impl Into<Identity>,
        key: String,
        title: impl Into<String>,
    ) -> NewColumn<'_> {
        self.append(Column::new(identity.into(), Some(key.into()), title.into()))
    }

    /// Adds a column that has no title and is left out of files, as one of bars is.
    pub fn add_unwritten_column(&mut self) -> NewColumn<'_> {
        let identity = ("unwritten", Identity::Ordinal(self.columns.len()));
        self.append(Column::new(identity.into(), None, String::new()))
    }

    /// Adds a column of bars that has a title on screen and on paper, and is left out of files.
    pub fn add_chart_column(&mut self, title: &'static str) -> NewColumn<'_> {
        self.append(Column::new(("chart", title).into(), None, title.into()))
    }

    fn append(&mut self, column: Column) -> NewColumn<'_> {
        let position = self.columns.len();
        self.columns.push(column);
        NewColumn {
            column: &mut self.columns[position],
            handle: ColumnHandle(position),
        }
    }
}

/// Filling a table.
impl Table {
    /// Adds a row, with a cell for each column. No other row of the table may have its identity.
    pub fn add_row(
        &mut self,
        identity: impl Into<Identity>,
        cells: Vec<Cell>,
        link: impl Into<Option<Link>>,
    ) {
        self.rows.push(Row {
            identity: identity.into(),
            cells,
            link: link.into(),
        });
    }

    /// Adds a step to a table of [`terms`](Self::terms).
    pub fn add_term(
        &mut self,
        identity: impl Into<Identity>,
        name: impl Into<Cell>,
        value: impl Into<Cell>,
        from: impl Into<String>,
        link: impl Into<Option<Link>>,
    ) {
        let cells = vec![name.into(), value.into(), dim(formula(from))];
        self.add_row(identity, cells, link);
    }

    /// Adds a term that the ones above it lead up to.
    pub fn add_result(
        &mut self,
        identity: impl Into<Identity>,
        name: impl Into<Cell>,
        value: impl Into<Cell>,
        from: impl Into<String>,
        link: impl Into<Option<Link>>,
    ) {
        let name = name.into().tone(Tone::Strong);
        let value = value.into().tone(Tone::Strong);
        self.add_term(identity, name, value, from, link);
    }

    /// Adds an entry to a table of [`links`](Self::links).
    pub fn add_link(&mut self, identity: impl Into<Identity>, name: impl Into<Cell>, link: Link) {
        self.add_row(identity, vec![name.into()], link);
    }

    /// Draws a labelled line under so many rows.
    pub fn divide_after(&mut self, rows_above: usize, label: impl Into<String>) {
        self.divider = Some(Divider {
            rows_above,
            label: label.into(),
        });
    }

    /// Puts the largest of a column first.
    pub fn largest_first(mut self, column: ColumnHandle) -> Self {
        self.rows.sort_by(|a, b| b[column].order(&a[column]));
        self
    }

    /// Puts the largest of a column first, whatever its sign.
    pub fn furthest_first(mut self, column: ColumnHandle) -> Self {
        self.rows
            .sort_by(|a, b| b.size_in(column).total_cmp(&a.size_in(column)));
        self
    }

    /// Adds a last column of bars, in proportion to the size of another. A negative number's bar is dim.
    pub fn with_bars(mut self, column: ColumnHandle) -> Self {
        let sizes = self.rows.iter().map(|row| row.size_in(column));
        let largest = sizes.fold(0.0, f64::max);
        for row in &mut self.rows {
            let is_negative = row[column].number().is_some_and(|number| number < 0.0);
            let cell = bar(row.size_in(column) / largest).tone_if(is_negative, Tone::Dim);
            row.cells.push(cell);
        }
        self.add_unwritten_column().extra();
        self
    }

    /// In a debug build, and so in every test, panics on a repeated identity or a row of the wrong length.
    pub(super) fn debug_assert_well_formed(&self) {
        debug_assert_distinct(
            "columns",
            self.columns.iter().map(|column| &column.identity),
        );
        debug_assert_distinct("rows", self.rows.iter().map(|row| &row.identity));
        debug_assert!(
            self.rows
                .iter()
                .all(|row| row.cells.len() == self.columns.len()),
            "a row lacks a cell for one of {:?}, or has too many",
            self.columns
        );
    }
}

/// Reading a table, for those that show or write it. They go through all columns, and so by position.
impl Table {
    /// Whether its rows are like things, and not terms or links.
    pub fn is_list(&self) -> bool {
        matches!(
            self.kind,
            TableKind::List | TableKind::Daily | TableKind::Aside
        )
    }

    pub fn is_terms(&self) -> bool {
        self.kind == TableKind::Terms
    }

    pub fn is_menu(&self) -> bool {
        self.kind == TableKind::Menu
    }

    pub fn has_header(&self) -> bool {
        self.is_list() && self.columns.len() > 1
    }

    /// The position of the column with an identity.
    pub fn find_column(&self, identity: &Identity) -> Option<usize> {
        self.columns
            .iter()
            .position(|column| column.identity == *identity)
    }

    /// The position of the column whose difference from the baseline a what-if shows.
    pub fn tracked_column(&self) -> Option<usize> {
        self.columns.iter().position(|column| column.tracked)
    }

    /// The positions of the columns that belong in a file.
    pub fn written_columns(&self) -> Vec<usize> {
        let mut written: Vec<usize> = (0..self.columns.len())
            .filter(|column| self.columns[*column].is_written())
            .collect();
        written.sort_by_key(|column| self.columns[*column].is_later);
        written
    }

    /// Whether a column is aligned as numbers are. A calculation's values are, though some may be words.
    pub fn is_numeric(&self, column: usize) -> bool {
        let holds_values = self.is_terms() && self.columns[column].tracked;
        holds_values
            || self.first_value(column).is_none_or(|cell| {
                cell.number().is_some() || matches!(cell.value, Value::HeldBack(_))
            })
    }

    pub fn has_doubtful_figures(&self) -> bool {
        let mut cells = self.rows.iter().flat_map(|row| &row.cells);
        cells.any(|cell| cell.is_doubtful)
    }

    pub fn is_bar(&self, column: usize) -> bool {
        self.first_value(column)
            .is_some_and(|cell| matches!(cell.value, Value::Bar(_) | Value::Swing(..)))
    }

    pub fn is_swing(&self, column: usize) -> bool {
        self.first_value(column)
            .is_some_and(|cell| matches!(cell.value, Value::Swing(..)))
    }

    fn first_value(&self, column: usize) -> Option<&Cell> {
        self.rows
            .iter()
            .map(|row| &row.cells[column])
            .find(|cell| cell.value != Value::Empty)
    }

    /// The total row over some of the table's rows; none if no column is summed.
    pub fn total<'a>(&self, rows: impl Iterator<Item = &'a Row> + Clone) -> Option<Vec<Cell>> {
        if !self.columns.iter().any(|column| column.summed) {
            return None;
        }
        let label = if self.partial {
            Cell::from("Partial total").tone(Tone::Warn)
        } else {
            Cell::from("Total").tone(Tone::Strong)
        };
        let mut cells = vec![label];
        for (position, column) in self.columns.iter().enumerate().skip(1) {
            cells.push(if column.summed {
                sum(rows.clone().map(|row| &row.cells[position]))
            } else {
                Cell::default()
            });
        }
        Some(cells)
    }
}

/// The sum of the numbers among some cells, in the format of the first; empty if there is none. It is doubtful if any is.
fn sum<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Cell {
    let Some(first) = cells.clone().find(|cell| cell.number().is_some()) else {
        return Cell::default();
    };
    let total = cells.clone().filter_map(Cell::number).sum();
    let certainty = Certainty::doubtful_if(cells.into_iter().any(|cell| cell.is_doubtful));
    first
        .with_number(total)
        .tone(Tone::Strong)
        .certain_as(certainty)
}
