//! `margindesk diff`

use super::{Context, Failure, Outcome};
use crate::{
    domain::Day,
    report::{json, pages::lab::what_if},
};

pub(super) fn command(context: &Context, from: Option<Day>) -> Result<Outcome, Failure> {
    let (analyses, case) = (context.analyses, &context.case);
    let split = context.long("attribution", |job| {
        from.map_or_else(
            || analyses.attribution(case, job),
            |from| analyses.day_on_day(case, from, job),
        )
    })?;
    let run = context.run()?;
    let view = context.view(&run);
    let page = || {
        Ok(vec![from.map_or_else(
            || what_if::page(view),
            |from| what_if::day_on_day(view, from),
        )?])
    };
    context.emit(run.notices(), || json::diff(run.snapshot(), &split), page)?;
    Ok(Outcome::partial_if(split.is_partial()))
}
