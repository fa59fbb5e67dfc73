//! A market's FX rates: units of each currency per one of the base.

use super::view::Market;
use crate::domain::*;

impl Market {
    pub fn base(&self) -> Currency {
        self.loaded.base
    }

    /// The currencies of the `fx` table, in the order of their codes.
    pub fn foreign_currencies(&self) -> impl ExactSizeIterator<Item = Currency> {
        self.loaded.fx.rates.iter().map(|(currency, _)| *currency)
    }

    /// The rate that the run converts at.
    pub fn rate(&self, currency: Currency) -> Result<f64, Unvalued> {
        match self.rates.iter().find(|(known, _)| *known == currency) {
            Some((_, rate)) if rate.is_nan() => Err(Unvalued::NotANumber),
            Some((_, rate)) => Ok(*rate),
            None => Err(Unvalued::NoRate {
                currency,
                day: self.price_day(),
            }),
        }
    }

    /// The latest rate up to an earlier day.
    pub fn rate_on(&self, currency: Currency, day: Day) -> Option<f64> {
        let (_, rate) = self.loaded.fx.on(currency, day.min(self.day()))?;
        Some(rate)
    }

    /// A foreign currency's rates up to the day of the prices, with their dates, oldest first.
    pub fn rate_history(&self, currency: Currency) -> &[(Day, f64)] {
        self.loaded.fx.up_to(currency, self.price_day())
    }

    /// The rate on each of the last `count` clearing days, from the first that has one.
    pub fn recent_rates(&self, currency: Currency, count: usize) -> impl Iterator<Item = f64> {
        let days = crate::math::vector::last(self.days(), count);
        self.loaded.fx.series(currency, days)
    }
}
