//! `margindesk run`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::accounts};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let run = invocation.run()?;
    invocation.emit(
        run.notices(),
        || json::run(&run),
        || Ok(vec![accounts::all(invocation.view(&run))]),
    )?;
    Ok(Outcome::partial_if(run.is_partial()))
}
