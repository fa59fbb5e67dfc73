//! The pages of the electricity market.

mod account;
mod buffers;
mod calendar;
mod json;
mod limits;
mod model;
mod screen;
mod trades;

pub(super) use buffers::buffer;
pub(crate) use buffers::buffer_table;
pub(super) use limits::limit;
pub(super) use model::PowerPages;
pub(super) use screen::page;
pub(super) use trades::trades;
