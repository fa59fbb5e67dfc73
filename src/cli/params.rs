//! `margindesk params`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::parameters};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let case = &context.case;
    let warnings = case.overrides.legal_warnings();
    context.emit(
        &warnings,
        || json::parameters(case),
        || Ok(vec![parameters::page(case)]),
    )?;
    Ok(Outcome::Done)
}
