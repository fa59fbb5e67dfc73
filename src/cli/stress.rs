//! `margindesk stress`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::fund};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let run = invocation.run()?;
    let stress = invocation.long("stress", |job| {
        invocation.analyses.stress(&invocation.case, job)
    })?;
    let view = invocation.view(&run);
    let notices = [run.notices(), &stress.notices].concat();
    invocation.emit(
        Headline::Of(
            run.certainty_of(stress.accounts())
                .of_result(stress.is_partial()),
        ),
        &notices,
        || json::stress(&run, &stress),
        || Ok(vec![view.marked(fund::stress::all(view, None)?)]),
    )
}
