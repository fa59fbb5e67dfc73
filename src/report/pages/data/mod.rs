//! The Data screen: what was read, what is doubtful, and the rows themselves.

mod files;
mod screen;

pub(crate) use files::{line, problems};
pub(crate) use screen::{all_notices, instruments, page};
