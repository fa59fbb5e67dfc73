//! `margindesk reconcile`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::report::{json, page::Link};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let run = invocation.run()?;
    let found = invocation.long("reconcile", |job| {
        invocation.analyses.reconciliation(&run.case, job)
    })?;
    let mut notices = found.notices(run.snapshot());
    notices.extend(run.case.notices());
    invocation.emit(
        Headline::Of(run.certainty_of(found.accounts.iter().filter_map(|gap| gap.account))),
        &notices,
        || json::reconcile(&run, &found),
        || Ok(vec![invocation.view(&run).build(&Link::Reconcile)?]),
    )
}
