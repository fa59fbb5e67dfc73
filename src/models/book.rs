//! An account's open trades, netted per instrument.

use std::sync::Arc;

use rayon::prelude::*;
use rust_decimal::Decimal;

use super::{
    quotes::{Quote, Quotes},
    unpaid,
};
use crate::{
    domain::*,
    market::{Blotter, Market},
    math::Bounded,
    snapshot::Trade,
    work::{Cache, Shared},
};

/// The net of an account's open trades in one instrument.
#[derive(Clone, Debug)]
pub(crate) struct Position {
    pub instrument: InstrumentId,
    pub currency: Currency,
    pub quantity: f64,
    /// Quantity × multiplier.
    pub units: f64,
    pub price: f64,
    /// Units of its currency per one of the base.
    pub rate: f64,
    /// Σ quantity × multiplier × trade price, in its currency, as far as that is [`unpaid`]: a future's older trades
    /// count at the previous close, and an option whose premium is paid at 0.
    pub initial_value: Decimal,
    /// Units × price, in its currency.
    pub value: Decimal,
    /// What the day settles in cash, in its currency: a future's variation margin, or the premium owed for an option.
    pub day_cash: f64,
}

impl Position {
    /// Nets `trades`, of which there is at least one, all in the instrument of `quote`.
    #[inline]
    fn net(market: &Market, quote: &Quote, trades: &[Trade]) -> Result<Self, Unvalued> {
        let id = trades[0].instrument;
        let Quote {
            kind,
            multiplier,
            price,
            rate,
            ..
        } = *quote;
        let mut quantity = Decimal::ZERO;
        let mut cost = Decimal::ZERO;
        let mut day_cash = 0.0;
        for trade in trades {
            let trade_price = trade.price.unwrap_or(quote.unshocked_price);
            let largest_value =
                trade.quantity * multiplier * price.abs().at_least(trade_price.abs());
            check_size(largest_value, rate, || Unvalued::TradeTooLarge {
                instrument: market[id].id.clone(),
                place: market.place(trade.origin).into(),
            })?;
            let opening_price = unpaid::opening_price(market, kind, trade, trade_price);
            let exact_quantity = decimal(trade.quantity);
            let exact_opening_price = if opening_price == price {
                quote.exact_price
            } else {
                decimal(opening_price)
            };
            quantity += exact_quantity;
            cost += exact_quantity * exact_opening_price;
            let cash_per_unit = match kind {
                Kind::Future => price - opening_price,
                Kind::Option if trade.date == Some(market.day()) => trade_price,
                _ => 0.0,
            };
            day_cash += trade.quantity * multiplier * cash_per_unit;
        }
        let units = times(quantity, multiplier);
        Ok(Self {
            instrument: id,
            currency: quote.currency,
            quantity: float(quantity),
            units: float(units),
            price,
            rate,
            initial_value: times(cost, multiplier),
            value: units * quote.exact_price,
            day_cash,
        })
    }

    /// One trade by itself.
    pub fn of_trade(market: &Market, trade: Trade) -> Result<Self, Unvalued> {
        let position = Self::net(market, &Quote::new(market, trade.instrument)?, &[trade])?;
        let is_settled = market.is_final_settlement(trade.instrument);
        Ok(if is_settled {
            position.closed()
        } else {
            position
        })
    }

    /// The gain that has not been paid yet, in its currency.
    pub fn gain(&self) -> Decimal {
        self.value - self.initial_value
    }

    /// Converts an amount in its currency.
    pub fn in_base(&self, amount: Decimal) -> f64 {
        float(amount) / self.rate
    }

    /// What is left after closing it at the day's price: its gain or loss, locked in.
    pub fn closed(&self) -> Self {
        Self {
            quantity: 0.0,
            units: 0.0,
            initial_value: -self.gain(),
            value: Decimal::ZERO,
            ..self.clone()
        }
    }
}

/// Most multipliers are 1, and a decimal product is slow.
fn times(amount: Decimal, multiplier: f64) -> Decimal {
    if multiplier == 1.0 {
        amount
    } else {
        amount * decimal(multiplier)
    }
}

/// An amount in a weak currency may be this many times [`Money::LIMIT`], which still keeps it far from overflow.
const LARGEST_COUNTED_RATE: f64 = 1e3;

/// Refuses an amount in a foreign currency that is too large to be booked.
pub(super) fn check_size(
    amount: f64,
    rate: f64,
    too_large: impl FnOnce() -> Unvalued,
) -> Result<(), Unvalued> {
    Unvalued::check(amount / rate.at_most(LARGEST_COUNTED_RATE), too_large)?;
    Ok(())
}

