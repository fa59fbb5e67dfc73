//! PAMP: an instrument's risk factor from its sorted price variations.
//!
//! The source is CCP Austria, Margin Calculation Methodology, version 3.2 of 1 December 2014, section 2.2.1.
//! [`set`] has its steps 1 to 5, for one set of parameters, and [`factor`] the steps 6 and 7. [`day`] holds the risk
//! factors of all instruments.

mod day;
mod factor;
mod set;
#[cfg(test)]
mod tests;

pub(crate) use day::{Paths, RiskFactors, RolledFactors, Variation, lookback_start};
pub(crate) use factor::{FactorSource, RiskFactor};
pub(crate) use set::SetFigures;
