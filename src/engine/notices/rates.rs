//! Doubts about FX rates.

use crate::{domain::*, market::Market, math::is_near};

/// An FX rate this many calendar days older than the prices is stale.
const OLD_DAYS: i32 = 5;
/// An FX rate is doubted beyond this factor from the one before, and for so many rates after that.
const JUMP: f64 = 1.15;
const JUMP_DAYS: usize = 20;

pub(super) fn notice(market: &Market, currency: Currency) -> Option<Notice> {
    let history = market.rate_history(currency);
    let &(date, rate) = history.last()?;
    if market.price_day() - date > OLD_DAYS {
        let message = format!("{currency}: no FX rate since {date}");
        return Some(Notice::new(NoticeCode::StaleFxRate, message));
    }
    // A feed that has turned wrong stays wrong, so a jump counts until it is undone.
    let jump = recent_jumps(history).find(|jump| is_far(jump.before, rate))?;
    let undoes_an_earlier_one =
        recent_jumps(&history[..jump.place]).any(|earlier| !is_far(earlier.before, rate));
    if undoes_an_earlier_one {
        return None;
    }
    let (day, after) = history[jump.place];
    let message = format!(
        "{currency}: its FX rate went from {} to {} on {day}, and is not back: a wrong quote?",
        text::number(jump.before),
        text::number(after)
    );
    Some(Notice::new(NoticeCode::SuspectedFxRate, message))
}

/// A rate that is far from the one before.
struct Jump {
    /// Its place in the history.
    place: usize,
    before: f64,
}

/// The jumps among the last few rates, newest first.
fn recent_jumps(history: &[(Day, f64)]) -> impl Iterator<Item = Jump> {
    (1..history.len())
        .rev()
        .take(JUMP_DAYS)
        .filter_map(|place| {
            let (_, before) = history[place - 1];
            let (_, after) = history[place];
            is_far(before, after).then_some(Jump { place, before })
        })
}

fn is_far(rate: f64, other: f64) -> bool {
    !is_near(rate, other, JUMP)
}
