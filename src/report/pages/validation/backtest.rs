//! One back-test: its chart, statistics and breaches.

use super::{coverage, part_name, summary_cells};
use crate::{
    analysis::backtest::{
        FEWEST_DAYS, Record,
        accounts::{self, TestedPositions},
        parameters::Part,
    },
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{View, absent::Absent, model_topic},
    },
};

pub(super) fn chart(series: &Record, unit: Unit) -> Chart {
    let points = |breached: bool| {
        series
            .observations
            .iter()
            .filter(move |one| one.is_breach() == breached)
            .map(|one| (one.day.0.into(), one.loss.max(0.0)))
    };
    let cover = series
        .observations
        .iter()
        .map(|one| (one.day.0.into(), one.cover));
    Chart::new(Unit::Day, unit)
        .bars("loss", Tone::Dim, points(false).chain(points(true)))
        .line("cover", Tone::Accent, cover)
        .with(Stroke::Dots, "breach", Tone::Bad, points(true))
}

fn statistics(series: &Record) -> Table {
    let (summary, mut terms) = (series.summary(), Table::terms());
    let count = summary.count;
    terms.result(
        "Coverage",
        coverage(&count),
        format!(
            "{} of {} were breached; the aim is {}",
            count.breaches,
            text::count(count.observations, "day"),
            text::rate(series.standard.confidence)
        ),
        None,
    );
    terms.term("With buffer", count.with_buffer, "breaches", None);
    terms.term("Without buffer", count.without_buffer, "breaches", None);
    let Some(tests) = summary.tests else {
        terms.term(
            "No verdict",
            count.observations.div_ceil(series.standard.holding_days),
            format!("independent days; the tests need {FEWEST_DAYS}"),
            Link::parameter("backtest.days"),
        );
        return terms;
    };
    terms.term(
        "Independent days",
        tests.days,
        format!(
            "one in {}, since periods overlap; {} breached",
            series.standard.holding_days, tests.breaches
        ),
        None,
    );
    terms.term(
        "Traffic light",
        summary_cells(&summary)[4].clone(),
        "Basel's, from the binomial distribution",
        None,
    );
    terms.term(
        "Kupiec p",
        fixed(tests.kupiec.p, 4),
        format!(
            "ratio {}: {}",
            text::fixed(tests.kupiec.ratio, 3),
            tests.verdict
        ),
        None,
    );
    let clustered = if tests.christoffersen.p < 0.05 {
        "breaches cluster"
    } else {
        "no sign of clustering"
    };
    terms.term(
        "Christoffersen p",
        fixed(tests.christoffersen.p, 4),
        format!(
            "ratio {}: {clustered}",
            text::fixed(tests.christoffersen.ratio, 3)
        ),
        None,
    );
    terms
}

fn add_series(page: &mut Page, series: &Record, unit: Unit, link: impl Fn(Day) -> Option<Link>) {
    let mut breaches = Table::new([
        col("Day"),
        col("Loss").main(),
        col("Cover"),
        col("Excess").main(),
        col("Times cover").extra(),
    ]);
    // Where nothing was breached, the closest calls are the next best thing to know.
    let mut worst: Vec<_> = series
        .observations
        .iter()
        .filter(|one| one.loss > 0.0)
        .collect();
    worst.sort_by(|a, b| (b.loss / b.cover).total_cmp(&(a.loss / a.cover)));
    for one in worst.iter().take(series.count().breaches + 3) {
        let shown = |value: f64| {
            if unit == Unit::Number {
                fixed(value, 3)
            } else {
                unit.cell(value)
            }
        };
        let excess = if one.is_breach() {
            shown(one.loss - one.cover).tone(Tone::Bad)
        } else {
            dim("covered")
        };
        breaches.push(
            cells![
                one.day,
                shown(one.loss),
                shown(one.cover),
                excess,
                fixed(one.loss / one.cover, 2)
            ],
            link(one.day),
        );
    }
    page.tile("Coverage", coverage(&series.count()));
    page.tile("Breaches", series.count().breaches);
    page.tile("Days", series.observations.len());
    page.add(Place::Below, "Loss against cover", chart(series, unit));
    page.add(Place::Band, "Breaches and closest calls", breaches);
    page.add(Place::Beside, "Statistics", statistics(series));
}

fn untested(title: String) -> Page {
    Page::message(
        title,
        "No past day can be tested. Each needs prices of its own, and others one holding period later.",
    )
}

