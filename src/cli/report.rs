//! `margindesk report`

use super::{Failure, Outcome, args::Common, context::Context, note};
use crate::report::pack::{Form, Pack};

pub(super) fn command(common: Common, member: Option<&str>) -> Result<Outcome, Failure> {
    let path =
        common.output.clone().ok_or_else(|| Failure::Usage("report needs --output FILE.html or FILE.xlsx".into()))?;
    Form::of(&path).map_err(Failure::Usage)?;
    let context = Context::open(common)?;
    let run = context.run()?;
    let pack =
        context.long("report", |job| Pack::new(crate::report::pages::View::new(context.desk, &run, job), member))?;
    pack.write(&path)?;
    note(&format!("Wrote {}", path.display()));
    let snapshot = run.snapshot();
    let mut shown =
        run.accounts.iter().filter(|own| member.is_none_or(|id| &*snapshot[snapshot[own.id].member].id == id));
    Ok(Outcome::partial_if(shown.any(|own| own.requirement.is_none())))
}
