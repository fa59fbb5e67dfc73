//! The range that an FX rate has had.

use std::ops::RangeInclusive;

use super::{Currency, Day};

/// Generous bounds on the units per euro since 1999. They serve only to tell a rate from its inverse, or from one in another unit.
const PER_EURO: [(&str, RangeInclusive<f64>); 20] = [
    ("AUD", 1.1..=2.3),
    ("BGN", 1.8..=2.1),
    ("CAD", 1.15..=2.0),
    ("CHF", 0.82..=1.8),
    ("CNY", 6.0..=12.0),
    ("CZK", 20.0..=42.0),
    ("DKK", 7.0..=8.0),
    ("EUR", 1.0..=1.0),
    ("GBP", 0.5..=1.02),
    ("GBX", 50.0..=102.0),
    ("HKD", 6.0..=14.0),
    ("HUF", 200.0..=550.0),
    ("JPY", 80.0..=250.0),
    ("NOK", 6.5..=15.0),
    ("NZD", 1.3..=2.7),
    ("PLN", 3.0..=6.0),
    ("RON", 1.2..=7.0),
    ("SEK", 7.5..=14.0),
    ("USD", 0.8..=1.7),
    ("ZAR", 5.5..=30.0),
];

/// The euro has not been under this many dollars from this year on.
const LOWEST_DOLLAR_SINCE: (f64, i32) = (0.93, 2003);

impl Currency {
    /// Bounds on its units per one of `base`; none if either currency is not among the known ones.
    pub fn usual_rates(self, base: Self, day: Day) -> Option<RangeInclusive<f64>> {
        let own = per_euro(self, day)?;
        let of_base = per_euro(base, day)?;
        Some(own.start() / of_base.end()..=own.end() / of_base.start())
    }
}

fn per_euro(currency: Currency, day: Day) -> Option<RangeInclusive<f64>> {
    let (_, range) = PER_EURO
        .into_iter()
        .find(|(code, _)| *code == currency.code())?;
    let (lowest_dollar, year) = LOWEST_DOLLAR_SINCE;
    if currency.code() == "USD" && Some(day) >= Day::from_ymd(year, 1, 1) {
        return Some(lowest_dollar..=*range.end());
    }
    Some(range)
}
