//! A holding's profit and loss across its underlying's range.

use std::borrow::Cow;

use super::{
    derivatives,
    grid::{self, ALL_ROWS, COLUMNS, Grid, GridCell, ROWS},
    portfolio::{Holding, LegRole, Portfolio},
    range::ScanningRange,
    universe::Universe,
};
use crate::{domain::Unvalued, math::Bounded, models::book::Position};

/// A holding with its range. Amounts are in the underlying's currency unless they say otherwise.
#[derive(Clone, Debug)]
pub(crate) struct Exposure<'a> {
    pub holding: &'a Holding,
    pub range: Cow<'a, ScanningRange>,
    /// None where the P/L is a straight line, whose grid is built only when someone looks.
    curved: Option<Box<Grid>>,
}

impl<'a> Exposure<'a> {
    pub(super) fn new(
        universe: &'a Universe,
        portfolio: &Portfolio,
        holding: &'a Holding,
    ) -> Result<Self, Unvalued> {
        let shared_range = universe.range(holding.underlying)?;
        let range = if holding.wrong_way {
            Cow::Owned(universe.wrong_way_range(shared_range)?)
        } else {
            Cow::Borrowed(shared_range)
        };
        let mut exposure = Self {
            holding,
            range,
            curved: None,
        };
        if !holding.linear || exposure.range.yields.is_some() {
            exposure.curved = Some(Box::new(exposure.reprice(universe, portfolio)?));
        }
        Ok(exposure)
    }

    /// The P/L of the netted quantity, plus that of each other leg, cell by cell.
    fn reprice(&self, universe: &Universe, portfolio: &Portfolio) -> Result<Grid, Unvalued> {
        let mut sum = grid::filled(|cell| self.holding.units * self.price_change(cell));
        for (position, role) in portfolio.legs(self.holding) {
            let leg = match role {
                LegRole::Netted => continue,
                LegRole::Derivative => self.derivative_grid(universe, position)?,
                LegRole::Absolute => self.absolute_grid(position),
            };
            for (total, part) in sum.as_flattened_mut().iter_mut().zip(leg.as_flattened()) {
                *total += part;
            }
        }
        Ok(sum)
    }

    fn price_change(&self, cell: GridCell) -> f64 {
        self.range.cell_price(cell) - self.range.price
    }

    /// What converts an amount in a position's currency to the underlying's.
    fn conversion(&self, position: &Position) -> f64 {
        self.range.rate / position.rate
    }

    fn derivative_grid(&self, universe: &Universe, position: &Position) -> Result<Grid, Unvalued> {
        // A wrong-way range is this account's alone, so the grid that all accounts share does not fit it.
        let unit = if self.holding.wrong_way {
            derivatives::unit_grid(&universe.options, position.instrument, &self.range)?
        } else {
            *universe.unit_grid(position.instrument, &self.range)?
        };
        let conversion = self.conversion(position);
        Ok(grid::filled(|cell| {
            position.units * cell.of(&unit) * conversion
        }))
    }

    /// An absolute relation moves by the same amount of money as its underlying, but not below a price of zero.
    ///
    /// EuroCCP, Margin Model User Manual, section 6.2.
    fn absolute_grid(&self, position: &Position) -> Grid {
        let largest_fall = -position.price * self.conversion(position);
        grid::filled(|cell| position.units * self.price_change(cell).at_least(largest_fall))
    }

    /// The market value that moves in proportion with the price, if the P/L is a straight line.
    pub(super) fn linear_value(&self) -> Option<f64> {
        match self.curved {
            None => Some(self.holding.units * self.range.price),
            Some(_) => None,
        }
    }

    fn row(&self, row: usize) -> [f64; COLUMNS] {
        match &self.curved {
            Some(grid) => grid[row],
            None => [self.holding.units * self.range.price * self.range.row_move(row); COLUMNS],
        }
    }

    /// The P/L in every cell.
    pub fn grid(&self) -> Grid {
        std::array::from_fn(|row| self.row(row))
    }

    /// The lowest P/L of one row.
    pub fn worst_in_row(&self, row: usize) -> f64 {
        self.row(row).into_iter().fold(f64::INFINITY, f64::at_most)
    }

    /// The largest loss in the grid, in the base currency.
    pub fn worst_case(&self) -> f64 {
        let lowest = match self.linear_value() {
            Some(value) if value > 0.0 => value * -self.range.move_down,
            Some(value) => value * self.range.move_up,
            None => ALL_ROWS
                .map(|row| self.worst_in_row(row))
                .fold(0.0, f64::at_most),
        };
        -lowest / self.range.rate
    }

    /// The loss at the lowest price and the highest volatility, in the base currency.
    pub fn crash(&self) -> f64 {
        -self.row(ROWS - 1)[COLUMNS - 1] / self.range.rate
    }
}
