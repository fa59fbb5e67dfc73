//! What is asked when a remedy is wanted for a back-test: its usual levers, at the aim that it failed.

use crate::{
    analysis::{
        backtest::{
            Summary, Yardstick,
            parameters::{Family, Part},
        },
        remedy::{Goal, Question, RemedyError},
    },
    domain::*,
    engine::Halt,
    params::Key,
    report::pages::{
        derivatives::{has_published_range, range_levers},
        models,
        view::View,
    },
};

pub(crate) fn question(view: View<'_>, test: Yardstick) -> Result<Question, Halt> {
    let untested = || RemedyError::Untested(test.name(view.market()));
    let goal = Goal {
        coverage: aim(&summary(view, test)?).ok_or_else(untested)?,
        peak_to_trough: None,
    };
    Ok(Question::new(usual_levers(view, test)?, Some(test), goal)?)
}

fn summary(view: View<'_>, test: Yardstick) -> Result<Summary, Halt> {
    let case = &view.run.case;
    let own = match test {
        Yardstick::Part(part) => Some(
            part.record(&case.inputs, &view.analyses.engine.cache)
                .summary(),
        ),
        Yardstick::Account(id) => {
            let tests = view
                .analyses
                .accounts(case, view.market()[id].model, view.job)?;
            tests.find(id).map(|test| test.record.summary())
        }
        Yardstick::Parts(_) | Yardstick::Accounts(_) => None,
    };
    own.map_or_else(
        || {
            Ok(Summary {
                count: view.analyses.coverage(case, test, view.job)?,
                tests: None,
            })
        },
        Ok,
    )
}

/// The test's own aim. A test can fail and still have that coverage, if its breaches are all on one side or in one
/// sample; then the aim is half of them.
fn aim(summary: &Summary) -> Option<f64> {
    let aim = summary.count.aim()?;
    if summary.count.reaches(aim) && summary.tests.is_some_and(|tests| tests.is_failing()) {
        return Some(round_to(summary.count.coverage()?.midpoint(1.0), 4));
    }
    Some(aim)
}

pub(crate) fn usual_levers(view: View<'_>, test: Yardstick) -> Result<Vec<Key>, Halt> {
    let market = view.market();
    let keys = match test {
        Yardstick::Account(id) => models::levers(market[id].model, view, &[id]),
        Yardstick::Accounts(model) => {
            let model = model.unwrap_or_else(|| view.main_model());
            models::levers(model, view, &market.accounts_of(model))
        }
        Yardstick::Part(Part::Instrument(id)) => vec![
            format!("pamp.instrument.\"{}\".floor", market[id].id),
            format!("pamp.{}.confidence", market.kind(id)),
        ],
        Yardstick::Parts(Family::Instruments) => {
            let kind = most_breached_kind(view)?;
            vec![
                format!("pamp.{kind}.floor"),
                format!("pamp.{kind}.confidence"),
            ]
        }
        Yardstick::Part(Part::Product(id)) if has_published_range(view, id) => {
            range_levers(view, Some(id))[..1].into()
        }
        Yardstick::Part(Part::Product(_)) => range_levers(view, None),
        Yardstick::Parts(Family::Products) => {
            range_levers(view, most_breached_published_range(view)?)
        }
        Yardstick::Part(Part::Buffer(..)) | Yardstick::Parts(Family::Buffers) => {
            vec!["power.price_buffer.confidence".into()]
        }
        Yardstick::Part(Part::Haircut(_)) | Yardstick::Parts(Family::Haircuts) => {
            vec!["collateral.haircut".into()]
        }
    };
    Ok(keys
        .iter()
        .map(|key| Key::parse(key))
        .collect::<Result<_, _>>()?)
}

fn most_breached_kind(view: View<'_>) -> Result<Kind, Halt> {
    let tests = view
        .analyses
        .parts(&view.run.case, Family::Instruments, view.job)?;
    let breaches_of = |kind: &Kind| -> usize {
        let own = tests.0.iter().filter(
            |(part, _)| matches!(part, Part::Instrument(id) if view.market().kind(*id) == *kind),
        );
        own.map(|(_, summary)| summary.count.breaches).sum()
    };
    Ok(Kind::CASH
        .into_iter()
        .rev()
        .max_by_key(breaches_of)
        .unwrap_or(Kind::Equity))
}

fn most_breached_published_range(view: View<'_>) -> Result<Option<ProductId>, Halt> {
    let tests = view
        .analyses
        .parts(&view.run.case, Family::Products, view.job)?;
    let published = tests.0.iter().filter_map(|(part, summary)| match *part {
        Part::Product(id) if summary.count.breaches > 0 && has_published_range(view, id) => {
            Some((summary.count.breaches, id))
        }
        _ => None,
    });
    Ok(published.max().map(|(_, id)| id))
}
