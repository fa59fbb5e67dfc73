//! A table on the screen: its cursor, its order and its filter.

use std::cmp::Ordering;

use super::columns::{Columns, GUTTER, Shape, ShownColumn};
use crate::{
    report::page::{Cell, Divider, Identity, Row, Table, Value},
    tui::prose::{cell_lines, sentence_lines},
};

/// No terminal is higher than this, so further rows add nothing to the height that a table asks for.
const MOST_ROWS_COUNTED: usize = 200;

/// The order that the user has asked for.
#[derive(Clone, Debug)]
pub(in crate::tui) struct Sort {
    pub column: Identity,
    pub largest_first: bool,
}

/// What the user has done to a table. It outlives the table, whose figures are replaced at each edit.
#[derive(Clone, Debug, Default)]
pub(in crate::tui) struct List {
    /// The positions in the table of the rows that pass the filter, in the order in which they are shown.
    order: Vec<usize>,
    /// The selected row, as a place in that order.
    cursor: usize,
    /// The first row in sight, as a place in that order.
    pub top: usize,
    /// Once above 0, the columns from this one on are shown in plain order.
    pub scrolled_to: usize,
    sort: Option<Sort>,
    filter: String,
    /// The total of the rows that pass the filter.
    pub total: Option<Vec<Cell>>,
    pub columns: Columns,
    /// How many rows the last frame showed.
    pub rows_in_sight: usize,
    /// The columns that the last frame showed.
    pub columns_in_sight: Vec<ShownColumn>,
}

impl List {
    /// Takes in new figures, keeping the order, the filter, and the cursor on the same row if it is still there.
    /// Where the table itself names another row to start on, the cursor goes there.
    pub fn adopt(&mut self, table: &Table, earlier: Option<&Table>) {
        let selected = earlier.and_then(|earlier| self.selected(earlier));
        self.arrange(table);
        if earlier.is_none_or(|earlier| earlier.start != table.start) {
            self.cursor = self
                .order
                .iter()
                .position(|row| *row == table.start)
                .unwrap_or(0);
        } else if let Some(selected) = selected
            && let Some(place) = self.place_of(table, &selected.identity)
        {
            self.cursor = place;
        }
    }

    fn place_of(&self, table: &Table, identity: &Identity) -> Option<usize> {
        self.rows(table).position(|row| row.identity == *identity)
    }

    /// Filters, sorts, totals and measures the table.
    fn arrange(&mut self, table: &Table) {
        let filter = self.filter.to_lowercase();
        let words: Vec<&str> = filter.split_whitespace().collect();
        self.order = (0..table.rows.len())
            .filter(|row| words.iter().all(|word| mentions(&table.rows[*row], word)))
            .collect();
        let sorted_column = self.sorted_column(table);
        if let (Some(column), Some(sort)) = (sorted_column, &self.sort) {
            self.order.sort_by(|a, b| {
                sort.compare(&table.rows[*a].cells[column], &table.rows[*b].cells[column])
            });
        }
        self.select(self.cursor);
        self.scrolled_to = self.scrolled_to.min(table.columns.len() - 1);
        self.total = if self.len() > 1 {
            table.total(self.rows(table))
        } else {
            None
        };
        self.columns = Columns::measure(table, self.total.as_deref(), sorted_column);
    }

