//! A what-if's changes to data, as a copy of the snapshot that shares whatever they leave alone.
//!
//! The result does not depend on the order of the edits.

use std::sync::Arc;

use super::Change;
use crate::{
    domain::*,
    models::{book, options::Options},
    snapshot::{
        Asset, Market, MemberTerms, Pledge, Snapshot, Trade,
        limits::{AMOUNT, PRICE},
        mix,
    },
};

impl Change {
    /// Refuses a change that does not fit the snapshot.
    pub fn check(&self, snapshot: &Snapshot) -> Result<(), String> {
        let within = |what: &str, value: f64, low: f64, high: f64| {
            let expected = || {
                format!(
                    "found {value}, expected {what} from {} to {}",
                    text::number(low),
                    text::number(high)
                )
            };
            (low..=high)
                .contains(&value)
                .then_some(())
                .ok_or_else(expected)
        };
        match self {
            Self::Parameter { key, value } => {
                snapshot.check_key(key)?;
                key.check(value)?;
                Ok(())
            }
            Self::Price { target, shock } => {
                targets(snapshot, target).and(within("a relative shock", *shock, -0.9999, 10.0))
            }
            Self::Trade {
                account,
                instrument,
                quantity,
                price,
            } => {
                let id = snapshot
                    .find_account(account)
                    .and(snapshot.find_instrument(instrument))?;
                let lowest = if snapshot[id].kind == Kind::Future {
                    -PRICE
                } else {
                    0.0
                };
                within("a quantity", *quantity, -AMOUNT, AMOUNT).and(within(
                    "a price",
                    price.unwrap_or(0.0),
                    lowest,
                    PRICE,
                ))
            }
            Self::Remove {
                account,
                instrument,
                line,
            } => {
                let (trades, id) = (
                    &snapshot.trades.by_account[snapshot.find_account(account)?.index()],
                    snapshot.find_instrument(instrument)?,
                );
                let named = |trade: &&Trade| {
                    trade.instrument == id && line.is_none_or(|line| line == trade.origin.line)
                };
                match (trades.iter().filter(named).count(), line) {
                    (0, _) => Err(format!("{account} has no such trade in {instrument}")),
                    (2.., Some(line)) => Err(format!(
                        "{account} has a trade in {instrument} on line {line} of several files; add the opposite trade instead"
                    )),
                    _ => Ok(()),
                }
            }
            Self::Rating { member, rating } => {
                snapshot.find_member(member)?;
                within("a rating", *rating as f64, 1.0, 8.0)
            }
            Self::PowerRating { member, rating } => {
                snapshot.find_member(member)?;
                within("a power rating", *rating as f64, 1.0, 5.0)
            }
            Self::Collateral { account, amount } => {
                snapshot.find_account(account)?;
                within("an amount", *amount, -AMOUNT, AMOUNT)
            }
        }
    }
}

/// By instrument: whether `target` names it. `*` leaves out futures and options, which follow what they are on.
fn targets(snapshot: &Snapshot, target: &str) -> Result<Vec<bool>, String> {
    let named = snapshot.find_instrument(target);
    let (kind, all) = (
        Kind::from_word(target).ok().filter(|_| named.is_err()),
        target == "*",
    );
    let only = if kind.is_some() || all {
        None
    } else {
        Some(named?)
    };
    if kind.or(only.map(|id| snapshot[id].kind)) == Some(Kind::Option) {
        return Err("options are repriced, not shocked: name what they are on".into());
    }
    Ok(snapshot
        .instrument_ids()
        .map(|id| {
            Some(id) == only
                || Some(snapshot[id].kind) == kind
                || (all && !snapshot[id].kind.is_derivative())
        })
        .collect())
}

