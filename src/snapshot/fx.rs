//! The `fx` table: units of each currency per one of the base.

use crate::domain::*;

#[derive(Debug)]
pub(crate) struct Fx {
    pub base: Currency,
    /// Each foreign currency with its rates by date.
    pub rates: Vec<(Currency, Vec<(Day, f64)>)>,
}

impl Fx {
    pub fn position(&self, currency: Currency) -> Option<usize> {
        self.rates.iter().position(|(known, _)| *known == currency)
    }

    /// The rate on each of `days`, which are in order, from the first that has one.
    pub fn series(&self, currency: Currency, days: &[Day]) -> impl Iterator<Item = f64> {
        let rates = self
            .position(currency)
            .map_or(&[][..], |at| &self.rates[at].1);
        let mut known = days
            .first()
            .map_or(0, |first| rates.partition_point(|(date, _)| date <= first));
        days.iter().filter_map(move |day| {
            known += rates[known..]
                .iter()
                .take_while(|(date, _)| date <= day)
                .count();
            Some(rates[..known].last()?.1)
        })
    }

    /// The latest rate up to `day`, with its date.
    pub fn on(&self, currency: Currency, day: Day) -> Option<(Day, f64)> {
        if currency == self.base {
            return Some((day, 1.0));
        }
        self.up_to(currency, day).last().copied()
    }

    /// A foreign currency's rates up to `day`, oldest first.
    pub fn up_to(&self, currency: Currency, day: Day) -> &[(Day, f64)] {
        let rates = self
            .position(currency)
            .map_or(&[][..], |at| &self.rates[at].1);
        &rates[..rates.partition_point(|(date, _)| *date <= day)]
    }
}
