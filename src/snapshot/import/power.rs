//! Downloads of power prices: by the hour or quarter-hour, with a column per auction or zone.

use std::collections::BTreeMap;

use chrono::{TimeZone, Timelike};

use super::Hints;
use crate::{
    domain::*,
    snapshot::{
        Problem,
        read::{
            convert, date,
            header::normalise,
            layout::is_note,
            number,
            sheet::{Raw, Sheet},
            wide::DatedSheet,
        },
        schema::Type,
    },
};

pub(super) fn is_power(dated: &DatedSheet<'_>) -> bool {
    let titles = dated.titles.join(" ").to_lowercase();
    ["mwh", "mtu", "sequence", "day-ahead", "day ahead", "bzn|"]
        .iter()
        .any(|word| titles.contains(word))
}

/// ENTSO-E's sequence 1 is the 12:00 auction, and sequence 2 the 10:15 one.
fn auction_in(text: &str) -> Option<Auction> {
    let text = text.to_lowercase();
    let has = |words: [&str; 3]| words.iter().any(|word| text.contains(word));
    [
        (Auction::Classic, ["sequence 2", "classic", "10:15"]),
        (Auction::Coupling, ["sequence 1", "coupling", "12:00"]),
    ]
    .into_iter()
    .find(|(_, words)| has(*words))
    .map(|(auction, _)| auction)
}

/// The columns that hold prices.
fn price_columns(dated: &DatedSheet<'_>, hints: &Hints) -> Vec<usize> {
    let matching = |test: &dyn Fn(&str) -> bool| {
        dated
            .columns()
            .filter(|(_, title)| test(&title.to_lowercase()))
            .map(|(at, _)| at)
            .collect::<Vec<_>>()
    };
    if let Some(wanted) = &hints.column {
        return matching(&|title| normalise(title) == normalise(wanted));
    }
    let choices = [
        matching(&|title| auction_in(title).is_some()),
        matching(&|title| title.contains("day") && title.contains("ahead")),
        // `∅` marks an average over zones.
        matching(&|title| title.contains("/mwh") && !title.starts_with(['∅', 'ø'])),
        matching(&|title| title.contains("price") || title.contains("preis")),
    ];
    choices
        .into_iter()
        .find(|columns| !columns.is_empty())
        .unwrap_or_default()
}

/// By zone, day, hour and pass through that hour: the line, and each auction's prices by minute.
type Hours = BTreeMap<(String, Day, i32, usize), (u32, [BTreeMap<i32, f64>; 2])>;

