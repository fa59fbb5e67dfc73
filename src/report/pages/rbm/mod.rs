//! The pages of the risk based margin.

mod account;
mod json;
mod model;
mod position;

pub(super) use model::RbmPages;
