//! The sample's electricity market: both auctions' prices, trades, orders and green electricity. Prices are per MWh.

use std::f64::consts::TAU;

use rand::{RngExt, rngs::ChaCha8Rng};

use super::{
    AS_OF, csv_file,
    house::{ACCOUNTS, TradingStyle},
    market::shock,
    stream,
};
use crate::{
    domain::{Auction, Day, Model, TimeZone, Word, round_to},
    snapshot::{
        MemoryFile,
        schema::{
            GreenTable, PowerOrdersTable, PowerPricesTable, PowerQuartersTable, PowerTradesTable,
            columns,
        },
    },
};

/// A year's look-back, and most of a year to back-test.
const FIRST_DELIVERY: Day = Day(AS_OF.0 - 640);
/// The classic auction has been held for the whole weekend and for Monday.
const LAST_CLASSIC_DELIVERY: Day = Day(AS_OF.0 + 3);
/// The coupling auction has been held for tomorrow only.
const LAST_COUPLING_DELIVERY: Day = Day(AS_OF.0 + 1);

/// Both auctions have a price for each quarter-hour from 1 October 2025.
const FIRST_QUARTERED_DELIVERY: Day = Day(AS_OF.0 - 79);
/// The deviation of a quarter-hour's price from its hour's.
const QUARTER_NOISE: f64 = 5.0;

/// A day's level is the usual price, more in winter, less at the weekend, and moved by the weather.
const USUAL_PRICE: f64 = 92.0;
const WINTER_PREMIUM: f64 = 24.0;
const WEEKEND_DISCOUNT: f64 = 22.0;
/// The middle of January.
const MIDWINTER: Day = Day(AS_OF.0 + 25);
const DAYS_PER_YEAR: f64 = 365.25;
/// The part of the weather's effect that lasts to the next day, and the deviation of what is new.
const WEATHER_PERSISTENCE: f64 = 0.75;
const WEATHER_NOISE: f64 = 13.0;

/// Within a day, prices peak in the morning and in the evening, and dip at noon while the sun shines.
const MORNING_PEAK: f64 = 26.0;
const EVENING_PEAK: f64 = 48.0;
const SOLAR_DIP: f64 = 42.0;
/// What the dip is less in midwinter, and more in midsummer.
const SOLAR_SWING: f64 = 38.0;
/// The deviation of an hour's price, and that of each part of the gap between the auctions.
const PRICE_NOISE: f64 = 4.0;

/// What the accounts trade. `base` is twice as likely as the others.
const TRADED_PRODUCTS: [&str; 6] = ["base", "base", "peak", "offpeak", "H19", "H08Q2"];
/// The MWh of a typical trade for each thousand of an account's ticket.
const MWH_PER_TICKET: f64 = 5.0;
/// The mean purchase of an account that is not a buyer, and the deviation of any trade, as parts of a typical one.
const BROKER_BIAS: f64 = 0.25;
const QUANTITY_NOISE: f64 = 0.3;
/// The deviation of a trade's price from its day's level.
const TRADE_PRICE_NOISE: f64 = 6.0;

/// Each order's account, its days from the sample's day to delivery, its product and its MWh.
const ORDERS: [(&str, i32, &str, i32); 8] = [
    ("KAR-PWR", 2, "base", 2400),
    ("KAR-PWR", 3, "peak", 1800),
    ("KAR-PWR", 3, "H19", -300),
    ("JUR-PWR", 2, "base", 900),
    ("JUR-PWR", 3, "peak", 2600),
    ("JUR-PWR", 3, "H13", -400),
    ("JUR-PWR", 3, "H18Q3", 700),
    ("JUR-PWR", 3, "H19", 900),
];

/// Both auctions' prices for one hour.
struct HourPrices {
    day: Day,
    hour: usize,
    classic: f64,
    /// None until that auction is held.
    coupling: Option<f64>,
}

impl HourPrices {
    fn row(&self) -> String {
        format!(
            "{},{},{:.2},{}",
            self.day,
            self.hour,
            self.classic,
            price_cell(self.coupling)
        )
    }
}

/// What the hours of one delivery day have in common.
struct DeliveryDay {
    day: Day,
    /// From 1 in midwinter to −1 in midsummer.
    winter: f64,
    level: f64,
    /// What the market learns between the two auctions.
    surprise: f64,
}

pub(super) fn tables(seed: u64) -> [MemoryFile; 5] {
    let mut rng = stream(seed, "power");
    let mut weather = 0.0;
    let mut days = Vec::new();
    let mut hours = Vec::new();
    for day in (FIRST_DELIVERY.0..=LAST_CLASSIC_DELIVERY.0).map(Day) {
        weather = WEATHER_PERSISTENCE * weather + WEATHER_NOISE * shock(&mut rng);
        let delivery = DeliveryDay::new(day, weather, &mut rng);
        for hour in 1..=24 {
            for _ in 0..TimeZone::default().times_of_hour(day, hour) {
                hours.push(delivery.prices(hour, &mut rng));
            }
        }
        days.push(delivery);
    }
    let prices = csv_file(
        &columns![PowerPricesTable: DELIVERY_DATE, HOUR, CLASSIC, COUPLING],
        hours.iter().map(HourPrices::row),
    );
    [
        prices,
        quarter_prices(seed, &hours),
        trades(seed, &days),
        orders(),
        green(),
    ]
}

