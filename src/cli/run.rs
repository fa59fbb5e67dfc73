//! `margindesk run`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::report::{json, pages::accounts};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let run = context.run()?;
    context.emit(
        run.notices(),
        || json::run(&run),
        || Ok(vec![accounts::all(context.view(&run))]),
    )?;
    Ok(Outcome::partial_if(run.is_partial()))
}
