//! The coming weeks: each day's horizon, and the margin that it will bring.

use crate::{
    domain::*,
    models::power::{PowerMargin, calendar},
    report::{page::*, pages::View},
};

/// Far enough to see Easter from Christmas.
const DAYS_AHEAD: i32 = 126;

/// Each coming day with its horizon and the accounts' margin, were their payments to stay as they are.
fn ahead(view: View<'_>, margins: &[&PowerMargin]) -> Vec<(Day, i32, Option<Money>)> {
    let on = |day: Day| {
        let horizon = calendar::horizon(
            &view.snapshot().calendar,
            day,
            &view.run.case.params().power,
        );
        (
            day,
            horizon,
            margins
                .iter()
                .map(|margin| {
                    margin
                        .terms
                        .over(horizon, &view.run.case.params().power)
                        .ok()
                        .map(|then| then.requirement)
                })
                .sum(),
        )
    };
    (0..DAYS_AHEAD)
        .map(|days| on(view.market().day() + days))
        .collect()
}

pub(super) fn table(view: View<'_>, margins: &[&PowerMargin]) -> Table {
    let (days, base) = (
        &view.snapshot().calendar,
        view.run.case.params().power.base_horizon,
    );
    let mut table = Table::new([
        col("Run day"),
        col("Day"),
        col("Horizon").main(),
        col("Margin").tracked(),
        col("Value date"),
        col("Unpaid"),
        col("Note"),
    ]);
    for (day, horizon, margin) in ahead(view, margins) {
        let (unpaid, off, raised) = (
            calendar::unpaid(days, day),
            !days.is_business_day(day),
            horizon > base,
        );
        let note = match days.holidays.get(&day) {
            _ if unpaid > horizon as usize => Cell::from("unpaid > horizon").tone(Tone::Bad),
            Some(name) => dim(if name.is_empty() { "holiday" } else { name }),
            None => Cell::default(),
        };
        let row = cells![
            Cell::from(day).tone_if(off, Tone::Dim),
            Cell::from(day.date().format("%a").to_string()).tone_if(off, Tone::Dim),
            Cell::from(horizon as usize).tone_if(raised, Tone::Warn),
            Cell::from(margin).tone_if(raised, Tone::Warn),
            calendar::value_date(days, day + 1),
            unpaid,
            note,
        ];
        table.push(row, Link::parameter("power.base_horizon"));
    }
    table.note = cells![dim(
        "At today's μ and σ. Horizon and unpaid count delivery days; the value date is of the next day's delivery."
    )];
    table.with_bars("Margin").daily()
}

pub(super) fn chart(view: View<'_>, margins: &[&PowerMargin]) -> Chart {
    let (days, base) = (
        ahead(view, margins),
        view.run.case.params().power.base_horizon,
    );
    let points = |raised: bool| {
        days.iter()
            .filter(move |(_, horizon, _)| (*horizon > base) == raised)
            .map(|(day, _, margin)| (day.0.into(), margin.map_or(f64::NAN, Money::to_f64)))
    };
    Chart::new(Unit::Day, Unit::Money)
        .bars("usual", Tone::Accent, points(false))
        .bars("holidays", Tone::Warn, points(true))
}
