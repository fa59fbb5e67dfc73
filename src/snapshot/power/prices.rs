//! The tables `power_prices` and `power_quarter_prices`.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use foldhash::HashMap;

use crate::{
    domain::{Auction, Day, Name, Origin, TimeZone, Word},
    snapshot::{
        Problem,
        read::{
            Reader,
            period::{HOURS_PER_DAY, QUARTERS_PER_HOUR},
        },
        schema::{PowerPricesTable, PowerQuartersTable},
    },
};

const MINUTES_PER_HOUR: usize = 60;

/// An hour on the clock, from 1 to 24, or a quarter of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Period {
    pub hour: usize,
    pub quarter: Option<usize>,
}

impl Period {
    pub fn hour(hour: usize) -> Self {
        Self {
            hour,
            quarter: None,
        }
    }

    /// The quarters of its hour.
    pub fn quarters(self) -> impl Iterator<Item = Self> {
        (1..=QUARTERS_PER_HOUR).map(move |quarter| Self {
            quarter: Some(quarter),
            ..self
        })
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "H{:02}", self.hour)?;
        self.quarter
            .map_or(Ok(()), |quarter| write!(f, "Q{quarter}"))
    }
}

/// The results of both auctions for one period.
#[derive(Clone, Debug, Default)]
pub(crate) struct Auctions {
    /// The prices of each [`Auction`]: one or none, but two in the doubled hour of autumn.
    pub prices: [Vec<f64>; 2],
    /// The first row for this period.
    pub origin: Origin,
}

/// The prices of one bidding zone.
#[derive(Debug)]
pub(crate) struct Zone {
    pub name: Option<Name>,
    /// The results by period and delivery day.
    pub periods: BTreeMap<(Period, Day), Auctions>,
}

impl Zone {
    pub fn has_quarters(&self) -> bool {
        let mut quarters = (1..=HOURS_PER_DAY).flat_map(|hour| Period::hour(hour).quarters());
        quarters.any(|period| {
            self.periods
                .range((period, Day::FIRST)..=(period, Day::LAST))
                .next()
                .is_some()
        })
    }
}

/// A zone's results while they are gathered.
type Results = HashMap<(Period, Day), Auctions>;

/// A row of either table. Its hour is still as it is written.
struct PriceRow {
    period: Period,
    prices: [Option<f64>; 2],
    origin: Origin,
}

/// Whether a day's hours are counted one after the other from midnight, rather than by the clock.
///
/// That shows on a day with a change of the clocks: it has an hour 25, or the skipped hour and no hour 24.
pub(crate) fn is_counted_through(zone: TimeZone, day: Day, hours: &BTreeSet<usize>) -> bool {
    let is_skipped = |hour: &usize| zone.times_of_hour(day, *hour) == 0;
    match hours.last() {
        Some(last) if *last > HOURS_PER_DAY => true,
        Some(last) => *last == HOURS_PER_DAY - 1 && hours.iter().any(is_skipped),
        None => false,
    }
}

/// The hours of one delivery day.
#[derive(Clone, Copy)]
struct DayClock {
    zone: TimeZone,
    day: Day,
    may_change: bool,
    /// Its rows' hours [are counted through](is_counted_through).
    is_counted: bool,
}

impl DayClock {
    fn new(zone: TimeZone, day: Day, rows: &[PriceRow]) -> Self {
        let hours = rows.iter().map(|row| row.period.hour).collect();
        Self {
            zone,
            day,
            may_change: zone.changes_around(day),
            is_counted: is_counted_through(zone, day, &hours),
        }
    }

    fn times_of_hour(self, hour: usize) -> usize {
        if self.may_change {
            self.zone.times_of_hour(self.day, hour)
        } else {
            1
        }
    }
}

/// The zones, in order of name.
pub(super) fn load(reader: &mut Reader<'_>) -> Vec<Zone> {
    let mut zones = BTreeMap::<Option<Name>, Results>::new();
    for ((name, day, _), rows) in read_rows(reader) {
        let results = zones.entry(name).or_default();
        let clock = DayClock::new(reader.time_zone, day, &rows);
        for row in rows {
            if let Err((column, found, expected)) = add_row(results, clock, &row) {
                let file = &reader.files[row.origin.file as usize].name;
                reader
                    .problems
                    .push_with(|| Problem::cell(file, row.origin.line, column, &found, &expected));
            }
        }
    }
    let finished = zones.into_iter().map(|(name, mut results)| {
        fill_between_hours_and_quarters(&mut results);
        Zone {
            name,
            periods: results.into_iter().collect(),
        }
    });
    finished.collect()
}

