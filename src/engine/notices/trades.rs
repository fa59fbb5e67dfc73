//! Doubts about an account's trades, each of which could lower its margin.

use crate::{
    domain::*,
    engine::case::Case,
    market::{Blotter, Market},
    math::is_near,
    snapshot::Trade,
};

/// A trade price is doubted beyond this factor from the close of its day.
const FAR: f64 = 2.0;
/// The same for a trade without a date, against today's close, and for options and warrants.
const VERY_FAR: f64 = 10.0;

/// Each kind of doubt once, with its first trade.
pub(super) fn notices(case: &Case, account: AccountId) -> impl Iterator<Item = Notice> {
    let blotter = case.ledger().blotter();
    // A what-if's shock does not make the day's trades wrong.
    let unshocked = Market::new(case.snapshot(), case.market().moment());
    let far = far_prices(blotter, &unshocked, account);
    far.into_iter().chain(expired_positions(blotter, account))
}

fn far_prices(blotter: &Blotter, unshocked: &Market, account: AccountId) -> Option<Notice> {
    let trades = blotter.trades(account);
    let mut far = trades.filter_map(|trade| Some((trade, far_from(unshocked, &trade)?)));
    let (trade, close) = far.next()?;
    let message = format!(
        "a trade in {} at {} is far from its close of {} ({}){}",
        unshocked[trade.instrument].id,
        text::number(trade.price?),
        text::number(close),
        unshocked.place(trade.origin),
        and_more(far.count())
    );
    Some(Notice::new(NoticeCode::TradePriceFarFromClose, message))
}

/// The close that an open trade's price is far from.
fn far_from(market: &Market, trade: &Trade) -> Option<f64> {
    let price = trade.price?;
    let today = market.close(trade.instrument)?;
    if is_plausible(price, today, FAR) || !market.is_open(trade) {
        return None;
    }
    let trade_day = trade.date.and_then(|day| market.t_of(day));
    let then = trade_day.and_then(|t| market.history(trade.instrument).close_on(t));
    // The prices of options and warrants halve and double as a matter of course.
    let is_lively = matches!(market[trade.instrument].kind, Kind::Option | Kind::Warrant);
    let (close, factor) = match then {
        None if is_lively => return (price == 0.0).then_some(today),
        None => (today, VERY_FAR),
        Some(then) if is_lively => (then, VERY_FAR),
        Some(then) => (then, FAR),
    };
    (!is_plausible(price, close, factor)).then_some(close)
}

/// A close of zero or less says nothing about a price.
fn is_plausible(price: f64, close: f64, factor: f64) -> bool {
    close <= 0.0 || is_near(price, close, factor)
}

fn expired_positions(blotter: &Blotter, account: AccountId) -> Option<Notice> {
    let market = blotter.market();
    let mut expired = blotter.trades(account).filter(|trade| {
        let is_past_expiry = market[trade.instrument].expiry < Some(market.day());
        trade.date.is_none() && is_past_expiry && market.has_ended(trade.instrument)
    });
    let trade = expired.next()?;
    let message = format!(
        "its position in {} is past its expiry, and has no margin ({}){}",
        market[trade.instrument].id,
        market.place(trade.origin),
        and_more(expired.count())
    );
    Some(Notice::new(NoticeCode::ExpiredPosition, message))
}

fn and_more(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(", and {count} more like it"),
    }
}
