//! A stress scenario as a shock for each instrument, and what it does to a position.
//!
//! The clearing houses do not publish their scenarios, so these rules are ours.

mod shocks;
mod table;
mod worst_move;

pub(crate) use shocks::{ShockDirection, Shocks};
pub(crate) use table::TableScenarios;
pub(crate) use worst_move::WorstMoves;
