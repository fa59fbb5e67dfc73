//! `margindesk params`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::parameters};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let warnings = case.overrides.legal_warnings();
    invocation.emit(
        Headline::NoFigures,
        &warnings,
        || json::parameters(case),
        || Ok(vec![parameters::page(case)]),
    )
}
