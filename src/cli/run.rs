//! `margindesk run`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::report::{json, page::Link};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let run = invocation.run()?;
    invocation.emit(
        Headline::Of(run.certainty()),
        run.notices(),
        || json::run(&run),
        || Ok(vec![invocation.view(&run).build(&Link::Accounts)?]),
    )
}
