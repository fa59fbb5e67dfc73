//! Margins of a clearing house, by five methods that clearing houses have described.
//!
//! ```
//! let mut desk = margindesk::Desk::sample()?;
//! let before = desk.run()?.total_requirement();
//! desk.set("pamp.equity.confidence", "99.5%")?;
//! assert!(desk.run()?.total_requirement() > before);
//! # Ok::<(), margindesk::Error>(())
//! ```

// docs/architecture.md says what each module is for, and which may import which.
// The modules that calculate may not use the methods listed in clippy.toml, which hide a NaN.

#[warn(clippy::disallowed_methods)]
mod analysis;
mod api;
mod cli;
mod disk;
#[cfg(test)]
mod docs;
mod domain;
#[warn(clippy::disallowed_methods)]
mod doubts;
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
