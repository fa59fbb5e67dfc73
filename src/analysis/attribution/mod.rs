//! Splitting a change of requirements over its causes, to the cent and whatever their order.

mod day_on_day;
mod edits;
mod reach;
mod split;

pub(crate) use day_on_day::DayOnDay;
pub(crate) use edits::ByEdit;
pub(crate) use split::{Attribution, Cause, CauseShare, DayCause};
