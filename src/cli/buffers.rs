//! `margindesk buffers`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::report::{json, page::Page, pages::power};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    if case.market().zones().is_empty() {
        return Err(Failure::NoPowerPrices);
    }
    let run = invocation.run()?;
    let view = invocation.view(&run);
    invocation.emit(
        &case.notices(),
        || json::buffers(case),
        || {
            Ok(vec![Page::of_table(
                "Price buffers",
                power::buffer_table(view),
            )])
        },
    )?;
    Ok(Outcome::Done)
}
