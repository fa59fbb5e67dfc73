//! `margindesk propose`

use std::path::Path;

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome, Usage},
    streams,
};
use crate::{
    analysis::{
        effect::Effect,
        proposals::{Proposal, Review},
    },
    engine::WhatIf,
    report::{json, output::write_whole, page::Link},
};

pub(super) fn command(
    invocation: &Invocation,
    review: Review,
    path: Option<&Path>,
) -> Result<Outcome, Failure> {
    if !invocation.case.what_if.edits.is_empty() {
        return Err(Usage::ReviewOfWhatIf.into());
    }
    let engine = &invocation.analyses.engine;
    let run = invocation.run()?;
    let values = invocation
        .long("review", |job| {
            Proposal::new(engine, &run.case, review, job)
        })?
        .values();
    let effect = Effect::of_proposal(engine, &run, &values, &invocation.job)?;
    let mut what_if = WhatIf {
        name: Some(format!("review of {review} on {}", run.market().day())),
        ..WhatIf::default()
    };
    for value in &values {
        value.clone().add_to(&mut what_if);
    }
    let outcome = invocation.emit(
        Headline::Of(effect.certainty()),
        &what_if.adoptable()?.legal_warnings(),
        || json::proposal(run.market(), &values, &effect),
        || Ok(vec![invocation.view(&run).build(&Link::Proposal(review))?]),
    )?;
    if let Some(path) = path {
        save(&what_if, path)?;
    }
    Ok(outcome)
}

pub(super) fn save(what_if: &WhatIf, path: &Path) -> Result<(), Failure> {
    write_whole(path, what_if.to_toml()?.as_bytes())?;
    streams::note(&format!("Wrote {}", path.display()));
    Ok(())
}
