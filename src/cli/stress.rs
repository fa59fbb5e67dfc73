//! `margindesk stress`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::fund};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let run = invocation.run()?;
    let stress = invocation.long("stress", |job| {
        invocation.analyses.stress(&invocation.case, job)
    })?;
    let notices = [run.notices(), &stress.notices].concat();
    invocation.emit(
        &notices,
        || json::stress(run.market(), &stress),
        || Ok(vec![fund::stress::all(invocation.view(&run), None)?]),
    )?;
    Ok(Outcome::partial_if(stress.is_partial()))
}