/// The rows by zone, day, and whether they are of quarter-hours.
fn read_rows(reader: &mut Reader<'_>) -> BTreeMap<(Option<Name>, Day, bool), Vec<PriceRow>> {
    let mut days = BTreeMap::<_, Vec<PriceRow>>::new();
    reader.rows(|row| {
        use PowerPricesTable as Table;
        if let (Some(day), Some(hour)) = (row.day(Table::DELIVERY_DATE), row.whole(Table::HOUR)) {
            days.entry((row.name(Table::ZONE), day, false))
                .or_default()
                .push(PriceRow {
                    period: Period::hour(hour as usize),
                    prices: [row.number(Table::CLASSIC), row.number(Table::COUPLING)],
                    origin: row.origin(),
                });
        }
    });
    reader.rows(|row| {
        use PowerQuartersTable as Table;
        if let (Some(day), Some(hour), Some(quarter)) = (
            row.day(Table::DELIVERY_DATE),
            row.whole(Table::HOUR),
            row.whole(Table::QUARTER),
        ) {
            days.entry((row.name(Table::ZONE), day, true))
                .or_default()
                .push(PriceRow {
                    period: Period {
                        hour: hour as usize,
                        quarter: Some(quarter as usize),
                    },
                    prices: [row.number(Table::CLASSIC), row.number(Table::COUPLING)],
                    origin: row.origin(),
                });
        }
    });
    days
}

/// The column at fault, what it holds, and what was expected.
type Fault = (&'static str, String, String);

fn add_row(results: &mut Results, clock: DayClock, row: &PriceRow) -> Result<(), Fault> {
    let day = clock.day;
    let no_such_hour = |expected: String| {
        (
            PowerPricesTable::HOUR.name(),
            row.period.hour.to_string(),
            expected,
        )
    };
    let mut period = row.period;
    if clock.is_counted {
        let start = clock
            .zone
            .after_midnight(day, (period.hour - 1) * MINUTES_PER_HOUR)
            .filter(|start| start.day == day);
        period.hour = start
            .ok_or_else(|| no_such_hour(format!("an hour up to 24, since {day} has no more")))?
            .time
            .hour() as usize
            + 1;
    }
    let occurrences = clock.times_of_hour(period.hour);
    let known = results.entry((period, day)).or_insert_with(|| Auctions {
        origin: row.origin,
        ..Auctions::default()
    });
    for (&auction, price) in Auction::ALL.iter().zip(row.prices) {
        let Some(price) = price else {
            continue;
        };
        let prices = &mut known.prices[auction as usize];
        if occurrences == 0 {
            return Err(no_such_hour(format!(
                "no hour {} on {day}, when the clocks go forward",
                period.hour
            )));
        } else if prices.len() < occurrences {
            prices.push(price);
        } else if !prices.contains(&price) {
            let expected = format!(
                "one price for hour {} of {day}; line {} has {}",
                period.hour, known.origin.line, prices[0]
            );
            return Err((auction.word(), price.to_string(), expected));
        }
    }
    Ok(())
}

/// An auction that was held by the hour has that price in each quarter. One that has only quarters has their mean.
fn fill_between_hours_and_quarters(results: &mut Results) {
    let with_quarters = results
        .keys()
        .filter(|(period, _)| period.quarter.is_some());
    let hours: BTreeSet<(Period, Day)> = with_quarters
        .map(|(period, day)| (Period::hour(period.hour), *day))
        .collect();
    for (hour, day) in hours {
        for auction in 0..Auction::ALL.len() {
            let prices_of = |period: Period| {
                results
                    .get(&(period, day))
                    .map(|known| known.prices[auction].clone())
                    .unwrap_or_default()
            };
            let hourly = prices_of(hour);
            let quarters: Vec<Vec<f64>> = hour.quarters().map(prices_of).collect();
            if quarters.iter().all(Vec::is_empty) {
                for quarter in hour.quarters() {
                    if let Some(known) = results.get_mut(&(quarter, day)) {
                        known.prices[auction].clone_from(&hourly);
                    }
                }
            } else if hourly.is_empty() {
                results.entry((hour, day)).or_default().prices[auction] = means(&quarters);
            }
        }
    }
}

/// For each pass through an hour that has all its quarters, their mean.
fn means(quarters: &[Vec<f64>]) -> Vec<f64> {
    let passes = quarters.iter().map(Vec::len).min().unwrap_or(0);
    let sum = |pass: usize| quarters.iter().map(|prices| prices[pass]).sum::<f64>();
    (0..passes)
        .map(|pass| sum(pass) / QUARTERS_PER_HOUR as f64)
        .collect()
}
