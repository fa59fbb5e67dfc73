//! Calendar dates and times of day.

use std::{fmt, ops, str::FromStr};

use chrono::{Datelike, Months, NaiveDate};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A date, as days since 1970-01-01.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Day(pub i32);

impl Day {
    /// 1900-01-01, the earliest date accepted.
    pub const FIRST: Self = Self(-25_567);
    /// 2199-12-31, the latest date accepted.
    pub const LAST: Self = Self(84_005);

    pub fn from_ymd(year: i32, month: u32, day: u32) -> Option<Self> {
        Self(NaiveDate::from_ymd_opt(year, month, day)?.to_epoch_days()).checked()
    }

    pub fn checked(self) -> Option<Self> {
        (Self::FIRST..=Self::LAST).contains(&self).then_some(self)
    }

    pub fn date(self) -> NaiveDate {
        NaiveDate::from_epoch_days(self.0).unwrap_or_default()
    }

    /// 0 for Monday to 6 for Sunday.
    pub fn weekday(self) -> usize {
        (self.0 + 3).rem_euclid(7) as usize
    }

    pub fn is_weekend(self) -> bool {
        self.weekday() >= 5
    }

    /// How often an hour from 1 to 24 occurs on the clock in Central Europe: the third is skipped on the last Sunday
    /// of March, and repeated on the last of October.
    pub fn times_of_hour(self, hour: usize) -> usize {
        match self.date() {
            date if hour == 3 && self.weekday() == 6 && date.day() >= 25 && date.month() == 3 => 0,
            date if hour == 3 && self.weekday() == 6 && date.day() >= 25 && date.month() == 10 => 2,
            _ => 1,
        }
    }

    /// The same day of another month, or that month's last day.
    pub fn add_months(self, months: i32) -> Self {
        let step = Months::new(months.unsigned_abs());
        let date = self.date();
        let moved = if months < 0 {
            date.checked_sub_months(step)
        } else {
            date.checked_add_months(step)
        };
        moved.map_or(self, |date| Self(date.to_epoch_days()))
    }

    /// Reads exactly `YYYY-MM-DD`.
    pub fn from_iso(text: &str) -> Option<Self> {
        let &[a, b, c, d, b'-', e, f, b'-', g, h] = text.as_bytes() else {
            return None;
        };
        let number = |digits: &[u8]| {
            digits.iter().try_fold(0, |sum, digit| {
                digit
                    .is_ascii_digit()
                    .then(|| sum * 10 + u32::from(digit - b'0'))
            })
        };
        Self::from_ymd(
            number(&[a, b, c, d])? as i32,
            number(&[e, f])?,
            number(&[g, h])?,
        )
    }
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
    pub const fn at(hour: i32, minute: i32) -> Self {
        Self(hour * 3600 + minute * 60)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.0 / 3600, self.0 / 60 % 60)
    }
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
