//! The Fund screen: size, contributions and cover, and the stress losses behind them.

pub(super) mod figures;
mod losses;
pub(crate) mod member;
pub(super) mod positions;
mod screen;
mod size;
pub(crate) mod stress;

pub(super) use figures::add_headline;
pub(crate) use figures::{cover_cell, cover_name, defences, has_covered_accounts, of};
pub(crate) use screen::page;
