//! Downloads of power prices: by the hour or quarter-hour, in rows or in columns, with a column per auction or zone.

mod columns;
mod period_source;
mod periods;
mod tables;
mod titles;

use self::{
    columns::PowerColumns,
    period_source::Periods,
    periods::DayLabels,
    tables::{PricedPeriod, ZoneHours},
};
use super::{
    Hints,
    recognise::{Download, Recogniser},
    units,
};
use crate::{
    domain::{ClockTime, Day, Notice, NoticeCode, Time, text},
    snapshot::{
        Problem, Problems,
        read::{
            Conventions, convert,
            layout::{self, is_note},
            number,
            period::PeriodLabel,
            sheet::{RawCell, RawSheet},
            stamp::{Stamp, zone_in_title},
            wide::DatedSheet,
        },
        schema::{CellType, PowerPricesTable, PowerQuartersTable, SnapshotTable, TableSchema},
    },
};

/// Words in the headings that show a sheet to be about power.
const POWER_WORDS: [&str; 22] = [
    "pricearea",
    "biddingzone",
    "bidding zone",
    "spotmarkt",
    "strompreis",
    "elspot",
    "mwh",
    "kwh",
    "mtu",
    "sequence",
    "day-ahead",
    "day ahead",
    "dayahead",
    "bzn|",
    "delivery",
    "liefer",
    "exaa",
    "epex",
    "auktion",
    "auction",
    "=classic",
    "=coupling",
];
/// Times are rounded to the minute, since sums of fractions of a day drift.
const SECONDS_PER_MINUTE: i32 = 60;
const SECONDS_PER_HOUR: i32 = 3600;

/// It has periods within a day, and words or flags that only power has.
pub(super) fn is_power(dated: &DatedSheet<'_>, hints: &Hints) -> bool {
    let headings: Vec<String> = (0..dated.titles.len())
        .map(|place| dated.heading(place))
        .collect();
    let first_row = dated.sheet.titles(dated.rows.start);
    let units = first_row.iter().filter(|cell| cell.contains('/'));
    let words: Vec<&str> = headings.iter().chain(units).map(String::as_str).collect();
    let lower = words.join(" ").to_lowercase().replace('_', " ");
    let has_word = POWER_WORDS.iter().any(|word| lower.contains(word))
        || headings
            .iter()
            .any(|heading| units::no_price(heading).is_some());
    match Periods::find(dated) {
        _ if hints.zone.is_some() || hints.auction.is_some() => true,
        Periods::InTitles(_) | Periods::Labelled(_) => true,
        Periods::Timed(_) => has_word,
        Periods::InDates => {
            (has_word || lower.contains("hour") && lower.contains("spot"))
                && (has_times_of_day(dated) || lower.contains("mtu"))
        }
    }
}

fn has_times_of_day(dated: &DatedSheet<'_>) -> bool {
    let mut cells = dated
        .rows
        .clone()
        .map(|row| dated.sheet.cell(row, dated.date_place));
    cells.any(|cell| match cell {
        RawCell::Text(text) => {
            text.contains(':') || text.parse::<f64>().is_ok_and(|number| number > 1e8)
        }
        _ => Stamp::of(cell, Conventions::default()).is_some_and(Stamp::has_time_of_day),
    })
}

