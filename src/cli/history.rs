//! `margindesk history`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Notice, NoticeCode},
    report::{json, pages::validation},
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let history = invocation.long("history", |job| {
        invocation.analyses.history(&invocation.case, job)
    })?;
    let run = invocation.run()?;
    let mut notices = invocation.case.notices();
    if let Some(first) = history.days.iter().find(|day| day.partial) {
        let message = format!(
            "some days are partial, the first {0}; `run --as-of {0}` says why",
            first.day
        );
        notices.push(Notice::new(NoticeCode::IncompleteAccount, message));
    }
    invocation.emit(
        &notices,
        || json::history(run.market(), &history),
        || Ok(vec![validation::history::page(invocation.view(&run))?]),
    )?;
    Ok(Outcome::partial_if(history.is_partial()))
}
