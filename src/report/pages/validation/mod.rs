//! The Validation screen: back-tests at a glance, and the ways into the rest of the lab.

pub(crate) mod backtest;
pub(crate) mod challenger;
pub(crate) mod concentration;
pub(crate) mod history;
pub(crate) mod simulator;
pub(crate) mod sweep;
mod tools;
pub(crate) mod what_if;

use super::{View, model_name, models};
use crate::{
    analysis::{
        backtest::{
            Count, FEWEST_DAYS, Summary, Verdict,
            parameters::{Family, Part},
            procyclicality::{self, Measures},
        },
        sweep::{Axes, Yardstick},
    },
    domain::*,
    engine::{Case, Halt},
    models::method::LEGAL_CONFIDENCE,
    params::{Key, Positions},
    report::page::*,
};

pub(crate) fn coverage(count: &Count) -> Cell {
    percent(count.coverage(), 2).tone_if(
        count
            .coverage()
            .is_some_and(|coverage| coverage < LEGAL_CONFIDENCE),
        Tone::Bad,
    )
}

pub(crate) fn aim(count: &Count) -> Cell {
    match count.coverage() {
        Some(coverage) if coverage < LEGAL_CONFIDENCE => {
            formula(format!("under {}", text::rate(LEGAL_CONFIDENCE))).tone(Tone::Bad)
        }
        // Until then a margin that just meets the aim would not be expected to show one breach.
        _ if (count.observations as f64) < (1.0 / (1.0 - LEGAL_CONFIDENCE)).round() => {
            Cell::from("few days").tone(Tone::Warn)
        }
        _ => dim("met"),
    }
}

fn summary_columns() -> [Column; 6] {
    [
        col("Days"),
        col("Breaches").main(),
        col("Coverage").tracked(),
        col("Without buffer").extra(),
        col("Light"),
        col("Kupiec"),
    ]
}

fn summary_cells(Summary { count, tests }: &Summary) -> Vec<Cell> {
    let light = tests.map(|tests| {
        Cell::from(tests.light.word())
            .tone([Tone::Good, Tone::Warn, Tone::Bad][tests.light as usize])
    });
    let verdict = tests.map_or(dim("too few days"), |tests| {
        dim(tests.verdict.word()).tone_if(tests.verdict == Verdict::Failed, Tone::Bad)
    });
    cells![
        count.observations,
        Cell::from(count.breaches).tone_if(count.breaches == 0, Tone::Dim),
        coverage(count),
        count.without_buffer,
        light,
        verdict
    ]
}

/// What a reader of any back-test has to know.
pub(crate) fn notices(case: &Case) -> Vec<Notice> {
    let mut notices = vec![
        Notice::new(
            NoticeCode::OverlappingDays,
            format!(
                "holding periods overlap, so the traffic light and the tests of Kupiec and Christoffersen take one day of each period, and need {FEWEST_DAYS} such days"
            ),
        ),
        Notice::new(
            NoticeCode::UndatedRows,
            "rows without a date (members, products, spreads, green, collateral) are taken to have applied on every past day",
        ),
    ];
    let (known, wanted) = (
        case.market()
            .days()
            .len()
            .saturating_sub(case.params().pamp.equity.holding_days),
        case.params().backtest.days,
    );
    if case.market().t().is_some() && known < wanted {
        notices.push(Notice::new(
            NoticeCode::ShortHistory,
            format!(
                "backtest.days is {wanted}, but only {} could be used",
                text::count(known, "day")
            ),
        ));
    }
    notices
}

pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let (case, mut page) = (&view.run.case, Page::new("Validation", view.main_topic()));
    let (all, total) = (
        view.analyses
            .coverage(case, Yardstick::Accounts(None), view.job)?,
        procyclicality::total(
            view.analyses
                .all_accounts(case, view.job)?
                .iter()
                .flat_map(|tests| &tests.0),
        ),
    );
    page.tile("Account coverage", coverage(&all));
    page.tile("Breaches", all.breaches);
    page.tile("Account days", all.observations);
    page.tile(
        "Peak to trough",
        fixed(Measures::of_total(&total).peak_to_trough, 2),
    );
    page.lead = basis(view)?;
    page.add(Place::Below, "Lab", menu(view));
    page.add(Place::Beside, "Back-tests", overview(view)?);
    page.add(
        Place::Beside,
        path_title(
            view,
            procyclicality::nearly_full(
                view.analyses
                    .all_accounts(case, view.job)?
                    .iter()
                    .flat_map(|tests| &tests.0),
            )
            .len(),
        ),
        Chart::new(Unit::Day, Unit::Money).line(
            "",
            Tone::Accent,
            total.iter().map(|(day, sum)| (day.0.into(), *sum)),
        ),
    );
    page.add_filled(Place::Band, "Accounts", accounts(view, None)?);
    page.add(Place::Beside, "Notices", view.notices(&notices(case)));
    Ok(page)
}

/// What the accounts' back-tests rest on.
pub(crate) fn basis(view: View<'_>) -> Result<Vec<Cell>, Halt> {
    let models = view.analyses.all_accounts(&view.run.case, view.job)?;
    let untested = models
        .iter()
        .flat_map(|tests| &tests.0)
        .filter(|test| test.record.summary().tests.is_none())
        .count();
    let mut words = cells![dim(match view.run.case.params().backtest.positions {
        Positions::Current => "Today's positions on past days.",
        _ => "Each past day's own positions.",
    })];
    let accounts = text::count(view.run.accounts.len(), "account");
    words.extend((untested > 0).then(|| {
        formula(format!(
            " Too few days for a verdict: {untested} of {accounts}."
        ))
        .tone(Tone::Warn)
    }));
    Ok(words)
}