impl Recogniser<'_> {
    /// The hourly prices, and the quarter-hours beside them where there are any.
    pub fn power_prices(&mut self, dated: &DatedSheet<'_>) -> Result<Vec<Download>, Problems> {
        self.survey.set_roles(
            PowerPricesTable::SCHEMA,
            [(
                dated.date_place,
                PowerPricesTable::DELIVERY_DATE.name().into(),
            )],
        );
        let columns = PowerColumns::find(self, dated)?;
        self.survey
            .set_roles(PowerPricesTable::SCHEMA, columns.roles(dated));
        let places: Vec<usize> = columns.prices.iter().map(|column| column.place).collect();
        let mut conventions = dated.conventions(self.name, self.conventions, &places)?;
        if let Periods::Timed(place) = columns.periods {
            conventions.time_zone = conventions
                .time_zone
                .or_else(|| zone_in_title(&dated.heading(place)));
        }
        conventions.time_zone = columns.time_zone(self, dated)?.or(conventions.time_zone);
        conventions.allows_end_of_day = columns.periods.are_ends(dated);
        let download = PowerDownload {
            file: self.name,
            dated,
            columns: &columns,
            conventions,
        };
        let hours = ZoneHours::new(self.name, download.periods()?, self.house.time_zone)?;

        let tables = hours.to_tables();
        if let Some(first) = tables.incomplete_hours.first() {
            let count = text::count(tables.incomplete_hours.len(), "hour");
            let message = format!(
                "{}: quarter-hours are missing in {count}, which have no hourly mean (the first: {first})",
                self.name
            );
            self.notices
                .push(Notice::new(NoticeCode::MissingQuarters, message));
        }
        let unused = self.survey.columns.iter().filter(|column| {
            column.used_as == super::ColumnUse::Unused && !column.title.is_empty()
        });
        let unused: Vec<&str> = unused.map(|column| column.title.as_str()).collect();
        if !unused.is_empty() {
            self.notices.push(Notice::new(
                NoticeCode::UnusedColumn,
                format!("{}: not used: {}", self.name, unused.join(", ")),
            ));
        }
        let titles: Vec<&str> = places
            .iter()
            .filter_map(|place| self.header.get(*place))
            .map(String::as_str)
            .collect();
        let titles = text::some_of(&titles);
        let hourly = if tables.is_averaged {
            "power prices, averaged to hours"
        } else {
            "hourly power prices"
        };
        let mut downloads = Vec::new();
        downloads.extend(self.power_download(
            PowerPricesTable::SCHEMA,
            &tables.hours,
            hourly,
            &titles,
        )?);
        downloads.extend(self.power_download(
            PowerQuartersTable::SCHEMA,
            &tables.quarters,
            "power prices by the quarter-hour",
            &titles,
        )?);
        if downloads.is_empty() {
            return Err(Problem::new(self.name, format!("has no price under {titles}")).into());
        }
        Ok(downloads)
    }

    /// None for a table that has only its titles.
    fn power_download(
        &mut self,
        table: &'static TableSchema,
        cells: &RawSheet,
        layout: &str,
        titles: &str,
    ) -> Result<Option<Download>, Problems> {
        match layout::to_frame(self.source(table), cells, &mut Vec::new())? {
            Some(frame) if frame.height > 0 => {
                self.download(frame, layout.into(), titles.into()).map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// A sheet whose columns have been told apart.
struct PowerDownload<'a> {
    file: &'a str,
    dated: &'a DatedSheet<'a>,
    columns: &'a PowerColumns,
    conventions: Conventions,
}

impl PowerDownload<'_> {
    /// Every price, with the start of its period on the house's clock.
    fn periods(&self) -> Result<Vec<PricedPeriod>, Problem> {
        let mut timed = Vec::new();
        let mut labelled = DayLabels::default();
        let lag_seconds = self.lag_seconds()?;
        for row in self
            .dated
            .rows
            .clone()
            .filter(|row| !is_note(self.dated.sheet, *row))
        {
            for column in &self.columns.prices {
                let Some(price) = self.price(row, column.place)? else {
                    continue;
                };
                let Some((zone, auction)) = self
                    .columns
                    .series_of(self.dated, row, column)
                    .map_err(|error| {
                        Problem::new(self.file, error.to_string()).at(self.line(row))
                    })?
                else {
                    continue;
                };
                let mut period = PricedPeriod {
                    zone,
                    auction,
                    start: ClockTime::new(self.day(row)?, Time::MIDNIGHT),
                    is_quarter: false,
                    price: price * self.columns.factor(self.dated, row, column),
                    line: self.line(row),
                };
                match self.label(row, column.place)? {
                    Some(label) => labelled.add(label, period),
                    None => {
                        period.start = self.start(row, period.start.day, lag_seconds)?;
                        timed.push(period);
                    }
                }
            }
        }
        timed.extend(labelled.resolve(self.file, self.conventions.house_zone)?);
        Ok(timed)
    }

    fn price(&self, row: usize, place: usize) -> Result<Option<f64>, Problem> {
        let cell = self.dated.sheet.cell(row, place);
        let is_missing = matches!(cell, RawCell::Number(number) if number.is_nan());
        if cell.is_blank() || is_missing || cell.text().is_some_and(number::is_missing) {
            return Ok(None);
        }
        let price = convert::to_number(cell, CellType::Price, self.conventions);
        price
            .ok_or_else(|| self.refuse(row, place, "a price"))
            .map(Some)
    }

    /// The date as it is written.
    fn day(&self, row: usize) -> Result<Day, Problem> {
        let place = self.dated.date_place;
        let stamp = Stamp::of(self.dated.sheet.cell(row, place), self.conventions);
        stamp
            .and_then(|stamp| stamp.day)
            .ok_or_else(|| self.refuse(row, place, "a date"))
    }

    /// None where periods are given by their times.
    fn label(&self, row: usize, price_place: usize) -> Result<Option<PeriodLabel>, Problem> {
        match &self.columns.periods {
            Periods::InTitles(labels) => Ok(labels.get(&price_place).copied()),
            &Periods::Labelled(place) => {
                let label = PeriodLabel::parse(&self.dated.sheet.cell(row, place).to_string());
                label
                    .ok_or_else(|| {
                        self.refuse(
                            row,
                            place,
                            "an hour or a quarter-hour, such as 7, H03B or Q25",
                        )
                    })
                    .map(Some)
            }
            Periods::Timed(_) | Periods::InDates => Ok(None),
        }
    }

    fn time_place(&self) -> usize {
        match self.columns.periods {
            Periods::Timed(place) => place,
            _ => self.dated.date_place,
        }
    }

    fn stamp(&self, row: usize) -> Option<Stamp> {
        let place = self.time_place();
        let cell = self.dated.sheet.cell(row, place);
        let mut stamp = Stamp::of(cell, self.conventions)
            .or_else(|| convert::to_time_stamp(cell, self.conventions))?;
        // A spreadsheet writes the start of a day as its date alone.
        if has_times_of_day_at(self.dated, place) {
            stamp.time.get_or_insert(Time::MIDNIGHT);
        }
        Some(stamp)
    }

    /// How long after its start a period is stamped: nothing, or the shortest step between two rows.
    fn lag_seconds(&self) -> Result<i32, Problem> {
        if !self.columns.periods.are_ends(self.dated) {
            return Ok(0);
        }
        let times: Vec<i32> = self
            .dated
            .rows
            .clone()
            .filter_map(|row| Some(self.stamp(row)?.time?.0))
            .collect();
        let apart = times.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let steps = apart.map(|seconds| seconds.min(Time::SECONDS_PER_DAY - seconds));
        let shortest = steps.filter(|step| *step > 0).min();
        shortest
            .filter(|step| *step <= SECONDS_PER_HOUR)
            .ok_or_else(|| {
                let title = self.dated.title(self.time_place());
                Problem::new(
                    self.file,
                    format!(
                        "`{title}` has the ends of the periods, and too few to show their length"
                    ),
                )
            })
    }

    fn start(&self, row: usize, day: Day, lag_seconds: i32) -> Result<ClockTime, Problem> {
        let place = self.time_place();
        let mut stamp = self.stamp(row);
        if lag_seconds > 0 {
            // Beside a column of days, the end at midnight is that of the day's last period.
            let ends_its_day =
                stamp.is_some_and(|stamp| stamp.day.is_none() && !stamp.has_time_of_day());
            stamp = stamp
                .and_then(|stamp| stamp.earlier_by(lag_seconds, day + i32::from(ends_its_day)));
        }
        let start = stamp.and_then(|stamp| stamp.clock_time(day, self.conventions));
        let start =
            start.ok_or_else(|| self.refuse(row, place, "the time at which delivery starts"))?;
        let seconds =
            (start.time.0 + SECONDS_PER_MINUTE / 2) / SECONDS_PER_MINUTE * SECONDS_PER_MINUTE;
        Ok(ClockTime {
            day: start.day + seconds / Time::SECONDS_PER_DAY,
            time: Time(seconds % Time::SECONDS_PER_DAY),
            ..start
        })
    }

    fn line(&self, row: usize) -> u32 {
        self.dated.sheet.line(row)
    }

    fn refuse(&self, row: usize, place: usize, expected: &str) -> Problem {
        let found = self.dated.sheet.cell(row, place).to_string();
        Problem::cell(
            self.file,
            self.line(row),
            self.dated.title(place),
            &found,
            expected,
        )
    }
}

/// Whether either of the first two rows has more than a date at a place.
fn has_times_of_day_at(dated: &DatedSheet<'_>, place: usize) -> bool {
    let mut cells = dated
        .rows
        .clone()
        .take(2)
        .map(|row| dated.sheet.cell(row, place));
    cells.any(|cell| {
        cell.to_string().contains([':'])
            || matches!(cell, RawCell::Number(number) if number.fract() != 0.0)
    })
}
