//! The pages of the margin for futures and options.

mod account;
mod json;
mod model;
mod positions;
mod product;
mod scan;
mod screen;

pub(super) use model::DerivativesPages;
pub(super) use product::product;
pub(super) use product::standing_cell;
pub(super) use scan::scan;
pub(super) use screen::page;
pub(crate) use screen::products;
