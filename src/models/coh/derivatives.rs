//! Futures and options in a COH grid, and their Greeks.

use super::{COLUMNS, Grid, range::Range};
use crate::{
    domain::*,
    math::option::Contract,
    models::{book::Position, options::Options},
};

/// EuroCCP's figure 7: up to so many days to expiry, the outer columns shift the volatility by this share.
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

fn volatility_shift(class: VolClass, days: i32) -> f64 {
    let shifts = if class == VolClass::Low {
        LOW_SHIFTS.as_slice()
    } else {
        &MEDIUM_SHIFTS
    };
    shifts
        .iter()
        .find(|(up_to, _)| days <= *up_to)
        .map_or(0.0, |(_, shift)| *shift)
}

/// The P/L of one unit, in its own currency. A future moves by the same share as its underlying.
pub(super) fn unit_grid(
    options: &Options,
    id: InstrumentId,
    range: &Range,
) -> Result<Grid, String> {
    let (market, instrument) = (&options.market, &options.market.snapshot[id]);
    let relative = |row: usize, column: usize| range.cell_price(row, column) / range.price - 1.0;
    let Some((terms, expiry)) = instrument.option.zip(instrument.expiry) else {
        // A future at or under zero has no shares to move by, and moves by its underlying's points.
        let size = market
            .price(id)
            .map(|price| if price > 0.0 { price } else { range.price })?;
        return Ok(std::array::from_fn(|row| {
            std::array::from_fn(|column| size * relative(row, column))
        }));
    };
    let (series, shift) = (
        options.get(id)?,
        volatility_shift(terms.vol_class, expiry - market.day()),
    );
    let pricers: [_; COLUMNS] = std::array::from_fn(|column| {
        series
            .contract
            .at(series.shifted(1.0 + (column as f64 / 2.0 - 1.0) * shift))
    });
    Ok(std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            pricers[column].value(series.spot * (1.0 + relative(row, column))) - series.value
        })
    }))
}

pub(crate) const GREEKS: [(&str, &str); 7] = [
    ("delta", "per point of the underlying"),
    ("gamma", "change of delta per point"),
    ("vega", "for one point more of volatility"),
    ("theta", "for one day"),
    ("rho", "for one point more of interest"),
    ("epsilon", "for one point more of dividend yield"),
    ("time_decay", "over 21 days"),
];

/// A position's `GREEKS` against the underlying of `range`, in that underlying's currency.
pub(crate) fn greeks(
    options: &Options,
    position: &Position,
    range: &Range,
) -> Result<[f64; 7], String> {
    let units = position.units * range.rate / position.rate;
    if options.market.snapshot[position.instrument].kind != Kind::Option {
        let per_point = if position.price > 0.0 {
            position.price / range.price
        } else {
            1.0
        };
        return Ok([units * per_point, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    }
    let series = options.get(position.instrument)?;
    let (contract, pricer, per_point) = (
        series.contract,
        series.contract.at(series.volatility),
        series.spot / range.price,
    );
    let delta =
        |relative: f64| pricer.value_and_delta(series.spot * (1.0 + relative)).1 * per_point;
    let change = |contract: Contract, more_volatility: f64| {
        contract
            .at(series.volatility + more_volatility)
            .value(series.spot)
            - series.value
    };
    // A future's price already holds interest and dividends.
    let carried = if options.market.snapshot[series.underlying].kind == Kind::Future {
        0.0
    } else {
        0.01
    };
    let per_unit = [
        delta(0.0),
        (delta(1e-3) - delta(-1e-3)) / (2e-3 * range.price),
        change(contract, 0.01),
        change(contract.days_later(1.0), 0.0),
        change(
            Contract {
                rate: contract.rate + 0.01,
                carry: contract.carry + carried,
                ..contract
            },
            0.0,
        ),
        change(
            Contract {
                carry: contract.carry - carried,
                ..contract
            },
            0.0,
        ),
        change(contract.days_later(21.0), 0.0),
    ];
    Ok(per_unit.map(|greek| units * greek))
}
