//! An instrument's closes, and a currency's rates.

use super::{common::price_chart, view::View};
use crate::{domain::*, report::page::*, snapshot::Instrument};

/// The clearing days that a variation starts and ends on.
type Span = (usize, usize);

/// The parameters that a cash instrument can have of its own.
pub(super) fn own_parameters(instrument: &Instrument) -> OwnParameters {
    OwnParameters {
        prefix: "pamp.instrument",
        id: instrument.id.to_string(),
    }
}

/// An instrument's closes, newest first. `span` is a variation to explain.
pub(super) fn closes(view: View<'_>, id: InstrumentId, span: Option<Span>) -> Page {
    let market = view.market();
    let instrument = &market[id];
    let Some(last_day) = market.history(id).days().next_back() else {
        let message = format!("{} has no close up to {}.", instrument.id, market.day());
        return Page::message(instrument.label(), message);
    };
    let mut page = Page::new(
        format!("Closes of {}", instrument.id),
        format!("pamp.{}", instrument.kind),
    );
    if instrument.kind.is_cash() {
        page.own_parameters = Some(own_parameters(instrument));
    }
    let mut table = closes_table(view, id, span);
    let mut chart = price_chart(view, id, usize::MAX);
    if let Some((from, to)) = span
        && let Some(sentence) = variation_in_words(view, id, from, to)
    {
        page.lead = sentence;
        table.start = last_day.saturating_sub(to);
        chart = chart.mark(view.x(to), market.days()[to].to_string());
    }
    page.add_panel(
        "closes",
        Place::Below,
        format!("Closes in {}", instrument.currency),
        table,
    );
    page.add_panel("price", Place::Beside, "Price", chart);
    page
}

/// One row for each clearing day. The two ends of `span` stand out.
fn closes_table(view: View<'_>, id: InstrumentId, span: Option<Span>) -> Table {
    let mut table = Table::list();
    table.add_column("date", "Date");
    table.add_column("close", "Close").main();
    table.add_column("day", "Day");
    table.add_column("volume", "Volume");
    table.add_column("note", "Note");

    let market = view.market();
    let actions = market.actions(id);
    if !actions.is_empty() {
        table.add_column("as_traded", "As traded");
    }
    let history = market.history(id);
    let closes = history.closes();
    let own = view.run.case.params().pamp.instrument.get(&*market[id].id);
    for (place, t) in history.days().enumerate().rev() {
        let day = market.days()[t];
        let close = closes[place];
        let change = place
            .checked_sub(1)
            .map(|before| close / closes[before] - 1.0);
        let is_marked = span.is_some_and(|(from, to)| t == from || t == to);
        // An ex-date on a holiday shows on the next clearing day.
        let day_before = t.checked_sub(1).map_or(day, |before| market.days()[before]);
        let action = market.units_between(id, day_before, day).actions().last();
        let note = if let Some(action) = action {
            Some(action.label())
        } else if !history.is_own(t) {
            Some("repeated".into())
        } else if own.is_some_and(|own| own.exclude.contains(&day)) {
            Some("excluded in PAMP".into())
        } else {
            None
        };
        let mut cells = cells![
            Cell::from(day).tone_if(is_marked, Tone::Warn),
            price(close).tone_if(is_marked, Tone::Warn),
            percent(change, 2).signed(),
            fixed(history.volumes().get(place).copied(), 0),
            dim(note),
        ];
        if !actions.is_empty() {
            let as_traded = market.units_between(id, market.day(), day).close(close);
            cells.push(price(as_traded));
        }
        let link = action.and_then(|action| view.line_link(action.origin));
        table.add_row(day, cells, link);
    }
    table
}

/// A variation with its formula, from the closes that the risk factor uses. None if the run lacks one of them.
fn variation_in_words(
    view: View<'_>,
    id: InstrumentId,
    from: usize,
    to: usize,
) -> Option<Vec<Cell>> {
    let market = view.market();
    let closes = match view.run.risk_factors.basis(id) {
        Some(basis) => basis.closes,
        None => market.history(id).without(&[]),
    };
    let before = closes.on(from)?;
    let after = closes.on(to)?;
    let calculation = format!(
        " = {} on {} ÷ {} on {} − 1",
        text::number(after),
        market.days().get(to)?,
        text::number(before),
        market.days().get(from)?
    );
    Some(cells![
        "Variation ",
        percent(after / before - 1.0, 2).signed().tone(Tone::Strong),
        dim(formula(calculation)),
    ])
}

/// A currency's FX rates, newest first.
pub(super) fn rates(view: View<'_>, currency: Currency) -> Page {
    let rates = view.market().rate_history(currency);
    let mut table = Table::list();
    table.add_column("date", "Date");
    table.add_column("rate", "Rate").main();
    for &(day, rate) in rates.iter().rev() {
        table.add_row(day, cells![day, fixed(rate, 4)], None);
    }
    let points = rates.iter().map(|(day, rate)| (day.0.into(), *rate));
    let chart = Chart::new(Unit::Day, Unit::Number).line("", Tone::Accent, points);

    let mut page = Page::new(
        format!("{currency} per {}", view.market().base()),
        "coh.currency",
    );
    page.add_panel("rates", Place::Below, "FX rates", table);
    page.add_panel("over time", Place::Beside, "Over time", chart);
    page
}
