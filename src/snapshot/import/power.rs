//! Downloads of power prices: by the hour or quarter-hour, with a column per auction or zone.

use std::collections::BTreeMap;

use chrono::{NaiveTime, TimeDelta, TimeZone};

use super::Hints;
use crate::{
    domain::{Auction, Day, Time, day_and_time, round_to},
    snapshot::{
        Problem,
        read::{
            Conventions, convert, date,
            header::normalise,
            layout::is_note,
            number,
            sheet::{RawCell, RawSheet},
            wide::DatedSheet,
        },
        schema::{CellType, PowerPricesTable, columns},
    },
};

/// Words in the titles that show a sheet to hold power prices.
const POWER_WORDS: [&str; 6] = ["mwh", "mtu", "sequence", "day-ahead", "day ahead", "bzn|"];
/// Words that name each auction. ENTSO-E's sequence 1 is the 12:00 auction, and sequence 2 the 10:15 one.
const AUCTION_WORDS: [(Auction, [&str; 3]); 2] = [
    (Auction::Classic, ["sequence 2", "classic", "10:15"]),
    (Auction::Coupling, ["sequence 1", "coupling", "12:00"]),
];
const TIME_TITLES: [&str; 6] = ["uhrzeit", "time", "anfang", "start", "von", "zeit"];
const ZONE_TITLES: [&str; 2] = ["area", "zone"];
const SEQUENCE_TITLES: [&str; 1] = ["sequence"];
/// How ENTSO-E marks the name of a bidding zone.
const ZONE_PREFIX: &str = "BZN|";
/// How the title of an average over zones starts.
const AVERAGE_SIGNS: [char; 2] = ['∅', 'ø'];
/// The decimals to which the mean of an hour's quarters is rounded.
const MEAN_DECIMALS: usize = 6;

/// Ways to tell a column of prices by its title in lower case, the surest first.
const PRICE_TITLE_TESTS: [fn(&str) -> bool; 4] = [
    |title| auction_in(title).is_some(),
    |title| title.contains("day") && title.contains("ahead"),
    |title| title.contains("/mwh") && !title.starts_with(AVERAGE_SIGNS),
    |title| title.contains("price") || title.contains("preis"),
];

pub(super) fn is_power(dated: &DatedSheet<'_>) -> bool {
    let titles = dated.titles.join(" ").to_lowercase();
    POWER_WORDS.iter().any(|word| titles.contains(word))
}

fn auction_in(text: &str) -> Option<Auction> {
    let text = text.to_lowercase();
    let (auction, _) = AUCTION_WORDS
        .iter()
        .find(|(_, words)| words.iter().any(|word| text.contains(word)))?;
    Some(*auction)
}

/// The places of the columns whose title, in lower case, passes a test.
fn places_where(dated: &DatedSheet<'_>, test: impl Fn(&str) -> bool) -> Vec<usize> {
    let passing = dated
        .columns()
        .filter(|(_, title)| test(&title.to_lowercase()));
    passing.map(|(place, _)| place).collect()
}

/// The places of the columns that hold prices, by the first test that any of them passes.
fn price_places(dated: &DatedSheet<'_>) -> Vec<usize> {
    let mut by_test = PRICE_TITLE_TESTS
        .iter()
        .map(|test| places_where(dated, test));
    by_test
        .find(|places| !places.is_empty())
        .unwrap_or_default()
}

fn place_titled(dated: &DatedSheet<'_>, titles: &[&str]) -> Option<usize> {
    let (place, _) = dated
        .columns()
        .find(|(_, title)| titles.contains(&normalise(title).as_str()))?;
    Some(place)
}

/// A download as a `power_prices` table.
pub(super) struct HourlySheet<'a> {
    pub cells: RawSheet,
    /// Some of its hours are the mean of shorter periods.
    pub is_averaged: bool,
    /// The titles of the columns that were taken.
    pub titles: Vec<&'a str>,
}

