//! CCP Austria's risk based margin: each position's cost of liquidation, times the member's credit factor.
//!
//! The source is CCP Austria, Margin Calculation Methodology, version 3.2 of 1 December 2014. The risk factors are
//! those of [`super::pamp`].

mod margin;
mod method;
mod standing;

pub(crate) use margin::{CreditFactor, PositionMargin, RbmMargin};
pub(crate) use method::Rbm;
