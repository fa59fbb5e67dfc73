//! A bond in COH: its risk factor is its yield, and each row of its grid is repriced.

use super::{COLUMNS, Grid, range::Range};
use crate::{domain::*, math::bond::Flows, params::CohGroup, snapshot::Instrument};

/// The changes of g(y), which is ln y from the floor upward and goes on straight below it.
pub(super) fn returns(yields: &[f64], floor: f64) -> Vec<f64> {
    let g: Vec<f64> = yields
        .iter()
        .map(|&y| {
            if y >= floor {
                y.ln()
            } else {
                floor.ln() + (y - floor) / floor
            }
        })
        .collect();
    g.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The daily volatility at which the price moves by at least `min_range` both ways.
pub(super) fn minimum_sigma(flows: &Flows, price: f64, params: &CohGroup) -> f64 {
    let [higher, now, lower] =
        [-1.0, 0.0, 1.0].map(|side| flows.yield_at(price * (1.0 + side * params.min_range)));
    ((higher - now) / params.sigmas_up).max((now - lower) / params.sigmas_down)
        / now.max(params.yield_floor)
}

/// The bottom volatility of the shortest bucket of a bond's rating that reaches its maturity.
pub(super) fn bucket_vol(instrument: &Instrument, day: Day, params: &CohGroup) -> Option<f64> {
    let years = f64::from(instrument.bond?.maturity - day) / 365.25;
    let rating = instrument.rating.as_deref().unwrap_or_default();
    let fitting = params.bottom_vols.iter().filter(|bucket| {
        years <= bucket.years
            && (bucket.rating == "*" || bucket.rating.eq_ignore_ascii_case(rating))
    });
    fitting
        .min_by(|a, b| {
            (a.rating == "*")
                .cmp(&(b.rating == "*"))
                .then(a.years.total_cmp(&b.years))
        })
        .map(|bucket| bucket.vol)
}

#[derive(Clone, Debug)]
pub(crate) struct YieldGrid {
    pub yield_rate: f64,
    /// What a relative move is a share of: the yield, or the floor if that is higher.
    pub scale: f64,
    pub spread_step: f64,
    /// Clean prices. Row 0 has the highest yield.
    pub prices: Grid,
}

impl YieldGrid {
    pub(super) fn new(flows: &Flows, range: &Range, params: &CohGroup) -> Self {
        let yield_rate = flows.yield_at(range.price);
        let mut grid = Self {
            yield_rate,
            scale: yield_rate.max(params.yield_floor),
            spread_step: params.spread_step,
            prices: Grid::default(),
        };
        grid.prices = std::array::from_fn(|row| {
            let price =
                |column: usize| flows.price(grid.row_yield(range, row) + grid.spread(column));
            if grid.spread_step == 0.0 {
                [price(0); COLUMNS]
            } else {
                std::array::from_fn(price)
            }
        });
        grid
    }

    pub fn row_yield(&self, range: &Range, row: usize) -> f64 {
        self.yield_rate + range.row_move(row) * self.scale
    }

    pub fn spread(&self, column: usize) -> f64 {
        (column as f64 - 2.0) * self.spread_step
    }
}
