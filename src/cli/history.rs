//! `margindesk history`

use super::{Context, Failure, Outcome};
use crate::{
    domain::{Notice, NoticeCode},
    report::{json, pages::lab},
};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let history = context.long("history", |job| {
        context.analyses.history(&context.case, job)
    })?;
    let (run, mut notices) = (context.run()?, context.case.notices());
    if let Some(first) = history.0.iter().find(|day| day.partial) {
        notices.push(Notice::new(
            NoticeCode::IncompleteAccount,
            format!(
                "some days are partial, the first {0}; `run --as-of {0}` says why",
                first.day
            ),
        ));
    }
    context.emit(
        &notices,
        || json::history(run.snapshot(), &history),
        || Ok(vec![lab::history::page(context.view(&run))?]),
    )?;
    Ok(Outcome::partial_if(history.is_partial()))
}
