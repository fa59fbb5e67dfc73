//! `margindesk report`

use super::{Failure, Outcome, args::Common, context::Context, note};
use crate::report::{
    pack::{Form, Pack},
    pages::View,
};

pub(super) fn command(common: Common, member: Option<&str>) -> Result<Outcome, Failure> {
    let path = common
        .output
        .clone()
        .ok_or_else(|| Failure::Usage("report needs --output FILE.html or FILE.xlsx".into()))?;
    Form::of(&path).map_err(Failure::Usage)?;
    let context = Context::open(common)?;
    let run = context.run()?;
    let member = member
        .map(|id| run.snapshot().find_member(id))
        .transpose()?;
    context
        .long("report", |job| {
            Pack::new(View::new(context.analyses, &run, job), member)
        })?
        .write(&path)?;
    note(&format!("Wrote {}", path.display()));
    let incomplete = |member| run.of_member(member).any(|own| own.requirement.is_none());
    Ok(Outcome::partial_if(
        member.map_or(run.is_partial(), incomplete),
    ))
}
