//! A run: every account's margin, collateral and call, under a what-if.
//!
//! | Module | Job |
//! |---|---|
//! | [`halt`] | why work ends without a result |
//! | [`what_if`], [`edits`] | a what-if as it is stored, and as it applies to a snapshot |
//! | [`inputs`], [`case`] | everything that a run depends on |
//! | [`adoption`] | a what-if as a decision |
//! | [`results`] | each account's figures |
//! | [`notices`], [`run`] | those figures with what there is to say about them |
//! | [`certainty`] | how far a figure of a run can be trusted, by what it rests on |
//! | [`service`] | the [`Engine`], which keeps the latest of all these |

mod adoption;
mod case;
mod certainty;
mod edits;
mod halt;
mod inputs;
mod legal;
mod notices;
mod results;
mod run;
mod service;
#[cfg(test)]
pub(crate) mod tests;
mod what_if;
mod what_if_file;

pub(crate) use adoption::NotAdopted;
pub(crate) use case::Case;
pub(crate) use certainty::{Certainties, DoubtAtStake};
pub(crate) use edits::EditError;
pub(crate) use halt::{Halt, Reason};
pub(crate) use inputs::RunInputs;
pub(crate) use legal::{cap_checks, range_checks};
pub(crate) use results::{AccountResult, Results};
pub(crate) use run::Run;
pub(crate) use service::{Analysis, Engine};
pub(crate) use what_if::{Change, EVERYTHING, Edit, SearchNote, WhatIf};
