//! A group's haircut, and one underlying's part in it.

use super::{
    exposure::Exposure,
    fit::Loading,
    grid::{self, ALL_ROWS, Grid, GridCell, MIDDLE},
    reference::{Interval, ReferenceAxes, ReferenceGrid},
    underlying::Underlying,
};
use crate::params::Group;

/// One of an account's three groups. Amounts are in the base currency.
#[derive(Clone, Debug)]
pub(crate) struct GroupMargin {
    pub group: Group,
    pub axes: ReferenceAxes,
    pub(super) residual_sigmas: f64,
    /// The reference grid.
    pub grid: Grid,
    pub worst_cell: GridCell,
    /// The loss in the worst cell: the group's part of HCX.
    pub haircut: f64,
    /// The same with no residual interval: its part of HCD.
    pub direct_haircut: f64,
    /// The sum of its underlyings' worst cases: its part of HCU.
    pub worst_cases: f64,
    /// The sum of their losses in the lower right cell.
    pub crash: f64,
}

/// One underlying of an account, as a report shows it.
pub(crate) struct UnderlyingMargin<'a> {
    pub group: &'a GroupMargin,
    pub exposure: Exposure<'a>,
    /// None for an unmodelled underlying.
    pub loading: Option<Loading>,
}

impl UnderlyingMargin<'_> {
    pub fn underlying(&self) -> Underlying {
        self.exposure.holding.underlying
    }

    /// Where a cell of the reference grid puts it; none if it is unmodelled, and can be anywhere in its grid.
    pub fn interval(&self, reference_cell: GridCell) -> Option<Interval> {
        Some(Interval::new(
            &self.exposure.range,
            &self.loading?,
            self.group.axes.at(reference_cell),
            self.group.residual_sigmas,
        ))
    }

    /// The rows of its own grid that it can be in, in a cell of the reference grid.
    pub fn rows(&self, reference_cell: GridCell) -> std::ops::RangeInclusive<usize> {
        self.interval(reference_cell)
            .map_or(ALL_ROWS, |interval| interval.rows())
    }

    /// The cell of its own grid that it contributes to a cell of the reference grid.
    pub fn chosen_cell(&self, reference_cell: GridCell) -> GridCell {
        let grid = self.exposure.grid();
        let lowest = grid::lowest_cell(&grid, self.rows(reference_cell));
        // Where volatility makes no difference, the unshifted column stands for the row.
        let unshifted = GridCell {
            column: MIDDLE,
            ..lowest
        };
        if unshifted.of(&grid) == lowest.of(&grid) {
            unshifted
        } else {
            lowest
        }
    }

    /// Its loss in a cell of the reference grid, in the base currency; negative for a gain.
    pub fn loss_in(&self, reference_cell: GridCell) -> f64 {
        let mut alone = ReferenceGrid::new(self.group.axes, self.group.residual_sigmas);
        alone.add(&self.exposure, self.loading.as_ref());
        -reference_cell.of(&alone.with_residuals())
    }

    /// Its loss in the worst cell.
    pub fn haircut(&self) -> f64 {
        self.loss_in(self.group.worst_cell)
    }
}
