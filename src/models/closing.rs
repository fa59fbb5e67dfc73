//! What closing a position costs the house if its member defaults.

use super::book::Position;
use crate::{domain::*, math::Bounded};

/// The price and the FX rate that a position is closed at: those of a scenario, or of a later day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CloseOut {
    pub price: f64,
    /// Units of the position's currency per one of the base.
    pub rate: f64,
}

impl CloseOut {
    /// The potential loss, initial value − liquidation value, in the base currency. A gain is negative.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 2.1.1.
    pub fn loss_from_trade_prices(&self, position: &Position) -> f64 {
        (float(position.initial_value) - position.units * self.price) / self.rate
    }

    /// Units × (the day's price − this price), in the base currency.
    pub fn loss_from_the_days_price(&self, position: &Position) -> f64 {
        position.units * (position.price - self.price) / self.rate
    }

    /// What buying the position back costs, in the base currency.
    fn cost_of_buying_back(&self, position: &Position) -> f64 {
        -position.units * self.price / self.rate
    }
}

/// What has been paid of a position by the time it is closed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Settlement {
    /// Nothing of the day: the loss counts from the initial value, which leaves out what was paid before.
    OnDelivery,
    /// Variation margin and premiums, each day: the trade prices play no part.
    Daily,
}

/// How a model counts the cost of closing an account.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Closing {
    pub settlement: Settlement,
    /// Whether the model lets one position's gain offset another's loss.
    pub gains_offset_losses: bool,
}

impl Closing {
    /// What closing one position really costs; negative for a gain.
    pub fn cost(self, kind: Kind, position: &Position, at: CloseOut) -> f64 {
        match self.settlement {
            Settlement::OnDelivery => at.loss_from_trade_prices(position),
            Settlement::Daily if kind == Kind::Option => at.cost_of_buying_back(position),
            Settlement::Daily => at.loss_from_the_days_price(position),
        }
    }

    /// The same as the model counts it, which may leave a gain out.
    pub fn counted_cost(self, kind: Kind, position: &Position, at: CloseOut) -> f64 {
        let cost = self.cost(kind, position, at);
        if self.gains_offset_losses {
            cost
        } else {
            cost.at_least(0.0)
        }
    }
}
