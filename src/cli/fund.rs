//! `margindesk fund`

use super::{Context, Failure, Outcome};
use crate::{
    analysis::fund::waterfall::Waterfall,
    domain::MemberId,
    report::{json, pages::fund},
};

/// The waterfall is by default the scenario with today's largest loss, and its two largest members.
pub(super) fn command(
    context: &Context,
    scenario: Option<&str>,
    defaulters: &[String],
) -> Result<Outcome, Failure> {
    let (analyses, case, snapshot) = (context.analyses, &context.case, context.case.snapshot());
    let chosen: Vec<MemberId> = defaulters
        .iter()
        .map(|id| snapshot.find_member(id))
        .collect::<Result<_, _>>()?;
    let fund = context.long("fund", |job| analyses.fund(case, job))?;
    let reverse = context.long("reverse", |job| analyses.reverse_stress(case, job))?;
    if let Some(outsider) = chosen.iter().find(|id| fund.member(**id).is_none()) {
        return Err(format!(
            "{} has no rbm account, and so no part in the fund",
            snapshot[*outsider].id
        )
        .into());
    }
    let who = |scenario: usize| {
        if chosen.is_empty() {
            fund.two_largest(scenario)
        } else {
            chosen.clone()
        }
    };
    let scenario = scenario
        .map(|name| fund.find_scenario(name))
        .transpose()?
        .or_else(|| fund.worst_scenario(who));
    let waterfall = scenario.map(|at| Waterfall::new(&fund, at, &who(at)));
    let pages = || {
        let run = context.analyses.engine.run(case, &context.job)?;
        let fall = scenario
            .map(|at| fund::waterfall::page(context.view(&run), &fund.scenarios[at], &who(at)));
        std::iter::once(fund::page(context.view(&run)))
            .chain(fall)
            .collect()
    };
    let notices = [case.notices(), fund.notices.clone()].concat();
    context.emit(
        &notices,
        || json::fund(snapshot, &fund, &reverse, scenario.zip(waterfall.as_ref())),
        pages,
    )?;
    Ok(Outcome::partial_if(fund.partial))
}
