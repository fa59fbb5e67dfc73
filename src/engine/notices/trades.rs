//! Doubts about an account's trades, each of which could lower its margin.

use crate::{
    domain::*,
    engine::Case,
    math::is_near,
    models::book,
    snapshot::{Market, Trade},
};

/// A trade price is doubted beyond this factor from the close of its day, or the second from today's if it is undated.
const FAR: [f64; 2] = [2.0, 10.0];

/// Each kind of doubt once, with its code.
pub(super) fn doubts(case: &Case, account: AccountId) -> Vec<(NoticeCode, String)> {
    // A what-if's shock does not make the day's trades wrong.
    let (market, unshocked) = (
        &case.market,
        Market::new(case.base.clone(), case.market.moment),
    );
    let (snapshot, mut found) = (&market.snapshot, Vec::new());
    let trades = || snapshot.trades.by_account[account.index()].iter();
    let others = |count: usize| {
        if count == 0 {
            String::new()
        } else {
            format!(", and {count} more like it")
        }
    };

    let mut far = trades().filter_map(|trade| Some((trade, far_from(&unshocked, trade)?)));
    if let Some((trade, close)) = far.next() {
        let (id, place) = (&snapshot[trade.instrument].id, snapshot.place(trade.origin));
        let [price, close] = [trade.price.unwrap_or(close), close].map(text::number);
        let words = format!(
            "a trade in {id} at {price} is far from its close of {close} ({place}){}",
            others(far.count())
        );
        found.push((NoticeCode::TradePriceFarFromClose, words));
    }
    let past = |trade: &&Trade| {
        snapshot[trade.instrument].expiry < Some(market.day()) && market.has_ended(trade.instrument)
    };
    let mut expired = trades().filter(|trade| trade.date.is_none()).filter(past);
    if let Some(trade) = expired.next() {
        let (id, place) = (&snapshot[trade.instrument].id, snapshot.place(trade.origin));
        let words = format!(
            "its position in {id} is past its expiry, and has no margin ({place}){}",
            others(expired.count())
        );
        found.push((NoticeCode::ExpiredPosition, words));
    }
    found
}

/// The close that an open trade's price is far from.
fn far_from(market: &Market, trade: &Trade) -> Option<f64> {
    let (price, today) = (trade.price?, market.close(trade.instrument)?);
    let within = |close: f64, factor: f64| close <= 0.0 || is_near(price, close, factor);
    if within(today, FAR[0]) || !book::is_open(market, trade) {
        return None;
    }
    let t = trade.date.and_then(|day| market.snapshot.prices.t_of(day));
    let then = t.and_then(|t| market.history(trade.instrument).close(t));
    let (close, factor) = match (market.snapshot[trade.instrument].kind, then) {
        // Their prices halve and double as a matter of course.
        (Kind::Option | Kind::Warrant, None) => {
            return (price == 0.0 && today > 0.0).then_some(today);
        }
        (Kind::Option | Kind::Warrant, Some(then)) => (then, FAR[1]),
        (_, Some(then)) => (then, FAR[0]),
        (_, None) => (today, FAR[1]),
    };
    (!within(close, factor)).then_some(close)
}
