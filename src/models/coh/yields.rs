//! A bond in COH: its risk factor is its yield, and each row of its grid is repriced.
//!
//! EuroCCP, Margin Model User Manual, section 3.3.1.1, shows such a grid. It takes log returns of the yield, which a
//! yield near or under zero does not have, so the floor that this module uses is ours.

use super::grid::{COLUMNS, Grid, MIDDLE};
use crate::{
    domain::*,
    math::{Bounded, bond::Flows},
    params::CohGroup,
    snapshot::Instrument,
};

const DAYS_PER_YEAR: f64 = 365.25;
/// The rating of a bucket that takes a bond of any rating.
const ANY_RATING: &str = "*";
/// The minimum raises a price by at most this many times its range. Convexity stays under that until the last weeks.
const LARGEST_OVERSHOOT: f64 = 1.25;

/// g(y) = ln y from the floor f upward, and ln f + (y − f) ÷ f below it.
fn log_yield(yield_rate: f64, floor: f64) -> f64 {
    if yield_rate >= floor {
        yield_rate.ln()
    } else {
        floor.ln() + (yield_rate - floor) / floor
    }
}

/// The daily changes of g(y).
pub(super) fn returns(yields: &[f64], floor: f64) -> Vec<f64> {
    let logs: Vec<f64> = yields.iter().map(|rate| log_yield(*rate, floor)).collect();
    logs.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The daily volatility at which the price moves by at least `min_range` both ways.
pub(super) fn minimum_sigma(flows: &Flows, price: f64, params: &CohGroup) -> f64 {
    let now = flows.yield_at(price);
    let rise = flows.yield_at(price * (1.0 - params.min_range)) - now;
    let fall = now - flows.yield_at(price * (1.0 + params.min_range));
    let per_sigma = (rise / params.sigmas_up).at_least(fall / params.sigmas_down);
    per_sigma / now.at_least(params.yield_floor)
}

/// The furthest relative fall of the yield that the minimum range can ask for.
///
/// Shortly before maturity it takes a rise of the yield by 100 points or more to lower the price by `min_range`. The
/// same fall would multiply the price. A grid that is set to reach further down than up keeps that proportion.
pub(super) fn furthest_minimum_fall(flows: &Flows, price: f64, params: &CohGroup) -> f64 {
    let proportion = (params.sigmas_down / params.sigmas_up).at_least(1.0);
    let highest_price = price * (1.0 + LARGEST_OVERSHOOT * proportion * params.min_range);
    let now = flows.yield_at(price);
    (now - flows.yield_at(highest_price)) / now.at_least(params.yield_floor)
}

/// The bottom volatility of the shortest bucket that reaches a bond's maturity: of its rating, else of any.
pub(super) fn bucket_vol(instrument: &Instrument, day: Day, params: &CohGroup) -> Option<f64> {
    let years = f64::from(instrument.bond?.maturity - day) / DAYS_PER_YEAR;
    let rating = instrument.rating.as_deref().unwrap_or_default();
    bucket_of(rating, years, params).or_else(|| bucket_of(ANY_RATING, years, params))
}

fn bucket_of(rating: &str, years: f64, params: &CohGroup) -> Option<f64> {
    let buckets = params.bottom_vols.iter();
    let fitting = buckets
        .filter(|bucket| years <= bucket.years && bucket.rating.eq_ignore_ascii_case(rating));
    let shortest = fitting.min_by(|one, other| one.years.total_cmp(&other.years))?;
    Some(shortest.vol)
}

/// A bond's yields and prices across its grid.
#[derive(Clone, Debug)]
pub(crate) struct YieldGrid {
    pub yield_rate: f64,
    /// What a relative move is a share of: the yield, or the floor if that is higher.
    pub scale: f64,
    spread_step: f64,
    /// Clean prices. Row 0 has the highest yield.
    pub prices: Grid,
}

impl YieldGrid {
    /// `row_move` gives the relative move of the yield in each row.
    pub(super) fn new(
        flows: &Flows,
        price: f64,
        row_move: impl Fn(usize) -> f64,
        params: &CohGroup,
    ) -> Self {
        let yield_rate = flows.yield_at(price);
        let mut grid = Self {
            yield_rate,
            scale: yield_rate.at_least(params.yield_floor),
            spread_step: params.spread_step,
            prices: Grid::default(),
        };
        grid.prices =
            std::array::from_fn(|row| grid.row_prices(flows, grid.moved_yield(row_move(row))));
        grid
    }

    fn row_prices(&self, flows: &Flows, row_yield: f64) -> [f64; COLUMNS] {
        if self.spread_step == 0.0 {
            return [flows.price(row_yield); COLUMNS];
        }
        std::array::from_fn(|column| flows.price(row_yield + self.spread(column)))
    }

    /// y + move × max(y, f)
    pub fn moved_yield(&self, relative_move: f64) -> f64 {
        self.yield_rate + relative_move * self.scale
    }

    /// What a column adds to its row's yield.
    pub fn spread(&self, column: usize) -> f64 {
        (column as f64 - MIDDLE as f64) * self.spread_step
    }
}
