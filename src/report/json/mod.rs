//! Results as JSON. Each object is a struct, whose fields are its keys. A released key is never renamed or dropped.
//!
//! A model's own part of `run` and `explain` is in its folder under `pages`.

mod accounts;
mod backtest;
mod buffers;
mod challenger;
mod data;
mod diff;
mod document;
mod drill;
mod fund;
mod history;
mod import;
mod pamp;
mod pooled;
mod products;
mod reconcile;
mod register;
mod sensitivity;
mod stress;
mod sweep;

pub(crate) use accounts::{explain, run};
pub(crate) use backtest::{Backtests, backtest};
pub(crate) use buffers::buffers;
pub(crate) use challenger::challenger;
pub(crate) use data::{check, problems};
pub(crate) use diff::diff;
pub(crate) use document::Document;
pub(crate) use fund::fund;
pub(crate) use history::history;
pub(crate) use import::import;
pub(crate) use pamp::pamp;
pub(crate) use pooled::pooled;
pub(crate) use products::products;
pub(crate) use reconcile::reconcile;
pub(crate) use register::{adoption, parameters, proposal};
pub(crate) use sensitivity::sensitivity;
pub(crate) use stress::stress;
pub(crate) use sweep::{remedies, sweep};
