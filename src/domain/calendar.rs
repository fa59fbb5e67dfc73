//! Holidays and business days.

use std::collections::BTreeMap;

use chrono::Datelike;

use super::Day;

/// The month and day of New Year's Day, Labour Day, and the two days of Christmas.
const FIXED_CLOSING_DAYS: [(u32, u32); 4] = [(1, 1), (5, 1), (12, 25), (12, 26)];

/// The days on which a clearing house is closed, besides weekends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Calendar {
    /// Each holiday with its name, which may be empty.
    pub holidays: BTreeMap<Day, String>,
}

impl Calendar {
    pub fn is_business_day(&self, day: Day) -> bool {
        !day.is_weekend() && !self.holidays.contains_key(&day)
    }

    /// Whether any holiday of the year of `day` has been entered.
    pub fn knows_year_of(&self, day: Day) -> bool {
        let year = day.date().year();
        self.holidays
            .keys()
            .any(|holiday| holiday.date().year() == year)
    }

    /// Whether `day` is a weekday on which the euro's payment system, TARGET, is closed.
    pub fn closes_euro_payments(day: Day) -> bool {
        let date = day.date();
        let is_fixed = FIXED_CLOSING_DAYS.contains(&(date.month(), date.day()));
        let is_at_easter =
            easter_sunday(date.year()).is_some_and(|easter| day == easter - 2 || day == easter + 1);
        !day.is_weekend() && (is_fixed || is_at_easter)
    }

    /// The first business day after `day`.
    pub fn next_business_day(&self, day: Day) -> Day {
        let mut next = day + 1;
        while !self.is_business_day(next) {
            next = next + 1;
        }
        next
    }

    /// The last business day before `day`.
    pub fn previous_business_day(&self, day: Day) -> Day {
        let mut previous = day - 1;
        while !self.is_business_day(previous) {
            previous = previous - 1;
        }
        previous
    }
}

/// Easter in the Gregorian calendar: the Sunday after the first full moon of spring, as the church reckons it.
fn easter_sunday(year: i32) -> Option<Day> {
    let golden = year % 19;
    let century = year / 100;
    let moon = (19 * golden + 15 + century - century / 4 - (8 * century + 13) / 25) % 30;
    let is_a_day_earlier = moon == 29 || (moon == 28 && golden > 10);
    let full_moon = Day::from_ymd(year, 3, 21)? + moon - i32::from(is_a_day_earlier);
    (1..=7)
        .map(|days| full_moon + days)
        .find(|day| day.date().weekday() == chrono::Weekday::Sun)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn easter_falls_on_its_published_dates() {
        for date in [
            "1954-04-18",
            "1981-04-19",
            "2008-03-23",
            "2024-03-31",
            "2025-04-20",
            "2038-04-25",
        ] {
            let day = Day::from_iso(date).unwrap();
            assert_eq!(easter_sunday(day.date().year()), Some(day));
        }
    }
}
