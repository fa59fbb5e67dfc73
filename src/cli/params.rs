//! `margindesk params`

use super::{Context, Failure, Outcome};
use crate::report::{json, pages::parameters};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let case = &context.case;
    context.emit(
        &case.overrides.legal_warnings(),
        || json::parameters(case),
        || Ok(vec![parameters::page(case)]),
    )?;
    Ok(Outcome::Done)
}
