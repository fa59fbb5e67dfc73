//! `margindesk challenger`

use super::{
    invocation::{Headline, Invocation, add_doubts},
    outcome::{Failure, Outcome},
};
use crate::{
    analysis::challenge::Challenge,
    engine::Halt,
    report::{json, page::Link, pages::validation},
};

pub(super) fn command(invocation: &Invocation, account: Option<&str>) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let engine = &invocation.analyses.engine;
    let only = account
        .map(|id| case.snapshot().find_account(id))
        .transpose()?;
    let challenge = Challenge::new(&case.inputs, only).map_err(Halt::from)?;
    let today = challenge.today(engine, &invocation.job)?;
    let contenders = invocation.long("back-tests", |job| challenge.contenders(engine, job))?;
    let run = invocation.run()?;
    let mut notices = validation::notices(case);
    add_doubts(&mut notices, &run, &challenge.accounts);
    invocation.emit(
        Headline::Of(run.certainty_of(challenge.accounts.iter().copied())),
        &notices,
        || json::challenger(run.market(), &challenge, &today, &contenders),
        || {
            Ok(vec![invocation.view(&run).build(
                &only.map_or(Link::Challengers, Link::Challenger),
            )?])
        },
    )
}
