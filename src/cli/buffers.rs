//! `margindesk buffers`

use super::{Context, Failure, Outcome};
use crate::report::{json, page::Page, pages::power};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    if context.case.snapshot().power.zones.is_empty() {
        return Err(Failure::Input(
            "price buffers need the table power_prices".into(),
        ));
    }
    let run = context.run()?;
    let page = || {
        Ok(vec![Page::of_table(
            "Price buffers",
            power::buffers::table(context.view(&run)),
        )])
    };
    context.emit(
        &context.case.notices(),
        || json::buffers(&context.case),
        page,
    )?;
    Ok(Outcome::Done)
}
