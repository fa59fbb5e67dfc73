//! The pages of the margin for futures and options.

mod account;
mod credits;
mod json;
mod model;
mod positions;
mod product;
mod scan;
mod screen;

pub(crate) use credits::{CREDITS_TITLE, credits};
pub(super) use model::DerivativesPages;
pub(super) use product::product;
pub(super) use product::standing_cell;
pub(crate) use product::{has_published_range, range_levers};
pub(super) use scan::scan;
pub(super) use screen::page;
pub(crate) use screen::products;
