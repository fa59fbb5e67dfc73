//! The charges on top of the haircut.

use super::{
    grid::Exposure,
    portfolio::{Holding, Portfolio},
    range::Universe,
};
use crate::{models::book::Position, params::Group};

/// The value that related instruments net away, in the base currency. The spread charge is a share of it.
pub(crate) fn spread_base(universe: &Universe, holding: &Holding) -> Result<f64, String> {
    if holding.offset_units == 0.0 {
        return Ok(0.0);
    }
    universe
        .range(holding.underlying)
        .map(|range| holding.offset_units * range.price / range.rate)
}

/// The cost of a position that takes longer than the liquidation period to close.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Liquidity<'a> {
    pub position: &'a Position,
    /// What can be traded in a day; none if the instrument never had a volume.
    pub daily_volume: Option<f64>,
    /// The move of its underlying's grid in the direction that loses.
    pub adverse_move: f64,
    /// In the base currency.
    pub charge: f64,
}

impl<'a> Liquidity<'a> {
    /// Of each cash instrument in an equity holding's grid.
    pub fn of(
        universe: &'a Universe,
        portfolio: &'a Portfolio,
        exposure: &Exposure<'a>,
        group: Group,
    ) -> impl Iterator<Item = Self> + use<'a> {
        let (up, down, snapshot) = (
            exposure.range.move_up,
            exposure.range.move_down,
            &universe.market.snapshot,
        );
        let legs = portfolio
            .legs(exposure.holding)
            .map(|(position, _)| position);
        let cash = legs.filter(move |position| {
            group == Group::Equity && !snapshot[position.instrument].kind.is_derivative()
        });
        cash.map(move |position| {
            Self::new(
                universe,
                position,
                if position.units > 0.0 { down } else { up },
            )
        })
    }

    fn new(universe: &Universe, position: &'a Position, adverse_move: f64) -> Self {
        let daily_volume = universe
            .background
            .median_volume(position.instrument)
            .map(|median| universe.params.volume_share * median);
        let (quantity, days) = (
            position.quantity.abs(),
            universe.params.liquidation_days as f64,
        );
        let share_of_value = match daily_volume {
            Some(0.0) => 1.0,
            Some(volume) if quantity > days * volume => {
                (1.0 - days * volume / quantity)
                    * (quantity / volume - days).max(0.0).sqrt()
                    * adverse_move
                    / days.sqrt()
            }
            _ => 0.0,
        };
        let charge =
            share_of_value.min(1.0) * position.units.abs() * position.price / position.rate;
        Self {
            position,
            daily_volume,
            adverse_move,
            charge,
        }
    }
}

/// What keeps the diversification benefit within `max_offset`.
pub(crate) fn portfolio_margin_limit(hcu: f64, hcd: f64, hcx: f64, max_offset: f64) -> f64 {
    (hcu - max_offset * (hcu - hcd) - hcx).max(0.0)
}
