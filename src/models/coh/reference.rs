//! The reference grid: the joint scenarios of the two references, and what each holding loses in them.

use std::{hint::black_box, ops::RangeInclusive};

use super::{
    exposure::Exposure,
    fit::Loading,
    grid::{self, ALL_ROWS, CENTRE, COLUMNS, Grid, GridCell, MIDDLE, ROWS},
    range::ScanningRange,
};
use crate::{
    math::{Bounded, vector::vectorised},
    params::CohGroup,
};

/// The short cut for straight lines multiplies exponentials, which cannot overflow under this exponent.
const LARGEST_EXPONENT: f64 = 200.0;

/// How far each reference goes: R₁ in the top row, and R₂ in the right column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReferenceAxes(pub [f64; 2]);

impl ReferenceAxes {
    /// So many standard deviations of each reference, whose variance is its eigenvalue.
    ///
    /// EuroCCP, Margin Model User Manual, figure 9 and section 7.
    pub(super) fn new(eigenvalues: [f64; 2], params: &CohGroup) -> Self {
        Self([
            params.pc1_sigmas * eigenvalues[0].sqrt(),
            params.pc2_sigmas * eigenvalues[1].sqrt(),
        ])
    }

    /// R₁ and R₂ in a cell.
    pub fn at(self, cell: GridCell) -> [f64; 2] {
        let row_share = 1.0 - cell.row as f64 / CENTRE as f64;
        [
            self.0[0] * row_share,
            self.0[1] * grid::column_share(cell.column),
        ]
    }
}

/// The standardised return that the references predict, r′ = β₁ R₁ + β₂ R₂.
///
/// EuroCCP, Margin Model User Manual, section 4.2.3.
fn predicted_return(loading: &Loading, references: [f64; 2]) -> f64 {
    loading.beta[0] * references[0] + loading.beta[1] * references[1]
}

/// The log return for a standardised one, r = σ (r′ + r̄).
///
/// EuroCCP, Margin Model User Manual, section 4.2.3.
fn log_return(range: &ScanningRange, standardised: f64) -> f64 {
    range.sigma * (standardised + range.mean)
}

/// One end of an interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IntervalEnd {
    pub relative_move: f64,
    /// The row of the underlying's grid that is nearest to it.
    pub row: usize,
}

impl IntervalEnd {
    fn new(range: &ScanningRange, standardised: f64) -> Self {
        let relative_move = range.relative_move(log_return(range, standardised));
        Self {
            relative_move,
            row: range.nearest_row(relative_move),
        }
    }
}

/// Where one scenario of the references puts an underlying: r′ ± so many times its residual.
///
/// EuroCCP, Margin Model User Manual, section 4.2.3 and figure 41.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    /// The predicted standardised return.
    pub centre: f64,
    pub upper: IntervalEnd,
    pub lower: IntervalEnd,
}

impl Interval {
    pub(super) fn new(
        range: &ScanningRange,
        loading: &Loading,
        references: [f64; 2],
        residual_sigmas: f64,
    ) -> Self {
        let centre = predicted_return(loading, references);
        let reach = residual_sigmas * loading.residual;
        Self {
            centre,
            upper: IntervalEnd::new(range, centre + reach),
            lower: IntervalEnd::new(range, centre - reach),
        }
    }

    /// The rows from one end to the other.
    pub fn rows(&self) -> RangeInclusive<usize> {
        self.upper.row..=self.lower.row
    }
}

/// Rows padded to a whole number of vectors.
const PADDED_ROWS: usize = 24;

/// A grid while it is summed, column by column.
#[derive(Clone, Copy, Default)]
struct Sums([[f64; PADDED_ROWS]; COLUMNS]);

impl Sums {
    fn grid(&self) -> Grid {
        grid::filled(|cell| self.0[cell.column][cell.row])
    }
}

/// A group's P/L in every scenario of the references, in the base currency.
#[derive(Clone, Copy)]
pub(super) struct ReferenceGrid {
    axes: ReferenceAxes,
    residual_sigmas: f64,
    with_residuals: Sums,
    without_residuals: Sums,
}

impl ReferenceGrid {
    pub fn new(axes: ReferenceAxes, residual_sigmas: f64) -> Self {
        Self {
            axes,
            residual_sigmas,
            with_residuals: Sums::default(),
            without_residuals: Sums::default(),
        }
    }

    /// The grid that HCX is from.
    pub fn with_residuals(&self) -> Grid {
        self.with_residuals.grid()
    }

    /// The grid that HCD is from.
    pub fn without_residuals(&self) -> Grid {
        self.without_residuals.grid()
    }

