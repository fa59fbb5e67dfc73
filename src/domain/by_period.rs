//! Something that was otherwise on earlier days.

use std::ops::{Range, RangeInclusive};

use super::Day;

/// Today's value, and those of earlier stretches of days. No two neighbours are equal.
#[derive(Clone, PartialEq)]
pub(crate) struct ByPeriod<T> {
    pub today: T,
    /// Each with its last day, oldest first.
    earlier: Vec<(Day, T)>,
}

impl<T> ByPeriod<T> {
    pub fn constant(today: T) -> Self {
        Self {
            today,
            earlier: Vec::new(),
        }
    }

    /// Gives the days up to `last_day`, which is before all that were added so far, another value.
    pub fn add_earlier(&mut self, last_day: Day, value: T)
    where
        T: PartialEq,
    {
        if value != *self.on(last_day) {
            self.earlier.insert(0, (last_day, value));
        }
    }

    pub fn on(&self, day: Day) -> &T {
        let own = self.earlier.iter().find(|(last_day, _)| day <= *last_day);
        own.map_or(&self.today, |(_, value)| value)
    }

    pub fn map<'a, U>(&'a self, convert: impl Fn(&'a T) -> U) -> ByPeriod<U> {
        let earlier = self
            .earlier
            .iter()
            .map(|(last_day, value)| (*last_day, convert(value)));
        ByPeriod {
            earlier: earlier.collect(),
            today: convert(&self.today),
        }
    }

    /// Each value with its days, oldest first.
    pub fn periods(&self) -> Vec<(RangeInclusive<Day>, &T)> {
        let mut first_day = Day::FIRST;
        let mut periods = Vec::new();
        for (last_day, value) in &self.earlier {
            periods.push((first_day..=*last_day, value));
            first_day = *last_day + 1;
        }
        periods.push((first_day..=Day::LAST, &self.today));
        periods
    }

    /// Cuts some places among `days` into those of each value, oldest first. A value without any is left out.
    pub fn split(&self, days: &[Day], places: Range<usize>) -> Vec<(Range<usize>, &T)> {
        let mut parts = Vec::new();
        for (period, value) in self.periods() {
            let start = days
                .partition_point(|day| day < period.start())
                .max(places.start);
            let end = days
                .partition_point(|day| day <= period.end())
                .min(places.end);
            if start < end {
                parts.push((start..end, value));
            }
        }
        parts
    }
}
