//! Priced periods as the tables `power_prices` and `power_quarter_prices`.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    domain::{Auction, ClockTime, Day, TimeZone, Word, round_to},
    snapshot::{
        Problem,
        read::sheet::{RawCell, RawSheet},
        schema::{PowerPricesTable, PowerQuartersTable, columns},
    },
};

pub(super) const MINUTES_PER_QUARTER: i32 = 15;
const MINUTES_PER_HOUR: i32 = 60;
/// The decimals to which the mean of an hour's quarters, or a converted price, is rounded.
const DECIMALS: usize = 6;

/// One price of a download.
pub(super) struct PricedPeriod {
    pub zone: String,
    pub auction: Auction,
    pub start: ClockTime,
    /// Its label says that it is a quarter-hour's. Otherwise the day's other periods show how long it is.
    pub is_quarter: bool,
    pub price: f64,
    pub line: u32,
}

/// One hour of one zone.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct ZoneHour {
    zone: String,
    day: Day,
    /// From 1 to 24.
    hour: usize,
    /// It is the second pass through an hour that the clocks repeat.
    is_repeat: bool,
}

/// The prices of the periods within one hour.
#[derive(Default)]
struct HourPrices {
    /// The first line that has one of them.
    line: u32,
    /// For each [`Auction`], the price of each period by the minute at which it starts.
    by_minute: [BTreeMap<i32, f64>; 2],
}

#[derive(Default)]
pub(super) struct ZoneHours {
    hours: BTreeMap<ZoneHour, HourPrices>,
    /// The minutes of the shortest period, for each zone, day and auction.
    lengths: BTreeMap<(String, Day, usize), i32>,
}

/// What a download comes to.
pub(super) struct PowerSheets {
    pub hours: RawSheet,
    pub quarters: RawSheet,
    /// Some hours are the mean of shorter periods.
    pub is_averaged: bool,
    /// The hours that lack some of their periods, in words.
    pub incomplete_hours: Vec<String>,
}

impl ZoneHours {
    pub fn new(file: &str, periods: Vec<PricedPeriod>, clock: TimeZone) -> Result<Self, Problem> {
        let mut all = Self::default();
        for period in periods {
            let ClockTime {
                day,
                time,
                is_repeat,
            } = period.start;
            let refusal = |message: String| Problem::new(file, message).at(period.line);
            let minute = time.minute();
            let auction = period.auction as usize;
            let mut hour = ZoneHour {
                zone: period.zone.clone(),
                day,
                hour: time.hour() as usize + 1,
                is_repeat,
            };
            let occurrences = clock.times_of_hour(day, hour.hour);
            if minute % MINUTES_PER_QUARTER != 0 {
                return Err(refusal(format!(
                    "a period starts at {time}, but those of the auctions start on a quarter-hour"
                )));
            } else if occurrences == 0 || (is_repeat && occurrences == 1) {
                return Err(refusal(format!(
                    "has a price for {time} on {day}, which the clocks of {clock} do not show then; if its times are in another zone, give --time-zone"
                )));
            }
            let is_taken = all
                .hours
                .get(&hour)
                .is_some_and(|prices| prices.by_minute[auction].contains_key(&minute));
            hour.is_repeat |= occurrences == 2 && is_taken;

            let prices = all.hours.entry(hour).or_insert_with(|| HourPrices {
                line: period.line,
                ..HourPrices::default()
            });
            let price = round_to(period.price, DECIMALS);
            if let Some(earlier) = prices.by_minute[auction]
                .insert(minute, price)
                .filter(|earlier| *earlier != price)
            {
                return Err(refusal(format!(
                    "found `{price}`, expected one price for {time} on {day}, which has {earlier} already; choose with --column, or name the column of zones with --map zone=COLUMN"
                )));
            }
            let length = match minute {
                _ if period.is_quarter => MINUTES_PER_QUARTER,
                0 => MINUTES_PER_HOUR,
                30 => MINUTES_PER_HOUR / 2,
                _ => MINUTES_PER_QUARTER,
            };
            let shortest = all
                .lengths
                .entry((period.zone, day, auction))
                .or_insert(length);
            *shortest = length.min(*shortest);
        }
        Ok(all)
    }

    pub fn to_tables(&self) -> PowerSheets {
        let mut sheets = PowerSheets {
            hours: RawSheet::default(),
            quarters: RawSheet::default(),
            is_averaged: self
                .lengths
                .values()
                .any(|minutes| *minutes < MINUTES_PER_HOUR),
            incomplete_hours: Vec::new(),
        };
        let hourly = columns![PowerPricesTable: DELIVERY_DATE, HOUR, ZONE, CLASSIC, COUPLING];
        sheets
            .hours
            .push_row(0, hourly.map(|column| RawCell::Text(column.name())));
        let quarterly =
            columns![PowerQuartersTable: DELIVERY_DATE, HOUR, ZONE, CLASSIC, COUPLING, QUARTER];
        sheets
            .quarters
            .push_row(0, quarterly.map(|column| RawCell::Text(column.name())));
        for (hour, prices) in &self.hours {
            self.add_hour(&mut sheets, hour, prices);
        }
        sheets
    }

    fn add_hour(&self, sheets: &mut PowerSheets, hour: &ZoneHour, prices: &HourPrices) {
        let key = [
            RawCell::of_day(hour.day),
            RawCell::Number(hour.hour as f64),
            RawCell::of(&hour.zone),
        ];
        let length = |auction: usize| {
            self.lengths
                .get(&(hour.zone.clone(), hour.day, auction))
                .copied()
                .unwrap_or(MINUTES_PER_HOUR)
        };
        let mut means = [RawCell::Blank; 2];
        let mut quarter_starts = BTreeSet::new();
        for (auction, by_minute) in prices
            .by_minute
            .iter()
            .enumerate()
            .filter(|(_, by_minute)| !by_minute.is_empty())
        {
            let expected = (MINUTES_PER_HOUR / length(auction)) as usize;
            if by_minute.len() == expected {
                means[auction] = RawCell::Number(round_to(
                    by_minute.values().sum::<f64>() / expected as f64,
                    DECIMALS,
                ));
            } else {
                let words = format!(
                    "hour {} of {} has only {} of {expected} in {}",
                    hour.hour,
                    hour.day,
                    by_minute.len(),
                    Auction::ALL[auction].word()
                );
                sheets.incomplete_hours.push(words);
            }
            if length(auction) == MINUTES_PER_QUARTER {
                quarter_starts.extend(by_minute.keys().copied());
            }
        }
        if means != [RawCell::Blank; 2] {
            sheets
                .hours
                .push_row(prices.line, key.into_iter().chain(means));
        }
        for minute in quarter_starts {
            let price = |auction: usize| match prices.by_minute[auction].get(&minute) {
                Some(price) if length(auction) == MINUTES_PER_QUARTER => RawCell::Number(*price),
                _ => RawCell::Blank,
            };
            let quarter = RawCell::Number(f64::from(minute / MINUTES_PER_QUARTER + 1));
            sheets.quarters.push_row(
                prices.line,
                key.into_iter().chain([price(0), price(1), quarter]),
            );
        }
    }
}
