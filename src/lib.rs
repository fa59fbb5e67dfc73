//! Margins of a clearing house, by five published methods.
//!
//! ```
//! let mut desk = margindesk::Desk::sample()?;
//! let before = desk.run()?.total_requirement();
//! desk.set("pamp.equity.confidence", "99.5%")?;
//! assert!(desk.run()?.total_requirement() > before);
//! # Ok::<(), margindesk::Error>(())
//! ```

// Data flows one way: each module knows only those above it in this list.
//
//   domain     ids, money, dates, calendars
//   math       order statistics, eigenpairs, bond and option pricing
//   params     the one table of parameters
//   snapshot   files → checked frames → dense price history
//   work       caches, progress and cancellation
//   market     a snapshot as one run sees it, without anything dated later
//   models     the margin methods, as pure functions
//   engine     a run, and what-ifs
//   analysis   stress tests, the fund, back-tests, sweeps, attribution
//   sample     the made-up clearing house and its generator
//   report     results → pages → text, CSV, JSON, workbooks, HTML
//   tui        the workstation
//   cli, api   the commands, and the library's public face
//
// The modules that calculate may not use the methods listed in clippy.toml, which hide a NaN.

#[warn(clippy::disallowed_methods)]
mod analysis;
mod api;
mod cli;
#[cfg(test)]
mod docs;
mod domain;
#[warn(clippy::disallowed_methods)]
mod engine;
mod fault;
#[warn(clippy::disallowed_methods)]
mod market;
#[warn(clippy::disallowed_methods)]
mod math;
#[warn(clippy::disallowed_methods)]
mod models;
mod params;
mod report;
mod sample;
mod snapshot;
mod tui;
mod work;

pub use api::{AccountMargin, Desk, Error, Margins};
pub use cli::main;
