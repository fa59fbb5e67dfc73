//! An instrument's closes, and a currency's rates.

use super::{View, common::price_chart};
use crate::{domain::*, report::page::*};

/// An instrument's closes, newest first. `span` is a variation to explain.
pub(super) fn closes(view: View<'_>, id: InstrumentId, span: Option<(usize, usize)>) -> Page {
    let (market, instrument) = (view.market(), &view.snapshot()[id]);
    let (history, closes) = (market.history(id), market.closes(id));
    if closes.is_empty() {
        return Page::message(
            instrument.label(),
            format!("{} has no close up to {}.", instrument.id, market.day()),
        );
    }
    let excluded = view
        .run
        .case
        .params()
        .pamp
        .instrument
        .get(&*instrument.id)
        .map_or(&[][..], |own| &own.exclude);
    let mut table = Table::new([
        col("Date"),
        col("Close").main(),
        col("Day"),
        col("Volume"),
        col("Note"),
    ]);
    for (at, close) in closes.iter().enumerate().rev() {
        let (t, day) = (history.first() + at, market.days()[history.first() + at]);
        let marked = span.is_some_and(|(from, to)| t == from || t == to);
        let note = (!history.is_own(t))
            .then_some("repeated")
            .or(excluded.contains(&day).then_some("excluded in PAMP"));
        let change = percent(
            at.checked_sub(1).map(|before| close / closes[before] - 1.0),
            2,
        )
        .signed();
        let volume = fixed(history.volumes().get(at).copied(), 0);
        table.push(
            cells![
                Cell::from(day).tone_if(marked, Tone::Warn),
                price(*close).tone_if(marked, Tone::Warn),
                change,
                volume,
                dim(note)
            ],
            None,
        );
    }
    let mut page = Page::new(
        format!("Closes of {}", instrument.id),
        format!("pamp.{}", instrument.kind),
    );
    page.subject = instrument
        .kind
        .is_cash()
        .then(|| ("pamp.instrument", instrument.id.to_string()));
    let mut chart = price_chart(view, id, usize::MAX);
    let used = view.run.risk_factors.basis(id).map(|basis| basis.closes);
    let close = |t: usize| used.as_ref().map_or(history.close_on(t), |used| used.on(t));
    if let Some((from, to, before, after)) =
        span.and_then(|(from, to)| Some((from, to, close(from)?, close(to)?)))
    {
        table.start = (history.first() + closes.len() - 1).saturating_sub(to);
        let sum = format!(
            " = {} on {} ÷ {} on {} − 1",
            text::number(after),
            market.days()[to],
            text::number(before),
            market.days()[from]
        );
        page.lead = cells![
            "Variation ",
            percent(after / before - 1.0, 2).signed().tone(Tone::Strong),
            dim(formula(sum))
        ];
        chart = chart.mark(view.x(to), market.days()[to].to_string());
    }
    page.add(
        Place::Below,
        format!("Closes in {}", instrument.currency),
        table,
    );
    page.add(Place::Beside, "Price", chart);
    page
}

pub(super) fn rates(view: View<'_>, currency: Currency) -> Page {
    let rates = view.market().rate_history(currency).iter();
    let mut table = Table::new([col("Date"), col("Rate").main()]);
    rates
        .clone()
        .rev()
        .for_each(|(day, rate)| table.push(cells![*day, fixed(*rate, 4)], None));
    let mut page = Page::new(
        format!("{currency} per {}", view.market().base()),
        "coh.currency",
    );
    page.add(Place::Below, "FX rates", table);
    page.add(
        Place::Beside,
        "Over time",
        Chart::new(Unit::Day, Unit::Number).line(
            "",
            Tone::Accent,
            rates.map(|(day, rate)| (day.0.into(), *rate)),
        ),
    );
    page
}