/// `changes` are checked, and sorted.
pub(super) fn apply(
    snapshot: &Arc<Snapshot>,
    changes: &[Change],
    moment: Moment,
) -> Result<Snapshot, String> {
    let (market, mut edited) = (
        Market::new(snapshot.clone(), moment),
        Snapshot::clone(snapshot),
    );
    let mut factors = vec![1.0; snapshot.instruments.len()];
    for change in changes {
        let described = format!("{} {change:?}", moment.day);
        edited.digest = mix(edited.digest, &described);
        match change {
            Change::Parameter { .. } => {}
            Change::Price { target, shock } => {
                let named = targets(snapshot, target)?;
                snapshot
                    .instrument_ids()
                    .filter(|id| market.chain(*id).any(|on| named[on.index()]))
                    .for_each(|id| factors[id.index()] *= 1.0 + shock);
            }
            Change::Trade {
                account,
                instrument,
                quantity,
                price,
            } => {
                let trade = Trade {
                    price: *price,
                    date: Some(moment.day),
                    ..Trade::position(snapshot.find_instrument(instrument)?, *quantity)
                };
                let trades = trades_of(&mut edited, account, &described)?;
                trades.insert(
                    trades.partition_point(|known| known.instrument <= trade.instrument),
                    trade,
                );
            }
            Change::Remove {
                account,
                instrument,
                line,
            } => {
                let id = snapshot.find_instrument(instrument)?;
                let named = |trade: &&mut Trade| {
                    trade.instrument == id
                        && trade.origin.line > 0
                        && line.is_none_or(|line| line == trade.origin.line)
                };
                let open = trades_of(&mut edited, account, &described)?
                    .iter_mut()
                    .filter(named)
                    .filter(|trade| book::is_open(&market, trade));
                open.for_each(|trade| trade.removed_on = Some(moment.day));
            }
            Change::Rating { member, rating } => {
                revise(&mut edited, member, moment.day, |terms| {
                    terms.rating = Some(*rating)
                })?
            }
            Change::PowerRating { member, rating } => {
                revise(&mut edited, member, moment.day, |terms| {
                    terms.power_rating = Some(*rating)
                })?
            }
            Change::Collateral { account, amount } => {
                let pledge = Pledge {
                    asset: Asset::Cash(snapshot.base),
                    amount: *amount,
                    haircut: None,
                    date: None,
                    origin: Origin::default(),
                };
                Arc::make_mut(&mut edited.collateral)[snapshot.find_account(account)?.index()]
                    .push(pledge);
            }
        }
    }
    shock_prices(&mut edited, &market, &factors, |_| 1.0);
    Ok(edited)
}

fn trades_of<'a>(
    snapshot: &'a mut Snapshot,
    account: &str,
    change: &str,
) -> Result<&'a mut Vec<Trade>, String> {
    let (account, trades) = (
        snapshot.find_account(account)?,
        Arc::make_mut(&mut snapshot.trades),
    );
    trades.digest = mix(trades.digest, change);
    Ok(&mut trades.by_account[account.index()])
}

fn revise(
    snapshot: &mut Snapshot,
    member: &str,
    day: Day,
    change: impl FnOnce(&mut MemberTerms),
) -> Result<(), String> {
    let id = snapshot.find_member(member)?;
    let mut terms = MemberTerms {
        origin: Origin::default(),
        ..snapshot[id].on(day).clone()
    };
    change(&mut terms);
    Arc::make_mut(&mut snapshot.members)[id.index()]
        .terms
        .replace(Some(day), terms);
    Ok(())
}

/// Multiplies the day's closes and marks. An option is repriced on its factor, at `volatility` times the one that it had.
pub(crate) fn shock_prices(
    snapshot: &mut Snapshot,
    before: &Market,
    factors: &[f64],
    volatility: impl Fn(InstrumentId) -> f64,
) {
    let is_moved = |id: &InstrumentId| {
        factors[id.index()] != 1.0
            || (before.snapshot[*id].option.is_some() && volatility(*id) != 1.0)
    };
    let (options, mut moved) = (
        Options::new(before),
        before.snapshot.instrument_ids().filter(is_moved).peekable(),
    );
    let (Some(t), Some(_)) = (before.t, moved.peek()) else {
        return;
    };
    let prices = Arc::make_mut(&mut snapshot.prices);
    for id in moved {
        let relative = factors[id.index()] - 1.0;
        if let Some(Ok(series)) = before.snapshot[id].option.map(|_| options.get(id)) {
            prices.implied_vols.insert(
                (id, before.price_day()),
                series.shifted(volatility(id)).max(1e-6),
            );
        }
        prices.shock(id, (before.day(), t), |price| {
            options
                .moved(id, price, relative, volatility(id))
                .unwrap_or(price)
        });
        prices.digest = mix(
            prices.digest,
            format!("{} {t} {relative} {}", id.index(), volatility(id)),
        );
    }
}
