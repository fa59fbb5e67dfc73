//! `margindesk check`

use super::{
    args::{Common, Format},
    invocation::{self, Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::Certainty,
    engine::Run,
    report::{
        json::{self, Document},
        page::Page,
        pages::data,
    },
    snapshot::{
        Problems,
        schema::{PricesTable, SnapshotTable},
    },
};

pub(super) fn command(common: Common) -> Result<Outcome, Failure> {
    let invocation = match Invocation::open(common.clone()) {
        Err(Failure::Files(problems)) => return list_problems(&common, problems),
        opened => opened?,
    };
    let run = invocation.run()?;
    let view = invocation.view(&run);
    let headline = Headline::Of(certainty(&run));
    let outcome = if common.format == Format::Table {
        // The page has the notices.
        invocation.emit(
            headline,
            &[],
            || json::check(&run),
            || Ok(vec![data::page(view)]),
        )?
    } else {
        invocation.emit(
            headline,
            &data::all_notices(view),
            || json::check(&run),
            || Ok(vec![Page::of_table("Instruments", data::instruments(view))]),
        )?
    };
    // A snapshot that loads passes, unless more is asked of it.
    Ok(if common.strict {
        outcome
    } else {
        Outcome::Done
    })
}

/// That of the run. A snapshot without accounts is judged by its prices.
fn certainty(run: &Run) -> Certainty {
    if !run.accounts.is_empty() {
        return run.certainty();
    }
    let mut instruments = run.market().instrument_ids();
    let has_doubtful_closes =
        instruments.any(|id| run.doubts_about_instrument(id).next().is_some());
    let has_doubtful_table = !run.doubts_about_table(PricesTable::SCHEMA).is_empty();
    Certainty::doubtful_if(has_doubtful_closes || has_doubtful_table)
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
