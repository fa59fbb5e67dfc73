//! The pages of the Correlation Haircut.

mod account;
mod calendar;
mod choice;
mod figures;
mod grid;
mod grid_row;
mod heat;
mod json;
mod large_position;
mod legs;
mod liquidity;
mod model;
mod previous;
mod range;
mod reference;
mod returns;
mod screen;
mod spreads;

pub(super) use calendar::calendar_spreads;
pub(super) use grid::grid;
pub(super) use grid_row::grid_row;
pub(super) use large_position::large_position;
pub(super) use liquidity::liquidity;
pub(super) use model::CohPages;
pub(super) use reference::{reference, scenario};
pub(super) use returns::returns;
pub(super) use screen::list;
pub(super) use spreads::spreads;
