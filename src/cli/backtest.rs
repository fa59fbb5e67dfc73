//! `margindesk backtest`

use super::{
    context::Context,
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

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let case = &context.case;
    let mut families = Vec::new();
    for &family in Family::ALL {
        families.push(context.long(family.word(), |job| {
            context.analyses.parts(case, family, job)
        })?);
    }
    let models = context.long("accounts", |job| context.analyses.all_accounts(case, job))?;
    let run = context.run()?;
    let notices = [run.notices(), &validation::notices(case)].concat();
    context.emit(
        &notices,
        || json::backtest(case.market(), &models, &families),
        || pages(context.view(&run)),
    )?;
    Ok(Outcome::partial_if(run.is_partial()))
}

/// A page for the accounts, and one for each family that has anything to test.
fn pages(view: View<'_>) -> Result<Vec<Page>, Halt> {
    let mut pages = Vec::new();
    if !view.run.accounts.is_empty() {
        pages.push(Page::of_table(
            "Back-tests of accounts",
            validation::accounts(view, None)?,
        ));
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
    Ok(pages)
}
