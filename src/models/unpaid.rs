//! What is still unpaid of a trade in a future or an option, which settle part of their value while they are open.
//!
//! KELER CCP, Margining methodology on the derivative markets, "Definition of margin types". EuroCCP's description
//! counts every gain from the trade price, and says nothing of what has been paid since; we apply this to it too.

use crate::{domain::*, market::Market, snapshot::Trade};

/// The price that a trade's unpaid gain counts from.
#[inline]
pub(super) fn opening_price(market: &Market, kind: Kind, trade: &Trade, trade_price: f64) -> f64 {
    match kind {
        Kind::Future => last_settled_price(market, trade).unwrap_or(trade_price),
        // Once an option's premium is paid, its whole value is open.
        Kind::Option if is_premium_paid(trade, market.moment()) => 0.0,
        _ => trade_price,
    }
}

/// The previous close, up to which a future's gains are paid; none for a trade that was made since.
fn last_settled_price(market: &Market, trade: &Trade) -> Option<f64> {
    let priced = market.pricing(trade.instrument);
    if trade.date >= Some(priced.day()) {
        return None;
    }
    let close = priced.previous_close(trade.instrument)?;
    let units = market.units_from(trade.instrument, Some(priced.day()));
    Some(units.close(close))
}

/// Whether an option's premium is paid: on its settlement date, or without one, by the day after the trade.
///
/// A row of an undated list was traded before every day.
pub(crate) fn is_premium_paid(trade: &Trade, moment: Moment) -> bool {
    match trade.settlement {
        Some(_) => trade.is_settled(moment),
        None => trade.date < Some(moment.day),
    }
}
