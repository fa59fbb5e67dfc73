//! Six months of the sample's trades.

use rand::{RngExt, rngs::ChaCha8Rng, seq::IndexedRandom};

use super::{
    AS_OF, csv,
    house::{ACCOUNTS, Account, Style},
    listings::Listing,
    market::{Market, shock},
    stream,
};
use crate::domain::{Day, Kind, Model, Time, round_to};

const TRADING_DAYS: usize = 125;
const NEW_MEMBER_DAYS: usize = 24;

pub(super) fn table(market: &Market, listings: &[Listing]) -> String {
    let mut rows: Vec<(Day, Time, String)> = Vec::new();
    for account in ACCOUNTS
        .iter()
        .filter(|account| account.model != Model::Power)
    {
        let mut rng = stream(market.seed, account.id);
        let universe = universe(account, listings, &mut rng);
        let days = if account.id.starts_with("NOV") {
            NEW_MEMBER_DAYS
        } else {
            TRADING_DAYS
        };
        for t in market.days.len() - days..market.days.len() {
            // Futures and options stay open, so few trades make a book.
            for _ in 0..if matches!(account.style, Style::Products(_)) {
                1
            } else {
                rng.random_range(9..13)
            } {
                let Some(&listing) = universe.choose(&mut rng) else {
                    continue;
                };
                let buys = rng.random_bool(if account.style == Style::Buyer {
                    0.8
                } else {
                    0.5
                });
                let value = account.ticket
                    * 600.0
                    * (0.35 * shock(&mut rng).min(2.0)).exp()
                    * if buys { 1.0 } else { -1.0 };
                rows.extend(trade(market, account, listing, t, value, &mut rng));
                // A pairs trader takes the other side in the related share.
                let primary = listing
                    .terms
                    .iter()
                    .find(|(column, _)| column.ends_with("_to"))
                    .filter(|_| account.style == Style::Pairs);
                let primary =
                    primary.and_then(|(_, id)| listings.iter().find(|other| other.id == *id));
                rows.extend(primary.and_then(|primary| {
                    trade(market, account, primary, t, -0.9 * value, &mut rng)
                }));
            }
        }
    }
    rows.extend(standing(market, listings));
    rows.sort();
    csv(
        "account,instrument,quantity,price,trade_date,trade_time,settlement_date,settlement_cycle",
        rows.into_iter().map(|(.., row)| row),
    )
}

fn universe<'a>(
    account: &Account,
    listings: &'a [Listing],
    rng: &mut ChaCha8Rng,
) -> Vec<&'a Listing> {
    let suits = |listing: &&Listing| match account.style {
        Style::Pairs => listing
            .terms
            .iter()
            .any(|(column, _)| *column == "equal_to"),
        Style::Bonds => listing.kind == Kind::Bond,
        Style::Products(products) => {
            listing.kind.is_derivative()
                && products
                    .iter()
                    .any(|product| listing.id.starts_with(product))
        }
        Style::Universal => listing.kind.is_cash() && rng.random_bool(0.8),
        Style::Broker | Style::Buyer => listing.kind == Kind::Equity && rng.random_bool(0.6),
    };
    // Thin and recent shares stay out of the COH accounts, whose back-tests they would cut short.
    let seasoned = |listing: &&Listing| {
        account.model == Model::Rbm
            || listing.kind.is_derivative()
            || (listing.closes[0].is_some() && !(1.0..5e6).contains(&listing.turnover))
    };
    listings
        .iter()
        .filter(|listing| listing.id != "GLAS")
        .filter(seasoned)
        .filter(suits)
        .collect()
}

/// A trade worth about `value` euros, which settles two business days later.
fn trade(
    market: &Market,
    account: &Account,
    listing: &Listing,
    t: usize,
    value: f64,
    rng: &mut ChaCha8Rng,
) -> Option<(Day, Time, String)> {
    let (day, close) = (market.days[t], listing.closes[t]?);
    if listing.kind.is_derivative() {
        let term = |column: &str| {
            listing
                .terms
                .iter()
                .find(|(name, _)| *name == column)?
                .1
                .parse::<f64>()
                .ok()
        };
        let quantity = (value / term("multiplier")? / term("strike").unwrap_or(close)).round()
            * if listing.kind == Kind::Option {
                2.0
            } else {
                1.0
            };
        let time = Time::at(9, rng.random_range(0..510));
        return (quantity != 0.0).then(|| {
            (
                day,
                time,
                format!(
                    "{},{},{quantity},{close},{day},{time},,",
                    account.id, listing.id
                ),
            )
        });
    }
    // The newest listings are left to the smallest accounts.
    if listing.closes[market.days.len() - 300].is_none() && account.ticket > 250.0 {
        return None;
    }
    let (unit, share) = match listing.kind {
        Kind::Bond => (close / 100.0, 1.5),
        Kind::Equity => (close, 1.0),
        _ => (close, 0.08),
    };
    let lot = if listing.kind == Kind::Bond {
        10_000.0
    } else {
        10.0
    };
    let quantity = (value * share * market.rate(listing.currency, t) / unit / lot).round() * lot;
    let price = round_to(
        close
            * (1.0
                + if listing.kind == Kind::Bond {
                    0.0005
                } else {
                    0.004
                } * shock(rng)),
        3,
    );
    let time = Time::at(9, rng.random_range(0..510));
    let settles = market
        .calendar
        .next_business_day(market.calendar.next_business_day(day));
    let row = format!(
        "{},{},{quantity},{price},{day},{time},{settles},{}",
        account.id,
        listing.id,
        rng.random_range(1..=2)
    );
    (quantity != 0.0).then_some((day, time, row))
}

/// Failed deliveries that are still open, and an allotment that settles on the day it is made.
fn standing(market: &Market, listings: &[Listing]) -> Vec<(Day, Time, String)> {
    let failed = [
        ("ALD-EQ", "ALDB", 4e6, 3),
        ("HEL-EQ", "KLEI", 1.6e6, 6),
        ("HEL-EQ", "TEXT", 4e5, 14),
        ("BRU-EQ", "ALSZ", -3e6, 4),
        ("BRU-EQ", "ALST", 5e6, 4),
        ("FAL-H", "GLAS", 9e5, 5),
    ];
    let open =
        failed
            .into_iter()
            .filter_map(|(account, id, value, age): (&str, &str, f64, usize)| {
                let t = market.days.len() - 1 - age;
                let close = listings.iter().find(|listing| listing.id == id)?.closes[t]?;
                Some((
                    market.days[t],
                    Time::at(12, 0),
                    format!(
                        "{account},{id},{},{close},{},12:00,,",
                        (value / close / 100.0).round() * 100.0,
                        market.days[t]
                    ),
                ))
            });
    open.chain([(
        AS_OF,
        Time::at(9, 0),
        format!("LIM-H,ERST,20000,18.5,{AS_OF},09:00,{AS_OF},2"),
    )])
    .collect()
}
