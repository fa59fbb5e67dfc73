//! The Validation screen: back-tests at a glance, and the pages that it leads to.

mod attribution;
pub(crate) mod backtest;
mod basis;
pub(crate) mod breach;
pub(crate) mod challenger;
pub(crate) mod comparison;
pub(crate) mod concentration;
pub(crate) mod failing;
pub(crate) mod history;
pub(crate) mod legal;
pub(crate) mod levers;
mod lists;
pub(crate) mod mended;
mod record;
pub(crate) mod remedy;
mod screen;
pub(crate) mod sensitivity;
pub(crate) mod simulator;
mod summary;
pub(crate) mod sweep;
mod tools;
pub(crate) mod what_if;

pub(crate) use basis::{basis, notices, path_title};
pub(crate) use lists::{accounts, parts, tested};
pub(crate) use screen::page;
pub(crate) use summary::{aim, coverage};
