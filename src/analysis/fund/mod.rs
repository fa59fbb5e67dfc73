//! CCP Austria's default fund, which covers the cash market: the `rbm` accounts and their members.
//!
//! The source is CCP Austria, Public Information on Default Fund Calculation, version 3.5 of 20 October 2017.
//! [`days`] stresses the past days, [`members`] finds each member's largest loss, and [`size`] sizes and splits the
//! fund. [`cover`], [`waterfall`] and [`reverse`] ask what the [`result`] withstands.

mod cover;
mod days;
mod inputs;
mod members;
mod notices;
mod result;
mod reverse;
mod size;
mod waterfall;

pub(crate) use cover::Cover;
pub(crate) use days::FundDay;
pub(crate) use inputs::{FundError, FundInputs, covered_accounts, covers};
pub(crate) use members::{FundMember, Loss};
pub(crate) use result::Fund;
pub(crate) use reverse::{LARGEST_MULTIPLE, ReverseStress};
pub(crate) use waterfall::Waterfall;
