//! Calendar dates and times of day.

use std::{fmt, ops, str::FromStr};

use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, Timelike};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The weekday of 1970-01-01, and those of the weekend, counted from Monday.
const THURSDAY: i32 = 3;
const SATURDAY: usize = 5;

/// A date, as days since 1970-01-01.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Day(pub i32);

impl Day {
    /// 1900-01-01, the earliest date accepted.
    pub const FIRST: Self = Self(-25_567);
    /// 2199-12-31, the latest date accepted.
    pub const LAST: Self = Self(84_005);

    /// None if there is no such date, or it is not accepted.
    pub fn from_ymd(year: i32, month: u32, day: u32) -> Option<Self> {
        Self::of(NaiveDate::from_ymd_opt(year, month, day)?).checked()
    }

    pub fn of(date: NaiveDate) -> Self {
        Self(date.to_epoch_days())
    }

    /// None unless the day is from [`Day::FIRST`] to [`Day::LAST`].
    pub fn checked(self) -> Option<Self> {
        (Self::FIRST..=Self::LAST).contains(&self).then_some(self)
    }

    pub fn date(self) -> NaiveDate {
        NaiveDate::from_epoch_days(self.0).unwrap_or_default()
    }

    /// 0 for Monday to 6 for Sunday.
    pub fn weekday(self) -> usize {
        (self.0 + THURSDAY).rem_euclid(7) as usize
    }

    pub fn next_monday(self) -> Self {
        const DAYS_PER_WEEK: i32 = 7;
        self + (DAYS_PER_WEEK - self.weekday() as i32)
    }

    /// `28 October 2008`
    pub fn in_full(self) -> String {
        self.date().format("%-d %B %Y").to_string()
    }

    pub fn is_weekend(self) -> bool {
        self.weekday() >= SATURDAY
    }

    /// The first day of its month.
    pub fn first_of_month(self) -> Self {
        self - self.date().day0() as i32
    }

    /// The same day of another month, or that month's last day.
    pub fn add_months(self, months: i32) -> Self {
        let step = Months::new(months.unsigned_abs());
        let moved = if months < 0 {
            self.date().checked_sub_months(step)
        } else {
            self.date().checked_add_months(step)
        };
        moved.map_or(self, Self::of)
    }

    /// Reads exactly `YYYY-MM-DD`. Every date of a clean CSV file passes through here.
    pub fn from_iso(text: &str) -> Option<Self> {
        let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = text.as_bytes() else {
            return None;
        };
        let year = read_digits([y1, y2, y3, y4])?;
        Self::from_ymd(year as i32, read_digits([m1, m2])?, read_digits([d1, d2])?)
    }
}

/// None unless all are ASCII digits.
fn read_digits<const N: usize>(digits: [u8; N]) -> Option<u32> {
    let mut number = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        number = 10 * number + u32::from(digit - b'0');
    }
    Some(number)
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let date = self.date();
        write!(
            f,
            "{:04}-{:02}-{:02}",
            date.year(),
            date.month(),
            date.day()
        )
    }
}

/// Text that is not a date in the form `YYYY-MM-DD`, from 1900 to 2199.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("found `{found}`, expected a date such as 2025-12-19")]
pub(crate) struct NotADay {
    pub found: String,
}

impl FromStr for Day {
    type Err = NotADay;

    fn from_str(text: &str) -> Result<Self, NotADay> {
        Self::from_iso(text.trim()).ok_or_else(|| NotADay { found: text.into() })
    }
}

impl ops::Add<i32> for Day {
    type Output = Self;

    fn add(self, days: i32) -> Self {
        Self(self.0 + days)
    }
}

impl ops::Sub<i32> for Day {
    type Output = Self;

    fn sub(self, days: i32) -> Self {
        Self(self.0 - days)
    }
}

impl ops::Sub for Day {
    type Output = i32;

    fn sub(self, earlier: Self) -> i32 {
        self.0 - earlier.0
    }
}

impl Serialize for Day {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// TOML may have a date with or without quotes.
impl<'de> Deserialize<'de> for Day {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            other => other.to_string(),
        };
        text.parse().map_err(serde::de::Error::custom)
    }
}

/// A time of day, as seconds since midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time(pub i32);

impl Time {
    pub const MIDNIGHT: Self = Self(0);
    pub const SECONDS_PER_DAY: i32 = 24 * Self::SECONDS_PER_HOUR;
    const SECONDS_PER_HOUR: i32 = 3600;
    const SECONDS_PER_MINUTE: i32 = 60;

    pub const fn at(hour: i32, minute: i32) -> Self {
        Self::exactly(hour, minute, 0)
    }

    pub const fn exactly(hour: i32, minute: i32, second: i32) -> Self {
        Self(hour * Self::SECONDS_PER_HOUR + minute * Self::SECONDS_PER_MINUTE + second)
    }

    /// Reads exactly `hh:mm`.
    pub fn from_iso(text: &str) -> Option<Self> {
        let &[h1, h2, b':', m1, m2] = text.as_bytes() else {
            return None;
        };
        let hour = read_digits([h1, h2])?;
        let minute = read_digits([m1, m2])?;
        (hour < 24 && minute < 60).then(|| Self::at(hour as i32, minute as i32))
    }

    /// Reads `9:30` or `09:30`. TOML adds seconds to a time, which have to be zero.
    pub fn from_clock(text: &str) -> Option<Self> {
        let (hour, rest) = text.trim().split_once(':')?;
        let minute = rest.strip_suffix(":00").unwrap_or(rest);
        if hour.is_empty() {
            return None;
        }
        Self::from_iso(&format!("{hour:0>2}:{minute}"))
    }

    pub fn hour(self) -> i32 {
        self.0 / Self::SECONDS_PER_HOUR
    }

    pub fn minute(self) -> i32 {
        self.0 % Self::SECONDS_PER_HOUR / Self::SECONDS_PER_MINUTE
    }

    pub fn second(self) -> i32 {
        self.0 % Self::SECONDS_PER_MINUTE
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.hour(), self.minute())
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_clock(&String::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("expected a time such as 14:30"))
    }
}

/// The day and the time that a clock shows.
pub(crate) fn day_and_time(clock: NaiveDateTime) -> (Day, Time) {
    (
        Day::of(clock.date()),
        Time(clock.num_seconds_from_midnight() as i32),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_and_weekdays_match_the_calendar() {
        assert_eq!(Day::FIRST.to_string(), "1900-01-01");
        assert_eq!(Day::LAST.to_string(), "2199-12-31");
        assert_eq!(Day::from_iso("2025-12-22").unwrap().weekday(), 0);
        assert_eq!(Day::from_iso("1969-12-28").unwrap().weekday(), 6);
        assert_eq!(Day::from_iso("2025-02-29"), None);
    }
}
