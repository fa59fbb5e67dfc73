//! `margindesk sweep`

use super::{Context, Failure, Outcome, args::Sweep};
use crate::{
    analysis::sweep::{Axes, read_goal},
    domain::{Notice, NoticeCode},
    params::Key,
    report::{json, pages::lab},
};

pub(super) fn command(sweep: Sweep) -> Result<Outcome, Failure> {
    let goal = sweep.coverage.as_deref().map(read_goal).transpose()?;
    if sweep.param.len()
        != if goal.is_some() {
            1
        } else {
            sweep.values.len()
        }
    {
        return Err(Failure::Usage(
            "give each --param its --values, or one --param a --coverage".into(),
        ));
    }
    let keys: Vec<Key> = sweep
        .param
        .iter()
        .map(|key| Key::parse(key))
        .collect::<Result<_, _>>()?;
    let axis = |(key, values): (&Key, &String)| {
        Ok((
            key.clone(),
            Axes::read_values(values, |value| Ok(key.read(value)?))?,
        ))
    };
    let axes = goal
        .is_none()
        .then(|| {
            Axes::new(
                keys.iter()
                    .zip(&sweep.values)
                    .map(axis)
                    .collect::<Result<_, String>>()?,
            )
        })
        .transpose()?;

    let context = Context::open(sweep.common)?;
    let (analyses, case, aim) = (context.analyses, &context.case, goal.unwrap_or_default());
    let points = context.long("sweep", |job| {
        axes.as_ref().map_or_else(
            || analyses.seek(case, &keys[0], aim, job),
            |axes| analyses.sweep(case, axes, job),
        )
    })?;
    let run = context.run()?;
    let view = context.view(&run);
    let page = || {
        Ok(vec![axes.as_ref().map_or_else(
            || lab::sweep::seek(view, &keys[0], aim),
            |axes| lab::sweep::page(view, axes),
        )?])
    };
    let mut notices = case.notices();
    let swept = points
        .iter()
        .filter(|_| goal.is_none())
        .flat_map(|point| &point.values);
    notices.extend(
        swept
            .filter_map(|(key, value)| key.legal_warning(value))
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .map(|text| Notice::new(NoticeCode::LegalMinimum, text)),
    );
    context.emit(&notices, || json::sweep(&points, goal), page)?;
    Ok(Outcome::partial_if(
        points.iter().any(|point| point.score.partial),
    ))
}
