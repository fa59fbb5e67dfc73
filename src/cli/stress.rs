//! `margindesk stress`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::fund};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let run = context.run()?;
    let stress = context.long("stress", |job| context.analyses.stress(&context.case, job))?;
    let notices = [run.notices(), &stress.notices].concat();
    context.emit(
        &notices,
        || json::stress(run.market(), &stress),
        || Ok(vec![fund::stress::all(context.view(&run), None)?]),
    )?;
    Ok(Outcome::partial_if(stress.is_partial()))
}
