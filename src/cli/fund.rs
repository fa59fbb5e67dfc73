//! `margindesk fund`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::fund::{Fund, FundError, Waterfall},
    domain::MemberId,
    engine::Halt,
    report::{json, page::Page, pages::fund},
};

pub(super) fn command(
    context: &Context,
    scenario: Option<&str>,
    defaulters: &[String],
) -> Result<Outcome, Failure> {
    let case = &context.case;
    let mut chosen = Vec::new();
    for id in defaulters {
        chosen.push(case.snapshot().find_member(id)?);
    }
    let fund = context.long("fund", |job| context.analyses.fund(case, job))?;
    let reverse = context.long("reverse", |job| context.analyses.reverse_stress(case, job))?;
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
    context.emit(
        &notices,
        || json::fund(case.market(), &fund, &reverse, waterfall.as_ref()),
        || pages(context, &fund, &chosen, scenario),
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
    context: &Context,
    fund: &Fund,
    chosen: &[MemberId],
    scenario: Option<usize>,
) -> Result<Vec<Page>, Halt> {
    let run = context.analyses.engine.run(&context.case, &context.job)?;
    let view = context.view(&run);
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
