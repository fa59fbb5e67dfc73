//! The Fund screen: size, contributions and cover, and the stress losses behind them.

mod figures;
mod losses;
pub(crate) mod member;
pub(super) mod positions;
mod screen;
mod size;
pub(crate) mod stress;
pub(crate) mod waterfall;

pub(super) use figures::add_headline;
pub(crate) use figures::{cover_cell, has_covered_accounts, of};
pub(crate) use screen::page;
