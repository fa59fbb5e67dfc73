//! `margindesk diff`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Certainty, Day},
    report::{json, page::Link},
};

/// The what-if against its baseline, or the run against that of the day `from`.
pub(super) fn command(invocation: &Invocation, from: Option<Day>) -> Result<Outcome, Failure> {
    let split = invocation.long("attribution", |job| match from {
        Some(from) => invocation.analyses.day_on_day(&invocation.case, from, job),
        None => invocation.analyses.attribution(&invocation.case, job),
    })?;
    let run = invocation.run()?;
    let view = invocation.view(&run);
    let certainties = invocation
        .analyses
        .certainties_of_change(&run, from, &invocation.job)?;
    let of_data = certainties.iter().copied().max().unwrap_or(Certainty::Firm);
    let page = from.map_or(Link::WhatIf, Link::DayOnDay);
    invocation.emit(
        Headline::Of(of_data.of_result(split.is_partial())),
        run.notices(),
        || json::diff(run.market(), &split, &certainties),
        || Ok(vec![view.build(&page)?]),
    )
}
