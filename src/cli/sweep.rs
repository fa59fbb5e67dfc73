//! `margindesk sweep --values`

use std::collections::BTreeSet;

use super::{
    args::SweepArgs,
    invocation::{Headline, Invocation, add_doubts},
    outcome::{Failure, Outcome, Usage},
};
use crate::{
    analysis::sweep::{Axes, Point},
    domain::{AccountId, Notice, NoticeCode},
    engine::Run,
    params::Key,
    report::{json, page::Link},
};

pub(super) fn command(args: SweepArgs) -> Result<Outcome, Failure> {
    if args.param.len() != args.values.len() {
        return Err(Usage::SweepFlags.into());
    }
    let keys = args
        .param
        .iter()
        .map(|key| Key::parse(key))
        .collect::<Result<Vec<_>, _>>()?;

    let mut axes = Vec::new();
    for (key, values) in keys.into_iter().zip(&args.values) {
        let values = key.read_values(values)?;
        axes.push((key, values));
    }
    let axes = Axes::new(axes)?;
    sweep(&Invocation::open(args.common)?, &axes)
}

fn sweep(invocation: &Invocation, axes: &Axes) -> Result<Outcome, Failure> {
    let sweep = invocation.long("sweep", |job| {
        invocation.analyses.sweep(&invocation.case, axes, job)
    })?;
    let run = invocation.run()?;
    let keys = axes.keys();
    let notices = [notices(&run), legal_warnings(&sweep.points)].concat();
    invocation.emit(
        headline(&run, &sweep.points),
        &notices,
        || json::sweep(invocation.view(&run), keys, &sweep.points),
        || {
            Ok(vec![
                invocation.view(&run).build(&Link::Sweep(axes.clone()))?,
            ])
        },
    )
}

/// The case's notices, and the doubts behind the accounts.
pub(super) fn notices(run: &Run) -> Vec<Notice> {
    let mut notices = run.case.notices();
    let accounts: Vec<AccountId> = run.market().account_ids().collect();
    add_doubts(&mut notices, run, &accounts);
    notices
}

/// One for each swept value that is past a legal limit.
fn legal_warnings(points: &[Point]) -> Vec<Notice> {
    let values = points.iter().flat_map(|point| &point.values);
    let warnings: BTreeSet<String> = values
        .filter_map(|(key, value)| key.legal_warning(value))
        .collect();
    let notices = warnings
        .into_iter()
        .map(|warning| Notice::new(NoticeCode::LegalMinimum, warning));
    notices.collect()
}

/// Every point rests on the files of the run.
fn headline(run: &Run, points: &[Point]) -> Headline {
    let is_partial = points.iter().any(|point| point.score.partial);
    Headline::Of(run.certainty().of_result(is_partial))
}
