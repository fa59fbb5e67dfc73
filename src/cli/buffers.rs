//! `margindesk buffers`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::report::{json, page::Page, pages::power};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let case = &context.case;
    if case.market().zones().is_empty() {
        return Err(Failure::NoPowerPrices);
    }
    let run = context.run()?;
    let view = context.view(&run);
    context.emit(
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
