//! Dates and times as files write them.

use std::{
    borrow::Cow,
    ops::{Range, RangeInclusive},
};

use chrono::{NaiveDateTime, NaiveTime};
use serde::{Deserialize, Serialize};

use crate::domain::{Day, Time, TimeZone};

/// Whether the day or the month comes first in a date like `03/04/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
}

/// 1899-12-30, from which Excel counts its dates.
const EXCEL_ZERO: Day = Day(-25_569);
/// Excel's dates from 1954 to 2198. A smaller number is more likely a year or a stray value.
const EXCEL_DATES: RangeInclusive<u32> = 20_000..=109_000;
/// Dates written as `YYYYMMDD`.
const COMPACT_DATES: RangeInclusive<u32> = 19_000_101..=21_991_231;

/// Unix times in seconds, from 1980 to 2100.
const UNIX_SECONDS: Range<f64> = 3.2e8..4.1e9;
/// They may also count milliseconds, microseconds or nanoseconds.
const UNIX_TICKS_PER_SECOND: [f64; 4] = [1.0, 1e3, 1e6, 1e9];

/// A year of two digits is one from 1970 to 2069.
const FIRST_SHORT_YEAR: i32 = 70;
const FULL_YEAR_DIGITS: usize = 4;

/// The names of each month, which may be cut to their first letters.
const MONTHS: [&[&str]; 12] = [
    &[
        "january", "januar", "jänner", "január", "januari", "janvier",
    ],
    &["february", "februar", "február", "februari", "février"],
    &["march", "märz", "mrz", "március", "maart", "mrt", "mars"],
    &["april", "április", "avril"],
    &["may", "mai", "május", "mei"],
    &["june", "juni", "június", "juin"],
    &["july", "juli", "július", "juillet"],
    &["august", "augusztus", "augustus", "août"],
    &["september", "szeptember", "septembre"],
    &["october", "oktober", "október", "octobre"],
    &["november", "novembre"],
    &["december", "dezember", "décembre"],
];
const SHORTEST_MONTH_NAME: usize = 3;

const WEEKDAYS: [&str; 14] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
    "montag",
    "dienstag",
    "mittwoch",
    "donnerstag",
    "freitag",
    "samstag",
    "sonntag",
];
const SHORTEST_WEEKDAY_NAME: usize = 2;

/// Splits `2024-12-31T17:30:00+01:00` and its like into the date and the rest.
pub(super) fn split_time(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else {
        return (text, "");
    };
    let before_hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let date = before_hour.trim_end_matches(['T', ' ', ',']);
    (date, &text[before_hour.len()..])
}

/// The start of a period such as `00:00 - 01:00`, or else all of the text.
pub(crate) fn start_of_period(text: &str) -> &str {
    if let Some((start, _)) = text.split_once(" - ").or(text.split_once(" – ")) {
        return start;
    }
    // Without seconds or a `T`, `-01:00` after a time is its end rather than its offset.
    let (_, clock) = split_time(text);
    let date_part = &text[..text.len() - clock.len()];
    match clock.split_once('-') {
        Some((start, _)) if start.len() <= "00:00".len() && !date_part.ends_with('T') => {
            &text[..date_part.len() + start.len()]
        }
        _ => text,
    }
}

/// A time without the letter of `2A:00` or `2B:00`, and whether it was `B`.
pub(super) fn without_pass(text: &str) -> (Cow<'_, str>, bool) {
    match text.split_once(':') {
        Some((before, after)) if before.ends_with(['A', 'B']) => {
            let hour = &before[..before.len() - 1];
            (format!("{hour}:{after}").into(), before.ends_with('B'))
        }
        _ => (text.into(), false),
    }
}

/// The zone that follows a time: `Z`, `+01:00`, `UTC` or `(CEST)`.
pub(super) fn zone_after_time(text: &str) -> Option<TimeZone> {
    let (_, clock) = split_time(text);
    let rest = clock.trim_start_matches(|c: char| c.is_ascii_digit() || ":.,".contains(c));
    let mut words = rest
        .split([' ', '(', ')', '['])
        .filter(|word| !word.is_empty());
    words.find_map(|word| word.parse().ok())
}