fn quarter_prices(seed: u64, hours: &[HourPrices]) -> MemoryFile {
    let mut rng = stream(seed, "power quarters");
    let mut rows = Vec::new();
    for prices in hours
        .iter()
        .filter(|prices| prices.day >= FIRST_QUARTERED_DELIVERY)
    {
        let classic = quarters_around(prices.classic, &mut rng);
        let coupling = prices.coupling.map(|mean| quarters_around(mean, &mut rng));
        for (place, classic) in classic.into_iter().enumerate() {
            let coupling = price_cell(coupling.map(|quarters| quarters[place]));
            rows.push(format!(
                "{},{},{},{classic:.2},{coupling}",
                prices.day,
                prices.hour,
                place + 1
            ));
        }
    }
    let header = columns![PowerQuartersTable: DELIVERY_DATE, HOUR, QUARTER, CLASSIC, COUPLING];
    csv_file(&header, rows)
}

/// Four prices in whole cents with this mean.
fn quarters_around(mean: f64, rng: &mut ChaCha8Rng) -> [f64; 4] {
    let outer = round_to(QUARTER_NOISE * shock(rng), 2);
    let inner = round_to(QUARTER_NOISE * shock(rng), 2);
    [mean + outer, mean + inner, mean - inner, mean - outer]
}

fn price_cell(price: Option<f64>) -> String {
    price.map(|price| format!("{price:.2}")).unwrap_or_default()
}

/// A bell over the hours of a day, which is 1 at its centre.
fn bump(hour: usize, centre: f64, width: f64) -> f64 {
    (-((hour as f64 - centre) / width).powi(2)).exp()
}

impl DeliveryDay {
    fn new(day: Day, weather: f64, rng: &mut ChaCha8Rng) -> Self {
        let winter = (f64::from(day - MIDWINTER) / DAYS_PER_YEAR * TAU).cos();
        let discount = if day.is_weekend() {
            WEEKEND_DISCOUNT
        } else {
            0.0
        };
        Self {
            day,
            winter,
            level: USUAL_PRICE + WINTER_PREMIUM * winter + weather - discount,
            surprise: PRICE_NOISE * shock(rng),
        }
    }

    fn prices(&self, hour: usize, rng: &mut ChaCha8Rng) -> HourPrices {
        let morning = MORNING_PEAK * bump(hour, 8.5, 1.8);
        let evening = EVENING_PEAK * bump(hour, 19.5, 2.0);
        let solar = (SOLAR_DIP - SOLAR_SWING * self.winter) * bump(hour, 13.5, 3.0);
        let classic = self.level + morning + evening - solar + PRICE_NOISE * shock(rng);
        // The auctions differ most in the evening and at noon.
        let sensitivity = 0.8 + 1.5 * bump(hour, 19.0, 2.5) + bump(hour, 13.0, 3.0);
        let coupling = classic + (self.surprise + PRICE_NOISE * shock(rng)) * sensitivity;
        HourPrices {
            day: self.day,
            hour,
            classic,
            coupling: (self.day <= LAST_COUPLING_DELIVERY).then_some(coupling),
        }
    }
}

/// One trade for each account in each auction.
fn trades(seed: u64, days: &[DeliveryDay]) -> MemoryFile {
    let mut rows = Vec::new();
    for account in ACCOUNTS {
        if account.model != Model::Power || account.ticket == 0.0 {
            continue;
        }
        let mut rng = stream(seed, account.id);
        let bias = if account.style == TradingStyle::Buyer {
            1.0
        } else {
            BROKER_BIAS
        };
        for delivery in days
            .iter()
            .filter(|delivery| delivery.day <= LAST_COUPLING_DELIVERY)
        {
            for auction in Auction::ALL {
                let product = TRADED_PRODUCTS[rng.random_range(0..TRADED_PRODUCTS.len())];
                let mwh =
                    account.ticket * MWH_PER_TICKET * (bias + QUANTITY_NOISE * shock(&mut rng));
                let price = delivery.level + TRADE_PRICE_NOISE * shock(&mut rng);
                rows.push(format!(
                    "{},{},{auction},{product},{mwh:.1},{price:.2}",
                    account.id, delivery.day
                ));
            }
        }
    }
    let header = columns![PowerTradesTable: ACCOUNT, DELIVERY_DATE, AUCTION, PRODUCT, MWH, PRICE];
    csv_file(&header, rows)
}

fn orders() -> MemoryFile {
    let rows = ORDERS
        .map(|(account, days, product, mwh)| format!("{account},{},{product},{mwh}", AS_OF + days));
    csv_file(
        &columns![PowerOrdersTable: ACCOUNT, DELIVERY_DATE, PRODUCT, MWH],
        rows,
    )
}

fn green() -> MemoryFile {
    let header =
        columns![GreenTable: ACCOUNT, PREVIOUS_MONTH_MWH, AVERAGE_VALUE, UNDELIVERED_VALUE];
    csv_file(&header, ["KAR-PWR,42000,1.35,18500"])
}
