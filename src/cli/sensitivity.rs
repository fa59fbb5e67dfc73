//! `margindesk sensitivity`

use super::{
    args::Common,
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
    sweep,
};
use crate::{
    params::KeyPrefix,
    report::{json, page::Link},
};

pub(super) fn command(common: Common, only: &[String]) -> Result<Outcome, Failure> {
    let only = only
        .iter()
        .map(|words| KeyPrefix::parse(words))
        .collect::<Result<Vec<_>, _>>()?;
    let invocation = Invocation::open(common)?;
    let sensitivity = invocation.long("sensitivity", |job| {
        invocation
            .analyses
            .sensitivity(&invocation.case, &only, job)
    })?;
    let run = invocation.run()?;
    invocation.emit(
        Headline::Of(run.certainty()),
        &sweep::notices(&run),
        || json::sensitivity(&run, &sensitivity),
        || {
            Ok(vec![
                invocation
                    .view(&run)
                    .build(&Link::Sensitivity(only.clone()))?,
            ])
        },
    )
}
