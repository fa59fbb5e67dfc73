//! `margindesk pooled`

use super::{
    invocation::{Headline, Invocation, add_notices},
    outcome::{Failure, Outcome},
    pamp,
};
use crate::{
    domain::Certainty,
    report::{json, page::Link},
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let pools = invocation.long("pooled", |job| {
        invocation.analyses.pooled(&invocation.case, job)
    })?;
    let run = invocation.run()?;
    let doubts = pamp::doubts(&run, None);
    let mut notices = invocation.case.notices();
    add_notices(&mut notices, &doubts);
    invocation.emit(
        Headline::Of(Certainty::doubtful_if(!doubts.is_empty())),
        &notices,
        || json::pooled(&pools),
        || Ok(vec![invocation.view(&run).build(&Link::Pooled)?]),
    )
}
