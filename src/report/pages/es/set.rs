//! One set of an account's scenarios: the distribution of its losses, its worst scenarios, and its days.

use std::{collections::BTreeMap, ops::Range};

use crate::{
    domain::*,
    engine::{Halt, Reason},
    market::Market,
    models::es::{EsMargin, ScenarioSet},
    report::{
        page::*,
        pages::{common::operand, view::View},
    },
};

/// The distribution has at most about this many bars.
const BARS: usize = 60;
/// So many scenarios are listed after the tail.
const BEYOND_THE_TAIL: usize = 3;

/// Why a page of this model cannot be shown.
#[derive(Debug, thiserror::Error)]
pub(super) enum NotSimulated {
    #[error("{0} has no expected shortfall in this run.")]
    Account(Name),
    #[error("No {0} scenario of this run ends on {1}.")]
    Scenario(ScenarioSet, Day),
}

impl Reason for NotSimulated {}

pub(super) fn margin_of(view: View<'_>, account: AccountId) -> Result<&EsMargin, NotSimulated> {
    let margin = view.run.account(account).margin_as();
    margin.ok_or_else(|| NotSimulated::Account(view.market()[account].id.clone()))
}

/// The dates of some clearing days, of which there is at least one.
pub(super) fn first_and_last(market: &Market, days: &Range<usize>) -> [Day; 2] {
    [days.start, days.end - 1].map(|day| market.days()[day])
}

pub(crate) fn page(view: View<'_>, account: AccountId, set: ScenarioSet) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let mut page = Page::new(format!("{} scenarios", text::capitalised(set.word())), "es");
    let [from, to] = first_and_last(view.market(), &margin.scenarios.ends(set));
    let returns = match set {
        ScenarioSet::Filtered => "scaled to today's volatility",
        ScenarioSet::Stressed => "as they were",
    };
    let days = text::count(margin.params.holding_days, "day");
    page.lead = cells![dim(format!(
        "Moves over {days} that end from {from} to {to}, {returns}."
    ))];

    let mut worst = scenario_table();
    let tail = margin.of_set(set).losses.tail;
    add_scenarios(view, &mut worst, margin, set, tail + BEYOND_THE_TAIL);
    worst.divide_after(tail, "end of the tail");
    page.add_panel("scenarios", Place::Below, "Worst scenarios", worst);
    page.add_panel("terms", Place::Below, "How it adds up", terms(margin, set));
    page.add_panel(
        "distribution",
        Place::Beside,
        "Losses",
        distribution(margin, set),
    );
    page.add_panel(
        "market",
        Place::Below,
        "The market",
        market_chart(view, margin, set),
    );
    Ok(page)
}

fn terms(margin: &EsMargin, set: ScenarioSet) -> Table {
    let figures = margin.of_set(set);
    let losses = &figures.losses;
    let mut terms = Table::terms();
    let tail = format!(
        "⌈{} × (1 − {})⌉ scenarios",
        losses.by_scenario.len(),
        text::rate(margin.params.confidence)
    );
    terms.add_term(
        "tail",
        "Tail",
        losses.tail,
        tail,
        Link::parameter("es.confidence"),
    );
    terms.add_term(
        "shortfall",
        "Shortfall",
        cents(figures.shortfall),
        "mean loss in the tail",
        None,
    );
    terms.add_term(
        "alone",
        "Alone",
        cents(losses.alone),
        "Σ shortfall of each position on its own",
        None,
    );
    let from = format!(
        "{} + (1 − {}) × {} of offset",
        text::cents(figures.shortfall),
        text::rate(margin.params.max_offset),
        operand(text::cents(losses.alone - figures.shortfall))
    );
    terms.add_result(
        "margin",
        text::capitalised(set.word()),
        cents(figures.margin),
        from,
        Link::parameter("es.max_offset"),
    );
    if set == ScenarioSet::Stressed && margin.borrowed_share() > 0.0 {
        let meaning = "of the returns are the market's, from before a first close";
        terms.add_term(
            "borrowed",
            "Borrowed",
            percent(margin.borrowed_share(), 1),
            meaning,
            None,
        );
    }
    terms
}

