//! The vocabulary of clearing: ids, money, dates and calendars. No I/O.

mod calendar;
mod dated;
mod day;
mod ids;
mod kinds;
mod money;
mod notice;
pub(crate) mod text;

pub(crate) use calendar::Calendar;
pub(crate) use dated::Dated;
pub(crate) use day::{Day, Time};
pub(crate) use ids::*;
pub(crate) use kinds::*;
pub(crate) use money::{Money, decimal, float, round_to};
pub(crate) use notice::{Notice, Subject};