/// `YYYYMMDDhhmm` or `YYYYMMDDhhmmss`.
pub(super) fn compact_moment(number: f64) -> Option<NaiveDateTime> {
    let with_seconds = if number < 1e12 {
        number * 100.0
    } else {
        number
    };
    let date = (with_seconds / 1e6).floor();
    if !COMPACT_DATES.contains(&(date as u32)) {
        return None;
    }
    let clock = (with_seconds % 1e6) as u32;
    let time = NaiveTime::from_hms_opt(clock / 10_000, clock / 100 % 100, clock % 100)?;
    Some(from_number(date)?.date().and_time(time))
}

/// The seconds since 1970, if a number is of their size in any usual unit.
pub(super) fn unix_seconds(number: f64) -> Option<i64> {
    let mut in_seconds = UNIX_TICKS_PER_SECOND
        .into_iter()
        .map(|ticks| number / ticks);
    Some(
        in_seconds
            .find(|seconds| UNIX_SECONDS.contains(seconds))?
            .round() as i64,
    )
}

/// Whether a number is a date as Excel counts it.
pub(super) fn is_serial(number: f64) -> bool {
    EXCEL_DATES.contains(&(number as u32))
}

/// Excel keeps a time as a fraction of a day, so an hour can fall just short of being whole.
pub(super) fn rounded_to_the_second(day: Day, fraction: f64) -> (Day, Time) {
    let seconds = (fraction * f64::from(Time::SECONDS_PER_DAY)).round() as i32;
    (
        day + seconds / Time::SECONDS_PER_DAY,
        Time(seconds % Time::SECONDS_PER_DAY),
    )
}

/// Without an `order`, only a date that needs none is read. Dots alone imply that the day comes first.
pub(crate) fn parse(text: &str, order: Option<DateOrder>) -> Option<Day> {
    if let Some(day) = Day::from_iso(text) {
        return Some(day);
    }
    let (date, time) = split_time(text);
    if !time.is_empty() && parse_time(start_of_period(time)).is_none() {
        return None;
    }
    if let Ok(number) = date.replace(',', ".").parse() {
        return from_number(number);
    }
    let lower = date.to_lowercase();
    let parts: Vec<&str> = lower
        .split(['-', '/', '.', ',', ' '])
        .filter(|part| !part.is_empty() && !is_weekday(part))
        .collect();
    let implied_order = date.contains('.').then_some(DateOrder::Dmy);
    from_parts(parts.try_into().ok()?, order.or(implied_order))
}

/// Whether the text is a date under either order.
pub(super) fn is_date(text: &str) -> bool {
    parse(text, Some(DateOrder::Dmy)).is_some() || parse(text, Some(DateOrder::Mdy)).is_some()
}

/// A month's name or a leading full year shows which part is which. Otherwise it takes an `order`.
fn from_parts([first, second, third]: [&str; 3], order: Option<DateOrder>) -> Option<Day> {
    if let Some(month) = month_named(first) {
        return day_of(third, month, second);
    }
    let named_month = month_named(second);
    if first.len() == FULL_YEAR_DIGITS {
        return day_of(first, named_month.or_else(|| second.parse().ok())?, third);
    }
    if let Some(month) = named_month {
        return day_of(third, month, first);
    }
    match order? {
        DateOrder::Dmy => day_of(third, second.parse().ok()?, first),
        DateOrder::Mdy => day_of(third, first.parse().ok()?, second),
    }
}

fn day_of(year: &str, month: u32, day: &str) -> Option<Day> {
    let written: i32 = year.parse().ok()?;
    let century = match year.len() {
        2 if written < FIRST_SHORT_YEAR => 2000,
        2 => 1900,
        _ => 0,
    };
    Day::from_ymd(century + written, month, day.parse().ok()?)
}

fn is_weekday(word: &str) -> bool {
    word.len() >= SHORTEST_WEEKDAY_NAME && WEEKDAYS.iter().any(|name| name.starts_with(word))
}

