//! A default at the run's own prices: what it costs, what the house really holds, and who pays.
//!
//! [`exposure`] closes each account in each scenario, and [`margin`] sets a member's collateral against that.
//! [`defences`] joins it with the fund, for the checks of [`cover`], the [`waterfall`] and [`reverse`] stress.
//! [`cash`] is what the house has to pay before it can sell anything.

mod cash;
mod cover;
mod defences;
mod exposure;
mod margin;
mod reverse;
mod waterfall;

pub(crate) use cash::{Liquidity, Payments};
pub(crate) use cover::{Check, Cover};
pub(crate) use defences::{Assumption, Defences};
pub(crate) use exposure::{
    AccountExposure, Exposure, ExposureInputs, FundSide, Porting, pledge_in_scenario,
};
pub(crate) use reverse::{LARGEST_MULTIPLE, ReverseStress};
pub(crate) use waterfall::{Drill, Party, Waterfall};
