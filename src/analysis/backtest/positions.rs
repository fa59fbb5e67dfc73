//! The positions that a back-test takes, and what closing them costs.

use std::collections::BTreeSet;

use crate::{
    domain::*,
    market::{Blotter, Market},
    models::{
        book::{self, Book, Position},
        closing::{CloseOut, Closing},
        method::{Method, Standard},
        quotes::Quotes,
    },
    params::{BacktestParams, Positions},
    snapshot::Trade,
};

/// What an account is taken to hold on past days.
pub(crate) enum TestedPositions {
    /// The net quantities of `today`, bought at each day's own close.
    Todays { today: Day, positions: Vec<Trade> },
    /// Each day's own open trades.
    EachDays,
}

impl TestedPositions {
    pub fn new(today: &Blotter, params: &BacktestParams, account: AccountId) -> Self {
        match params.positions {
            Positions::Current => Self::todays(today, account),
            Positions::Actual => Self::EachDays,
        }
    }

    pub fn todays(today: &Blotter, account: AccountId) -> Self {
        Self::Todays {
            today: today.market().day(),
            positions: bought_anew(today, account),
        }
    }

    /// Drops those of today's that have no price in an earlier market.
    pub fn keep_priced(&mut self, then: &Market) {
        if let Self::Todays { positions, .. } = self {
            positions.retain(|position| then.price(position.instrument).is_ok());
        }
    }

    /// The kinds of instrument among them.
    pub fn kinds(&self, today: &Blotter, account: AccountId) -> BTreeSet<Kind> {
        let kind_of = |trade: &Trade| today.market().kind(trade.instrument);
        match self {
            Self::Todays { positions, .. } => positions.iter().map(kind_of).collect(),
            Self::EachDays => today.trades(account).map(|trade| kind_of(&trade)).collect(),
        }
    }

    /// None unless they are the same on all days.
    pub fn standing(&self) -> Option<&[Trade]> {
        match self {
            Self::Todays { positions, .. } => Some(positions),
            Self::EachDays => None,
        }
    }

    /// `quotes` are those of the market of `then`.
    pub fn book(
        &self,
        quotes: &Quotes<'_>,
        then: &Blotter,
        account: AccountId,
    ) -> Result<Book, Unvalued> {
        match self {
            Self::Todays { today, positions } => {
                let market = then.market();
                let restated = positions
                    .iter()
                    .map(|position| market.restated_trade(position, Some(*today)));
                Book::of(quotes, account, restated)
            }
            Self::EachDays => Book::open_at(quotes, then, account),
        }
    }
}

/// A quantity of 1 in the units of `today`, as [`TestedPositions::Todays`] holds it on the day of `then`.
pub(super) fn unit_position(
    then: &Market,
    today: Day,
    id: InstrumentId,
) -> Result<Position, Unvalued> {
    let unit = without_gain(then, Trade::position(id, 1.0));
    Position::of_trade(then, then.restated_trade(&unit, Some(today)))
}

/// An account's net quantities, as trades that have no gain on any day. An option's premium is paid.
fn bought_anew(today: &Blotter, account: AccountId) -> Vec<Trade> {
    let trades = book::net_quantities(today, account).into_iter();
    trades
        .map(|trade| without_gain(today.market(), trade))
        .collect()
}

/// A future that is older than the tested day would bring that day's gain with it.
fn without_gain(market: &Market, mut trade: Trade) -> Trade {
    if market[trade.instrument].kind == Kind::Future {
        trade.date = Some(Day::LAST);
    }
    trade
}

/// The strictest standard of some kinds. An account that holds nothing is judged like one with equities.
pub(crate) fn standard_of(method: &dyn Method, kinds: &BTreeSet<Kind>) -> Standard {
    let standards = kinds.iter().map(|kind| method.standard(*kind));
    standards
        .reduce(Standard::stricter)
        .unwrap_or_else(|| method.standard(Kind::Equity))
}

/// What one unit of the day of `then` has become by a later day: its new shares at their close, and its dividends.
pub(crate) fn price_later(then: &Market, later: &Market, id: InstrumentId) -> Option<f64> {
    let units = then.units_from(id, Some(later.day()));
    Some(units.trade_price(later.close(id)?))
}

/// What closing a position of the day of `then` costs at the prices and FX rates of a later day.
///
/// Whatever the model's margin assumes, in a real close-out gains do offset losses.
pub(crate) fn cost_later(
    then: &Market,
    later: &Market,
    closing: Closing,
    position: &Position,
) -> Option<f64> {
    let at = CloseOut {
        price: price_later(then, later, position.instrument)?,
        rate: later.rate(position.currency).ok()?,
    };
    Some(closing.cost(later.kind(position.instrument), position, at))
}
