//! Sweeps: cost against coverage.

use toml::Value;

use super::{mended::house_sentence, summary::coverage};
use crate::{
    analysis::{
        backtest::Yardstick,
        sweep::{Axes, Point},
    },
    engine::Halt,
    params::Key,
    report::{
        page::{
            Cell, Chart, Heading, HeatMap, Identity, LegendEntry, Link, Page, Place, Repeats, Spot,
            Stroke, Table, Tone, Unit, cells, dim, fixed, formula,
        },
        pages::view::View,
    },
};

/// Keeps the shades from dividing by zero where all points have the same coverage.
const LEAST_RANGE_OF_COVERAGE: f64 = 1e-9;

/// Every combination of the values of one or two parameters.
pub(crate) fn page(view: View<'_>, axes: &Axes) -> Result<Page, Halt> {
    let points = &view.analyses.sweep(&view.run.case, axes, view.job)?.points;
    let keys = axes.keys();
    let names: Vec<String> = keys.iter().map(ToString::to_string).collect();
    let topic = names.first().cloned().unwrap_or_default();
    let mut page = Page::new(format!("Sweep of {}", names.join(" and ")), topic);
    page.lead = cells![dim(format!(
        "Today's total requirement, against the back-tested coverage of the {}.",
        Yardstick::of(&keys).name(view.market())
    ))];
    page.lead.extend(house_sentence(view)?);
    if let Some(map) = heat_map(view, axes, points) {
        page.add_panel("grid", Place::Below, "Requirement, shaded by coverage", map);
    }
    page.add_panel("values", Place::Band, "Values", table(view, points));
    add_chart(&mut page, points);
    Ok(page)
}

/// A point's values, as a person reads them.
pub(super) fn label(point: &Point) -> String {
    let values = point
        .values
        .iter()
        .map(|(key, value)| key.show(Some(value)));
    values.collect::<Vec<_>>().join(" · ")
}

/// A point is known by its exact values.
fn identity_of(point: &Point) -> Identity {
    let values = point.values.iter().map(|(_, value)| value.clone());
    Identity::Named(Value::Array(values.collect()).to_string().into())
}

/// Whether a point's values are those in force.
fn is_current(view: View<'_>, point: &Point) -> bool {
    let in_force = &view.run.case.overrides;
    point
        .values
        .iter()
        .all(|(key, value)| in_force.get(key) == Some(value))
}

pub(super) fn against_now(view: View<'_>, point: &Point) -> Cell {
    Cell::from(point.score.total - view.run.total()).signed()
}

/// One row for each point. The cursor starts on the one in force.
fn table(view: View<'_>, points: &[Point]) -> Table {
    let mut table = Table::list();
    table.add_column("value", "Value");
    table.add_column("requirement", "Requirement").main();
    table.add_column("against_now", "Against now");
    table.add_column("coverage", "Coverage").main();
    table.add_column("mark", "Mark").main();
    table.add_column("calls", "Calls");
    table.add_column("peak_to_trough", "Peak to trough");
    table.add_column("fund", "Fund");
    table
        .add_column("account_coverage", "Account coverage")
        .extra();
    table.add_certainty_column();
    let mut repeats = Repeats::default();
    for point in points {
        let score = &point.score;
        let certainty = view.run.certainty().of_result(score.partial);
        let cells = cells![
            formula(label(point)).tone_if(is_current(view, point), Tone::Strong),
            Cell::from(score.total).certain_as(certainty),
            against_now(view, point),
            coverage(&score.count),
            marks(view, point, points),
            score.calls,
            fixed(score.peak_to_trough, 2),
            score.fund,
            coverage(&score.accounts),
            certainty,
        ];
        let identity = repeats.distinguish(identity_of(point));
        table.add_row(identity, cells, Link::Try(point.values.clone()));
    }
    let current = points.iter().position(|point| is_current(view, point));
    table.start = current.unwrap_or(0);
    table.note = cells![dim(
        "◆ unbeaten on cost and coverage · §! past a legal limit · Enter adopts"
    )];
    table
}

/// What sets a point apart from the others.
fn marks(view: View<'_>, point: &Point, all: &[Point]) -> Cell {
    let mut marks = Vec::new();
    if point.is_efficient(all) {
        marks.push("◆");
    }
    if point.score.below_legal {
        marks.push("§!");
    }
    if point.score.partial {
        marks.push("partial");
    }
    if is_current(view, point) {
        marks.push("now");
    }
    Cell::from(marks.join(" ")).tone(Tone::Warn)
}

/// Adds a chart of all points, with a line through those that no other beats.
fn add_chart(page: &mut Page, points: &[Point]) {
    let (mut unbeaten, beaten): (Vec<&Point>, Vec<&Point>) =
        points.iter().partition(|point| point.is_efficient(points));
    unbeaten.sort_by_key(|point| point.score.total);
    let chart = Chart::new(Unit::Money, Unit::Rate)
        .line("", Tone::Accent, cost_and_coverage(&unbeaten))
        .with(
            Stroke::Dots,
            "beaten",
            Tone::Dim,
            cost_and_coverage(&beaten),
        )
        .with(
            Stroke::Dots,
            "unbeaten",
            Tone::Warn,
            cost_and_coverage(&unbeaten),
        );
    page.add_panel("chart", Place::Beside, "Cost against coverage", chart);
}

/// The places in the chart of the points that have a coverage.
fn cost_and_coverage(points: &[&Point]) -> impl Iterator<Item = (f64, f64)> {
    let scores = points.iter().map(|point| &point.score);
    scores.filter_map(|score| Some((score.total.to_f64(), score.count.coverage()?)))
}

/// The first parameter's values down, and the second's across. None for a sweep of one parameter.
fn heat_map(view: View<'_>, axes: &Axes, points: &[Point]) -> Option<HeatMap> {
    let [(row_key, rows), (column_key, columns)] = axes.0.as_slice() else {
        return None;
    };
    let cursor = view
        .cell
        .map(Spot::from)
        .filter(|spot| spot.row < rows.len() && spot.column < columns.len())
        .unwrap_or_default();
    let at_cursor = &points[cursor.row * columns.len() + cursor.column];
    let headings = value_cells(column_key, columns).map(Heading::of_data);
    let totals: Vec<Cell> = points
        .iter()
        .map(|point| point.score.total.into())
        .collect();
    Some(HeatMap {
        rows: value_cells(row_key, rows).collect(),
        columns: headings.collect(),
        cells: totals.chunks(columns.len()).map(Vec::from).collect(),
        shades: shades(points)
            .chunks(columns.len())
            .map(Vec::from)
            .collect(),
        cursor,
        legend: vec![
            LegendEntry::new("Coverage", coverage(&at_cursor.score.count)),
            LegendEntry::new("Peak to trough", fixed(at_cursor.score.peak_to_trough, 2)),
        ],
        link: Some(Link::Try(at_cursor.values.clone())),
        ..HeatMap::default()
    })
}

fn value_cells(key: &Key, values: &[Value]) -> impl Iterator<Item = Cell> {
    values.iter().map(|value| formula(key.show(Some(value))))
}

/// Each point's shade, from −1 for the lowest coverage to 1 for the highest.
fn shades(points: &[Point]) -> Vec<f64> {
    let coverages = points
        .iter()
        .map(|point| point.score.count.coverage().unwrap_or(0.0));
    let lowest = coverages.clone().fold(1.0, f64::min);
    let highest = coverages.clone().fold(0.0, f64::max);
    let range = (highest - lowest).max(LEAST_RANGE_OF_COVERAGE);
    coverages
        .map(|coverage| (2.0 * coverage - lowest - highest) / range)
        .collect()
}
