//! Expected shortfall by filtered historical simulation. The model is our own; docs/expected-shortfall.md defines it.
//!
//! An instrument's [`returns`], which it borrows from the market before its first close, are scaled by their
//! [`volatility`] and make up two sets of [`scenarios`]. An account's [`exposures`] have [`losses`] in each, whose
//! tails give its [`margin`]. The [`shares`] split that among its positions.

mod exposures;
mod losses;
mod margin;
mod method;
mod returns;
mod scenarios;
mod shares;
mod volatility;

pub(crate) use exposures::FlatReason;
pub(crate) use margin::{Decider, EsMargin};
pub(crate) use method::Es;
pub(crate) use scenarios::ScenarioSet;
pub(crate) use shares::PositionShare;
