//! `margindesk check`

use super::{
    Context, Failure, Outcome,
    args::{Common, Format},
    context,
};
use crate::report::{json, pages::data};

pub(super) fn command(common: Common) -> Result<Outcome, Failure> {
    let context = match Context::open(common.clone()) {
        Err(Failure::Files(problems)) => {
            // The problems are this command's result.
            let bytes = match common.format {
                Format::Json => format!("{:#}\n", json::problems(&problems)).into_bytes(),
                Format::Csv => context::csv(Some(&data::problems(&problems)))?,
                Format::Table => format!("{problems}\n").into_bytes(),
            };
            context::write(&common, &bytes)?;
            if common.format != Format::Table || common.output.is_some() {
                return Err(problems.into());
            }
            return Ok(Outcome::BadInput);
        }
        opened => opened?,
    };
    let run = context.run()?;
    let view = context.view(&run);
    let page = || {
        let mut page = data::page(view);
        page.panels
            .retain(|panel| context.common.format == Format::Table || panel.title == "Instruments");
        Ok(vec![page])
    };
    let notices = if context.common.format == Format::Table {
        Vec::new()
    } else {
        data::all_notices(view)
    };
    context.emit(&notices, || json::check(&run), page)?;
    Ok(Outcome::Done)
}