pub(super) fn to_hourly<'a>(
    file: &str,
    dated: &'a DatedSheet<'_>,
    hints: &Hints,
) -> Result<HourlySheet<'a>, Problem> {
    let download = PowerDownload::new(file, dated, hints)?;
    let mut hours = ZoneHours::default();
    for row in dated.rows.clone() {
        if !is_note(dated.sheet, row) {
            download.read_row(row, &mut hours)?;
        }
    }
    Ok(HourlySheet {
        cells: hours.to_sheet(),
        is_averaged: hours.0.values().any(HourPrices::has_several_periods),
        titles: download
            .price_places
            .iter()
            .map(|place| dated.titles[*place].as_str())
            .collect(),
    })
}

/// Where a download keeps what.
struct PowerDownload<'a> {
    file: &'a str,
    dated: &'a DatedSheet<'a>,
    hints: &'a Hints,
    conventions: Conventions,
    price_places: Vec<usize>,
    /// The column with the start of delivery, which may be that of the dates.
    time_place: usize,
    zone_place: Option<usize>,
    sequence_place: Option<usize>,
    /// Each column of prices is that of the zone in its title.
    has_column_per_zone: bool,
    is_in_utc: bool,
}

impl<'a> PowerDownload<'a> {
    fn new(file: &'a str, dated: &'a DatedSheet<'a>, hints: &'a Hints) -> Result<Self, Problem> {
        let all_prices = price_places(dated);
        let without_auction = all_prices
            .iter()
            .filter(|place| auction_in(&dated.titles[**place]).is_none());
        let has_column_per_zone = without_auction.count() > 1;
        let price_places = match &hints.column {
            Some(wanted) => places_where(dated, |title| normalise(title) == normalise(wanted)),
            None => all_prices,
        };
        if price_places.is_empty() {
            return Err(Problem::new(
                file,
                "found no column of power prices; name it with --column",
            ));
        }
        Ok(Self {
            file,
            dated,
            hints,
            conventions: dated.conventions(file, hints.conventions, &price_places)?,
            price_places,
            time_place: place_titled(dated, &TIME_TITLES).unwrap_or(dated.date_place),
            zone_place: place_titled(dated, &ZONE_TITLES),
            sequence_place: place_titled(dated, &SEQUENCE_TITLES),
            has_column_per_zone,
            is_in_utc: dated.titles[dated.date_place].contains("UTC"),
        })
    }

    fn read_row(&self, row: usize, hours: &mut ZoneHours) -> Result<(), Problem> {
        let (day, time) = self.start_of_delivery(row)?;
        for &place in &self.price_places {
            let cell = self.cell(row, place);
            if cell.is_blank() || cell.text().is_some_and(number::is_missing) {
                continue;
            }
            let price = convert::to_number(cell, CellType::Price, self.conventions)
                .ok_or_else(|| self.refuse(row, place, "a price"))?;
            let auction = self.auction(row, place);
            let mut hour = ZoneHour {
                zone: self.zone(row, place),
                day,
                hour: time.hour() as usize + 1,
                repeat: false,
            };
            hour.repeat =
                day.times_of_hour(hour.hour) == 2 && hours.has(&hour, auction, time.minute());
            let prices = hours.0.entry(hour).or_insert_with(|| HourPrices {
                line: self.dated.sheet.line(row),
                by_minute: Default::default(),
            });
            let earlier = prices.by_minute[auction as usize].insert(time.minute(), price);
            if earlier.is_some_and(|earlier| earlier != price) {
                return Err(self.refuse(row, place, &format!("one price for {time} on {day}")));
            }
        }
        Ok(())
    }

    /// The day and the time of a row, on the clock in Central Europe.
    fn start_of_delivery(&self, row: usize) -> Result<(Day, Time), Problem> {
        let date_place = self.dated.date_place;
        let day = convert::to_day(self.cell(row, date_place), self.conventions)
            .ok_or_else(|| self.refuse(row, date_place, "a date"))?;
        let time = start_time(self.cell(row, self.time_place)).ok_or_else(|| {
            self.refuse(row, self.time_place, "the time at which delivery starts")
        })?;
        if self.is_in_utc {
            Ok(central_european(day, time))
        } else {
            Ok((day, time))
        }
    }

