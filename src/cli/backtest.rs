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
    let run = invocation.run()?;
    let notices = [run.notices(), &validation::notices(case)].concat();
    invocation.emit(
        Headline::Of(run.certainty()),
        &notices,
        || json::backtest(&run, &models, &families),
        || pages(invocation.view(&run)),
    )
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
    Ok(pages.into_iter().map(|page| view.marked(page)).collect())
}
