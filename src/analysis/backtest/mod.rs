//! Back-tests: would each past day's margin have covered what followed? Each day sees only what was known then.

pub(crate) mod accounts;
mod haircuts;
pub(crate) mod mended;
pub(crate) mod parameters;
pub(crate) mod positions;
pub(crate) mod procyclicality;
mod record;
mod standing;
pub(crate) mod tools;
mod verdict;
mod yardstick;

pub(crate) use record::{Count, Observation, PriceSide, Record, exceeds};
pub(crate) use verdict::{FEWEST_DAYS, Statistics, Summary, Verdict};
pub(crate) use yardstick::{Yardstick, house_tests};
