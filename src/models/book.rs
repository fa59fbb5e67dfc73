//! An account's open trades, netted per instrument.

use rust_decimal::Decimal;

use crate::{
    domain::*,
    snapshot::{Market, Trade},
};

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
    /// Σ quantity × multiplier × trade price, in its currency.
    pub initial_value: Decimal,
    /// Units × price, in its currency.
    pub value: Decimal,
    /// What the day settles in cash, in its currency: a future's variation margin, or the premium owed for an option.
    pub day_cash: f64,
}

impl Position {
    /// The gain since the trades were made, in its currency.
    pub fn gain(&self) -> Decimal {
        self.value - self.initial_value
    }

    pub fn in_base(&self, amount: Decimal) -> f64 {
        float(amount) / self.rate
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Book {
    pub account: AccountId,
    /// In order of instrument. One that nets to zero stays, since it may hold a locked-in loss.
    pub positions: Vec<Position>,
}

impl Book {
    pub fn open(market: &Market, account: AccountId) -> Result<Self, String> {
        Self::of(
            market,
            account,
            &market.snapshot.trades.by_account[account.index()],
            |trade| is_open(market, trade),
        )
    }

    /// From all of `trades`, open or not. They must be in order of instrument.
    pub fn held(market: &Market, account: AccountId, trades: &[Trade]) -> Result<Self, String> {
        Self::of(market, account, trades, |_| true)
    }

    fn of(
        market: &Market,
        account: AccountId,
        trades: &[Trade],
        counts: impl Fn(&Trade) -> bool,
    ) -> Result<Self, String> {
        let mut positions = Vec::with_capacity(trades.len().min(market.snapshot.instruments.len()));
        for trades in trades.chunk_by(|a, b| a.instrument == b.instrument) {
            let mut open = trades.iter().filter(|trade| counts(trade)).peekable();
            if open.peek().is_some() {
                positions.push(net(market, trades[0].instrument, open)?);
            }
        }
        Ok(Self { account, positions })
    }

    pub fn find(&self, instrument: InstrumentId) -> Option<&Position> {
        self.positions
            .binary_search_by_key(&instrument, |position| position.instrument)
            .ok()
            .map(|at| &self.positions[at])
    }
}

pub(crate) fn is_open(market: &Market, trade: &Trade) -> bool {
    if trade.removed_on.is_some_and(|day| day <= market.day()) {
        return false;
    }
    match market.snapshot[trade.instrument].kind.is_derivative() {
        true => trade.is_traded(market.moment) && !market.has_ended(trade.instrument),
        false => trade.is_open(market.moment),
    }
}

/// What an account holds on balance, as a plain position list.
pub(crate) fn net_quantities(market: &Market, account: AccountId) -> Vec<Trade> {
    let by_instrument = market.snapshot.trades.by_account[account.index()]
        .chunk_by(|a, b| a.instrument == b.instrument);
    let net = |trades: &[Trade]| {
        float(
            trades
                .iter()
                .filter(|trade| is_open(market, trade))
                .map(|trade| decimal(trade.quantity))
                .sum(),
        )
    };
    by_instrument
        .map(|trades| Trade::position(trades[0].instrument, net(trades)))
        .filter(|position| position.quantity != 0.0)
        .collect()
}

/// The open trades behind one position.
pub(crate) fn open_trades(
    market: &Market,
    account: AccountId,
    instrument: InstrumentId,
) -> impl Iterator<Item = &Trade> {
    let trades = market.snapshot.trades.by_account[account.index()].iter();
    trades.filter(move |trade| trade.instrument == instrument && is_open(market, trade))
}

fn net<'a>(
    market: &Market,
    id: InstrumentId,
    trades: impl Iterator<Item = &'a Trade>,
) -> Result<Position, String> {
    let instrument = &market.snapshot[id];
    let (price, rate) = (market.price(id)?, market.rate(instrument.currency)?);
    let (mut quantity, mut cost, mut day_cash) = (Decimal::ZERO, Decimal::ZERO, 0.0);
    for trade in trades {
        let trade_price = trade
            .price
            .or_else(|| market.unshocked(id))
            .unwrap_or(price);
        let size =
            trade.quantity.abs() * instrument.multiplier * price.abs().max(trade_price.abs());
        if size / rate.min(1e3) > Money::LIMIT {
            let place = market.snapshot.place(trade.origin);
            return Err(format!(
                "a trade in {} is worth more than {} ({place})",
                instrument.id,
                text::number(Money::LIMIT)
            ));
        }
        quantity += decimal(trade.quantity);
        // Once an option's premium has settled, its whole value is open.
        if instrument.kind != Kind::Option || !trade.is_settled(market.moment) {
            cost += decimal(trade.quantity) * decimal(trade_price);
        }
        day_cash += trade.quantity
            * instrument.multiplier
            * match (instrument.kind, trade.date == Some(market.day())) {
                (Kind::Future, true) => price - trade_price,
                (Kind::Future, false) => price - previous_close(market, id).unwrap_or(trade_price),
                (Kind::Option, true) => trade_price,
                _ => 0.0,
            };
    }
    let scaled = |amount: Decimal| {
        if instrument.multiplier == 1.0 {
            amount
        } else {
            amount * decimal(instrument.multiplier)
        }
    };
    Ok(Position {
        instrument: id,
        currency: instrument.currency,
        quantity: float(quantity),
        units: float(scaled(quantity)),
        price,
        rate,
        initial_value: scaled(cost),
        value: scaled(quantity) * decimal(price),
        day_cash,
    })
}

fn previous_close(market: &Market, id: InstrumentId) -> Option<f64> {
    market
        .history(id)
        .close(market.snapshot.prices.t_of(market.day() - 1)?)
}
