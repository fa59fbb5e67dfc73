//! An account's procyclicality, as set and under each of article 28's tools.

use crate::{
    analysis::backtest::{
        accounts::AccountTest,
        procyclicality::{Measures, RISE_DAYS},
        tools::{DailyMoves, Tool},
    },
    domain::*,
    report::{page::*, pages::View},
};

pub(super) fn add_panels(view: View<'_>, page: &mut Page, test: &AccountTest) {
    let (observations, moves) = (
        &test.record.observations,
        DailyMoves::new(view.run.case.ledger().blotter(), test.account),
    );
    let rises = RISE_DAYS.map(|days| col(format!("{days}-day rise")));
    let mut table = Table::new(
        [
            col("Tool"),
            col("Mean").tracked(),
            col("Peak to trough").main(),
            col("Breaches"),
        ]
        .into_iter()
        .chain(rises)
        .chain([col("Daily deviation").extra()]),
    );
    let mut chart = Chart::new(Unit::Day, Unit::Money);
    let as_set = ("As set", observations.iter().map(|one| one.cover).collect());
    let tones = [
        None,
        Some(Tone::Dim),
        None,
        Some(Tone::Accent),
        Some(Tone::Warn),
        Some(Tone::Good),
    ];
    for ((name, path), tone) in std::iter::once(as_set)
        .chain(
            Tool::ALL
                .iter()
                .map(|tool| (tool.word(), tool.requirements(observations, &moves))),
        )
        .zip(tones)
    {
        let (measures, breaches) = (
            Measures::of(&path),
            observations
                .iter()
                .zip(&path)
                .filter(|(one, cover)| one.loss > **cover)
                .count(),
        );
        let rises = measures
            .rises
            .map(|rise| percent(rise.map(|rise| rise.share), 1));
        table.push(
            [
                cells![
                    name,
                    money(measures.mean),
                    fixed(measures.peak_to_trough, 2),
                    breaches
                ],
                rises.into(),
                cells![percent(measures.deviation, 2)],
            ]
            .concat(),
            None,
        );
        if let Some(tone) = tone {
            chart = chart.line(
                &name.to_lowercase(),
                tone,
                observations
                    .iter()
                    .zip(path)
                    .map(|(one, cover)| (one.day.0.into(), cover)),
            );
        }
    }
    page.add(Place::Band, "Procyclicality, and article 28's tools", table);
    let mut largest = Table::new([
        col("Within"),
        col("From"),
        col("To"),
        col("Margin").main(),
        col("Volatility").main(),
    ]);
    for (days, rise) in RISE_DAYS
        .into_iter()
        .zip(test.measures().rises)
        .filter_map(|(days, rise)| Some((days, rise?)))
    {
        let [from, to] = [rise.from, rise.to].map(|at| observations[at].day);
        let volatility = moves
            .volatility(to, 21)
            .zip(moves.volatility(from, 21))
            .map(|(after, before)| after / before - 1.0);
        largest.push(
            cells![
                text::count(days, "day"),
                from,
                to,
                percent(rise.share, 1).signed(),
                percent(volatility, 1).signed()
            ],
            None,
        );
    }
    page.add_filled(Place::Below, "Largest rises", largest);
    page.add(Place::Beside, "The tools over time", chart);
}