    /// Adds a holding's P/L to every cell. Without a loading it can be anywhere, and adds its worst case.
    pub fn add(&mut self, exposure: &Exposure<'_>, loading: Option<&Loading>) {
        let Some(loading) = loading else {
            return self.add_everywhere(-exposure.worst_case());
        };
        let range = &*exposure.range;
        let slopes = [0, 1].map(|rank| range.sigma * loading.beta[rank] * self.axes.0[rank]);
        let reach = range.sigma * self.residual_sigmas * loading.residual;
        let exponent = slopes[0].abs() + slopes[1].abs() + reach;
        match exposure.linear_value() {
            // A NaN has no nearest row, and must not be rounded to one.
            _ if exponent.is_nan() => self.add_everywhere(f64::NAN),
            Some(value) if exponent < LARGEST_EXPONENT => {
                add_straight(self, value / range.rate, range, slopes, reach)
            }
            _ => self.add_as_written(exposure, loading),
        }
    }

    fn add_everywhere(&mut self, amount: f64) {
        for sums in [&mut self.with_residuals, &mut self.without_residuals] {
            for cell in sums.0.as_flattened_mut() {
                *cell += amount;
            }
        }
    }

    /// In each cell a holding contributes its worst P/L over the rows of its interval.
    ///
    /// EuroCCP, Margin Model User Manual, section 4.2.3 and figure 41.
    pub(super) fn add_as_written(&mut self, exposure: &Exposure<'_>, loading: &Loading) {
        let range = &*exposure.range;
        let worst: [f64; ROWS] = std::array::from_fn(|row| exposure.worst_in_row(row) / range.rate);
        let grids = [
            (&mut self.with_residuals, self.residual_sigmas),
            (&mut self.without_residuals, 0.0),
        ];
        for (sums, residual_sigmas) in grids {
            for cell in grid::cells(ALL_ROWS) {
                let interval = Interval::new(range, loading, self.axes.at(cell), residual_sigmas);
                let in_interval = worst[interval.rows()].iter().copied();
                sums.0[cell.column][cell.row] += in_interval.fold(f64::INFINITY, f64::at_most);
            }
        }
    }
}

vectorised! {
    /// The same as `add_as_written` for a P/L that is a straight line in the price, of a holding worth `value`.
    ///
    /// Only the end of the interval that loses matters, and exp(a + b) = exp(a) exp(b) leaves four exponentials in
    /// place of 420. `slopes` are the log returns at the ends of the two axes, and `reach` that of the residual.
    fn add_straight(grid: &mut ReferenceGrid, value: f64, range: &ScanningRange, slopes: [f64; 2], reach: f64) {
        const STEPS: f64 = CENTRE as f64;

        // What the first reference multiplies the price by in each row.
        let one_row_up = (slopes[0] / STEPS).exp();
        let one_row_down = one_row_up.recip();
        let mut by_row = [1.0; PADDED_ROWS];
        let mut above = 1.0;
        let mut below = 1.0;
        for step in 1..=CENTRE {
            above *= one_row_up;
            below *= one_row_down;
            by_row[CENTRE - step] = above;
            by_row[CENTRE + step] = below;
        }

        // What the second does in each column.
        let right = (slopes[1] / MIDDLE as f64).exp();
        let left = right.recip();
        let by_column = [left * left, left, 1.0, right, right * right];

        // What the expected return does, with the residual on the side that loses and without it.
        let drift = range.sigma * range.mean;
        let grids = [
            (&mut grid.with_residuals, (drift - reach.copysign(value)).exp()),
            (&mut grid.without_residuals, drift.exp()),
        ];

        // Without the barriers the optimiser repeats these divisions in every cell, and spreads out the loops.
        let rows_per_rise = black_box(STEPS / range.move_up);
        let rows_per_fall = black_box(STEPS / range.move_down);
        let gain_per_row_up = black_box(value * range.move_up / STEPS);
        let gain_per_row_down = black_box(-value * range.move_down / STEPS);
        for (sums, by_residual) in grids {
            for (cells, by_column) in sums.0.iter_mut().zip(black_box(&by_column[..])) {
                let growth = by_residual * by_column;
                for row in 0..PADDED_ROWS {
                    let relative = by_row[row] * growth - 1.0;
                    let rows_per_move = if relative > 0.0 { rows_per_rise } else { rows_per_fall };
                    let gain_per_row = if relative > 0.0 { gain_per_row_up } else { gain_per_row_down };
                    let rows = (relative.abs() * rows_per_move + 0.5).floor();
                    cells[row] += gain_per_row * if rows < STEPS { rows } else { STEPS };
                }
            }
        }
    }
}
