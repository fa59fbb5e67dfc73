//! The sample's calendar, and the common moves behind its prices: clustered, fat-tailed, and with two crises.
//!
//! A clearing day is named by its position `t` among all of them. A move is a daily log return.

use rand::{RngExt, rngs::ChaCha8Rng};
use rand_distr::{Distribution, StudentT};

use super::{AS_OF, csv_file, stream};
use crate::{
    domain::{Calendar, Day},
    snapshot::{
        MemoryFile,
        schema::{FxTable, HolidaysTable, columns},
    },
};

/// The calendar days of history, nearly five years.
const HISTORY_DAYS: i32 = 1810;

const FIRST_YEAR: i32 = 2021;
const EASTER_SUNDAYS: [&str; 6] = [
    "2021-04-04",
    "2022-04-17",
    "2023-04-09",
    "2024-03-31",
    "2025-04-20",
    "2026-04-05",
];
/// The month, day and name of each holiday that does not move.
const FIXED_HOLIDAYS: [(u32, u32, &str); 5] = [
    (1, 1, "New Year"),
    (5, 1, "Labour Day"),
    (12, 24, "Christmas Eve"),
    (12, 25, "Christmas Day"),
    (12, 26, "St Stephen's Day"),
];

/// The first day of each crisis, and the market's changes from there in percent.
const CRISES: [(&str, &[f64]); 2] = [
    (
        "2022-02-28",
        &[
            -3.1, -4.6, 1.2, -3.8, -7.9, -5.2, 2.4, 6.1, -4.4, -2.0, 1.5, -3.3, 4.0,
        ],
    ),
    ("2025-04-03", &[-2.6, -4.7, -4.1, 2.2, -3.0, 4.9, -0.8, 2.5]),
];

/// The degrees of freedom of the Student's t distribution behind every shock.
const DEGREES_OF_FREEDOM: f64 = 4.5;
/// The largest shock, in standard deviations.
const LARGEST_SHOCK: f64 = 7.0;

/// The whole market's daily drift, and its usual daily volatility.
const MARKET_DRIFT: f64 = 0.0005;
const MARKET_VOLATILITY: f64 = 0.0085;
/// Outside the crises, the market's largest shock.
const LARGEST_MARKET_SHOCK: f64 = 4.0;
/// The market's variance, as a multiple of the usual one, is GARCH(1, 1): v′ = ω + α × (move ÷ usual volatility)² + β × v.
const GARCH_OMEGA: f64 = 0.06;
const GARCH_ALPHA: f64 = 0.07;
const GARCH_BETA: f64 = 0.86;
const LARGEST_VARIANCE: f64 = 9.0;
/// A sector's usual daily volatility, on top of the market's.
const SECTOR_VOLATILITY: f64 = 0.006;

/// The chance of news about one instrument on one day, and what that multiplies its own volatility by.
const NEWS_CHANCE: f64 = 0.004;
const NEWS_FACTOR: f64 = 3.0;
const LARGEST_OWN_MOVE: f64 = 0.25;

/// The euro's share in the market's moves, and its own daily volatility.
const EURO_BETA: f64 = 0.1;
const EURO_VOLATILITY: f64 = 0.002;
/// The part of a currency's volatility that is its own, rather than the euro's.
const OWN_FX_SHARE: f64 = 0.8;
/// The part of a rate's distance from its first level that it makes up each day.
const FX_REVERSION: f64 = 0.004;

struct ForeignCurrency {
    code: &'static str,
    /// Units per euro at the start.
    first_rate: f64,
    daily_volatility: f64,
}

#[rustfmt::skip]
const CURRENCIES: [ForeignCurrency; 4] = [
    ForeignCurrency { code: "CHF", first_rate: 1.08, daily_volatility: 0.003 },
    ForeignCurrency { code: "GBP", first_rate: 0.89, daily_volatility: 0.0035 },
    ForeignCurrency { code: "SEK", first_rate: 10.1, daily_volatility: 0.004 },
    ForeignCurrency { code: "USD", first_rate: 1.22, daily_volatility: 0.0045 },
];

