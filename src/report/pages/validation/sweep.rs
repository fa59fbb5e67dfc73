//! Sweeps and goal seek: cost against coverage.

use super::coverage;
use crate::{
    analysis::sweep::{Axes, Point, Yardstick},
    domain::*,
    engine::Halt,
    params::Key,
    report::{page::*, pages::View},
};

fn label(point: &Point) -> String {
    point
        .values
        .iter()
        .map(|(key, value)| key.show(Some(value)))
        .collect::<Vec<_>>()
        .join(" · ")
}

fn is_current(view: View<'_>, point: &Point) -> bool {
    point
        .values
        .iter()
        .all(|(key, value)| view.run.case.overrides.get(key) == Some(value))
}

fn table(view: View<'_>, points: &[Point]) -> Table {
    let mut table = Table::new([
        col("Value"),
        col("Requirement").main(),
        col("Against now"),
        col("Coverage").main(),
        col("Mark").main(),
        col("Calls"),
        col("Peak to trough"),
        col("Fund"),
        col("Account coverage").extra(),
    ]);
    for point in points {
        let (score, now) = (&point.score, is_current(view, point));
        let marks = [
            (point.is_efficient(points), "◆"),
            (score.below_legal, "§!"),
            (score.partial, "partial"),
            (now, "now"),
        ];
        let row = cells![
            formula(label(point)).tone_if(now, Tone::Strong),
            score.total,
            Cell::from(score.total - view.run.total()).signed(),
            coverage(&score.count),
            Cell::from(
                marks
                    .iter()
                    .filter(|(holds, _)| *holds)
                    .map(|(_, mark)| *mark)
                    .collect::<Vec<_>>()
                    .join(" ")
            )
            .tone(Tone::Warn),
            score.calls,
            fixed(score.peak_to_trough, 2),
            score.fund,
            coverage(&score.accounts),
        ];
        table.push(row, Link::Adopt(point.values.clone()));
    }
    table.start = points
        .iter()
        .position(|point| is_current(view, point))
        .unwrap_or(0);
    table.note = cells![dim(
        "◆ unbeaten on cost and coverage · §! past a legal limit · Enter adopts"
    )];
    table
}

fn chart(points: &[Point]) -> Chart {
    let place = |point: &Point| {
        (
            point.score.total.to_f64(),
            point.score.count.coverage().unwrap_or(f64::NAN),
        )
    };
    let (mut efficient, beaten): (Vec<&Point>, Vec<&Point>) =
        points.iter().partition(|point| point.is_efficient(points));
    efficient.sort_by_key(|point| point.score.total);
    Chart::new(Unit::Money, Unit::Rate)
        .line("", Tone::Accent, efficient.iter().copied().map(place))
        .with(
            Stroke::Dots,
            "beaten",
            Tone::Dim,
            beaten.into_iter().map(place),
        )
        .with(
            Stroke::Dots,
            "unbeaten",
            Tone::Warn,
            efficient.into_iter().map(place),
        )
}

pub(crate) fn page(view: View<'_>, axes: &Axes) -> Result<Page, Halt> {
    let (points, keys) = (
        &view.analyses.sweep(&view.run.case, axes, view.job)?.points,
        axes.0.iter().map(|(key, _)| key).collect::<Vec<_>>(),
    );
    let mut page = Page::new(
        format!(
            "Sweep of {}",
            keys.iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(" and ")
        ),
        keys[0].to_string(),
    );
    page.lead = cells![dim(format!(
        "Today's total requirement, against the back-tested coverage of the {}.",
        Yardstick::of(&keys).name()
    ))];
    if let [(first, rows), (second, columns)] = axes.0.as_slice() {
        let cursor = view
            .cell
            .filter(|(row, column)| *row < rows.len() && *column < columns.len())
            .unwrap_or((0, 0));
        let (at, shown) = (
            &points[cursor.0 * columns.len() + cursor.1],
            |key: &Key, value| formula(key.show(Some(value))),
        );
        let covered = |point: &Point| point.score.count.coverage().unwrap_or(0.0);
        let (low, high) = points
            .iter()
            .map(covered)
            .fold((1.0_f64, 0.0_f64), |(low, high), one| {
                (low.min(one), high.max(one))
            });
        let heat = Heat {
            rows: rows.iter().map(|value| shown(first, value)).collect(),
            columns: columns.iter().map(|value| shown(second, value)).collect(),
            cells: points
                .chunks(columns.len())
                .map(|row| row.iter().map(|point| point.score.total.into()).collect())
                .collect(),
            shades: points
                .chunks(columns.len())
                .map(|row| {
                    row.iter()
                        .map(|point| (2.0 * covered(point) - low - high) / (high - low).max(1e-9))
                        .collect()
                })
                .collect(),
            cursor,
            legend: vec![
                ("Coverage".into(), coverage(&at.score.count)),
                ("Peak to trough".into(), fixed(at.score.peak_to_trough, 2)),
            ],
            link: Some(Link::Adopt(at.values.clone())),
            ..Heat::default()
        };
        page.add(Place::Below, "Requirement, shaded by coverage", heat);
    }
    page.add(Place::Band, "Values", table(view, points));
    page.add(Place::Beside, "Cost against coverage", chart(points));
    Ok(page)
}

pub(crate) fn seek(view: View<'_>, key: &Key, goal: f64) -> Result<Page, Halt> {
    let points = &view
        .analyses
        .seek(&view.run.case, key, goal, view.job)?
        .points;
    let (best, aim) = (
        points.iter().position(|point| point.reaches(goal)),
        format!(
            "{} coverage of the {}",
            text::rate(goal),
            Yardstick::of(&[key]).name()
        ),
    );
    let mut page = Page::new(format!("Seek {key}"), key.to_string());
    let mut values = table(view, points);
    if let Some(at) = best {
        page.tile("Cheapest value", formula(label(&points[at])));
        page.tile("Requirement", points[at].score.total);
        page.tile(
            "Against now",
            Cell::from(points[at].score.total - view.run.total()).signed(),
        );
        page.tile("Coverage", coverage(&points[at].score.count));
        page.lead = cells![dim(formula(format!(
            "The cheapest value that reaches {aim}."
        )))];
        (values.start, values.cut) = (at, (at > 0).then(|| (at, text::rate(goal))));
    } else {
        let most = points
            .iter()
            .filter_map(|point| point.score.count.coverage())
            .reduce(f64::max)
            .map_or("unknown, for lack of history".into(), text::percent);
        page.lead = cells![
            formula(format!(
                "No value of {key} reaches {aim}. The most is {most}."
            ))
            .tone(Tone::Warn)
        ];
    }
    page.add(Place::Below, "Values tried", values);
    page.add(Place::Beside, "Cost against coverage", chart(points));
    Ok(page)
}
