//! `margindesk fund`

use super::{
    invocation::{Headline, Invocation, add_doubts},
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::fund::{Fund, FundError, Waterfall, covered_accounts},
    domain::MemberId,
    engine::Halt,
    report::{
        json,
        page::{Link, Page},
        pages::View,
    },
};

pub(super) fn command(
    invocation: &Invocation,
    scenario: Option<&str>,
    defaulters: &[String],
) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let mut chosen = Vec::new();
    for id in defaulters {
        chosen.push(case.snapshot().find_member(id)?);
    }
    let fund = invocation.long("fund", |job| invocation.analyses.fund(case, job))?;
    let reverse = invocation.long("reverse", |job| {
        invocation.analyses.reverse_stress(case, job)
    })?;
    if let Some(outsider) = chosen.iter().find(|id| fund.member(**id).is_none()) {
        return Err(FundError::Outsider(case.market().member_code(*outsider).clone()).into());
    }
    let scenario = match scenario {
        Some(name) => Some(fund.find_scenario(name)?),
        None => fund.worst_scenario(|scenario| defaulting(&fund, &chosen, scenario)),
    };
    let waterfall = scenario
        .map(|scenario| Waterfall::new(&fund, scenario, &defaulting(&fund, &chosen, scenario)));
    let run = invocation.run()?;
    let mut notices = [case.notices(), fund.notices.clone()].concat();
    add_doubts(&mut notices, &run, &covered_accounts(run.market()));
    invocation.emit(
        Headline::Of(fund.certainty(&run)),
        &notices,
        || json::fund(case.market(), &fund, &reverse, waterfall.as_ref()),
        || pages(invocation.view(&run), &fund, &chosen, scenario),
    )
}

/// The members that the user chose, or else the two that lose most in the scenario.
fn defaulting(fund: &Fund, chosen: &[MemberId], scenario: usize) -> Vec<MemberId> {
    if chosen.is_empty() {
        fund.two_largest(scenario)
    } else {
        chosen.to_vec()
    }
}

fn pages(
    view: View<'_>,
    fund: &Fund,
    chosen: &[MemberId],
    scenario: Option<usize>,
) -> Result<Vec<Page>, Halt> {
    let mut pages = vec![view.build(&Link::Fund)?];
    if let Some(scenario) = scenario {
        let defaulters = defaulting(fund, chosen, scenario);
        let waterfall = Link::Waterfall(fund.scenarios[scenario].clone(), defaulters);
        pages.push(view.build(&waterfall)?);
    }
    Ok(pages)
}
