//! Made-up snapshots of the sizes that the targets name.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

use chrono::{Datelike, Days, NaiveDate, Weekday};

const QUARTER_HOURS: usize = 96;
const POWER_ACCOUNTS: usize = 100;
const POWER_DAYS: usize = 365;

const OPTIONS: usize = 20_000;
const UNDERLYINGS: usize = 20;
const EXPIRIES: usize = 10;
const OPTION_ACCOUNTS: usize = 200;
const OPTIONS_PER_ACCOUNT: usize = 1000;
const OPTION_HISTORY_DAYS: usize = 300;
/// Every underlying's last close.
const SPOT: f64 = 100.0;

/// A CSV file that is being written.
struct CsvFile(BufWriter<File>);

impl CsvFile {
    fn create(folder: &Path, name: &str, header: &str) -> Self {
        let mut file = Self(BufWriter::new(File::create(folder.join(name)).unwrap()));
        file.row(header.to_owned());
        file
    }

    fn row(&mut self, line: String) {
        writeln!(self.0, "{line}").unwrap();
    }
}

/// One member, and accounts from `A0` on.
fn house(folder: &Path, count: usize, model: &str) {
    let mut members = CsvFile::create(folder, "members.csv", "member,rating,power_rating");
    members.row("M,3,3".into());
    let mut accounts = CsvFile::create(folder, "accounts.csv", "account,member,model");
    let mut collateral = CsvFile::create(folder, "collateral.csv", "account,asset,amount");
    for account in 0..count {
        accounts.row(format!("A{account},M,{model}"));
        collateral.row(format!("A{account},EUR,1000000"));
    }
}

/// A repeatable value from −1 to 1.
fn noise(seed: usize) -> f64 {
    (xxhash_rust::xxh3::xxh3_64(&seed.to_le_bytes()) % 2001) as f64 / 1000.0 - 1.0
}

fn days() -> impl Iterator<Item = NaiveDate> {
    NaiveDate::from_ymd_opt(2024, 1, 1).unwrap().iter_days()
}

fn is_weekday(day: NaiveDate) -> bool {
    !matches!(day.weekday(), Weekday::Sat | Weekday::Sun)
}

/// A year of quarter-hour trades for 100 accounts.
pub fn power(folder: &Path) {
    house(folder, POWER_ACCOUNTS, "power");
    let header = "account,delivery_date,product,mwh,price";
    let mut trades = CsvFile::create(folder, "power_trades.csv", header);
    for (t, day) in days().take(POWER_DAYS).enumerate() {
        for account in 0..POWER_ACCOUNTS {
            for quarter in 0..QUARTER_HOURS {
                let trade = (t * POWER_ACCOUNTS + account) * QUARTER_HOURS + quarter;
                let mwh = 5.0 + 10.0 * noise(trade);
                let price = 80.0 + 90.0 * noise(t + quarter);
                trades.row(format!(
                    "A{account},{day},Q{},{mwh:.1},{price:.2}",
                    quarter + 1
                ));
            }
        }
    }
}

/// The terms of one made-up option.
struct Listing {
    underlying: usize,
    days_left: usize,
    strike: f64,
    is_call: bool,
    is_american: bool,
}

impl Listing {
    /// The numbers run through the underlyings, then the expiries, then call and put, and then the strikes.
    fn numbered(number: usize) -> Self {
        let chain = number / (UNDERLYINGS * EXPIRIES);
        Self {
            underlying: number % UNDERLYINGS,
            days_left: 30 * (1 + number / UNDERLYINGS % EXPIRIES),
            strike: 76.0 + (chain / 2) as f64,
            is_call: chain.is_multiple_of(2),
            is_american: !number.is_multiple_of(2),
        }
    }

    /// Its intrinsic value, and a time value that falls away from the money.
    fn close(&self) -> f64 {
        let distance = SPOT - self.strike;
        let payoff = if self.is_call { distance } else { -distance };
        let time_value = 0.65 * (self.days_left as f64).sqrt() * (-distance.abs() / 25.0).exp();
        payoff.max(0.0) + time_value
    }
}

/// 20,000 options on 20 underlyings, half of them American, each held by 10 of 200 accounts.
pub fn options(folder: &Path) {
    house(folder, OPTION_ACCOUNTS, "derivatives");
    let header = "instrument,kind,product,expiry,strike,right,style";
    let mut instruments = CsvFile::create(folder, "instruments.csv", header);
    let header = "product,underlying,rate,dividend_yield";
    let mut products = CsvFile::create(folder, "products.csv", header);
    for underlying in 0..UNDERLYINGS {
        instruments.row(format!("U{underlying},index,,,,,"));
        products.row(format!("P{underlying},U{underlying},0.03,0.02"));
    }

    let weekdays: Vec<NaiveDate> = days()
        .filter(|day| is_weekday(*day))
        .take(OPTION_HISTORY_DAYS)
        .collect();
    let today = weekdays[OPTION_HISTORY_DAYS - 1];
    let mut prices = CsvFile::create(folder, "prices.csv", "date,instrument,close");
    for (t, &day) in weekdays.iter().enumerate() {
        for underlying in 0..UNDERLYINGS {
            let wobble = 2.0 * noise(t * UNDERLYINGS + underlying);
            let close = if day == today { SPOT } else { SPOT + wobble };
            prices.row(format!("{day},U{underlying},{close:.2}"));
        }
    }

    for number in 0..OPTIONS {
        let listing = Listing::numbered(number);
        let expiry = today + Days::new(listing.days_left as u64);
        let right = if listing.is_call { "call" } else { "put" };
        let style = if listing.is_american {
            "american"
        } else {
            "european"
        };
        instruments.row(format!(
            "O{number},option,P{},{expiry},{},{right},{style}",
            listing.underlying, listing.strike
        ));
        prices.row(format!("{today},O{number},{:.2}", listing.close()));
    }

    let mut trades = CsvFile::create(folder, "trades.csv", "account,instrument,quantity");
    for trade in 0..OPTION_ACCOUNTS * OPTIONS_PER_ACCOUNT {
        let account = trade / OPTIONS_PER_ACCOUNT;
        let quantity = 100.0 * noise(trade);
        trades.row(format!("A{account},O{},{quantity:.0}", trade % OPTIONS));
    }
}

/// Nothing but prices.
pub fn equities(folder: &Path, instruments: usize, length: usize) {
    let mut prices = CsvFile::create(folder, "prices.csv", "date,instrument,close");
    let mut closes = vec![100.0; instruments];
    let weekdays = days().enumerate().filter(|(_, day)| is_weekday(*day));
    for (t, day) in weekdays.take(length) {
        for (instrument, close) in closes.iter_mut().enumerate() {
            *close *= 1.0 + 0.04 * noise(t * instruments + instrument).powi(3);
            prices.row(format!("{day},E{instrument},{close:.2}"));
        }
    }
}
