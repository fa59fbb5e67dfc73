//! Results → pages, one file or folder a screen. Every figure links to the page that explains it.
//!
//! Each group of modules below knows only the groups above it.

// What every page is made from.
mod absent;
mod common;
mod view;

// What a model has to show, each model's own pages, and their list.
mod model_pages;

pub(crate) mod coh;
pub(crate) mod derivatives;
pub(crate) mod power;
mod rbm;

pub(crate) mod models;

// The screens that are about all models.
pub(crate) mod account;
pub(crate) mod accounts;
pub(crate) mod certainty;
pub(crate) mod data;
mod drill;
mod es;
pub(crate) mod fund;
pub(crate) mod import;
mod overview;
pub(crate) mod pamp;
pub(crate) mod parameters;
mod position;
mod prices;
pub(crate) mod validation;

// From a link to its page.
mod reconcile;
pub(crate) mod register;
mod route;

pub(crate) use view::View;
