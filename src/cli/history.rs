//! `margindesk history`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Certainty, Notice, NoticeCode, Segment},
    report::{json, page::Link},
};

pub(super) fn command(
    invocation: &Invocation,
    market: Option<Segment>,
) -> Result<Outcome, Failure> {
    let history = invocation.long("history", |job| {
        invocation.analyses.history(&invocation.case, market, job)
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
    let mut doubtful = history
        .days
        .iter()
        .filter(|day| day.certainty() == Certainty::Doubtful);
    if let Some(last) = doubtful.next_back() {
        let message = format!(
            "some days are doubtful, the last {0}; `run --as-of {0}` says why",
            last.day
        );
        notices.push(Notice::new(NoticeCode::DoubtfulDays, message));
    }
    invocation.emit(
        Headline::Of(history.certainty()),
        &notices,
        || json::history(&run.case, &history, market),
        || Ok(vec![invocation.view(&run).build(&Link::History(market))?]),
    )
}
