//! Holidays and business days.

use std::collections::BTreeMap;

use super::Day;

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
