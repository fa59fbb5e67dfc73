//! What the back-tests rest on, in words.

use crate::{
    analysis::backtest::FEWEST_DAYS,
    domain::*,
    engine::{Case, Halt},
    params::Positions,
    report::{page::*, pages::view::View},
};

/// What a reader of any back-test has to know.
pub(crate) fn notices(case: &Case) -> Vec<Notice> {
    let mut notices = vec![
        Notice::new(
            NoticeCode::OverlappingDays,
            format!(
                "holding periods overlap, so the traffic light and the tests of Kupiec and Christoffersen take every sample of days one period apart, and report the worst; a sample needs {FEWEST_DAYS} days"
            ),
        ),
        Notice::new(
            NoticeCode::UndatedRows,
            "rows without a date (members, products, spreads, green, collateral) are taken to have applied on every past day",
        ),
    ];
    if has_past_decisions(case) && case.params().backtest.positions == Positions::Current {
        let message = "today's positions, risk factors and ranges are tested under today's parameters, not those that were decided for each day; backtest.positions = actual takes each day's own";
        notices.push(Notice::new(NoticeCode::TodaysValues, message));
    }
    let known = case.market().days().len();
    let usable = known.saturating_sub(case.params().pamp.equity.holding_days);
    let wanted = case.params().backtest.days;
    if known > 0 && usable < wanted {
        let usable = text::count(usable, "day");
        let message = format!("backtest.days is {wanted}, but only {usable} could be used");
        notices.push(Notice::new(NoticeCode::ShortHistory, message));
    }
    notices
}

fn has_past_decisions(case: &Case) -> bool {
    case.timeline
        .turning_days()
        .first()
        .is_some_and(|first| *first <= case.market().day())
}

/// Which positions the accounts' back-tests take, and how many accounts have no verdict.
pub(crate) fn basis(view: View<'_>) -> Result<Vec<Cell>, Halt> {
    let is_decided = has_past_decisions(&view.run.case);
    let positions = match view.run.case.params().backtest.positions {
        Positions::Current if is_decided => {
            "Today's positions and today's parameters on past days; power has each day's own."
        }
        Positions::Actual if is_decided => "Each past day's own positions and parameters.",
        Positions::Current => "Today's positions on past days.",
        Positions::Actual => "Each past day's own positions.",
    };
    let mut sentences = cells![dim(positions)];
    let models = view.analyses.all_accounts(&view.run.case, view.job)?;
    let tests = models.iter().flat_map(|tests| &tests.0);
    let untested = tests
        .filter(|test| test.record.summary().tests.is_none())
        .count();
    if untested > 0 {
        let warning = format!(
            " Too few days for a verdict: {untested} of {}.",
            all_accounts(view)
        );
        sentences.push(formula(warning).tone(Tone::Warn));
    }
    Ok(sentences)
}

/// The title of the chart of the tested total, which leaves out accounts with a short record.
pub(crate) fn path_title(view: View<'_>, counted: usize) -> String {
    format!("Tested requirement, {counted} of {}", all_accounts(view))
}

fn all_accounts(view: View<'_>) -> String {
    text::count(view.run.accounts.len(), "account")
}
