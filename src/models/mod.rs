//! The margin methods, as pure functions of a market and parameters.
//!
//! A result keeps its intermediate terms, or works them out again with the functions that made it, so that an
//! explanation is the calculation itself. `Err(String)` is the reason why an account cannot be valued.

pub(crate) mod book;
pub(crate) mod calls;
pub(crate) mod coh;
pub(crate) mod collateral;
pub(crate) mod derivatives;
mod lazy;
pub(crate) mod options;
pub(crate) mod pamp;
pub(crate) mod power;
pub(crate) mod rbm;
pub(crate) mod stress;

pub(crate) use lazy::Lazy;