/// The sheet as a `power_prices` table, with what was understood of its layout and columns.
pub(super) fn to_long(
    file: &str,
    dated: &DatedSheet<'_>,
    hints: &Hints,
) -> Result<(Sheet, String, String), Problem> {
    let (sheet, columns) = (dated.sheet, price_columns(dated, hints));
    if columns.is_empty() {
        return Err(Problem::new(
            file,
            "found no column of power prices; name it with --column",
        ));
    }
    let conventions = dated.conventions(file, hints.conventions, &columns)?;
    let titled = |names: &[&str]| {
        dated
            .columns()
            .find(|(_, title)| names.contains(&normalise(title).as_str()))
            .map(|(at, _)| at)
    };
    let (times, areas, sequences) = (
        titled(&["uhrzeit", "time", "anfang", "start", "von", "zeit"]),
        titled(&["area", "zone"]),
        titled(&["sequence"]),
    );
    let by_zone = price_columns(dated, &Hints::default())
        .iter()
        .filter(|at| auction_in(&dated.titles[**at]).is_none())
        .count()
        > 1;
    let in_utc = dated.titles[dated.dates].contains("UTC");
    let mut hours = Hours::new();
    for row in dated.rows.clone().filter(|row| !is_note(sheet, *row)) {
        let (line, cell) = (sheet.line(row), |at: usize| sheet.cell(row, at));
        let refuse = |at: usize, expected: &str| {
            Problem::cell(
                file,
                line,
                &dated.titles[at],
                &cell(at).to_string(),
                expected,
            )
        };
        let day = convert::to_day(cell(dated.dates), conventions)
            .ok_or_else(|| refuse(dated.dates, "a date"))?;
        let time = start_of(cell(times.unwrap_or(dated.dates))).ok_or_else(|| {
            refuse(
                times.unwrap_or(dated.dates),
                "the time at which delivery starts",
            )
        })?;
        let (day, time) = if in_utc {
            central_european(day, time)
        } else {
            (day, time)
        };
        for &at in columns.iter().filter(|at| {
            cell(**at) != Raw::Blank && !cell(**at).text().is_some_and(number::is_missing)
        }) {
            let price = convert::to_number(cell(at), Type::Price, conventions)
                .ok_or_else(|| refuse(at, "a price"))?;
            let own_zone = by_zone.then(|| {
                dated.titles[at]
                    .split(['['])
                    .next()
                    .unwrap_or_default()
                    .trim()
                    .to_owned()
            });
            let stated = areas.map(|at| cell(at).to_string()).or_else(|| {
                dated
                    .titles
                    .iter()
                    .find(|title| title.starts_with("BZN|"))
                    .cloned()
            });
            let zone = hints
                .zone
                .clone()
                .or(own_zone)
                .or(stated)
                .unwrap_or_default()
                .trim_start_matches("BZN|")
                .to_owned();
            let auction = auction_in(&dated.titles[at])
                .or_else(|| auction_in(&cell(sequences?).to_string()))
                .or(hints.auction)
                .unwrap_or(Auction::Coupling);
            let (hour, minute) = (time.0 / 3600 + 1, time.0 / 60 % 60);
            let slots = |pass: usize| {
                hours
                    .get(&(zone.clone(), day, hour, pass))
                    .and_then(|(_, prices)| prices[auction as usize].get(&minute))
            };
            let pass = usize::from(slots(0).is_some() && day.times_of_hour(hour as usize) == 2);
            if slots(pass).is_some_and(|known| *known != price) {
                return Err(refuse(at, &format!("one price for {time} on {day}")));
            }
            hours
                .entry((zone, day, hour, pass))
                .or_insert((line, Default::default()))
                .1[auction as usize]
                .insert(minute, price);
        }
    }
    let quarters = hours
        .values()
        .any(|(_, prices)| prices.iter().any(|minutes| minutes.len() > 1));
    let taken: Vec<&str> = columns
        .iter()
        .map(|at| dated.titles[*at].as_str())
        .collect();
    Ok((
        hourly(&hours),
        if quarters {
            "power prices, averaged to hours"
        } else {
            "hourly power prices"
        }
        .into(),
        text::some_of(&taken),
    ))
}

fn hourly(hours: &Hours) -> Sheet {
    let mut long = Sheet::default();
    long.push_row(
        1,
        ["delivery_date", "hour", "classic", "coupling", "zone"].map(Raw::Text),
    );
    for ((zone, day, hour, _), (line, prices)) in hours {
        let mean = |minutes: &BTreeMap<i32, f64>| {
            if minutes.is_empty() {
                Raw::Blank
            } else {
                Raw::Number(round_to(
                    minutes.values().sum::<f64>() / minutes.len() as f64,
                    6,
                ))
            }
        };
        long.push_row(
            *line,
            [
                Raw::Moment(*day, Time(0)),
                Raw::Number((*hour).into()),
                mean(&prices[0]),
                mean(&prices[1]),
                Raw::of(zone),
            ],
        );
    }
    long
}

fn start_of(cell: Raw<'_>) -> Option<Time> {
    match cell {
        Raw::Text(text) => date::parse_time(text.split(" - ").next()?),
        Raw::Number(fraction) => date::time_from_number(fraction.fract()),
        Raw::Moment(_, time) => Some(time),
        Raw::Blank => None,
    }
}

fn central_european(day: Day, time: Time) -> (Day, Time) {
    let utc =
        day.date().and_time(chrono::NaiveTime::MIN) + chrono::TimeDelta::seconds(time.0.into());
    let local = chrono_tz::Europe::Vienna
        .from_utc_datetime(&utc)
        .naive_local();
    (
        Day(local.date().to_epoch_days()),
        Time(local.num_seconds_from_midnight() as i32),
    )
}
