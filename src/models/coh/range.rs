//! The volatility used for an underlying, and the range of prices that its grid spans.

use super::{
    grid::{CENTRE, GridCell, MIDDLE},
    yields::YieldGrid,
};
use crate::{
    domain::*,
    math::{Bounded, bond::Flows},
    params::CohGroup,
};

/// A price can lose all of itself, and no more.
const WHOLE_PRICE: f64 = 1.0;
const STEPS: f64 = CENTRE as f64;

words!(
    /// Where a volatility is from, in the order in which a tie is settled.
    VolatilityType { Ewma = "ewma", Default = "default", Bottom = "bottom", Minimum = "minimum", WrongWay = "wrong_way" }
);

/// The daily volatilities that apply to an underlying.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Volatilities {
    pub ewma: Option<f64>,
    /// Stands in where there is no EWMA.
    pub default: Option<f64>,
    pub bottom: Option<f64>,
    /// Makes the grid span its minimum range.
    pub minimum: f64,
    pub wrong_way: Option<f64>,
}

impl Volatilities {
    pub fn iter(&self) -> impl Iterator<Item = (VolatilityType, f64)> + use<> {
        let all = [
            (VolatilityType::Ewma, self.ewma),
            (VolatilityType::Default, self.default),
            (VolatilityType::Bottom, self.bottom),
            (VolatilityType::Minimum, Some(self.minimum)),
            (VolatilityType::WrongWay, self.wrong_way),
        ];
        all.into_iter()
            .filter_map(|(kind, sigma)| Some((kind, sigma?)))
    }

    /// The largest of those that are not the minimum.
    fn largest_but_minimum(&self) -> f64 {
        let others = self
            .iter()
            .filter(|(kind, _)| *kind != VolatilityType::Minimum);
        others.map(|(_, sigma)| sigma).fold(0.0, f64::at_least)
    }

    /// The volatility used: the EWMA or else the default, and at least each of the floors.
    ///
    /// EuroCCP, Margin Model User Manual, sections 4.2.1 and 5.4.
    fn largest(&self) -> Result<(VolatilityType, f64), Unvalued> {
        let mut largest = (VolatilityType::Default, 0.0);
        for (kind, sigma) in self.iter() {
            if sigma.is_nan() {
                return Err(Unvalued::NotANumber);
            }
            if sigma > largest.1 {
                largest = (kind, sigma);
            }
        }
        Ok(largest)
    }
}

/// An underlying's price, and the FX rate that it is converted at.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quote {
    pub price: f64,
    pub rate: f64,
}

/// The scenarios of one underlying.
#[derive(Clone, Debug)]
pub(crate) struct ScanningRange {
    /// In the underlying's own currency; a currency's price is in the base.
    pub price: f64,
    /// Units of that currency per one of the base.
    pub rate: f64,
    pub volatilities: Volatilities,
    pub volatility_type: VolatilityType,
    /// The daily volatility used.
    pub sigma: f64,
    /// The expected daily return.
    pub mean: f64,
    pub move_up: f64,
    pub move_down: f64,
    /// Only a bond has these. Its moves and its volatility are those of its yield.
    pub yields: Option<Box<YieldGrid>>,
}

impl ScanningRange {
    /// The range of a price: M_up = n_up × σ and M_down = n_down × σ.
    ///
    /// EuroCCP, Margin Model User Manual, section 4.2.2.
    pub(super) fn new(
        quote: Quote,
        mean: f64,
        volatilities: Volatilities,
        params: &CohGroup,
    ) -> Result<Self, Unvalued> {
        let (volatility_type, sigma) = volatilities.largest()?;
        if mean.is_nan() {
            return Err(Unvalued::NotANumber);
        }
        Ok(Self {
            price: quote.price,
            rate: quote.rate,
            volatilities,
            volatility_type,
            sigma,
            mean,
            move_up: params.sigmas_up * sigma,
            move_down: (params.sigmas_down * sigma).at_most(WHOLE_PRICE),
            yields: None,
        })
    }

    /// The same moves, applied to a bond's yield. Unlike a price, a yield may fall below zero.
    ///
    /// The minimum takes the yield no further down than `furthest_minimum_fall`. The other volatilities have no limit.
    pub(super) fn of_yield(
        mut self,
        flows: &Flows,
        furthest_minimum_fall: f64,
        params: &CohGroup,
    ) -> Self {
        let by_minimum = params.sigmas_down * self.volatilities.minimum;
        let by_others = params.sigmas_down * self.volatilities.largest_but_minimum();
        self.move_down = by_minimum
            .at_most(furthest_minimum_fall)
            .at_least(by_others);
        let yields = YieldGrid::new(flows, self.price, |row| self.row_move(row), params);
        self.yields = Some(Box::new(yields));
        self
    }

    /// The range with one more floor under its volatility.
    pub(super) fn with_wrong_way(&self, sigma: f64, params: &CohGroup) -> Result<Self, Unvalued> {
        let quote = Quote {
            price: self.price,
            rate: self.rate,
        };
        let volatilities = Volatilities {
            wrong_way: Some(sigma),
            ..self.volatilities
        };
        Self::new(quote, self.mean, volatilities, params)
    }

    /// The relative move of a row: its side's move, in tenths.
    pub fn row_move(&self, row: usize) -> f64 {
        let steps = STEPS - row as f64;
        self.reach(steps) * steps / STEPS
    }

    /// How far the grid goes on the side that `direction` points to.
    fn reach(&self, direction: f64) -> f64 {
        if direction > 0.0 {
            self.move_up
        } else {
            self.move_down
        }
    }

    /// The price of a row at the unchanged volatility.
    pub fn row_price(&self, row: usize) -> f64 {
        self.cell_price(GridCell {
            row,
            column: MIDDLE,
        })
    }

    /// s₀ (1 + move), or a bond's clean price at the moved yield.
    pub fn cell_price(&self, cell: GridCell) -> f64 {
        match &self.yields {
            Some(yields) => cell.of(&yields.prices),
            None => self.price * (1.0 + self.row_move(cell.row)),
        }
    }

    /// The relative move that a log return amounts to. A yield's rows are linear in the return.
    pub(super) fn relative_move(&self, log_return: f64) -> f64 {
        if self.yields.is_some() {
            log_return
        } else {
            log_return.exp_m1()
        }
    }

    /// The row nearest to a relative move. A tie goes outward.
    pub(super) fn nearest_row(&self, relative_move: f64) -> usize {
        let steps = (relative_move / self.reach(relative_move) * STEPS).round();
        (STEPS - steps.clamp(-STEPS, STEPS)) as usize
    }
}
