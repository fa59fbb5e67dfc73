//! Results as people and programs read them.
//!
//! [`pages`] turns results into the one [`page`] model, which the workstation draws and the writers here save.

mod amount;
pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod output;
pub(crate) mod pack;
pub(crate) mod page;
pub(crate) mod pages;
pub(crate) mod text;
