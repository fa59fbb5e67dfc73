//! One parameter through time.

use super::screen::author;
use crate::{
    domain::*,
    params::{Event, EventKind, Key, KeyPrefix, Register},
    report::{page::*, pages::view::View},
};

pub(crate) fn timeline(view: View<'_>, key: &Key) -> Page {
    let register = view.run.case.baseline_register();
    let entry = register.entry(key);
    let mut page = Page::new(key.to_string(), key.to_string());
    let value = formula(key.show(register.timeline.on(register.day).get(key)));
    page.add_tile("value", format!("On {}", register.day), value);
    page.add_tile("by", "By", author(register, key, &entry));
    page.add_tile(
        "since",
        "Since",
        entry.since.map_or(dim("the start"), Cell::from),
    );
    let next_review = entry.next_review.map_or(dim("never reviewed"), Cell::from);
    let label = if entry.is_overdue {
        "Overdue since"
    } else {
        "Next review"
    };
    page.add_tile(
        "next review",
        label,
        next_review.tone_if(entry.is_overdue, Tone::Warn),
    );
    page.lead = cells![dim(key.spec().meaning.as_str())];
    page.add_panel("events", Place::Below, "Timeline", events(register, key));

    let mut menu = Table::links();
    menu.add_link(
        "change",
        "Change it in the what-if",
        Link::Parameter(key.clone()),
    );
    menu.add_link(
        "confirm",
        "Confirm it unchanged",
        Link::ConfirmValues(vec![KeyPrefix::of(key)]),
    );
    let section = KeyPrefix::of_section(key);
    menu.add_link(
        "confirm section",
        format!("Confirm all of {section} unchanged"),
        Link::ConfirmValues(vec![section]),
    );
    page.add_panel("next", Place::Band, "Go further", menu);
    page
}

/// Newest first, down to the value before any decision.
fn events(register: Register<'_>, key: &Key) -> Table {
    let mut table = Table::list();
    table.add_column("date", "From");
    table.add_column("value", "Value").main();
    table.add_column("event", "What");
    table.add_column("by", "By").main();
    table.add_column("reason", "Reason").wraps();
    let events = register.events(key);
    for (place, event) in events.iter().enumerate().rev() {
        let Event {
            day,
            kind,
            decision,
            value,
        } = event;
        let cells = cells![
            Cell::from(*day).tone_if(*day > register.day, Tone::Accent),
            formula(key.show(value.as_ref())).tone_if(*kind == EventKind::Reviewed, Tone::Dim),
            kind.word(),
            decision.by.as_str(),
            decision.reason.as_str(),
        ];
        table.add_row(
            Identity::Ordinal(place),
            cells,
            Link::Decision(decision.number),
        );
    }
    let base = &register.timeline.base;
    let layer = if base.has(key) {
        "params.toml"
    } else {
        "built in"
    };
    table.add_row(
        "start",
        cells![
            dim("the start"),
            formula(key.show(base.get(key))),
            "",
            dim(layer),
            ""
        ],
        None,
    );
    let coming = events
        .iter()
        .filter(|event| event.day > register.day)
        .count();
    if coming > 0 {
        table.divide_after(coming, register.day.to_string());
    }
    table
}
