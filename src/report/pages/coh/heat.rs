//! A grid of profits and losses as a heat map.

use crate::{
    models::coh::{Grid, GridCell},
    report::{page::*, pages::view::View},
};

/// A grid whose figures all stay under this is shown to the cent.
const SMALL_AMOUNTS: f64 = 100.0;
/// This share of a grid's least loss is taken off every cell's shade. A grid of nothing but losses then spans the
/// whole range of shades, and its best cell still shows as a loss.
const DISCOUNTED_SHARE: f64 = 0.9;

/// The figures and the shades of a grid, still without labels or markers.
pub(super) fn shaded(grid: &Grid) -> HeatMap {
    let figures = grid.as_flattened();
    let largest = figures
        .iter()
        .map(|figure| figure.abs())
        .fold(0.0, f64::max);
    let best = figures.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let discount = -best.min(0.0) * DISCOUNTED_SHARE;
    let span = (largest - discount).max(f64::MIN_POSITIVE);
    let amount: fn(f64) -> Cell = if largest < SMALL_AMOUNTS {
        cents
    } else {
        money
    };
    let mut map = HeatMap::default();
    for row in grid {
        map.cells.push(row.map(amount).into());
        map.shades
            .push(row.map(|figure| (figure + discount) / span).into());
    }
    map
}

/// The cell under the cursor, which is `start` until it has been moved.
pub(super) fn cursor_or(view: View<'_>, start: GridCell) -> GridCell {
    view.cell.map_or(start, GridCell::from)
}

/// A cell of a grid as a place in its heat map.
pub(super) fn spot(cell: GridCell) -> Spot {
    Spot {
        row: cell.row,
        column: cell.column,
    }
}
