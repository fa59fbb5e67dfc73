//! Time zones, and the hours of a day on which the clocks change.

use std::{fmt, str::FromStr};

use chrono::{FixedOffset, NaiveDateTime, NaiveTime, Offset, TimeDelta, TimeZone as _};
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

use super::{Day, Time, day_and_time};

const SECONDS_PER_HOUR: i32 = 3600;
const SECONDS_PER_MINUTE: i32 = 60;
/// No zone is further from UTC.
const LARGEST_OFFSET_HOURS: i32 = 14;

/// Abbreviations in capitals. Files write `CET` for the Central European clock in summer too.
const ABBREVIATIONS: [(&[&str], TimeZone); 9] = [
    (&["Z", "UTC", "GMT"], TimeZone::UTC),
    (
        &["CET", "MEZ", "CET/CEST", "MEZ/MESZ"],
        TimeZone::Named(Tz::Europe__Vienna),
    ),
    (&["EET", "EET/EEST"], TimeZone::Named(Tz::Europe__Helsinki)),
    (
        &["WET", "WET/WEST", "GMT/BST"],
        TimeZone::Named(Tz::Europe__London),
    ),
    (
        &["ET", "EST", "EDT"],
        TimeZone::Named(Tz::America__New_York),
    ),
    (&["BST", "WEST"], TimeZone::Fixed(SECONDS_PER_HOUR)),
    (&["CEST", "MESZ"], TimeZone::Fixed(2 * SECONDS_PER_HOUR)),
    (&["EEST"], TimeZone::Fixed(3 * SECONDS_PER_HOUR)),
    (&["JST"], TimeZone::Fixed(9 * SECONDS_PER_HOUR)),
];

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum TimeZone {
    Named(Tz),
    /// So many seconds ahead of UTC all year.
    Fixed(i32),
}

impl Default for TimeZone {
    fn default() -> Self {
        Self::Named(Tz::Europe__Vienna)
    }
}

/// What a clock shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClockTime {
    pub day: Day,
    pub time: Time,
    /// It shows this for the second time, since it has just been put back.
    pub is_repeat: bool,
}

impl ClockTime {
    pub fn new(day: Day, time: Time) -> Self {
        Self {
            day,
            time,
            is_repeat: false,
        }
    }

    fn naive(self) -> NaiveDateTime {
        self.day.date().and_time(NaiveTime::MIN) + TimeDelta::seconds(self.time.0.into())
    }
}

impl TimeZone {
    pub const UTC: Self = Self::Fixed(0);

    /// What its clocks show at a moment in UTC.
    pub fn clock(self, utc: NaiveDateTime) -> ClockTime {
        let local = utc + TimeDelta::seconds(self.offset(utc).into());
        let (day, time) = day_and_time(local);
        let is_repeat = self.utc(ClockTime::new(day, time)) != Some(utc);
        ClockTime {
            day,
            time,
            is_repeat,
        }
    }

    /// Its seconds ahead of UTC at a moment in UTC.
    pub fn offset(self, utc: NaiveDateTime) -> i32 {
        match self {
            Self::Named(zone) => zone.offset_from_utc_datetime(&utc).fix().local_minus_utc(),
            Self::Fixed(seconds) => seconds,
        }
    }

    /// The moment in UTC at which its clocks show a time; none if they skip it.
    pub fn utc(self, clock: ClockTime) -> Option<NaiveDateTime> {
        match self {
            Self::Fixed(seconds) => Some(clock.naive() - TimeDelta::seconds(seconds.into())),
            Self::Named(zone) => {
                let moments = zone.from_local_datetime(&clock.naive());
                let moment = if clock.is_repeat {
                    moments.latest()
                } else {
                    moments.earliest()
                };
                Some(moment?.naive_utc())
            }
        }
    }

    /// Whether the clocks are put forward or back within a day of a day's start or end.
    pub fn changes_around(self, day: Day) -> bool {
        let offset_on = |day| self.offset(ClockTime::new(day, Time::MIDNIGHT).naive());
        offset_on(day - 1) != offset_on(day + 2)
    }

