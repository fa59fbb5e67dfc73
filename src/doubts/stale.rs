//! Closes that are missing, repeated or far apart.

use super::peers::Peers;
use crate::{
    domain::*,
    market::{Closes, Market, PriceHistory},
    params::DoubtParams,
};

/// How many of the latest closes say how far apart an instrument's closes are, and the fewest that can.
const SPACING_CLOSES: usize = 20;
const FEWEST_FOR_SPACING: usize = 4;
/// The whole feed has stalled if this share of the other instruments repeat their closes too, and at least two do.
const STALLED_SHARE: f64 = 0.8;
const FEWEST_STALLED: usize = 2;

/// Whether an instrument is past its expiry, so that no further close is due.
pub(super) fn has_expired(market: &Market, id: InstrumentId) -> bool {
    market[id]
        .expiry
        .is_some_and(|expiry| expiry < market.day())
}

/// The first day of the run of equal closes that ends the history.
pub(super) fn unchanged_since(history: PriceHistory<'_>) -> Option<usize> {
    let last = history.closes().last()?;
    let equal = history
        .closes()
        .iter()
        .rev()
        .take_while(|close| *close == last);
    Some(history.days().end - equal.count())
}

/// The first day of a close that the feed has gone on repeating, where trading does not account for that.
pub(super) fn repeated_since(
    market: &Market,
    params: &DoubtParams,
    peers: &Peers,
    id: InstrumentId,
) -> Option<usize> {
    let history = market.history(id);
    let today = market.t()?;
    let since = unchanged_since(history)?;
    if market[id].kind == Kind::Option || since == today || !history.is_own(today) {
        return None;
    }
    let repeats = today - since;
    let idle_days = (since + 1..=today)
        .rev()
        .take_while(|t| !was_traded(history, *t))
        .count();
    let is_doubted = repeats >= params.frozen_days
        || idle_days >= params.repeated_days
        || is_copied(history, today)
        || has_stalled(&peers.moves(market, id, today));
    is_doubted.then_some(since)
}

fn volume_on(history: PriceHistory<'_>, t: usize) -> Option<f64> {
    let volume = history.volumes().get(t.checked_sub(history.first())?)?;
    (*volume > 0.0).then_some(*volume)
}

fn was_traded(history: PriceHistory<'_>, t: usize) -> bool {
    volume_on(history, t).is_some() && !is_copied(history, t)
}

/// Whether day `t` has the very volume of the day before, in a history whose volumes otherwise differ.
fn is_copied(history: PriceHistory<'_>, t: usize) -> bool {
    let Some(volume) = volume_on(history, t) else {
        return false;
    };
    if t == 0 || volume_on(history, t - 1) != Some(volume) {
        return false;
    }
    // Thin trading repeats round lots, and some feeds fill in a constant.
    let volumes = history.up_to(t).volumes().iter().rev();
    let mut before = volumes
        .skip_while(|earlier| **earlier == volume)
        .take(SPACING_CLOSES)
        .peekable();
    before.peek().is_some() && before.all(|earlier| *earlier != volume && *earlier > 0.0)
}

fn has_stalled(moves: &[f64]) -> bool {
    let unchanged = moves.iter().filter(|ratio| **ratio == 1.0).count();
    unchanged >= FEWEST_STALLED && unchanged as f64 >= STALLED_SHARE * moves.len() as f64
}

/// The median of the calendar days between the latest closes, if that is `doubts.sparse_days` or more.
pub(super) fn sparse_spacing(
    market: &Market,
    params: &DoubtParams,
    id: InstrumentId,
) -> Option<i32> {
    // An option's earlier closes play no part in any margin.
    if market[id].kind == Kind::Option {
        return None;
    }
    let history = market.history(id);
    let own = history.days().rev().filter(|t| history.is_own(*t));
    let dates: Vec<Day> = own.take(SPACING_CLOSES).map(|t| market.days()[t]).collect();
    if dates.len() < FEWEST_FOR_SPACING {
        return None;
    }
    let mut gaps: Vec<i32> = dates.windows(2).map(|pair| pair[0] - pair[1]).collect();
    gaps.sort_unstable();
    let median = gaps[gaps.len() / 2];
    (median >= params.sparse_days).then_some(median)
}

/// `closes` less the days that only repeat the close before, without any trading.
pub(crate) fn without_repeats(history: PriceHistory<'_>, closes: &Closes<'_>) -> Closes<'static> {
    let mut values: Vec<f64> = Vec::new();
    for (t, close) in (closes.first..).zip(closes.values.iter()) {
        if values.last() != Some(close) || was_traded(history, t) {
            values.push(*close);
        }
    }
    Closes {
        first: closes.first + closes.values.len() - values.len(),
        values: values.into(),
    }
}