pub(crate) fn part(view: View<'_>, part: Part) -> Page {
    let series = part.record(&view.run.case.inputs, &view.analyses.engine.cache);
    let closes = |id: InstrumentId, day: Day| {
        view.market()
            .t_of(day)
            .map(|t| Link::Closes(id, Some((t, t + series.standard.holding_days))))
    };
    let link = |day: Day| match part {
        Part::Instrument(id) => closes(id, day),
        Part::Product(id) => closes(view.snapshot()[id].terms.on(day)?.underlying, day),
        Part::Buffer(zone, hour) => Some(Link::Buffer(zone, hour)),
    };
    let (unit, topic) = match part {
        Part::Instrument(_) => (Unit::Rate, "pamp.equity"),
        Part::Product(_) => (Unit::Number, "derivatives"),
        Part::Buffer(..) => (Unit::Number, "power.price_buffer"),
    };
    if series.observations.is_empty() {
        return untested(part_name(view, part));
    }
    let mut page = Page::new(part_name(view, part), topic);
    add_series(&mut page, &series, unit, link);
    page
}

pub(crate) fn account(view: View<'_>, id: AccountId, model: Model) -> Result<Page, Halt> {
    let tests = view
        .analyses
        .account_under(&view.run.case, id, model, view.job)?;
    let test = tests
        .0
        .iter()
        .find(|test| test.account == id)
        .ok_or(Absent::AccountTest)?;
    let mut page = Page::new(
        format!("{} under {model}", view.snapshot()[id].id),
        model_topic(model),
    );
    if test.record.observations.is_empty() {
        return Ok(untested(page.title));
    }
    let link = |day: Day| {
        Some(if !model.holds_instruments() {
            Link::PowerTrades(
                id,
                Some(
                    crate::models::power::payments::peak_unpaid(
                        view.run.case.ledger().blotter(),
                        id,
                        day,
                    )
                    .day,
                ),
            )
        } else {
            Link::Breach(id, model, day)
        })
    };
    add_series(&mut page, &test.record, Unit::Money, link);
    page.tile("Peak to trough", fixed(test.measures().peak_to_trough, 2));
    test.limit_breaches
        .into_iter()
        .for_each(|days| page.tile("Days over its limit", days));
    super::tools::add_panels(view, &mut page, test);
    Ok(page)
}

/// The positions behind one day's loss.
pub(crate) fn breach(
    view: View<'_>,
    account: AccountId,
    model: Model,
    day: Day,
) -> Result<Page, Halt> {
    let (case, holding_days) = (
        &view.run.case,
        view.run.case.inputs.method(model).standard().holding_days,
    );
    let t = view
        .market()
        .t_of(day)
        .filter(|t| t + holding_days < view.market().days().len())
        .ok_or(Absent::TestedDay)?;
    let (then, later) = (view.market().at(t), view.market().at(t + holding_days));
    let then = case.inputs.on(then);
    let book = TestedPositions::new(case.ledger().blotter(), &case.params().backtest, account)
        .book(then.ledger.blotter(), account)?;
    let mut table = Table::new([
        col("Instrument"),
        col("Name").extra(),
        col("Quantity"),
        col(day.to_string()),
        col(later.day().to_string()),
        col("Move"),
        col("Loss").tracked().sum(),
    ]);
    for position in &book.positions {
        let (instrument, after) = (
            &view.snapshot()[position.instrument],
            later.close(position.instrument),
        );
        let (moved, loss) = (
            percent(after.map(|after| after / position.price - 1.0), 1).signed(),
            money(accounts::cost_later(
                &later,
                then.method(model).closing(),
                position,
            )),
        );
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            quantity(position.quantity),
            price(position.price),
            price(after),
            moved,
            loss
        ];
        table.push(
            row,
            Link::Closes(position.instrument, Some((t, t + holding_days))),
        );
    }
    let mut page = Page::new(day.to_string(), model_topic(model));
    page.tile(
        "Requirement",
        view.analyses
            .engine
            .margin(&then, model, &book, view.job)?
            .requirement(),
    );
    page.tile(
        "Loss",
        money(
            table
                .rows
                .iter()
                .filter_map(|row| row.cells[6].number())
                .sum::<f64>(),
        ),
    );
    page.add(
        Place::Below,
        "Positions",
        table.largest_first("Loss").with_bars("Loss"),
    );
    Ok(page)
}