    /// The zone that the user gives, else the one that the sheet states; empty if neither does.
    fn zone(&self, row: usize, place: usize) -> String {
        let titles = &self.dated.titles;
        let zone = if let Some(given) = &self.hints.zone {
            given.clone()
        } else if self.has_column_per_zone {
            let title = titles[place].as_str();
            let before_unit = title.split_once('[').map_or(title, |(zone, _)| zone);
            before_unit.trim().into()
        } else if let Some(zone_place) = self.zone_place {
            self.cell(row, zone_place).to_string()
        } else {
            let named = titles.iter().find(|title| title.starts_with(ZONE_PREFIX));
            named.cloned().unwrap_or_default()
        };
        zone.trim_start_matches(ZONE_PREFIX).into()
    }

    /// The auction that the sheet states, else the one that the user gives, else the coupling auction.
    fn auction(&self, row: usize, place: usize) -> Auction {
        auction_in(&self.dated.titles[place])
            .or_else(|| auction_in(&self.cell(row, self.sequence_place?).to_string()))
            .or(self.hints.auction)
            .unwrap_or(Auction::Coupling)
    }

    fn cell(&self, row: usize, place: usize) -> RawCell<'a> {
        self.dated.sheet.cell(row, place)
    }

    fn refuse(&self, row: usize, place: usize, expected: &str) -> Problem {
        let line = self.dated.sheet.line(row);
        let found = self.cell(row, place).to_string();
        Problem::cell(self.file, line, &self.dated.titles[place], &found, expected)
    }
}

/// One hour of one zone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ZoneHour {
    zone: String,
    day: Day,
    /// From 1 to 24.
    hour: usize,
    /// It is the second pass through an hour that the clocks repeat.
    repeat: bool,
}

/// The prices of the periods within one hour.
struct HourPrices {
    /// The first line that has one of them.
    line: u32,
    /// For each [`Auction`], the price of each period by the minute at which it starts.
    by_minute: [BTreeMap<i32, f64>; 2],
}

impl HourPrices {
    fn has_several_periods(&self) -> bool {
        self.by_minute.iter().any(|prices| prices.len() > 1)
    }

    fn mean(&self, auction: Auction) -> RawCell<'static> {
        let prices = &self.by_minute[auction as usize];
        if prices.is_empty() {
            return RawCell::Blank;
        }
        let mean = prices.values().sum::<f64>() / prices.len() as f64;
        RawCell::Number(round_to(mean, MEAN_DECIMALS))
    }
}

#[derive(Default)]
struct ZoneHours(BTreeMap<ZoneHour, HourPrices>);

impl ZoneHours {
    fn has(&self, hour: &ZoneHour, auction: Auction, minute: i32) -> bool {
        self.0
            .get(hour)
            .is_some_and(|prices| prices.by_minute[auction as usize].contains_key(&minute))
    }

    fn to_sheet(&self) -> RawSheet {
        let mut sheet = RawSheet::default();
        let header = columns![PowerPricesTable: DELIVERY_DATE, HOUR, CLASSIC, COUPLING, ZONE];
        sheet.push_row(1, header.map(|column| RawCell::Text(column.name())));
        for (hour, prices) in &self.0 {
            let cells = [
                RawCell::of_day(hour.day),
                RawCell::Number(hour.hour as f64),
                prices.mean(Auction::Classic),
                prices.mean(Auction::Coupling),
                RawCell::of(&hour.zone),
            ];
            sheet.push_row(prices.line, cells);
        }
        sheet
    }
}

fn start_time(cell: RawCell<'_>) -> Option<Time> {
    match cell {
        RawCell::Text(text) => date::parse_time(date::start_of_period(text)),
        RawCell::Number(serial) => date::time_from_number(serial.fract()),
        RawCell::Moment(_, time) => Some(time),
        RawCell::Blank => None,
    }
}

/// A moment in UTC on the clock in Central Europe.
fn central_european(day: Day, time: Time) -> (Day, Time) {
    let utc = day.date().and_time(NaiveTime::MIN) + TimeDelta::seconds(time.0.into());
    day_and_time(
        chrono_tz::Europe::Vienna
            .from_utc_datetime(&utc)
            .naive_local(),
    )
}
