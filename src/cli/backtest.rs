//! `margindesk backtest`

use super::{Context, Failure, Outcome};
use crate::{
    analysis::backtest::parameters::Family,
    domain::Word,
    engine::Halt,
    report::{json, page::Page, pages::lab},
};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let (analyses, case) = (context.analyses, &context.case);
    let parts = Family::ALL
        .iter()
        .map(|family| context.long(family.word(), |job| analyses.parts(case, *family, job)))
        .collect::<Result<Vec<_>, Halt>>()?;
    let accounts = context.long("accounts", |job| analyses.all_accounts(case, job))?;
    let run = context.run()?;
    let pages = || {
        let view = context.view(&run);
        let by_account = (!run.accounts.is_empty()).then(|| {
            Ok(Page::of_table(
                "Back-tests of accounts",
                lab::accounts(view, None)?,
            ))
        });
        by_account
            .into_iter()
            .chain(
                Family::ALL
                    .iter()
                    .zip(&parts)
                    .filter(|(_, parts)| !parts.0.is_empty())
                    .map(|(family, _)| lab::parts(view, *family)),
            )
            .collect()
    };
    context.emit(
        &[run.notices(), &lab::notices(case)].concat(),
        || json::backtest(case.snapshot(), &accounts, &parts),
        pages,
    )?;
    Ok(Outcome::partial_if(run.is_partial()))
}
