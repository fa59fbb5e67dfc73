//! `margindesk buffers`

use super::{
    invocation::{Headline, Invocation, add_notices},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::Certainty,
    report::{json, page::Page, pages::power},
    snapshot::schema::{PowerPricesTable, SnapshotTable},
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    if case.market().zones().is_empty() {
        return Err(Failure::NoPowerPrices);
    }
    let run = invocation.run()?;
    let view = invocation.view(&run);
    let doubts = run.doubts_about_table(PowerPricesTable::SCHEMA);
    let mut notices = case.notices();
    add_notices(&mut notices, &doubts);
    invocation.emit(
        Headline::Of(Certainty::doubtful_if(!doubts.is_empty())),
        &notices,
        || json::buffers(case),
        || {
            Ok(vec![Page::of_table(
                "Price buffers",
                power::buffer_table(view),
            )])
        },
    )
}
