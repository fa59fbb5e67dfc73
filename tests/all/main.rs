//! The program as users meet it. One binary, since each would link polars anew.

#![allow(clippy::unwrap_used, reason = "a helper that fails is a failed test")]

mod accidents;
mod actions;
mod bad_input;
mod cash;
mod certainty;
mod coh;
mod commands;
mod confirm;
mod decisions;
mod derivatives;
mod doubts;
mod drill;
mod evidence;
mod files;
mod fund;
mod import;
mod layers;
mod legal;
mod migration;
mod pinned;
mod power;
#[cfg(unix)]
mod pty;
mod reconcile;
mod remedies;
mod reports;
mod settings;
mod shortfall;
mod store;
mod support;
#[cfg(unix)]
mod terminal;
mod validation;
mod worked_examples;
#[cfg(unix)]
mod writing;
