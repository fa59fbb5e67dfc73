//! A holding's profit and loss across its underlying's range.

use std::borrow::Cow;

use super::{
    COLUMNS, Grid, ROWS,
    portfolio::{Holding, Portfolio, Role},
    range::{Range, Universe},
};

/// A holding with its range. Amounts are in the underlying's currency unless they say otherwise.
#[derive(Clone, Debug)]
pub(crate) struct Exposure<'a> {
    pub holding: &'a Holding,
    pub range: Cow<'a, Range>,
    /// None where the P/L is a straight line, whose grid is built only when someone looks.
    curved: Option<Box<Grid>>,
}

impl<'a> Exposure<'a> {
    pub fn new(
        universe: &'a Universe,
        portfolio: &Portfolio,
        holding: &'a Holding,
    ) -> Result<Self, String> {
        let range = universe.range(holding.underlying)?;
        let range = if holding.wrong_way {
            Cow::Owned(universe.wrong_way(range))
        } else {
            Cow::Borrowed(range)
        };
        if holding.linear && range.yields.is_none() {
            return Ok(Self {
                holding,
                range,
                curved: None,
            });
        }
        let change = |row: usize, column: usize| range.cell_price(row, column) - range.price;
        let mut grid: Grid = std::array::from_fn(|row| {
            std::array::from_fn(|column| holding.units * change(row, column))
        });
        let mut add = |leg: &dyn Fn(usize, usize) -> f64| {
            (0..ROWS).for_each(|row| {
                (0..COLUMNS).for_each(|column| grid[row][column] += leg(row, column))
            });
        };
        for (position, role) in portfolio.legs(holding) {
            let conversion = range.rate / position.rate;
            match role {
                Role::Netted => {}
                Role::Derivative => {
                    let own = holding
                        .wrong_way
                        .then(|| {
                            super::derivatives::unit_grid(
                                &universe.options,
                                position.instrument,
                                &range,
                            )
                        })
                        .transpose()?;
                    let unit = own
                        .as_ref()
                        .map_or_else(|| universe.unit_grid(position.instrument, &range), Ok)?;
                    add(&|row, column| position.units * unit[row][column] * conversion);
                }
                Role::Absolute => add(&|row, column| {
                    position.units * change(row, column).max(-position.price * conversion)
                }),
            }
        }
        Ok(Self {
            holding,
            range,
            curved: Some(Box::new(grid)),
        })
    }

    /// The market value that moves in proportion with the price, if the P/L is a straight line.
    pub fn linear_value(&self) -> Option<f64> {
        self.curved
            .is_none()
            .then(|| self.holding.units * self.range.price)
    }

    pub fn row(&self, row: usize) -> [f64; COLUMNS] {
        let straight =
            || [self.holding.units * self.range.price * self.range.row_move(row); COLUMNS];
        self.curved.as_ref().map_or_else(straight, |grid| grid[row])
    }

    pub fn grid(&self) -> Grid {
        std::array::from_fn(|row| self.row(row))
    }

    /// The lowest P/L of one row.
    pub fn worst_in_row(&self, row: usize) -> f64 {
        self.row(row).into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The largest loss in the grid, in the base currency.
    pub fn worst_case(&self) -> f64 {
        let lowest = match self.linear_value() {
            Some(value) => {
                value
                    * if value > 0.0 {
                        -self.range.move_down
                    } else {
                        self.range.move_up
                    }
            }
            None => (0..ROWS)
                .map(|row| self.worst_in_row(row))
                .fold(0.0, f64::min),
        };
        -lowest / self.range.rate
    }

    /// The loss in the lower right cell, in the base currency.
    pub fn crash(&self) -> f64 {
        -self.row(ROWS - 1)[COLUMNS - 1] / self.range.rate
    }
}

/// The lowest cell among some rows; the first in reading order on a tie.
pub(crate) fn lowest_cell(grid: &Grid, rows: std::ops::RangeInclusive<usize>) -> (usize, usize) {
    let cells = || {
        rows.clone()
            .flat_map(|row| (0..COLUMNS).map(move |column| (row, column)))
    };
    let lowest = cells()
        .map(|(row, column)| grid[row][column])
        .fold(f64::INFINITY, f64::min);
    // Sums that are equal on paper differ by rounding errors.
    cells()
        .find(|(row, column)| grid[*row][*column] <= lowest + 1e-12 * lowest.abs())
        .unwrap_or((*rows.start(), 0))
}
