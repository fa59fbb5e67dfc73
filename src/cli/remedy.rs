//! `margindesk sweep --coverage` and `margindesk sweep --test`

use std::path::Path;

use super::{
    args::SweepArgs,
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
    propose, streams, sweep,
};
use crate::{
    analysis::remedy::{
        Goal, Question, Remedies, RemedyError, find_test, read_coverage, read_peak_to_trough,
    },
    params::Key,
    report::{
        json,
        page::Link,
        pages::{
            View,
            validation::{levers, remedy},
        },
    },
};

pub(super) fn command(args: SweepArgs) -> Result<Outcome, Failure> {
    let coverage = args.coverage.as_deref().map(read_coverage).transpose()?;
    let peak_to_trough = args
        .peak_to_trough
        .as_deref()
        .map(read_peak_to_trough)
        .transpose()?;
    let keys = args
        .param
        .iter()
        .map(|key| Key::parse(key))
        .collect::<Result<Vec<_>, _>>()?;
    let invocation = Invocation::open(args.common)?;
    let run = invocation.run()?;
    let view = invocation.view(&run);

    let test = args
        .test
        .map(|code| find_test(&code, &invocation.case.inputs))
        .transpose()?;
    let usual = test.map(|test| levers::question(view, test)).transpose()?;
    let aim = usual.as_ref().map(|usual| usual.goal.coverage);
    let goal = Goal {
        coverage: coverage.or(aim).ok_or(RemedyError::NotACoverage {
            found: String::new(),
        })?,
        peak_to_trough,
    };
    let keys = usual
        .filter(|_| keys.is_empty())
        .map_or(keys, |usual| usual.keys);
    let question = Question::new(keys, test, goal)?;

    let remedies = invocation.long("sweep", |job| {
        invocation
            .analyses
            .remedies(&invocation.case, &question, job)
    })?;
    let is_partial = remedies
        .candidates
        .iter()
        .any(|own| own.point.score.partial);
    let outcome = invocation.emit(
        Headline::Of(run.certainty().of_result(is_partial)),
        &sweep::notices(&run),
        || json::remedies(view, &question, &remedies),
        || Ok(vec![view.build(&Link::Remedy(question.clone()))?]),
    )?;
    if let Some(path) = &args.save {
        save(view, &question, &remedies, path)?;
    }
    Ok(outcome)
}

/// The file has the edits that the search started from too.
fn save(
    view: View<'_>,
    question: &Question,
    remedies: &Remedies,
    path: &Path,
) -> Result<(), Failure> {
    let Some(cheapest) = remedies.cheapest() else {
        streams::note("No values meet the goal, so nothing was saved.");
        return Ok(());
    };
    let mut what_if = (*view.run.case.what_if).clone();
    for value in remedy::proposed_values(view, question, cheapest) {
        value.add_to(&mut what_if);
    }
    what_if.search = Some(question.note(view.market()));
    propose::save(&what_if, path)
}
