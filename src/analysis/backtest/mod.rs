//! Back-tests: would each past day's margin have covered what followed? Each day sees only what was known then.

pub(crate) mod accounts;
pub(crate) mod parameters;
pub(crate) mod positions;
pub(crate) mod procyclicality;
mod record;
mod standing;
pub(crate) mod tools;

pub(crate) use record::{
    Count, FEWEST_DAYS, Observation, Record, SIGNIFICANCE, Statistics, Summary, Verdict,
};
