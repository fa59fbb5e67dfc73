//! The sample's calendar, and the common moves behind its prices: clustered, fat-tailed, and with two crises.

use rand::{RngExt, rngs::ChaCha8Rng};
use rand_distr::{Distribution, StudentT};

use super::{AS_OF, csv, stream};
use crate::domain::{Calendar, Day};

pub(super) const SECTORS: usize = 6;

/// Each foreign currency with its first rate and its daily volatility.
pub(super) const CURRENCIES: [(&str, f64, f64); 4] = [
    ("CHF", 1.08, 0.003),
    ("GBP", 0.89, 0.0035),
    ("SEK", 10.1, 0.004),
    ("USD", 1.22, 0.0045),
];

/// The first day of each crisis, and the market's moves from there in percent.
const CRISES: [(&str, &[f64]); 2] = [
    (
        "2022-02-28",
        &[
            -3.1, -4.6, 1.2, -3.8, -7.9, -5.2, 2.4, 6.1, -4.4, -2.0, 1.5, -3.3, 4.0,
        ],
    ),
    ("2025-04-03", &[-2.6, -4.7, -4.1, 2.2, -3.0, 4.9, -0.8, 2.5]),
];

const EASTER_SUNDAYS: [&str; 6] = [
    "2021-04-04",
    "2022-04-17",
    "2023-04-09",
    "2024-03-31",
    "2025-04-20",
    "2026-04-05",
];

pub(super) struct Market {
    pub seed: u64,
    pub calendar: Calendar,
    pub days: Vec<Day>,
    /// Daily log returns of the whole market, and of each sector on top of it.
    pub common: Vec<f64>,
    pub sectors: [Vec<f64>; SECTORS],
    /// Each day's volatility as a multiple of the usual one.
    pub mood: Vec<f64>,
    pub rates: [Vec<f64>; 4],
}

/// A draw with variance 1 and fat tails.
pub(super) fn shock(rng: &mut ChaCha8Rng) -> f64 {
    StudentT::new(4.5).map_or(0.0, |t| {
        (t.sample(rng) / (4.5_f64 / 2.5).sqrt()).clamp(-7.0, 7.0)
    })
}

pub(super) fn calendar() -> Calendar {
    let mut calendar = Calendar::default();
    for (year, easter) in (2021..).zip(EASTER_SUNDAYS.into_iter().filter_map(Day::from_iso)) {
        let fixed = [
            (1, 1, "New Year"),
            (5, 1, "Labour Day"),
            (12, 24, "Christmas Eve"),
            (12, 25, "Christmas Day"),
            (12, 26, "St Stephen's Day"),
        ];
        let fixed = fixed
            .into_iter()
            .filter_map(|(month, day, name)| Some((Day::from_ymd(year, month, day)?, name)));
        calendar.holidays.extend(
            fixed
                .chain([(easter - 2, "Good Friday"), (easter + 1, "Easter Monday")])
                .map(|(day, name)| (day, name.into())),
        );
    }
    calendar
}

impl Market {
    pub fn simulate(seed: u64) -> Self {
        const USUAL: f64 = 0.0085;
        let calendar = calendar();
        let days: Vec<Day> = (AS_OF.0 - 1810..=AS_OF.0)
            .map(Day)
            .filter(|day| calendar.is_business_day(*day))
            .collect();
        let scripted = |t: usize| {
            let since =
                |first: &str| t.checked_sub(days.binary_search(&Day::from_iso(first)?).ok()?);
            CRISES
                .iter()
                .find_map(|(first, moves)| Some((moves.get(since(first)?)? / 100.0).ln_1p()))
        };
        let (mut rng, mut variance) = (stream(seed, "market"), 1.0_f64);
        let (mut common, mut mood) = (Vec::new(), Vec::new());
        for t in 0..days.len() {
            let drawn = 0.0005 + USUAL * variance.sqrt() * shock(&mut rng).clamp(-4.0, 4.0);
            let change = scripted(t).unwrap_or(drawn);
            mood.push(variance.sqrt());
            common.push(change);
            variance = (0.06 + 0.07 * (change / USUAL).powi(2) + 0.86 * variance).min(9.0);
        }
        let sectors = std::array::from_fn(|_| {
            mood.iter()
                .map(|mood| 0.006 * mood.sqrt() * shock(&mut rng))
                .collect()
        });
        let euro: Vec<f64> = common
            .iter()
            .map(|change| 0.1 * change + 0.002 * shock(&mut rng))
            .collect();
        let rates = CURRENCIES.map(|(_, first, volatility)| {
            let mut level = 0.0;
            let rate = |euro: &f64| {
                level += euro + 0.8 * volatility * shock(&mut rng) - 0.004 * level;
                first * f64::exp(level)
            };
            euro.iter().map(rate).collect()
        });
        Self {
            seed,
            calendar,
            days,
            common,
            sectors,
            mood,
            rates,
        }
    }

    /// Units of a currency per euro on day `t`.
    pub fn rate(&self, currency: &str, t: usize) -> f64 {
        CURRENCIES
            .iter()
            .position(|(code, ..)| *code == currency)
            .map_or(1.0, |at| self.rates[at][t])
    }

    /// A price that ends at `last`, with this share in the common moves and this much noise of its own.
    pub fn path(&self, name: &str, last: f64, sector: usize, beta: f64, noise: f64) -> Vec<f64> {
        let (mut rng, mut level) = (stream(self.seed, name), 0.0);
        let step = |t: usize| {
            let news = if rng.random_bool(0.004) { 3.0 } else { 1.0 };
            level += beta * (self.common[t] + self.sectors[sector][t])
                + (noise * news * self.mood[t].sqrt() * shock(&mut rng)).clamp(-0.25, 0.25);
            level
        };
        let levels: Vec<f64> = (0..self.days.len()).map(step).collect();
        levels
            .iter()
            .map(|level| last * (level - levels[levels.len() - 1]).exp())
            .collect()
    }

    pub fn holidays(&self) -> String {
        csv(
            "date,name",
            self.calendar
                .holidays
                .iter()
                .map(|(day, name)| format!("{day},{name}")),
        )
    }

    pub fn fx(&self) -> String {
        let rows = self.days.iter().enumerate().flat_map(|(t, day)| {
            CURRENCIES.map(|(code, ..)| format!("{day},{code},{:.4}", self.rate(code, t)))
        });
        csv("date,currency,rate", rows)
    }
}
