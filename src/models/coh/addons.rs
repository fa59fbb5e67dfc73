//! The charges on top of the haircut that an account pays for its own positions.

use super::{
    exposure::Exposure,
    portfolio::{Holding, Portfolio},
    universe::Universe,
};
use crate::{domain::Unvalued, math::Bounded, models::book::Position, params::Group};

/// What the equal spread charge is a share of: the overlapping position × the primary's price, in the base currency.
///
/// EuroCCP, Margin Model User Manual, section 6.1.1.
pub(crate) fn spread_base(universe: &Universe, holding: &Holding) -> Result<f64, Unvalued> {
    if holding.offset_units == 0.0 {
        return Ok(0.0);
    }
    let range = universe.range(holding.underlying)?;
    Ok(holding.offset_units * range.price / range.rate)
}

/// The portfolio margin limit, PML = max(0, HCU − 80% × (HCU − HCD) − HCX), with `max_offset` for the 80%.
///
/// EuroCCP, Margin Model User Manual, section 5.3.
pub(super) fn portfolio_margin_limit(hcu: f64, hcd: f64, hcx: f64, max_offset: f64) -> f64 {
    (hcu - max_offset * (hcu - hcd) - hcx).at_least(0.0)
}

/// The liquidity add-on as a share of the position's value: (N − H V) ÷ N × √(N ÷ V − H) × move ÷ √H.
///
/// N is the quantity, V what can be traded in a day, and H the liquidation horizon. The cap at the whole value, which
/// also holds where nothing trades, is ours.
///
/// EuroCCP, Margin Model User Manual, section 5.1.2.
fn liquidity_share(quantity: f64, daily_volume: f64, horizon_days: f64, adverse_move: f64) -> f64 {
    if daily_volume == 0.0 {
        return 1.0;
    }
    if quantity <= horizon_days * daily_volume {
        return 0.0;
    }
    let overdraft = 1.0 - horizon_days * daily_volume / quantity;
    let extra_days = (quantity / daily_volume - horizon_days).at_least(0.0);
    (overdraft * extra_days.sqrt() * adverse_move / horizon_days.sqrt()).at_most(1.0)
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
    /// One for each cash instrument in a holding of the equity group.
    pub(super) fn of(
        universe: &'a Universe,
        portfolio: &'a Portfolio,
        exposure: &Exposure<'a>,
        group: Group,
    ) -> impl Iterator<Item = Self> + use<'a> {
        let move_up = exposure.range.move_up;
        let move_down = exposure.range.move_down;
        let positions = portfolio
            .legs(exposure.holding)
            .map(|(position, _)| position);
        positions
            .filter(move |position| {
                group == Group::Equity && !universe.market.kind(position.instrument).is_derivative()
            })
            .map(move |position| {
                Self::new(
                    universe,
                    position,
                    if position.units > 0.0 {
                        move_down
                    } else {
                        move_up
                    },
                )
            })
    }

    fn new(universe: &Universe, position: &'a Position, adverse_move: f64) -> Self {
        let params = &universe.params;
        let median = universe.background.median_volume(position.instrument);
        let daily_volume = median.map(|median| params.volume_share * median);
        let share = daily_volume.map_or(0.0, |volume| {
            liquidity_share(
                position.quantity.abs(),
                volume,
                params.liquidation_days as f64,
                adverse_move,
            )
        });
        Self {
            position,
            daily_volume,
            adverse_move,
            charge: share * position.units.abs() * position.price / position.rate,
        }
    }
}
