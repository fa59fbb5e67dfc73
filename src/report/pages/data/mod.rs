//! The Data screen: what was read, what is doubtful, and the rows themselves.

mod doubt;
mod files;
mod screen;

pub(crate) use doubt::page as doubt;
pub(crate) use files::{line, problems};
pub(crate) use screen::{all_notices, instruments, page};
