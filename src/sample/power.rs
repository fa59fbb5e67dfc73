//! The sample's electricity market: both auctions' prices, trades, orders and green electricity.

use std::f64::consts::TAU;

use rand::RngExt;

use super::{
    AS_OF, csv,
    house::{ACCOUNTS, Style},
    market::shock,
    stream,
};
use crate::domain::{Day, Model};

/// A year's look-back, and most of a year to back-test.
const DAYS: i32 = 640;

/// The tables, by file name.
pub(super) fn tables(seed: u64) -> [(&'static str, String); 4] {
    let (mut rng, mut weather) = (stream(seed, "power"), 0.0);
    let (mut prices, mut means) = (Vec::new(), Vec::new());
    for day in (AS_OF.0 - DAYS..=AS_OF.0 + 3).map(Day) {
        weather = 0.75 * weather + 13.0 * shock(&mut rng);
        let winter = (f64::from(day - AS_OF - 25) / 365.25 * TAU).cos();
        let (level, surprise) = (
            92.0 + 24.0 * winter + weather - if day.is_weekend() { 22.0 } else { 0.0 },
            4.0 * shock(&mut rng),
        );
        for hour in (1..=24).flat_map(|hour| std::iter::repeat_n(hour, day.times_of_hour(hour))) {
            let bump = |centre: f64, width: f64| (-((hour as f64 - centre) / width).powi(2)).exp();
            let classic = level + 26.0 * bump(8.5, 1.8) + 48.0 * bump(19.5, 2.0)
                - (42.0 - 38.0 * winter) * bump(13.5, 3.0)
                + 4.0 * shock(&mut rng);
            let coupling = classic
                + (surprise + 4.0 * shock(&mut rng))
                    * (0.8 + 1.5 * bump(19.0, 2.5) + bump(13.0, 3.0));
            // Tomorrow's coupling auction has been held; Sunday's and Monday's have not.
            prices.push(format!(
                "{day},{hour},{classic:.2},{}",
                if day <= AS_OF + 1 {
                    format!("{coupling:.2}")
                } else {
                    String::new()
                }
            ));
        }
        means.push((day, level));
    }
    [
        (
            "power_prices.csv",
            csv("delivery_date,hour,classic,coupling", prices),
        ),
        ("power_trades.csv", trades(seed, &means)),
        ("power_orders.csv", orders()),
        (
            "green.csv",
            csv(
                "account,previous_month_mwh,average_value,undelivered_value",
                ["KAR-PWR,42000,1.35,18500".into()],
            ),
        ),
    ]
}

fn trades(seed: u64, means: &[(Day, f64)]) -> String {
    let mut rows = Vec::new();
    for account in ACCOUNTS
        .iter()
        .filter(|account| account.model == Model::Power && account.ticket > 0.0)
    {
        let mut rng = stream(seed, account.id);
        for &(day, level) in means.iter().filter(|(day, _)| *day <= AS_OF + 1) {
            for auction in ["classic", "coupling"] {
                let product =
                    ["base", "base", "peak", "offpeak", "H19", "H08Q2"][rng.random_range(0..6)];
                let bias = if account.style == Style::Buyer {
                    1.0
                } else {
                    0.25
                };
                let mwh = account.ticket * 5.0 * (bias + 0.3 * shock(&mut rng));
                rows.push(format!(
                    "{},{day},{auction},{product},{mwh:.1},{:.2}",
                    account.id,
                    level + 6.0 * shock(&mut rng)
                ));
            }
        }
    }
    csv("account,delivery_date,auction,product,mwh,price", rows)
}

fn orders() -> String {
    let orders = [
        ("KAR-PWR", 2, "base", 2400),
        ("KAR-PWR", 3, "peak", 1800),
        ("KAR-PWR", 3, "H19", -300),
        ("JUR-PWR", 2, "base", 900),
        ("JUR-PWR", 3, "peak", 2600),
        ("JUR-PWR", 3, "H13", -400),
        ("JUR-PWR", 3, "H18Q3", 700),
        ("JUR-PWR", 3, "H19", 900),
    ];
    csv(
        "account,delivery_date,product,mwh",
        orders.map(|(account, days, product, mwh)| {
            format!("{account},{},{product},{mwh}", AS_OF + days)
        }),
    )
}