    /// How many rows pass the filter.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// The rows that pass the filter, in the order in which they are shown.
    pub fn rows<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = &'a Row> + Clone {
        self.order.iter().map(|row| &table.rows[*row])
    }

    /// The row at a place in that order.
    pub fn row<'a>(&self, table: &'a Table, place: usize) -> &'a Row {
        &table.rows[self.order[place]]
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn selected<'a>(&self, table: &'a Table) -> Option<&'a Row> {
        table.rows.get(*self.order.get(self.cursor)?)
    }

    /// Puts the cursor on a place, or on the last row if there are not that many.
    pub fn select(&mut self, place: usize) {
        self.cursor = place.min(self.len().saturating_sub(1));
    }

    /// Moves the cursor down by some rows. False if it is at the end already.
    pub fn move_by(&mut self, rows: isize) -> bool {
        let before = self.cursor;
        self.select(before.saturating_add_signed(rows));
        self.cursor != before
    }

    pub fn filter(&self) -> &str {
        &self.filter
    }

    pub fn set_filter(&mut self, table: &Table, filter: &str) {
        self.filter = filter.into();
        self.cursor = 0;
        self.arrange(table);
    }

    pub fn sort(&self) -> Option<&Sort> {
        self.sort.as_ref()
    }

    /// The position of the column that the rows are sorted by.
    pub fn sorted_column(&self, table: &Table) -> Option<usize> {
        table.find_column(&self.sort.as_ref()?.column)
    }

    /// Sorts by a column, numbers with the largest first; or reverses the order if it is the sorted one already.
    pub fn sort_by(&mut self, table: &Table, column: usize) {
        let largest_first = match &self.sort {
            Some(sort) if self.sorted_column(table) == Some(column) => !sort.largest_first,
            _ => self.columns.shape(column) == Shape::Number,
        };
        let column = table.columns[column].identity.clone();
        self.set_sort(
            table,
            Some(Sort {
                column,
                largest_first,
            }),
        );
    }

    /// Sorts by the next column in sight, and after the last one goes back to the table's own order.
    pub fn sort_by_next(&mut self, table: &Table) {
        let from = self.sorted_column(table).map_or(0, |sorted| sorted + 1);
        let next = (from..table.columns.len()).find(|column| {
            let is_in_sight = self.columns_in_sight.is_empty() || self.shows(*column);
            is_in_sight && self.columns.shape(*column).has_content()
        });
        match next {
            Some(column) => self.sort_by(table, column),
            None => self.set_sort(table, None),
        }
    }

    /// Reverses the order. A table in its own order is taken to be sorted by its tracked column.
    pub fn reverse(&mut self, table: &Table) {
        let sorted = self.sorted_column(table);
        let column = sorted.or(table.tracked_column()).unwrap_or(0);
        if sorted.is_none() {
            self.sort_by(table, column);
        }
        self.sort_by(table, column);
    }

    fn set_sort(&mut self, table: &Table, sort: Option<Sort>) {
        self.sort = sort;
        self.cursor = 0;
        self.arrange(table);
    }

    fn shows(&self, column: usize) -> bool {
        self.columns_in_sight
            .iter()
            .any(|shown| shown.column == column)
    }

    /// Whether the last frame left out a column with content, from the one at `from` on.
    pub fn hides_columns_from(&self, table: &Table, from: usize) -> bool {
        (from..table.columns.len())
            .any(|column| !self.shows(column) && self.columns.shape(column).has_content())
    }

    /// Shows further columns. False if there are none.
    pub fn scroll_right(&mut self, table: &Table) -> bool {
        let has_more = self.hides_columns_from(table, self.scrolled_to.max(1));
        if has_more {
            self.scrolled_to = (self.scrolled_to + 1).min(table.columns.len() - 1);
        }
        has_more
    }

    /// Shows earlier columns. False if there are none.
    pub fn scroll_left(&mut self) -> bool {
        let has_more = self.scrolled_to > 0;
        self.scrolled_to = self.scrolled_to.saturating_sub(1);
        has_more
    }

    /// The table's divider, which means something only in the table's own order.
    pub fn divider<'a>(&self, table: &'a Table) -> Option<&'a Divider> {
        if self.sort.is_some() || !self.filter.is_empty() {
            return None;
        }
        table.divider.as_ref()
    }

    /// The columns that fit into a width.
    pub fn fit(&self, width: usize) -> Vec<ShownColumn> {
        self.columns.fit(width, self.scrolled_to)
    }

    /// How many lines a row takes in some columns.
    pub fn lines_of(row: &Row, columns: &[ShownColumn]) -> usize {
        let mut lines = 1;
        for shown in columns
            .iter()
            .filter(|shown| shown.shape == Shape::Wrapping)
        {
            let text = row.cells[shown.column].text(false);
            lines = lines.max(cell_lines(&text, shown.column, shown.width).len());
        }
        lines
    }

    /// The height that shows everything at a width, without the panel's title.
    pub fn wanted_height(&self, table: &Table, width: usize) -> usize {
        let columns = self.fit(width);
        let rows = table.rows.iter().take(MOST_ROWS_COUNTED);
        let row_lines: usize = rows.map(|row| Self::lines_of(row, &columns)).sum();
        usize::from(table.has_header())
            + row_lines.max(1)
            + usize::from(table.divider.is_some())
            + usize::from(self.total.is_some())
            + sentence_lines(&table.note, width.saturating_sub(GUTTER))
    }
}

impl Sort {
    /// Empty cells come last, whichever way the others go.
    fn compare(&self, a: &Cell, b: &Cell) -> Ordering {
        let by_emptiness = (a.value == Value::Empty).cmp(&(b.value == Value::Empty));
        by_emptiness.then_with(|| {
            if self.largest_first {
                b.order(a)
            } else {
                a.order(b)
            }
        })
    }
}

/// Whether any cell of a row holds a word, which is in lower case.
fn mentions(row: &Row, word: &str) -> bool {
    row.cells
        .iter()
        .any(|cell| cell.text(false).to_lowercase().contains(word))
}
