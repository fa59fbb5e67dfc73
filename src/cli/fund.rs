//! `margindesk fund`

use super::{
    args::DrillArgs,
    invocation::{Headline, Invocation, add_doubts},
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::{
        drill::{Drill, Porting, Waterfall},
        fund::covered_accounts,
    },
    domain::MemberId,
    engine::Case,
    report::{json, page::Link},
    snapshot::UnknownId,
};

pub(super) fn command(invocation: &Invocation, arguments: &DrillArgs) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let drill = read_drill(case, arguments)?;
    let defences = invocation.long("fund", |job| invocation.analyses.defences(case, job))?;
    let reverse = invocation.long("reverse", |job| {
        invocation.analyses.reverse_stress(case, job)
    })?;
    let waterfall = Waterfall::new(&defences, &drill)?;
    let run = invocation.run()?;
    let mut notices = [case.notices(), defences.notices()].concat();
    let mut accounts = covered_accounts(run.market(), &case.params().fund);
    accounts.extend(
        waterfall
            .closed_accounts(&defences.exposure)
            .map(|account| account.id),
    );
    accounts.sort_unstable();
    accounts.dedup();
    add_doubts(&mut notices, &run, &accounts);
    let view = invocation.view(&run);
    invocation.emit(
        Headline::Of(defences.certainty(&run)),
        &notices,
        || json::fund(&run, &defences, &reverse, &waterfall),
        || {
            Ok(vec![
                view.build(&Link::Fund)?,
                view.build(&Link::Drill(waterfall.drill(&defences.exposure)))?,
            ])
        },
    )
}

pub(super) fn read_drill(case: &Case, arguments: &DrillArgs) -> Result<Drill, UnknownId> {
    let mut defaulters = Vec::new();
    for name in &arguments.default {
        defaulters.extend(members_named(case, name)?);
    }
    Ok(Drill {
        scenario: arguments.scenario.as_deref().map(Into::into),
        defaulters: Some(defaulters).filter(|members| !members.is_empty()),
        porting: if arguments.no_porting {
            Porting::Off
        } else {
            Porting::On
        },
    })
}

/// The member with this id, or else those of the group with this name.
fn members_named(case: &Case, name: &str) -> Result<Vec<MemberId>, UnknownId> {
    case.snapshot()
        .find_member(name)
        .map(|member| vec![member])
        .or_else(|unknown| {
            let group = case
                .market()
                .affiliates()
                .into_iter()
                .find(|group| &*group.name == name);
            group.map(|group| group.members).ok_or(unknown)
        })
}
