//! Made-up snapshots of the sizes that the targets name.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

use chrono::NaiveDate;

fn table(folder: &Path, name: &str, header: &str, rows: impl IntoIterator<Item = String>) {
    let mut file = BufWriter::new(File::create(folder.join(name)).unwrap());
    std::iter::once(header.to_owned()).chain(rows).for_each(|row| writeln!(file, "{row}").unwrap());
}

/// One member, and accounts from `A0` on.
fn house(folder: &Path, accounts: usize, model: &str) {
    table(folder, "members.csv", "member,rating,power_rating", ["M,3,3".into()]);
    table(folder, "accounts.csv", "account,member,model", (0..accounts).map(|at| format!("A{at},M,{model}")));
    table(folder, "collateral.csv", "account,asset,amount", (0..accounts).map(|at| format!("A{at},EUR,1000000")));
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
    table(folder, "power_trades.csv", "account,delivery_date,product,mwh,price", rows);
}
