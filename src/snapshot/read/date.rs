//! Dates and times as people write them.

use serde::Deserialize;

use crate::domain::{Day, Time};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Order {
    Dmy,
    Mdy,
}

/// 1899-12-30, from which Excel counts its dates.
const EXCEL_ZERO: i32 = -25_569;

const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "jänner"],
    &["february", "februar"],
    &["march", "märz", "mrz"],
    &["april"],
    &["may", "mai"],
    &["june", "juni"],
    &["july", "juli"],
    &["august"],
    &["september"],
    &["october", "oktober"],
    &["november"],
    &["december", "dezember"],
];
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

/// Splits `2024-12-31T17:30:00+01:00` and its like into the date and the rest.
pub(crate) fn split_time(text: &str) -> (&str, &str) {
    let Some(colon) = text.find(':') else {
        return (text, "");
    };
    let start = text[..colon]
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .len();
    (
        text[..start].trim_end_matches(['T', ' ', ',']),
        &text[start..],
    )
}

/// Without an `order`, only a date that needs none is read. Dots alone imply that the day comes first.
pub(crate) fn parse(text: &str, order: Option<Order>) -> Option<Day> {
    if let Some(day) = Day::from_iso(text) {
        return Some(day);
    }
    let (date, time) = split_time(text);
    if !time.is_empty() {
        parse_time(time.split(" - ").next()?)?;
    }
    if let Ok(number) = date.replace(',', ".").parse() {
        return from_number(number);
    }
    let lower = date.to_lowercase();
    let is_weekday =
        |word: &str| word.len() >= 2 && WEEKDAYS.iter().any(|name| name.starts_with(word));
    let parts: Vec<&str> = lower
        .split(['-', '/', '.', ',', ' '])
        .filter(|part| !part.is_empty() && !is_weekday(part))
        .collect();
    let &[a, b, c] = parts.as_slice() else {
        return None;
    };
    let (year, month, day) = match (month_named(a), month_named(b)) {
        (Some(month), _) => (c, month, b),
        (_, Some(month)) if a.len() == 4 => (a, month, c),
        (_, Some(month)) => (c, month, a),
        _ if a.len() == 4 => (a, b.parse().ok()?, c),
        _ => match order.or(date.contains('.').then_some(Order::Dmy))? {
            Order::Dmy => (c, b.parse().ok()?, a),
            Order::Mdy => (c, a.parse().ok()?, b),
        },
    };
    let year = match (year.len(), year.parse::<i32>().ok()?) {
        (2, short) => short + if short < 70 { 2000 } else { 1900 },
        (_, full) => full,
    };
    Day::from_ymd(year, month, day.parse().ok()?)
}

fn month_named(word: &str) -> Option<u32> {
    let named = |names: &&[&str]| {
        word.chars().count() >= 3 && names.iter().any(|name| name.starts_with(word))
    };
    MONTHS.iter().position(named).map(|at| at as u32 + 1)
}

/// `20241231`, or an Excel date from 1954 on: a smaller number is more likely a year or a stray value.
pub(crate) fn from_number(number: f64) -> Option<Day> {
    let whole = number as u32;
    match whole {
        20_000..=109_000 => Some(Day(EXCEL_ZERO + whole as i32)),
        19_000_101..=21_991_231 => {
            Day::from_ymd(whole as i32 / 10_000, whole / 100 % 100, whole % 100)
        }
        _ => None,
    }
}

/// A fraction of a day, as Excel keeps times.
pub(crate) fn time_from_number(number: f64) -> Option<Time> {
    (0.0..1.0)
        .contains(&number)
        .then(|| Time(((number * 86_400.0).round() as i32).min(86_399)))
}

/// `9:05`, `17:30:15.250`, `5:30 PM`. A zone after it is ignored: times are the clearing house's own.
pub(crate) fn parse_time(text: &str) -> Option<Time> {
    let (_, time) = split_time(text);
    let end = time
        .find(|c: char| !c.is_ascii_digit() && c != ':')
        .unwrap_or(time.len());
    let parts: Vec<i32> = time[..end]
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let (hour, minute, second) = match parts[..] {
        [hour, minute] => (hour, minute, 0),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let suffix = time[end..]
        .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
        .trim()
        .to_lowercase();
    let hour = match suffix.replace('.', "").as_str() {
        "am" if hour <= 12 => hour % 12,
        "pm" if hour <= 12 => hour % 12 + 12,
        _ => hour,
    };
    (hour < 24 && minute < 60 && second < 60).then(|| Time(Time::at(hour, minute).0 + second))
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
            parse("1/2/2024", Some(Order::Mdy)),
            Day::from_ymd(2024, 1, 2)
        );
        assert_eq!(
            parse("1/2/2024", Some(Order::Dmy)),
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
    fn times() {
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
