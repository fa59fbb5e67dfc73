//! Questions that take more than one run to answer.
//!
//! Each answer that is worth keeping is an [`crate::engine::Analysis`], cached under the inputs that it is given.

pub(crate) mod attribution;
pub(crate) mod backtest;
pub(crate) mod challenge;
pub(crate) mod concentration;
pub(crate) mod doubt_list;
pub(crate) mod doubts;
pub(crate) mod drill;
pub(crate) mod effect;
pub(crate) mod fund;
pub(crate) mod history;
pub(crate) mod monitoring;
pub(crate) mod pooled;
pub(crate) mod proposals;
mod questions;
pub(crate) mod reconcile;
pub(crate) mod remedy;
pub(crate) mod sensitivity;
pub(crate) mod simulator;
pub(crate) mod stress;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use questions::Analyses;
