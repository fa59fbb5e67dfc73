//! Futures and options in the grid of their underlying.

use super::{
    grid::{self, COLUMNS, Grid, GridCell},
    range::ScanningRange,
};
use crate::{domain::*, math::option::Pricer, models::options::Options};

/// Up to so many days to expiry, the outer columns shift the volatility by this share of itself.
///
/// EuroCCP, Margin Model User Manual, figure 7.
const MEDIUM_SHIFTS: [(i32, f64); 8] = [
    (30, 1.0),
    (60, 0.8),
    (90, 0.7),
    (180, 0.65),
    (360, 0.6),
    (720, 0.5),
    (1800, 0.45),
    (i32::MAX, 0.4),
];
const LOW_SHIFTS: [(i32, f64); 4] = [(90, 0.6), (360, 0.45), (720, 0.35), (i32::MAX, 0.25)];

fn volatility_shift(class: VolClass, days_to_expiry: i32) -> f64 {
    let shifts: &[(i32, f64)] = match class {
        VolClass::Medium => &MEDIUM_SHIFTS,
        VolClass::Low => &LOW_SHIFTS,
    };
    let row = shifts.iter().find(|(up_to, _)| days_to_expiry <= *up_to);
    row.map_or(0.0, |(_, shift)| *shift)
}

/// The P/L of one unit of a future or an option across `range`, in its own currency.
pub(super) fn unit_grid(
    options: &Options,
    id: InstrumentId,
    range: &ScanningRange,
) -> Result<Grid, Unvalued> {
    let market = &options.market;
    let Some((terms, expiry)) = market[id].option.zip(market[id].expiry) else {
        return Ok(future_grid(market.price(id)?, range));
    };
    let series = options.get(id)?;
    let shift = volatility_shift(terms.vol_class, expiry - market.day());
    let pricers: [Pricer; COLUMNS] = std::array::from_fn(|column| {
        let factor = 1.0 + grid::column_share(column) * shift;
        series.contract.at(series.shifted(factor))
    });
    Ok(grid::filled(|cell| {
        let spot = series.spot * (1.0 + relative_move(range, cell));
        pricers[cell.column].value(spot) - series.value
    }))
}

/// A future moves by the same share as its underlying. At or under zero it moves by the underlying's points.
fn future_grid(price: f64, range: &ScanningRange) -> Grid {
    let size = if price > 0.0 { price } else { range.price };
    grid::filled(|cell| size * relative_move(range, cell))
}

fn relative_move(range: &ScanningRange, cell: GridCell) -> f64 {
    range.cell_price(cell) / range.price - 1.0
}