/// The tails of both sets.
pub(super) fn tails(view: View<'_>, margin: &EsMargin) -> Table {
    let mut table = scenario_table();
    for &set in ScenarioSet::ALL {
        add_scenarios(
            view,
            &mut table,
            margin,
            set,
            margin.of_set(set).losses.tail,
        );
    }
    table
}

fn scenario_table() -> Table {
    let mut table = Table::list();
    table.add_column("day", "Ends on");
    table.add_column("set", "Set");
    table.add_column("rank", "Rank").extra();
    table.add_column("loss", "Loss").tracked();
    table.add_column("market", "Market's move");
    table
}

/// Adds a set's `count` worst scenarios.
fn add_scenarios(
    view: View<'_>,
    table: &mut Table,
    margin: &EsMargin,
    set: ScenarioSet,
    count: usize,
) {
    let losses = &margin.of_set(set).losses;
    let scenarios = &margin.scenarios;
    for (rank, place) in (1_usize..).zip(losses.worst_first()).take(count) {
        let end = scenarios.ends(set).start + place;
        let day = view.market().days()[end];
        let returns = &scenarios.returns().of_the_market()[scenarios.days_behind(&(end..end + 1))];
        let market_move = returns.iter().sum::<f64>().exp_m1();
        let cells = cells![
            day,
            dim(set.word()),
            rank,
            money(losses.by_scenario[place]),
            percent(market_move, 1).signed()
        ];
        table.add_row(
            (set.word(), day),
            cells,
            Link::ShortfallScenario(margin.book.account, set, day),
        );
    }
}

/// How many scenarios have each size of loss, with the tail in its own colour.
pub(super) fn distribution(margin: &EsMargin, set: ScenarioSet) -> Chart {
    let figures = margin.of_set(set);
    let losses = &figures.losses;
    let sorted: Vec<f64> = losses
        .worst_first()
        .into_iter()
        .map(|place| losses.by_scenario[place])
        .collect();
    let extent = Extent {
        low: sorted[sorted.len() - 1],
        high: sorted[0],
    };
    let width = if extent.length() > 0.0 {
        extent.round_step(BARS)
    } else {
        1.0
    };
    Chart::new(Unit::Money, Unit::Number)
        .bars("scenarios", Tone::Dim, counts(&sorted, width))
        .with(
            Stroke::Dots,
            "tail",
            Tone::Bad,
            counts(&sorted[..losses.tail], width),
        )
        .mark(figures.shortfall, "shortfall")
}

/// The number of `losses` that are nearest to each multiple of `width`.
fn counts(losses: &[f64], width: f64) -> impl Iterator<Item = (f64, f64)> {
    let mut counts = BTreeMap::<i64, f64>::new();
    for loss in losses {
        *counts.entry((loss / width).round() as i64).or_default() += 1.0;
    }
    counts
        .into_iter()
        .map(move |(bar, count)| (bar as f64 * width, count))
}

/// The market's returns compounded from 100, with the days of a set's scenarios in their own colour.
pub(super) fn market_chart(view: View<'_>, margin: &EsMargin, set: ScenarioSet) -> Chart {
    let mut level = 100.0;
    let mut points = Vec::new();
    for (day, value) in view
        .market()
        .days()
        .iter()
        .zip(margin.scenarios.returns().of_the_market())
    {
        level *= value.exp();
        points.push((f64::from(day.0), level));
    }
    let (name, days) = match set {
        ScenarioSet::Filtered => ("look-back", margin.scenarios.ends(set)),
        ScenarioSet::Stressed => ("stress window", margin.scenarios.stress_window.clone()),
    };
    Chart::new(Unit::Day, Unit::Number)
        .line("median share", Tone::Dim, points.iter().copied())
        .line(name, Tone::Warn, points[days].iter().copied())
}
