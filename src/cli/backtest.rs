//! `margindesk backtest`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::backtest::parameters::Family,
    domain::Word,
    engine::Halt,
    report::{
        json,
        page::Page,
        pages::{View, validation},
    },
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let mut families = Vec::new();
    for &family in Family::ALL {
        families.push(invocation.long(family.word(), |job| {
            invocation.analyses.parts(case, family, job)
        })?);
    }
    let models = invocation.long("accounts", |job| {
        invocation.analyses.all_accounts(case, job)
    })?;
    let as_given = json::Backtests { models, families };
    let if_mended = invocation.long("if mended", |job| {
        let families = Family::ALL
            .iter()
            .map(|family| invocation.analyses.parts_if_mended(case, *family, job));
        Ok(json::Backtests {
            families: families.collect::<Result<_, _>>()?,
            models: invocation.analyses.all_accounts_if_mended(case, job)?,
        })
    })?;
    let run = invocation.run()?;
    let notices = [run.notices(), &validation::notices(case)].concat();
    invocation.emit(
        Headline::Of(run.certainty()),
        &notices,
        || json::backtest(&run, &as_given, &if_mended),
        || pages(invocation.view(&run)),
    )
}

/// A page for the accounts, and one for each family that has anything to test.
fn pages(view: View<'_>) -> Result<Vec<Page>, Halt> {
    let mut pages = Vec::new();
    if !view.run.accounts.is_empty() {
        let mut page = Page::of_table("Back-tests of accounts", validation::accounts(view, None)?);
        let house = validation::mended::BothWays::of_house(view)?;
        page.add_tile("peak to trough", "Peak to trough", house.peak_to_trough());
        page.lead = validation::mended::house_sentence(view)?;
        pages.push(page);
    }
    for &family in Family::ALL {
        if !view
            .analyses
            .parts(&view.run.case, family, view.job)?
            .0
            .is_empty()
        {
            pages.push(validation::parts(view, family)?);
        }
    }
    Ok(pages.into_iter().map(|page| view.marked(page)).collect())
}
