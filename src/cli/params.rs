//! `margindesk params`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::effect::Effect,
    report::{
        json,
        pages::{parameters, register},
    },
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let warnings = case.overrides.legal_warnings();
    // Without a decision there is nothing to cost, so no margin is worked out.
    let run = if case.timeline.decisions().is_empty() {
        None
    } else {
        Some(invocation.run()?)
    };
    let coming = match &run {
        Some(run) => Effect::coming(&invocation.analyses.engine, run, &invocation.job)?,
        None => Vec::new(),
    };
    let pages = || {
        let mut pages = vec![parameters::page(case)];
        if let Some(run) = &run {
            pages.extend(register::outlook(invocation.view(run))?);
        }
        Ok(pages)
    };
    invocation.emit(
        Headline::NoFigures,
        &warnings,
        || json::parameters(case, &coming),
        pages,
    )
}
