//! Parameters: the one table of keys, the values that users give them, and the typed form that the models read.

mod decision;
mod error;
mod key;
mod legal;
mod legal_check;
mod list;
mod overrides;
mod register;
mod rule;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod timeline;
mod typed;
mod value;

pub(crate) use decision::Decision;
pub(crate) use error::ParameterError;
pub(crate) use key::{Key, KeyPrefix, KeySubject};
pub(crate) use legal::{LegalRule, REGULATION};
pub(crate) use legal_check::{LegalCheck, LegalFinding, TEN_YEARS};
pub(crate) use overrides::Overrides;
pub(crate) use register::{Entry, Event, EventKind, Register};
pub(crate) use table::{Spec, ValueType, specs};
pub(crate) use timeline::Timeline;
pub(crate) use typed::*;
