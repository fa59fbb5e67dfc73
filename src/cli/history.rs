//! `margindesk history`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Notice, NoticeCode},
    report::{json, pages::validation},
};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let history = context.long("history", |job| {
        context.analyses.history(&context.case, job)
    })?;
    let run = context.run()?;
    let mut notices = context.case.notices();
    if let Some(first) = history.days.iter().find(|day| day.partial) {
        let message = format!(
            "some days are partial, the first {0}; `run --as-of {0}` says why",
            first.day
        );
        notices.push(Notice::new(NoticeCode::IncompleteAccount, message));
    }
    context.emit(
        &notices,
        || json::history(run.market(), &history),
        || Ok(vec![validation::history::page(context.view(&run))?]),
    )?;
    Ok(Outcome::partial_if(history.is_partial()))
}
