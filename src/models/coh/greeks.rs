//! The sensitivities that a grid's page shows. No margin depends on them.
//!
//! EuroCCP, Margin Model User Manual, table 3-3, defines them.

use serde::Serialize;

use super::range::ScanningRange;
use crate::{
    domain::*,
    math::option::Contract,
    models::{
        book::Position,
        options::{OptionSeries, Options},
    },
};

/// One point of volatility, interest or dividend yield.
const POINT: f64 = 0.01;
/// The relative move to either side that gamma is measured over.
const GAMMA_STEP: f64 = 1e-3;
pub(crate) const TIME_DECAY_DAYS: f64 = 21.0;

/// Against the underlying of a grid, in that underlying's currency.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Greeks {
    /// The gain per point of the underlying.
    pub delta: f64,
    /// The change of delta per point.
    pub gamma: f64,
    /// The gain for one point more of volatility.
    pub vega: f64,
    /// The gain over one day.
    pub theta: f64,
    /// The gain for one point more of interest.
    pub rho: f64,
    /// The gain for one point more of dividend yield.
    pub epsilon: f64,
    /// The gain over 21 days.
    pub time_decay: f64,
}

impl Greeks {
    /// Adds a position in a future or an option.
    pub(super) fn add_derivative(
        &mut self,
        options: &Options,
        position: &Position,
        range: &ScanningRange,
    ) -> Result<(), Unvalued> {
        let units = position.units * range.rate / position.rate;
        if options.market[position.instrument].kind != Kind::Option {
            let per_point = if position.price > 0.0 {
                position.price / range.price
            } else {
                1.0
            };
            self.delta += units * per_point;
            return Ok(());
        }
        let series = options.get(position.instrument)?;
        let on_a_future = options.market[series.underlying].kind == Kind::Future;
        let unit = Self::of_option(series, range.price, on_a_future);
        self.delta += units * unit.delta;
        self.gamma += units * unit.gamma;
        self.vega += units * unit.vega;
        self.theta += units * unit.theta;
        self.rho += units * unit.rho;
        self.epsilon += units * unit.epsilon;
        self.time_decay += units * unit.time_decay;
        Ok(())
    }

    /// Those of one unit, against an underlying at `price`.
    fn of_option(series: &OptionSeries, price: f64, on_a_future: bool) -> Self {
        let contract = series.contract;
        // A future's price already holds interest and dividends.
        let carried = if on_a_future { 0.0 } else { POINT };
        let more_interest = Contract {
            rate: contract.rate + POINT,
            carry: contract.carry + carried,
            ..contract
        };
        let more_dividends = Contract {
            carry: contract.carry - carried,
            ..contract
        };
        let delta_rise = delta(series, price, GAMMA_STEP) - delta(series, price, -GAMMA_STEP);
        Self {
            delta: delta(series, price, 0.0),
            gamma: delta_rise / (2.0 * GAMMA_STEP * price),
            vega: gain(series, contract, POINT),
            theta: gain(series, contract.days_later(1.0), 0.0),
            rho: gain(series, more_interest, 0.0),
            epsilon: gain(series, more_dividends, 0.0),
            time_decay: gain(series, contract.days_later(TIME_DECAY_DAYS), 0.0),
        }
    }
}

/// The delta after a relative move, per point of an underlying at `price`.
fn delta(series: &OptionSeries, price: f64, relative_move: f64) -> f64 {
    let pricer = series.contract.at(series.volatility);
    pricer.delta(series.spot * (1.0 + relative_move)) * (series.spot / price)
}

/// What the option gains under other terms and more volatility.
fn gain(series: &OptionSeries, contract: Contract, more_volatility: f64) -> f64 {
    contract
        .at(series.volatility + more_volatility)
        .value(series.spot)
        - series.value
}
