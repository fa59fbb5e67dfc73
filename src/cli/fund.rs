//! `margindesk fund`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::fund::{Fund, FundError, Waterfall},
    domain::MemberId,
    engine::Halt,
    report::{json, page::Page, pages::fund},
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
    let notices = [case.notices(), fund.notices.clone()].concat();
    invocation.emit(
        &notices,
        || json::fund(case.market(), &fund, &reverse, waterfall.as_ref()),
        || pages(invocation, &fund, &chosen, scenario),
    )?;
    Ok(Outcome::partial_if(fund.partial))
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
    invocation: &Invocation,
    fund: &Fund,
    chosen: &[MemberId],
    scenario: Option<usize>,
) -> Result<Vec<Page>, Halt> {
    let run = invocation
        .analyses
        .engine
        .run(&invocation.case, &invocation.job)?;
    let view = invocation.view(&run);
    let mut pages = vec![fund::page(view)?];
    if let Some(scenario) = scenario {
        let defaulters = defaulting(fund, chosen, scenario);
        pages.push(fund::waterfall::page(
            view,
            &fund.scenarios[scenario],
            &defaulters,
        )?);
    }
    Ok(pages)
}
