//! The margin methods, as pure functions of what a run knows and of parameters.
//!
//! Each model is a folder, whose `method.rs` implements [`method::Method`]; [`list`] names them all. The other modules are
//! what several models use.
//!
//! A result keeps its intermediate terms, or works them out again with the functions that made it, so that an
//! explanation is the calculation itself.

pub(crate) mod book;
pub(crate) mod calls;
pub(crate) mod closing;
pub(crate) mod collateral;
pub(crate) mod options;
pub(crate) mod pamp;
pub(crate) mod stress;
pub(crate) mod unpaid;
pub(crate) mod volume;

pub(crate) mod method;

pub(crate) mod coh;
pub(crate) mod derivatives;
pub(crate) mod es;
pub(crate) mod power;
pub(crate) mod quotes;
pub(crate) mod rbm;
pub(crate) mod replay;

mod list;
#[cfg(test)]
mod tests;

pub(crate) use list::{AnyMethod, Margin};
pub(crate) use method::{Context, ModelMargin};
