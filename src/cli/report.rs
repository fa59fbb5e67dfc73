//! `margindesk report`

use super::{
    args::{Common, DrillArgs},
    fund::read_drill,
    invocation::Invocation,
    outcome::{Failure, Outcome, Usage},
    streams::note,
};
use crate::domain::Day;
use crate::report::{
    pack::{Form, Pack},
    pages::View,
};

pub(super) fn command(
    common: Common,
    member: Option<&str>,
    decision: Option<usize>,
    effective: Option<Day>,
    drill: &DrillArgs,
) -> Result<Outcome, Failure> {
    let path = common.output.clone().ok_or(Usage::NoReportFile)?;
    let form = Form::of_path(&path).map_err(Usage::ReportForm)?;
    let invocation = Invocation::open(common)?;
    let run = invocation.run()?;
    let member = member
        .map(|id| run.snapshot().find_member(id))
        .transpose()?;
    let drill = read_drill(&invocation.case, drill)?;
    let pack = invocation.long("report", |job| {
        let view = View::new(invocation.analyses, &run, job);
        match decision {
            Some(number) => Pack::notice(view, number, member),
            None => Pack::new(view, member, effective, &drill, form),
        }
    })?;
    pack.save(&path)?;
    note(&format!("Wrote {}", path.display()));
    Ok(invocation.outcome(pack.certainty))
}
