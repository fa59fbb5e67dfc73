//! `margindesk check`

use super::{
    args::{Common, Format},
    invocation::{self, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    report::{
        json::{self, Document},
        page::Page,
        pages::data,
    },
    snapshot::Problems,
};

pub(super) fn command(common: Common) -> Result<Outcome, Failure> {
    let invocation = match Invocation::open(common.clone()) {
        Err(Failure::Files(problems)) => return list_problems(&common, problems),
        opened => opened?,
    };
    let run = invocation.run()?;
    let view = invocation.view(&run);
    if common.format == Format::Table {
        // The page has the notices.
        invocation.emit(&[], || json::check(&run), || Ok(vec![data::page(view)]))?;
    } else {
        invocation.emit(
            &data::all_notices(view),
            || json::check(&run),
            || Ok(vec![Page::of_table("Instruments", data::instruments(view))]),
        )?;
    }
    Ok(Outcome::Done)
}

/// The problems are this command's result. Unless that is text on the terminal, they are also its error.
fn list_problems(common: &Common, problems: Problems) -> Result<Outcome, Failure> {
    let bytes = match common.format {
        Format::Json => Document::without_run(&[], json::problems(&problems)).pretty()?,
        Format::Csv => invocation::csv(Some(&data::problems(&problems)))?,
        Format::Table => format!("{problems}\n").into_bytes(),
    };
    invocation::write(common, &bytes)?;
    if common.format == Format::Table && common.output.is_none() {
        Ok(Outcome::BadInput)
    } else {
        Err(problems.into())
    }
}