/// From 1 for January.
fn month_named(word: &str) -> Option<u32> {
    if word.chars().count() < SHORTEST_MONTH_NAME {
        return None;
    }
    let position = MONTHS
        .iter()
        .position(|names| names.iter().any(|name| name.starts_with(word)))?;
    Some(position as u32 + 1)
}

/// `20241231`, or a date as Excel counts it.
pub(crate) fn from_number(number: f64) -> Option<Day> {
    let whole = number as u32;
    if EXCEL_DATES.contains(&whole) {
        Some(EXCEL_ZERO + whole as i32)
    } else if COMPACT_DATES.contains(&whole) {
        Day::from_ymd(whole as i32 / 10_000, whole / 100 % 100, whole % 100)
    } else {
        None
    }
}

/// A fraction of a day, as Excel keeps times.
pub(crate) fn time_from_number(fraction: f64) -> Option<Time> {
    if !(0.0..1.0).contains(&fraction) {
        return None;
    }
    let seconds = (fraction * f64::from(Time::SECONDS_PER_DAY)).round() as i32;
    Some(Time(seconds.min(Time::SECONDS_PER_DAY - 1)))
}

/// `9:05`, `17:30:15.250`, `5:30 PM`. Any zone after it is for [`zone_after_time`].
pub(crate) fn parse_time(text: &str) -> Option<Time> {
    let (_, time) = split_time(text);
    let end = time.find(|c: char| !c.is_ascii_digit() && c != ':');
    let (clock, rest) = time.split_at(end.unwrap_or(time.len()));
    let mut parts = clock.split(':').map(|part| part.parse::<i32>().ok());
    let hour = on_24_hour_clock(parts.next()??, rest);
    let minute = parts.next()??;
    let second = parts.next().unwrap_or(Some(0))?;
    if parts.next().is_some() || hour >= 24 || minute >= 60 || second >= 60 {
        return None;
    }
    Some(Time::exactly(hour, minute, second))
}

/// `rest` is what follows the whole seconds: a fraction of a second, and then perhaps `AM` or `p.m.`.
fn on_24_hour_clock(hour: i32, rest: &str) -> i32 {
    let suffix = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    match suffix.trim().to_lowercase().replace('.', "").as_str() {
        "am" if hour <= 12 => hour % 12,
        "pm" if hour <= 12 => hour % 12 + 12,
        _ => hour,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_gives_its_day() {
        for text in [
            "2024-12-31",
            "2024-12-31 17:30:00",
            "2024-12-31T00:00:00+01:00",
            "31.12.2024",
            "31.12.24",
            "20241231",
            "31-Dec-2024",
            "31-Dec-24",
            "Dec 31, 2024",
            "31. Dezember 2024",
            "2024/12/31",
            "45657",
            "Tue, 31 Dec 2024",
        ] {
            assert_eq!(parse(text, None), Day::from_ymd(2024, 12, 31), "{text}");
        }
        assert_eq!(
            parse("1/2/2024", Some(DateOrder::Mdy)),
            Day::from_ymd(2024, 1, 2)
        );
        assert_eq!(
            parse("1/2/2024", Some(DateOrder::Dmy)),
            Day::from_ymd(2024, 2, 1)
        );
        for text in [
            "1/2/2024",
            "2024-02-30",
            "2024",
            "31.12.",
            "0001-01-01",
            "9999-12-31",
            "2024-12-31 25:00",
            "1.2.202",
        ] {
            assert_eq!(parse(text, None), None, "{text}");
        }
    }

    #[test]
    fn every_written_time_gives_its_second() {
        let times = [
            "9:05",
            "14:30:01",
            "2:30 PM",
            "12:10 am",
            "2024-01-02 11:00",
            "24:00",
            "1430",
        ]
        .map(parse_time);
        let at = |hour, minute| Some(Time::at(hour, minute));
        assert_eq!(
            times,
            [
                at(9, 5),
                Some(Time(52_201)),
                at(14, 30),
                at(0, 10),
                at(11, 0),
                None,
                None
            ]
        );
    }
}
