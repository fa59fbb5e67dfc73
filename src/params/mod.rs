//! Parameters: the one table of keys, the values that users give them, and the typed form that the models read.

mod error;
mod key;
mod legal;
mod list;
mod overrides;
mod rule;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod typed;
mod value;

pub(crate) use error::ParameterError;
pub(crate) use key::{Key, KeySubject};
pub(crate) use overrides::Overrides;
#[cfg(test)]
pub(crate) use table::specs;
pub(crate) use table::{Spec, ValueType};
pub(crate) use typed::*;
