//! `margindesk params`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::effect::Effect,
    domain::Notice,
    params::LegalCheck,
    report::{
        json,
        pages::{parameters, register, validation::legal},
    },
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let run = invocation.run()?;
    let checks = run.legal_checks();
    let warnings: Vec<Notice> = checks.iter().filter_map(LegalCheck::notice).collect();
    let coming = Effect::coming(&invocation.analyses.engine, &run, &invocation.job)?;
    let pages = || {
        let view = invocation.view(&run);
        let mut pages = vec![parameters::page(case)];
        pages.extend(register::outlook(view)?);
        pages.push(legal::page(view));
        Ok(pages)
    };
    invocation.emit(
        Headline::NoFigures,
        &warnings,
        || json::parameters(case, &coming, &checks),
        pages,
    )
}
