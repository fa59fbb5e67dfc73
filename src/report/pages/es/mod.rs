//! The pages of expected shortfall: an account, its sets of scenarios, and one scenario.

mod account;
mod json;
mod model;
mod scenario;
mod set;

pub(super) use model::EsPages;
pub(super) use scenario::page as scenario;
pub(super) use set::page as set;
