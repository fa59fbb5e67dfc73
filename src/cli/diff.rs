//! `margindesk diff`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::{
    domain::Day,
    report::{json, pages::validation::what_if},
};

/// The what-if against its baseline, or the run against that of the day `from`.
pub(super) fn command(context: &Context, from: Option<Day>) -> Result<Outcome, Failure> {
    let split = context.long("attribution", |job| match from {
        Some(from) => context.analyses.day_on_day(&context.case, from, job),
        None => context.analyses.attribution(&context.case, job),
    })?;
    let run = context.run()?;
    let view = context.view(&run);
    context.emit(
        run.notices(),
        || json::diff(run.market(), &split),
        || match from {
            Some(from) => Ok(vec![what_if::day_on_day(view, from)?]),
            None => Ok(vec![what_if::page(view)?]),
        },
    )?;
    Ok(Outcome::partial_if(split.is_partial()))
}