/// A group of instruments that share moves beyond the market's.
#[derive(Clone, Copy)]
pub(super) enum Sector {
    Finance,
    Industry,
    Energy,
    Technology,
    Consumer,
    Property,
}

impl Sector {
    pub const ALL: [Self; 6] = [
        Self::Finance,
        Self::Industry,
        Self::Energy,
        Self::Technology,
        Self::Consumer,
        Self::Property,
    ];

    /// The usual beta of its shares.
    pub fn beta(self) -> f64 {
        match self {
            Self::Finance => 1.25,
            Self::Industry => 1.1,
            Self::Energy => 0.8,
            Self::Technology => 1.2,
            Self::Consumer => 0.5,
            Self::Property => 0.85,
        }
    }
}

/// How one price moves.
#[derive(Clone, Copy)]
pub(super) struct PathShape {
    /// The price on the sample's day.
    pub last: f64,
    pub sector: Sector,
    /// Its share in the moves of the market and of its sector.
    pub beta: f64,
    /// Its own usual daily volatility.
    pub noise: f64,
}

impl PathShape {
    pub const fn new(last: f64, sector: Sector, beta: f64, noise: f64) -> Self {
        Self {
            last,
            sector,
            beta,
            noise,
        }
    }
}

/// What all prices of one sample have in common.
pub(super) struct SimulatedMarket {
    pub seed: u64,
    pub calendar: Calendar,
    /// The clearing days.
    pub days: Vec<Day>,
    /// The moves of the whole market.
    pub common: Vec<f64>,
    /// Each day's volatility as a multiple of the usual one.
    pub mood: Vec<f64>,
    /// The moves of each [`Sector`], on top of the market's.
    sectors: [Vec<f64>; Sector::ALL.len()],
    /// The daily rates of each of `CURRENCIES`.
    rates: [Vec<f64>; CURRENCIES.len()],
}

/// A draw with variance 1 and fat tails.
pub(super) fn shock(rng: &mut ChaCha8Rng) -> f64 {
    let deviation = (DEGREES_OF_FREEDOM / (DEGREES_OF_FREEDOM - 2.0)).sqrt();
    let draw = StudentT::new(DEGREES_OF_FREEDOM).map_or(0.0, |student| student.sample(rng));
    (draw / deviation).clamp(-LARGEST_SHOCK, LARGEST_SHOCK)
}

fn calendar() -> Calendar {
    let mut calendar = Calendar::default();
    let easter_sundays = EASTER_SUNDAYS.into_iter().filter_map(Day::from_iso);
    for (year, easter) in (FIRST_YEAR..).zip(easter_sundays) {
        for (month, day, name) in FIXED_HOLIDAYS {
            if let Some(day) = Day::from_ymd(year, month, day) {
                calendar.holidays.insert(day, name.into());
            }
        }
        calendar.holidays.insert(easter - 2, "Good Friday".into());
        calendar.holidays.insert(easter + 1, "Easter Monday".into());
    }
    calendar
}

/// The market's move on day `t`, if that is a day of a crisis.
fn crisis_move(days: &[Day], t: usize) -> Option<f64> {
    CRISES.iter().find_map(|(first_day, percentages)| {
        let start = days.binary_search(&Day::from_iso(first_day)?).ok()?;
        let percent = percentages.get(t.checked_sub(start)?)?;
        Some((percent / 100.0).ln_1p())
    })
}

fn sector_moves(mood: &[f64], rng: &mut ChaCha8Rng) -> Vec<f64> {
    mood.iter()
        .map(|mood| SECTOR_VOLATILITY * mood.sqrt() * shock(rng))
        .collect()
}