/// Of the chart of the tested total, which leaves out accounts with a short record.
pub(crate) fn path_title(view: View<'_>, counted: usize) -> String {
    format!(
        "Tested requirement, {counted} of {}",
        text::count(view.run.accounts.len(), "account")
    )
}

fn menu(view: View<'_>) -> Table {
    let words = models::words(view.main_model());
    let (name, key) = (words.sweep_label, words.sweep_key);
    let key = Key::parse(key).ok();
    let sweep = key.clone().and_then(|key| {
        Axes::new(vec![(
            key.clone(),
            Axes::around(&key, view.run.case.overrides.get(&key), 5),
        )])
        .ok()
    });
    let cash = view
        .snapshot()
        .account_ids()
        .find(|id| view.snapshot()[*id].model.segment() == Segment::Cash);
    Table::menu([
        (name, sweep.map(Link::Sweep)),
        ("Seek 99.5% coverage", key.map(|key| Link::Seek(key, 0.995))),
        ("The what-if, by edit", Some(Link::WhatIf)),
        (
            "Day on day",
            view.market()
                .previous()
                .map(|before| Link::DayOnDay(before.day())),
        ),
        ("Margin history", Some(Link::History)),
        ("Concentration", Some(Link::Concentration)),
        ("rbm against coh", cash.map(|_| Link::Challengers)),
        ("Write a report", Some(Link::Report(None))),
    ])
}

/// The back-test of a model's accounts, or of a family of parameters.
pub(crate) struct Tested {
    pub name: String,
    pub count: Count,
    pub peak_to_trough: Option<f64>,
    link: Link,
}

pub(crate) fn tested(view: View<'_>) -> Result<Vec<Tested>, Halt> {
    let mut all = Vec::new();
    for &model in Model::ALL
        .iter()
        .filter(|model| view.snapshot().has_model(**model))
    {
        let tests = view.analyses.accounts(&view.run.case, model, view.job)?;
        let peak_to_trough =
            Measures::of_total(&procyclicality::total(tests.0.iter())).peak_to_trough;
        all.push(Tested {
            name: model_name(model).into(),
            count: tests.count(),
            peak_to_trough,
            link: Link::AccountTests(model),
        });
    }
    for &family in Family::ALL {
        let parts = view.analyses.parts(&view.run.case, family, view.job)?;
        if !parts.0.is_empty() {
            all.push(Tested {
                name: text::title(family.word()),
                count: parts.count(),
                peak_to_trough: None,
                link: Link::PartTests(family),
            });
        }
    }
    Ok(all)
}

fn overview(view: View<'_>) -> Result<Table, Halt> {
    let mut table = Table::new([
        col("Tested"),
        col("Days").extra(),
        col("Breaches"),
        col("Coverage").tracked(),
        col("Aim").main(),
        col("Without buffer").extra(),
        col("Peak to trough").extra(),
    ]);
    for Tested {
        name,
        count,
        peak_to_trough,
        link,
    } in tested(view)?
    {
        let row = cells![
            name,
            count.observations,
            count.breaches,
            coverage(&count),
            aim(&count),
            count.without_buffer,
            fixed(peak_to_trough, 2)
        ];
        table.push(row, link);
    }
    Ok(table)
}

pub(crate) fn accounts(view: View<'_>, only: Option<Model>) -> Result<Table, Halt> {
    let mut table = Table::new(
        [col("Account"), col("Model").extra()]
            .into_iter()
            .chain(summary_columns())
            .chain([col("Peak to trough")]),
    );
    for &model in Model::ALL
        .iter()
        .filter(|model| only.is_none_or(|only| only == **model))
    {
        for test in &view.analyses.accounts(&view.run.case, model, view.job)?.0 {
            let row = [
                cells![&view.snapshot()[test.account].id, dim(model.word())],
                summary_cells(&test.record.summary()),
                cells![fixed(test.measures().peak_to_trough, 2)],
            ];
            table.push(row.concat(), Link::AccountTest(test.account, model));
        }
    }
    Ok(table.largest_first("Breaches"))
}

fn part_name(view: View<'_>, part: Part) -> String {
    match part {
        Part::Instrument(id) => view.snapshot()[id].label(),
        Part::Product(id) => view.snapshot()[id].id.to_string(),
        Part::Buffer(zone, hour) => format!(
            "{} H{hour:02}",
            view.snapshot()
                .power
                .zones
                .get(zone)
                .and_then(|zone| zone.name.as_deref())
                .unwrap_or("Buffer")
        ),
    }
}

pub(crate) fn parts(view: View<'_>, family: Family) -> Result<Page, Halt> {
    let mut table = Table::new(std::iter::once(col("Tested")).chain(summary_columns()));
    for (part, summary) in &view.analyses.parts(&view.run.case, family, view.job)?.0 {
        table.push(
            [cells![part_name(view, *part)], summary_cells(summary)].concat(),
            Link::PartTest(*part),
        );
    }
    let mut page = Page::new(
        text::title(family.word()),
        ["pamp.equity", "derivatives", "power.price_buffer"][family as usize],
    );
    page.add(
        Place::Below,
        "Back-tests",
        table.largest_first("Breaches").with_bars("Breaches"),
    );
    Ok(page)
}
