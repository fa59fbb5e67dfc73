//! CCP Austria's default fund, which covers the accounts of the models in `fund.models`.
//!
//! The source is CCP Austria, Public Information on Default Fund Calculation, version 3.5 of 20 October 2017.
//! [`days`] stresses the past days, [`members`] finds each member's largest loss, and [`size`] sizes and splits the
//! fund. [`held`] is what has been paid into it. What that withstands is for [`super::drill`] to say.

mod days;
mod held;
mod inputs;
mod members;
mod notices;
mod result;
mod size;

pub(crate) use days::FundDay;
pub(crate) use inputs::{FundError, FundInputs, covered_accounts};
pub(crate) use members::{FundMember, Loss};
pub(crate) use result::Fund;
