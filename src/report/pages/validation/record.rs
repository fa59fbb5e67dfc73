//! What every back-test shows of its days: a chart, the breaches and the statistics.

use super::summary::{coverage, light_cell};
use crate::{
    analysis::backtest::{FEWEST_DAYS, Observation, Record, Statistics},
    domain::*,
    report::page::*,
};

/// How many covered days are listed after the breaches. Where nothing was breached, they are the next best thing.
const CLOSEST_CALLS: usize = 3;

/// Adds a back-test's tiles and panels. `unit` is that of its losses, and `link` says where a day leads.
pub(super) fn add_record(
    page: &mut Page,
    record: &Record,
    unit: Unit,
    link: impl Fn(Day) -> Option<Link>,
) {
    let count = record.count();
    page.add_tile("coverage", "Coverage", coverage(&count));
    page.add_tile("breaches", "Breaches", count.breaches);
    page.add_tile("days", "Days", record.observations.len());
    page.add_panel(
        "chart",
        Place::Below,
        "Loss against cover",
        chart(record, unit),
    );
    page.add_panel(
        "worst days",
        Place::Band,
        "Breaches and closest calls",
        worst_days(record, unit, link),
    );
    page.add_panel(
        "statistics",
        Place::Beside,
        "Statistics",
        statistics(record),
    );
}

/// Each day's loss under its cover, with a dot on each breach.
pub(super) fn chart(record: &Record, unit: Unit) -> Chart {
    let days = record.observations.iter();
    let covered = days.clone().filter(|day| !day.is_breach()).map(loss_point);
    let breached = days.clone().filter(|day| day.is_breach()).map(loss_point);
    let cover = days.map(|day| (day.day.0.into(), day.cover));
    Chart::new(Unit::Day, unit)
        .bars("loss", Tone::Dim, covered.chain(breached.clone()))
        .line("cover", Tone::Accent, cover)
        .with(Stroke::Dots, "breach", Tone::Bad, breached)
}

/// A gain is drawn as no loss.
fn loss_point(observation: &Observation) -> (f64, f64) {
    (observation.day.0.into(), observation.loss.max(0.0))
}

fn times_cover(observation: &Observation) -> f64 {
    observation.loss / observation.cover
}

/// The breaches and the closest calls, by the multiple of its cover that each loss came to.
fn worst_days(record: &Record, unit: Unit, link: impl Fn(Day) -> Option<Link>) -> Table {
    let days = record.observations.iter();
    let mut losses: Vec<&Observation> = days.filter(|day| day.loss > 0.0).collect();
    losses.sort_by(|one, other| times_cover(other).total_cmp(&times_cover(one)));
    losses.truncate(record.count().breaches + CLOSEST_CALLS);

    let mut table = Table::list();
    table.add_column("day", "Day");
    table.add_column("loss", "Loss").main();
    table.add_column("cover", "Cover");
    table.add_column("excess", "Excess").main();
    table.add_column("times_cover", "Times cover").extra();
    // A price buffer is tested twice on the day on which the clocks go back.
    let mut repeats = Repeats::default();
    for observation in losses {
        let excess = if observation.is_breach() {
            figure(observation.loss - observation.cover, unit).tone(Tone::Bad)
        } else {
            dim("covered")
        };
        let cells = cells![
            observation.day,
            figure(observation.loss, unit),
            figure(observation.cover, unit),
            excess,
            fixed(times_cover(observation), 2),
        ];
        table.add_row(
            repeats.distinguish(observation.day),
            cells,
            link(observation.day),
        );
    }
    table
}

/// A loss or a cover. Plain numbers all get the same decimals, so that they line up.
fn figure(value: f64, unit: Unit) -> Cell {
    if unit == Unit::Number {
        fixed(value, 3)
    } else {
        unit.cell(value)
    }
}

/// The counts, and the tests if there are enough independent days.
fn statistics(record: &Record) -> Table {
    let summary = record.summary();
    let count = summary.count;
    let holding_days = record.standard.holding_days;
    let on_each_side = if count.aim() < Some(record.standard.confidence) {
        " on each side"
    } else {
        ""
    };
    let breached = format!(
        "{} of {} were breached; the aim is {}{on_each_side}",
        count.breaches,
        text::count(count.observations, "day"),
        text::rate(record.standard.confidence)
    );
    let mut terms = Table::terms();
    terms.add_result("coverage", "Coverage", coverage(&count), breached, None);
    terms.add_term(
        "with buffer",
        "With buffer",
        count.with_buffer,
        "breaches",
        None,
    );
    terms.add_term(
        "without buffer",
        "Without buffer",
        count.without_buffer,
        "breaches",
        None,
    );
    match summary.tests {
        Some(tests) => add_tests(&mut terms, &tests),
        None => terms.add_term(
            "no verdict",
            "No verdict",
            count.observations / holding_days,
            format!("independent days; the tests need {FEWEST_DAYS}"),
            Link::parameter("backtest.days"),
        ),
    }
    terms
}

fn add_tests(terms: &mut Table, tests: &Statistics) {
    let sample = match tests.samples {
        1 => "all days".into(),
        samples => format!("the worst of {samples} interleaved samples"),
    };
    let side = tests
        .side
        .map(|side| format!(", on {side}"))
        .unwrap_or_default();
    let sampling = format!("{sample}{side}; {} breached", tests.breaches);
    terms.add_term(
        "independent days",
        "Independent days",
        tests.days,
        sampling,
        None,
    );
    terms.add_term(
        "traffic light",
        "Traffic light",
        light_cell(tests.light),
        format!(
            "Basel's, green up to {}",
            text::percent(1.0 - tests.significance())
        ),
        None,
    );

    let kupiec = tests.kupiec;
    let finding = format!(
        "ratio {}: {} at {}",
        text::fixed(kupiec.ratio, 3),
        tests.verdict,
        text::percent(tests.significance())
    );
    terms.add_term("kupiec", "Kupiec p", fixed(kupiec.p, 4), finding, None);

    let christoffersen = tests.christoffersen;
    let clustering = if christoffersen.p < tests.significance() {
        "breaches cluster"
    } else {
        "no sign of clustering"
    };
    let finding = format!(
        "ratio {}: {clustering}",
        text::fixed(christoffersen.ratio, 3)
    );
    terms.add_term(
        "christoffersen",
        "Christoffersen p",
        fixed(christoffersen.p, 4),
        finding,
        None,
    );
}
