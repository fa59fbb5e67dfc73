//! The shape of a grid: 21 scenarios of the price, by 5 of the volatility.
//!
//! EuroCCP, Margin Model User Manual, section 3.2.

use std::ops::RangeInclusive;

use crate::math::Bounded;

pub(crate) const ROWS: usize = 21;
pub(crate) const COLUMNS: usize = 5;
/// The row of the unchanged price, and the number of rows to either side of it.
pub(crate) const CENTRE: usize = ROWS / 2;
/// The column of the unchanged volatility.
pub(super) const MIDDLE: usize = COLUMNS / 2;
pub(super) const ALL_ROWS: RangeInclusive<usize> = 0..=ROWS - 1;

/// Sums that are equal on paper differ by rounding errors, which stay under this share of them.
const TIE: f64 = 1e-12;

/// Profits and losses, or prices. Row 0 is the largest move up.
pub(crate) type Grid = [[f64; COLUMNS]; ROWS];

/// A place in a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GridCell {
    pub row: usize,
    pub column: usize,
}

impl GridCell {
    pub fn of(self, grid: &Grid) -> f64 {
        grid[self.row][self.column]
    }
}

impl From<(usize, usize)> for GridCell {
    fn from((row, column): (usize, usize)) -> Self {
        Self { row, column }
    }
}

impl From<GridCell> for (usize, usize) {
    fn from(cell: GridCell) -> Self {
        (cell.row, cell.column)
    }
}

/// A grid with `value` in each cell.
pub(super) fn filled(value: impl Fn(GridCell) -> f64) -> Grid {
    std::array::from_fn(|row| std::array::from_fn(|column| value(GridCell { row, column })))
}

/// The cells of some rows, in reading order.
pub(super) fn cells(rows: RangeInclusive<usize>) -> impl Iterator<Item = GridCell> + Clone {
    rows.flat_map(|row| (0..COLUMNS).map(move |column| GridCell { row, column }))
}

/// How far a column is from the middle: −1, −0.5, 0, 0.5 or 1.
pub(super) fn column_share(column: usize) -> f64 {
    column as f64 / MIDDLE as f64 - 1.0
}

/// The largest loss in a grid of profits and losses; 0 if there is none.
pub(super) fn largest_loss(grid: &Grid) -> f64 {
    -grid.as_flattened().iter().copied().fold(0.0, f64::at_most)
}

/// The lowest cell among some rows; the first in reading order on a tie.
pub(super) fn lowest_cell(grid: &Grid, rows: RangeInclusive<usize>) -> GridCell {
    let first = GridCell {
        row: *rows.start(),
        column: 0,
    };
    let mut candidates = cells(rows);
    let values = candidates.clone().map(|cell| cell.of(grid));
    let lowest = values.fold(f64::INFINITY, f64::at_most);
    let found = candidates.find(|cell| cell.of(grid) <= lowest + TIE * lowest.abs());
    found.unwrap_or(first)
}
