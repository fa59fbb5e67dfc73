//! An account's procyclicality, as set and under each of article 28's tools.

use crate::{
    analysis::backtest::{
        Observation,
        accounts::AccountTest,
        exceeds,
        procyclicality::{Measures, RISE_DAYS},
        tools::{DailyMoves, Tool},
    },
    domain::*,
    report::{page::*, pages::view::View},
};

/// The portfolio's volatility at either end of a rise is taken over this many days, which is a month.
const VOLATILITY_DAYS: usize = 21;

/// An account's requirement on each tested day, as set or under one tool.
struct RequirementPath {
    name: &'static str,
    /// The tone of its line; none if the chart leaves it out.
    tone: Option<Tone>,
    requirements: Vec<f64>,
}

/// Adds the panels on procyclicality to an account's back-test.
pub(super) fn add_panels(view: View<'_>, page: &mut Page, test: &AccountTest) {
    let observations = &test.record.observations;
    let moves = DailyMoves::new(view.run.case.ledger().blotter(), test.account);
    let paths = paths(observations, &moves);
    page.add_panel(
        "tools",
        Place::Band,
        "Procyclicality, and article 28's tools",
        measures(observations, &paths, &moves),
    );
    page.add_panel_if_filled(
        "rises",
        Place::Below,
        "Largest rises",
        largest_rises(test, &moves),
    );
    page.add_panel(
        "tools over time",
        Place::Beside,
        "The tools over time",
        chart(observations, &paths),
    );
}

/// The requirement as set, and then under each tool.
fn paths(observations: &[Observation], moves: &DailyMoves) -> Vec<RequirementPath> {
    let mut paths = vec![RequirementPath {
        name: "As set",
        tone: None,
        requirements: observations.iter().map(|day| day.cover).collect(),
    }];
    for &tool in Tool::ALL {
        paths.push(RequirementPath {
            name: tool.word(),
            tone: tone_of(tool),
            requirements: tool.requirements(observations, moves),
        });
    }
    paths
}

/// A buffer that is held has no line, since it only scales that of no tool.
fn tone_of(tool: Tool) -> Option<Tone> {
    match tool {
        Tool::None => Some(Tone::Dim),
        Tool::BufferHeld => None,
        Tool::BufferUsedUp => Some(Tone::Accent),
        Tool::StressedWeight => Some(Tone::Warn),
        Tool::TenYearFloor => Some(Tone::Good),
    }
}

/// What each path costs, how sharply it moves, and how often it is breached.
fn measures(observations: &[Observation], paths: &[RequirementPath], moves: &DailyMoves) -> Table {
    let mut table = Table::list();
    table.add_column("tool", "Tool");
    table.add_column("mean", "Mean").tracked();
    table.add_column("peak_to_trough", "Peak to trough").main();
    table.add_column("breaches", "Breaches");
    for days in RISE_DAYS {
        let identity = ("rise", Identity::Ordinal(days));
        table.add_column_for(
            identity,
            format!("{days}-day_rise"),
            format!("{days}-day rise"),
        );
    }
    table
        .add_column("daily_deviation", "Daily deviation")
        .extra();
    for path in paths {
        let measures = Measures::of(&path.requirements);
        let days = observations.iter().zip(&path.requirements);
        let breaches = days.filter(|(day, requirement)| exceeds(day.loss, **requirement));
        let mut cells = cells![
            path.name,
            money(measures.mean),
            fixed(measures.peak_to_trough, 2),
            breaches.count(),
        ];
        for rise in measures.rises {
            cells.push(percent(rise.map(|rise| rise.share), 1));
        }
        cells.push(percent(measures.deviation, 2));
        table.add_row(path.name, cells, None);
    }
    if let Some(years) = observations
        .last()
        .and_then(|last| moves.years_short_of_ten(last.day))
    {
        let warning = format!(
            "The ten-year floor has only {} years of history.",
            text::fixed(years, 1)
        );
        table.note = cells![formula(warning).tone(Tone::Warn)];
    }
    table
}

/// The largest rises of the requirement as set, beside what the portfolio's volatility did meanwhile.
fn largest_rises(test: &AccountTest, moves: &DailyMoves) -> Table {
    let mut table = Table::list();
    table.add_column("within", "Within");
    table.add_column("from", "From");
    table.add_column("to", "To");
    table.add_column("margin", "Margin").main();
    table.add_column("volatility", "Volatility").main();
    for (days, rise) in RISE_DAYS.into_iter().zip(test.measures().rises) {
        let Some(rise) = rise else {
            continue;
        };
        let from = test.record.observations[rise.from].day;
        let to = test.record.observations[rise.to].day;
        let cells = cells![
            text::count(days, "day"),
            from,
            to,
            percent(rise.share, 1).signed(),
            percent(change_of_volatility(moves, from, to), 1).signed(),
        ];
        table.add_row(Identity::Ordinal(days), cells, None);
    }
    table
}

fn change_of_volatility(moves: &DailyMoves, from: Day, to: Day) -> Option<f64> {
    let before = moves.volatility(from, VOLATILITY_DAYS)?;
    let after = moves.volatility(to, VOLATILITY_DAYS)?;
    Some(after / before - 1.0)
}

fn chart(observations: &[Observation], paths: &[RequirementPath]) -> Chart {
    let mut chart = Chart::new(Unit::Day, Unit::Money);
    for path in paths {
        if let Some(tone) = path.tone {
            let days = observations.iter().map(|day| f64::from(day.day.0));
            let points = days.zip(path.requirements.iter().copied());
            chart = chart.line(&path.name.to_lowercase(), tone, points);
        }
    }
    chart
}
