//! The PAMP screen: all risk factors, one instrument's, and the pooled view of a kind.

mod charts;
mod instrument;
mod list;
mod pooled;
mod sets;

pub(crate) use instrument::instrument;
pub(crate) use list::list;
pub(crate) use pooled::{pool, pooled};
pub(crate) use sets::variations;
