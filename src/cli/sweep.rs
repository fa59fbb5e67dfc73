//! `margindesk sweep`

use std::collections::BTreeSet;

use super::{
    args::SweepArgs,
    invocation::Invocation,
    outcome::{Failure, Outcome, Usage},
};
use crate::{
    analysis::sweep::{Axes, Point, read_goal},
    domain::{Notice, NoticeCode},
    params::Key,
    report::{json, pages::validation},
};

pub(super) fn command(args: SweepArgs) -> Result<Outcome, Failure> {
    let goal = args.coverage.as_deref().map(read_goal).transpose()?;
    let wanted_keys = if goal.is_some() { 1 } else { args.values.len() };
    if args.param.len() != wanted_keys {
        return Err(Usage::SweepFlags.into());
    }
    let keys = args
        .param
        .iter()
        .map(|key| Key::parse(key))
        .collect::<Result<Vec<_>, _>>()?;
    if let Some(goal) = goal {
        return seek(&Invocation::open(args.common)?, &keys[0], goal);
    }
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
    let notices = [invocation.case.notices(), legal_warnings(&sweep.points)].concat();
    invocation.emit(
        &notices,
        || json::sweep(&keys, &sweep.points, None),
        || Ok(vec![validation::sweep::page(invocation.view(&run), axes)?]),
    )?;
    Ok(outcome(&sweep.points))
}

fn seek(invocation: &Invocation, key: &Key, goal: f64) -> Result<Outcome, Failure> {
    let seek = invocation.long("sweep", |job| {
        invocation.analyses.seek(&invocation.case, key, goal, job)
    })?;
    let run = invocation.run()?;
    let keys = [key];
    invocation.emit(
        &invocation.case.notices(),
        || json::sweep(&keys, &seek.points, Some(goal)),
        || {
            Ok(vec![validation::sweep::seek(
                invocation.view(&run),
                key,
                goal,
            )?])
        },
    )?;
    Ok(outcome(&seek.points))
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

fn outcome(points: &[Point]) -> Outcome {
    Outcome::partial_if(points.iter().any(|point| point.score.partial))
}