/// An account's positions.
#[derive(Clone, Debug)]
pub(crate) struct Book {
    pub account: AccountId,
    /// In order of instrument. One that nets to zero stays, since it may hold a locked-in loss.
    pub positions: Vec<Position>,
}

impl Book {
    /// From the trades that are open in the run, or are settled by it for the last time.
    pub fn open(blotter: &Blotter, account: AccountId) -> Result<Self, Unvalued> {
        Self::open_at(&Quotes::for_one_book(blotter.market()), blotter, account)
    }

    /// The same, where `quotes` are those of the blotter's market.
    pub fn open_at(
        quotes: &Quotes<'_>,
        blotter: &Blotter,
        account: AccountId,
    ) -> Result<Self, Unvalued> {
        Self::of(quotes, account, blotter.booked_trades(account))
    }

    /// From all of `trades`, open or not. They must be in order of instrument, and in the market's units.
    pub fn of(
        quotes: &Quotes<'_>,
        account: AccountId,
        trades: impl IntoIterator<Item = Trade>,
    ) -> Result<Self, Unvalued> {
        Ok(Self::netted(quotes, account, trades)?.after_final_settlement(quotes.market))
    }

    /// The same, with the futures that end in the run still open.
    pub fn netted(
        quotes: &Quotes<'_>,
        account: AccountId,
        trades: impl IntoIterator<Item = Trade>,
    ) -> Result<Self, Unvalued> {
        let market = quotes.market;
        let trades: Vec<Trade> = trades.into_iter().collect();
        let mut positions = Vec::with_capacity(trades.len().min(market.instrument_count()));
        for own in trades.chunk_by(|one, next| one.instrument == next.instrument) {
            let id = own[0].instrument;
            positions.push(match quotes.kept(id) {
                Some(quote) => Position::net(market, quote, own)?,
                None => Position::net(market, &Quote::new(market, id)?, own)?,
            });
        }
        Ok(Self { account, positions })
    }

    /// Closes the futures that end with the run of `market`, which leaves their last gain or loss.
    pub fn after_final_settlement(mut self, market: &Market) -> Self {
        for position in &mut self.positions {
            if market.is_final_settlement(position.instrument) {
                *position = position.closed();
            }
        }
        self
    }

    /// Whether any position is in a future or an option.
    pub fn has_derivatives(&self, market: &Market) -> bool {
        let mut positions = self.positions.iter();
        positions.any(|position| market.kind(position.instrument).is_derivative())
    }

    pub fn find(&self, instrument: InstrumentId) -> Option<&Position> {
        let place = self
            .positions
            .binary_search_by_key(&instrument, |position| position.instrument);
        Some(&self.positions[place.ok()?])
    }
}

/// What an account holds on balance, as a plain position list.
pub(crate) fn net_quantities(blotter: &Blotter, account: AccountId) -> Vec<Trade> {
    let open: Vec<Trade> = blotter.open_trades(account).collect();
    let mut positions = Vec::new();
    for trades in open.chunk_by(|one, next| one.instrument == next.instrument) {
        let net: Decimal = trades.iter().map(|trade| decimal(trade.quantity)).sum();
        if !net.is_zero() {
            positions.push(Trade::position(trades[0].instrument, float(net)));
        }
    }
    positions
}

/// An account with its book, or with the reason why it has none.
pub(crate) struct Opened {
    pub account: AccountId,
    book: Result<Arc<Book>, Unvalued>,
}

impl Opened {
    pub fn book(&self) -> Result<&Arc<Book>, Unvalued> {
        self.book.as_ref().map_err(Unvalued::clone)
    }
}

/// The books of some accounts on one day.
pub(crate) struct Books {
    opened: Arc<Vec<Opened>>,
    /// What models have worked out from these books. It goes when they go.
    pub derived: Cache,
}

impl Books {
    /// Opens the books on all threads.
    pub fn new(
        accounts: &[AccountId],
        open: impl Fn(AccountId) -> Result<Book, Unvalued> + Sync,
    ) -> Self {
        let opened = accounts.par_iter().map(|&account| Opened {
            account,
            book: open(account).map(Arc::new),
        });
        Self {
            opened: Arc::new(opened.collect()),
            derived: Cache::default(),
        }
    }

    pub fn opened(&self) -> &[Opened] {
        &self.opened
    }

    /// The books as an input of a stage.
    pub fn shared(&self) -> Shared<Vec<Opened>> {
        Shared::new(&self.opened)
    }
}
