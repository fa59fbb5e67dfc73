//! `margindesk diff`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::{
    domain::Day,
    report::{json, pages::validation::what_if},
};

/// The what-if against its baseline, or the run against that of the day `from`.
pub(super) fn command(invocation: &Invocation, from: Option<Day>) -> Result<Outcome, Failure> {
    let split = invocation.long("attribution", |job| match from {
        Some(from) => invocation.analyses.day_on_day(&invocation.case, from, job),
        None => invocation.analyses.attribution(&invocation.case, job),
    })?;
    let run = invocation.run()?;
    let view = invocation.view(&run);
    invocation.emit(
        run.notices(),
        || json::diff(run.market(), &split),
        || match from {
            Some(from) => Ok(vec![what_if::day_on_day(view, from)?]),
            None => Ok(vec![what_if::page(view)?]),
        },
    )?;
    Ok(Outcome::partial_if(split.is_partial()))
}
