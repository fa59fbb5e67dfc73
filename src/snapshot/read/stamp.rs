//! The one place where a date or a time in a cell becomes the clearing house's day and time.

use chrono::{DateTime, NaiveDateTime};

use super::{Conventions, date, header, sheet::RawCell};
use crate::domain::{ClockTime, Day, Time, TimeZone, day_and_time};

/// The days between Excel's two systems of dates.
const DAYS_FROM_1900_TO_1904: f64 = 1462.0;

/// A date, a time or both, as a cell has them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    pub day: Option<Day>,
    pub time: Option<Time>,
    /// The zone that the cell itself states.
    zone: Option<TimeZone>,
    /// It is marked as in the second pass through the hour that the clocks repeat, like `2B:15`.
    is_repeat: bool,
}

impl Stamp {
    fn plain(day: Option<Day>, time: Option<Time>) -> Self {
        Self {
            day,
            time,
            zone: None,
            is_repeat: false,
        }
    }

    fn at(clock: NaiveDateTime, zone: Option<TimeZone>) -> Option<Self> {
        let (day, time) = day_and_time(clock);
        Some(Self {
            zone,
            ..Self::plain(Some(day.checked()?), Some(time))
        })
    }

    /// None if the cell is neither a date nor a time.
    pub fn of(cell: RawCell<'_>, conventions: Conventions) -> Option<Self> {
        match cell {
            RawCell::Blank | RawCell::Percent(_) => None,
            RawCell::Moment(day, time) => Some(Self::plain(day.checked(), Some(time))),
            RawCell::Instant(day, time, offset) => Some(Self {
                zone: Some(TimeZone::Fixed(offset)),
                ..Self::plain(Some(day.checked()?), Some(time))
            }),
            RawCell::Number(number) => Self::of_number(number, conventions),
            RawCell::Text(text) => Self::of_text(text, conventions),
        }
    }

    fn of_number(number: f64, conventions: Conventions) -> Option<Self> {
        if let Some(time) = date::time_from_number(number) {
            return Some(Self::plain(None, Some(time)));
        }
        if let Some(clock) = date::compact_moment(number) {
            return Self::at(clock, None);
        }
        if let Some(seconds) = date::unix_seconds(number) {
            return Self::at(
                DateTime::from_timestamp(seconds, 0)?.naive_utc(),
                Some(TimeZone::UTC),
            );
        }
        let is_serial = date::is_serial(number);
        let shift = if is_serial && conventions.counts_from_1904 {
            DAYS_FROM_1900_TO_1904
        } else {
            0.0
        };
        let day = date::from_number(number + shift)?;
        let (day, time) = date::rounded_to_the_second(day, number.fract());
        Some(Self::plain(
            Some(day),
            (is_serial && time != Time::MIDNIGHT).then_some(time),
        ))
    }

    fn of_text(text: &str, conventions: Conventions) -> Option<Self> {
        if let Some(day) = Day::from_iso(text) {
            return Some(Self::plain(Some(day), None));
        }
        if let Some(time) = Time::from_iso(text) {
            return Some(Self::plain(None, Some(time)));
        }
        if let Ok(number) = text.replace(',', ".").parse::<f64>() {
            return Self::of_number(number, conventions).filter(|stamp| stamp.day.is_some());
        }
        let (start, is_repeat) = date::without_pass(date::start_of_period(text));
        let (date, clock) = date::split_time(&start);
        let day = match date {
            "" => None,
            date => Some(date::parse(date, conventions.date_order)?),
        };
        if let Some(rest) = clock.strip_prefix("24:00") {
            let midnight = Self::of_text(&format!("{date} 00:00{rest}"), conventions)?;
            return Some(Self {
                day: midnight.day.map(|day| day + 1),
                ..midnight
            })
            .filter(|_| conventions.allows_end_of_day);
        }
        let time = match clock {
            "" => None,
            clock => Some(date::parse_time(clock)?),
        };
        Some(Self {
            day,
            time,
            zone: date::zone_after_time(&start),
            is_repeat,
        })
    }

    /// Its time on the house's clock. A time without a date is on the day `on`.
    ///
    /// None without a time, or if the clocks of its zone skip it.
    pub fn clock_time(self, on: Day, conventions: Conventions) -> Option<ClockTime> {
        let written = ClockTime {
            day: self.day.unwrap_or(on),
            time: self.time?,
            is_repeat: self.is_repeat,
        };
        match self.zone.or(conventions.time_zone) {
            Some(zone) if zone != conventions.house_zone => {
                Some(conventions.house_zone.clock(zone.utc(written)?))
            }
            _ => Some(written),
        }
    }

