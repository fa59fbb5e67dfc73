//! The vocabulary of clearing: ids, money, dates and calendars. No I/O.

mod by_period;
mod calendar;
mod dated;
mod day;
mod doubt;
mod ids;
mod kinds;
mod model;
mod moment;
mod money;
mod notice;
pub(crate) mod text;
mod time_zone;
pub(crate) mod typed_number;
mod unvalued;
mod usual_rates;
mod word;

pub(crate) use by_period::ByPeriod;
pub(crate) use calendar::Calendar;
pub(crate) use dated::Dated;
pub(crate) use day::{Day, NotADay, Time, day_and_time};
pub(crate) use doubt::{Certainty, Doubt, DoubtName, SplitOffer, SuspectedTick};
pub(crate) use ids::*;
pub(crate) use kinds::*;
pub(crate) use model::{Model, Segment};
pub(crate) use moment::{Moment, NotARun, RunAddress, RunLabel, RunTimes};
pub(crate) use money::{Money, checked_decimal, decimal, float, round_to};
pub(crate) use notice::{DoubtedFile, Notice, NoticeCode, Subject};
pub(crate) use time_zone::{ClockTime, TimeZone, UnknownZone};
pub(crate) use unvalued::Unvalued;
pub(crate) use word::{UnknownWord, Word, words};

#[cfg(test)]
pub(crate) mod tests {
    use proptest::test_runner::{Config, RngSeed};

    /// A property test that draws the same cases every time.
    pub(crate) fn seeded(cases: u32) -> Config {
        Config {
            cases,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        }
    }

    pub(crate) fn cents(cents: i64) -> super::Money {
        super::Money::round(rust_decimal::Decimal::new(cents, 2))
    }
}
