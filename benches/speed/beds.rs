//! Made-up snapshots of the sizes that the targets name.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

use chrono::NaiveDate;

fn table(folder: &Path, name: &str, header: &str, rows: impl IntoIterator<Item = String>) {
    let mut file = BufWriter::new(File::create(folder.join(name)).unwrap());
    std::iter::once(header.to_owned())
        .chain(rows)
        .for_each(|row| writeln!(file, "{row}").unwrap());
}

/// One member, and accounts from `A0` on.
fn house(folder: &Path, accounts: usize, model: &str) {
    table(
        folder,
        "members.csv",
        "member,rating,power_rating",
        ["M,3,3".into()],
    );
    table(
        folder,
        "accounts.csv",
        "account,member,model",
        (0..accounts).map(|at| format!("A{at},M,{model}")),
    );
    table(
        folder,
        "collateral.csv",
        "account,asset,amount",
        (0..accounts).map(|at| format!("A{at},EUR,1000000")),
    );
}

/// A repeatable value from −1 to 1.
fn noise(at: usize) -> f64 {
    (xxhash_rust::xxh3::xxh3_64(&at.to_le_bytes()) % 2001) as f64 / 1000.0 - 1.0
}

fn days() -> impl Iterator<Item = NaiveDate> {
    NaiveDate::from_ymd_opt(2024, 1, 1).unwrap().iter_days()
}

/// A year of quarter-hour trades for 100 accounts.
pub fn power(folder: &Path) {
    house(folder, 100, "power");
    let rows = days().take(365).enumerate().flat_map(|(t, day)| {
        (0..9600).map(move |at| {
            format!(
                "A{},{day},Q{},{:.1},{:.2}",
                at / 96,
                at % 96 + 1,
                5.0 + 10.0 * noise(t * 9600 + at),
                80.0 + 90.0 * noise(t + at % 96)
            )
        })
    });
    table(
        folder,
        "power_trades.csv",
        "account,delivery_date,product,mwh,price",
        rows,
    );
}

/// 20,000 options on 20 underlyings, half of them American, each held by 10 of 200 accounts.
pub fn options(folder: &Path) {
    const SERIES: usize = 20_000;
    house(folder, 200, "derivatives");
    let weekdays: Vec<NaiveDate> = days()
        .enumerate()
        .filter(|(at, _)| at % 7 < 5)
        .map(|(_, day)| day)
        .take(300)
        .collect();
    let today = weekdays[299];
    // The underlying, the days to expiry, the strike, and 1 for a call or −1 for a put.
    let terms = |at: usize| {
        (
            at % 20,
            30 * (1 + at / 20 % 10),
            76.0 + (at / 400) as f64,
            if (at / 200).is_multiple_of(2) {
                1.0
            } else {
                -1.0
            },
        )
    };
    let series = (0..SERIES).map(|at| {
        let ((underlying, days, strike, sign), style) =
            (terms(at), ["european", "american"][at % 2]);
        format!(
            "O{at},option,P{underlying},{},{strike},{},{style}",
            today + chrono::Days::new(days as u64),
            if sign > 0.0 { "call" } else { "put" }
        )
    });
    table(
        folder,
        "instruments.csv",
        "instrument,kind,product,expiry,strike,right,style",
        (0..20).map(|at| format!("U{at},index,,,,,")).chain(series),
    );
    table(
        folder,
        "products.csv",
        "product,underlying,rate,dividend_yield",
        (0..20).map(|at| format!("P{at},U{at},0.03,0.02")),
    );
    let spots = (0..6000).map(|at| {
        format!(
            "{},U{},{:.2}",
            weekdays[at / 20],
            at % 20,
            if at / 20 == 299 {
                100.0
            } else {
                100.0 + 2.0 * noise(at)
            }
        )
    });
    let closes = (0..SERIES)
        .map(terms)
        .enumerate()
        .map(|(at, (_, days, strike, sign))| {
            let (intrinsic, time_value) = (
                (sign * (100.0_f64 - strike)).max(0.0),
                0.65 * (days as f64).sqrt() * (-(100.0 - strike).abs() / 25.0).exp(),
            );
            format!("{today},O{at},{:.2}", intrinsic + time_value)
        });
    table(
        folder,
        "prices.csv",
        "date,instrument,close",
        spots.chain(closes),
    );
    table(
        folder,
        "trades.csv",
        "account,instrument,quantity",
        (0..10 * SERIES)
            .map(|at| format!("A{},O{},{:.0}", at / 1000, at % SERIES, 100.0 * noise(at))),
    );
}

/// Nothing but prices.
pub fn equities(folder: &Path, instruments: usize, length: usize) {
    let mut closes = vec![100.0; instruments];
    let weekdays = days().enumerate().filter(|(at, _)| at % 7 < 5).take(length);
    let rows = weekdays
        .flat_map(|(t, day)| (0..instruments).map(move |at| (t, day, at)))
        .map(|(t, day, at)| {
            closes[at] *= 1.0 + 0.04 * noise(t * instruments + at).powi(3);
            format!("{day},E{at},{:.2}", closes[at])
        });
    table(folder, "prices.csv", "date,instrument,close", rows);
}