    /// The house's day. A stamp at midnight in its own zone, or in the file's, stands for that date anywhere.
    pub fn house_day(self, conventions: Conventions) -> Option<Day> {
        let day = self.day?;
        let time = match self.time {
            None | Some(Time::MIDNIGHT) => return Some(day),
            Some(_) if conventions.keeps_written_dates => return Some(day),
            Some(time) => time,
        };
        if let (Some(own), Some(of_file)) = (self.zone, conventions.time_zone) {
            let there = of_file.clock(own.utc(ClockTime::new(day, time))?);
            if there.time == Time::MIDNIGHT {
                return there.day.checked();
            }
        }
        self.clock_time(day, conventions)?.day.checked()
    }

    /// Whether it states a zone that is behind UTC.
    pub fn is_in_the_west(self) -> bool {
        matches!(self.zone, Some(TimeZone::Fixed(offset)) if offset < 0)
    }

    /// So many seconds earlier on its own clock. A time without a date is on the day `on`.
    pub fn earlier_by(self, seconds: i32, on: Day) -> Option<Self> {
        let moved = self.time?.0 - seconds;
        Some(Self {
            day: Some(self.day.unwrap_or(on) + moved.div_euclid(Time::SECONDS_PER_DAY)),
            time: Some(Time(moved.rem_euclid(Time::SECONDS_PER_DAY))),
            ..self
        })
    }

    /// Whether it says more than a date.
    pub fn has_time_of_day(self) -> bool {
        self.time.is_some_and(|time| time != Time::MIDNIGHT)
    }
}

/// The zone in a title such as `Time (UTC)`, `Datum [UTC+1]` or `time_utc`.
pub(crate) fn zone_in_title(title: &str) -> Option<TimeZone> {
    let bracketed = title.split(['(', ')', '[', ']']).skip(1);
    let apart = header::with_words_apart(title);
    let words = apart.split([' ', '_']).filter(|word| word.len() > 2);
    bracketed.chain(words).find_map(|part| part.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stamp(text: &str) -> Stamp {
        Stamp::of(RawCell::Text(text), Conventions::default()).unwrap()
    }

    #[test]
    fn every_kind_of_stamp_gives_the_time_in_vienna() {
        for (text, wanted) in [
            ("2025-07-01T22:30:00Z", "2025-07-02 00:30"),
            ("2025-01-14 23:00:00+00:00", "2025-01-15 00:00"),
            ("2025-01-15T10:00-05:00", "2025-01-15 16:00"),
            ("15.01.2025 10:00 UTC", "2025-01-15 11:00"),
            ("15.01.2025 00:00-01:00", "2025-01-15 00:00"),
            (
                "15.07.2025 10:00 - 15.07.2025 11:00 (CEST)",
                "2025-07-15 10:00",
            ),
            ("1736935200", "2025-01-15 11:00"),
            ("1736935200000", "2025-01-15 11:00"),
            ("20250115100000", "2025-01-15 10:00"),
            ("45672.4166666", "2025-01-15 10:00"),
            ("26.10.2025 2A:15:00", "2025-10-26 02:15"),
            ("26.10.2025 2B:15:00", "2025-10-26 02:15 again"),
            ("2025-10-26T00:15Z", "2025-10-26 02:15"),
            ("2025-10-26T02:15+01:00", "2025-10-26 02:15 again"),
        ] {
            let clock = stamp(text)
                .clock_time(Day::FIRST, Conventions::default())
                .unwrap();
            let again = if clock.is_repeat { " again" } else { "" };
            assert_eq!(
                format!("{} {}{again}", clock.day, clock.time),
                wanted,
                "{text}"
            );
        }
    }

    #[test]
    fn a_close_at_its_own_midnight_keeps_its_date() {
        let from_tokyo = Conventions {
            time_zone: "Asia/Tokyo".parse().ok(),
            ..Conventions::default()
        };
        for (text, conventions) in [
            ("2025-03-13 00:00:00+09:00", Conventions::default()),
            ("2025-03-13 00:00:00-04:00", Conventions::default()),
            ("2025-03-12 23:00:00+00:00", Conventions::default()),
            ("2025-03-12 15:00:00+00:00", from_tokyo),
        ] {
            assert_eq!(
                stamp(text).house_day(conventions),
                Day::from_ymd(2025, 3, 13),
                "{text}"
            );
        }
    }
}