    /// How often an hour from 1 to 24 occurs on a day: never when the clocks skip it, and twice when they repeat it.
    pub fn times_of_hour(self, day: Day, hour: usize) -> usize {
        let first = ClockTime::new(day, Time::at(hour as i32 - 1, 0));
        let second = ClockTime {
            is_repeat: true,
            ..first
        };
        match self.utc(first) {
            None => 0,
            moment if moment == self.utc(second) => 1,
            Some(_) => 2,
        }
    }

    /// The clock time that lies so many minutes after the start of a day.
    pub fn after_midnight(self, day: Day, minutes: usize) -> Option<ClockTime> {
        let start = self.utc(ClockTime::new(day, Time::MIDNIGHT))?;
        Some(self.clock(start + TimeDelta::minutes(minutes as i64)))
    }
}

/// Reads `+01:00`, `-0500` or `+1`.
fn offset_seconds(text: &str) -> Option<i32> {
    let sign = if text.starts_with('+') { 1 } else { -1 };
    let digits = text.strip_prefix(['+', '-', '−'])?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let hours = i32::from(hours.parse::<u8>().ok()?);
    let minutes = i32::from(minutes.parse::<u8>().ok()?);
    (hours <= LARGEST_OFFSET_HOURS && minutes < 60)
        .then_some(sign * (hours * SECONDS_PER_HOUR + minutes * SECONDS_PER_MINUTE))
}

#[derive(Debug, thiserror::Error)]
#[error("found `{0}`, expected a time zone such as Europe/Vienna, UTC or +01:00")]
pub(crate) struct UnknownZone(String);

impl FromStr for TimeZone {
    type Err = UnknownZone;

    fn from_str(text: &str) -> Result<Self, UnknownZone> {
        let capitals = text.to_uppercase().replace(' ', "");
        let mut abbreviations = ABBREVIATIONS.into_iter();
        if let Some((_, zone)) = abbreviations.find(|(names, _)| names.contains(&capitals.as_str()))
        {
            return Ok(zone);
        }
        let offset = capitals.trim_start_matches("UTC").trim_start_matches("GMT");
        match offset_seconds(offset) {
            Some(seconds) => Ok(Self::Fixed(seconds)),
            None if text.contains('/') => text
                .parse()
                .map(Self::Named)
                .map_err(|_| UnknownZone(text.into())),
            None => Err(UnknownZone(text.into())),
        }
    }
}

impl TryFrom<String> for TimeZone {
    type Error = UnknownZone;

    fn try_from(text: String) -> Result<Self, UnknownZone> {
        text.parse()
    }
}

impl From<TimeZone> for String {
    fn from(zone: TimeZone) -> Self {
        zone.to_string()
    }
}

impl fmt::Display for TimeZone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Named(zone) => f.write_str(zone.name()),
            Self::Fixed(seconds) => match FixedOffset::east_opt(seconds) {
                Some(offset) if seconds != 0 => write!(f, "UTC{offset}"),
                _ => f.write_str("UTC"),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clocks_change_on_the_last_sundays_of_march_and_october() {
        let times = |zone: &str, day: &str, hour: usize| {
            let zone: TimeZone = zone.parse().unwrap();
            zone.times_of_hour(Day::from_iso(day).unwrap(), hour)
        };
        assert_eq!(times("CET", "2024-03-31", 3), 0);
        assert_eq!(times("CET", "2024-03-24", 3), 1);
        assert_eq!(times("CET", "2024-10-27", 3), 2);
        assert_eq!(times("CET", "2024-10-27", 2), 1);
        assert_eq!(times("Europe/London", "2024-10-27", 2), 2);
        assert_eq!(times("UTC+1", "2024-10-27", 3), 1);
    }

    #[test]
    fn every_written_offset_gives_its_seconds() {
        for (text, seconds) in [
            ("Z", 0),
            ("UTC+1", 3600),
            ("+05:30", 19_800),
            ("-0500", -18_000),
            ("GMT +02", 7200),
        ] {
            assert_eq!(
                text.parse::<TimeZone>().unwrap(),
                TimeZone::Fixed(seconds),
                "{text}"
            );
        }
        assert!("+25".parse::<TimeZone>().is_err() && "EUR".parse::<TimeZone>().is_err());
    }
}