impl ForeignCurrency {
    /// Units per euro on each day, given the euro's moves against all currencies.
    fn rates(&self, euro_moves: &[f64], rng: &mut ChaCha8Rng) -> Vec<f64> {
        let mut log_change = 0.0;
        let mut rates = Vec::new();
        for euro_move in euro_moves {
            let own_move = OWN_FX_SHARE * self.daily_volatility * shock(rng);
            log_change += euro_move + own_move - FX_REVERSION * log_change;
            rates.push(self.first_rate * f64::exp(log_change));
        }
        rates
    }
}

impl SimulatedMarket {
    pub fn new(seed: u64) -> Self {
        let calendar = calendar();
        let dates = (AS_OF.0 - HISTORY_DAYS..=AS_OF.0).map(Day);
        let days: Vec<Day> = dates.filter(|day| calendar.is_business_day(*day)).collect();

        let mut rng = stream(seed, "market");
        let mut common = Vec::new();
        let mut mood = Vec::new();
        let mut variance = 1.0_f64;
        for t in 0..days.len() {
            let draw = shock(&mut rng).clamp(-LARGEST_MARKET_SHOCK, LARGEST_MARKET_SHOCK);
            let ordinary_move = MARKET_DRIFT + MARKET_VOLATILITY * variance.sqrt() * draw;
            let market_move = crisis_move(&days, t).unwrap_or(ordinary_move);
            mood.push(variance.sqrt());
            common.push(market_move);
            let surprise = (market_move / MARKET_VOLATILITY).powi(2);
            variance = (GARCH_OMEGA + GARCH_ALPHA * surprise + GARCH_BETA * variance)
                .min(LARGEST_VARIANCE);
        }
        let sectors = Sector::ALL.map(|_| sector_moves(&mood, &mut rng));
        let euro_moves: Vec<f64> = common
            .iter()
            .map(|market_move| EURO_BETA * market_move + EURO_VOLATILITY * shock(&mut rng))
            .collect();
        let rates = CURRENCIES.map(|currency| currency.rates(&euro_moves, &mut rng));
        Self {
            seed,
            calendar,
            days,
            common,
            mood,
            sectors,
            rates,
        }
    }

    /// The position of the sample's day.
    pub fn last_day(&self) -> usize {
        self.days.len() - 1
    }

    /// Units of a currency per euro on day `t`.
    pub fn rate(&self, code: &str, t: usize) -> f64 {
        match CURRENCIES.iter().position(|currency| currency.code == code) {
            Some(position) => self.rates[position][t],
            None => 1.0,
        }
    }

    /// A price on each clearing day. Its own moves are drawn from the stream `name`.
    pub fn path(&self, name: &str, shape: PathShape) -> Vec<f64> {
        let mut rng = stream(self.seed, name);
        let sector = &self.sectors[shape.sector as usize];
        let mut log_level = 0.0;
        let mut log_levels = Vec::new();
        for (t, market_move) in self.common.iter().enumerate() {
            let news = if rng.random_bool(NEWS_CHANCE) {
                NEWS_FACTOR
            } else {
                1.0
            };
            let own_move = shape.noise * news * self.mood[t].sqrt() * shock(&mut rng);
            log_level += shape.beta * (market_move + sector[t])
                + own_move.clamp(-LARGEST_OWN_MOVE, LARGEST_OWN_MOVE);
            log_levels.push(log_level);
        }
        log_levels
            .iter()
            .map(|level| shape.last * (level - log_level).exp())
            .collect()
    }

    pub fn holidays(&self) -> MemoryFile {
        let rows = self
            .calendar
            .holidays
            .iter()
            .map(|(day, name)| format!("{day},{name}"));
        csv_file(&columns![HolidaysTable: DATE, NAME], rows)
    }

    pub fn fx(&self) -> MemoryFile {
        let mut rows = Vec::new();
        for (t, day) in self.days.iter().enumerate() {
            for ForeignCurrency { code, .. } in CURRENCIES {
                rows.push(format!("{day},{code},{:.4}", self.rate(code, t)));
            }
        }
        csv_file(&columns![FxTable: DATE, CURRENCY, RATE], rows)
    }
}
