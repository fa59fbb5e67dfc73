//! The register's first page, and its tables for reports.

use super::effect::change_cell;
use crate::{
    analysis::{effect::Effect, proposals::Review},
    domain::*,
    engine::Halt,
    params::{Entry, Key, KeyPrefix, Overrides, Register},
    report::{
        page::*,
        pages::{reconcile, view::View},
    },
};

/// Every value on the run's day, what is overdue, and what is coming.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let register = view.run.case.baseline_register();
    let overdue = register.overdue();
    let mut page = Page::new("Register", "review");
    page.add_tile(
        "decisions",
        "Decisions",
        register.timeline.decisions().len(),
    );
    page.add_tile(
        "overdue",
        "Reviews overdue",
        Cell::from(overdue.len()).tone_if(!overdue.is_empty(), Tone::Warn),
    );
    let next_change = register.coming_days().first().copied();
    page.add_tile(
        "next change",
        "Next change",
        next_change.map_or(dim("none"), Cell::from),
    );
    if register.timeline.decisions().is_empty() {
        page.lead = cells![dim(
            "Nothing has been decided yet. Change a parameter with p, and adopt it from a date with A."
        )];
    }
    let mut keys = register.timeline.keys();
    keys.sort_by_cached_key(|key| urgency(register, key));
    page.add_panel(
        "values",
        Place::Below,
        format!("Values on {}", register.day),
        values(register, &keys),
    );
    page.add_panel_if_filled("decisions", Place::Band, "Decisions", decisions(register));
    page.add_panel("next", Place::Beside, "Go further", menu(view, &overdue));
    add_coming(view, &mut page)?;
    Ok(page)
}

/// Sorts what a decision sets on any day first, then what is overdue, then what is not built in.
fn urgency(register: Register<'_>, key: &Key) -> impl Ord + use<> {
    let is_decided = register
        .timeline
        .decisions()
        .iter()
        .any(|decision| decision.set.has(key));
    (
        !is_decided,
        !register.entry(key).is_overdue,
        !register.timeline.base.has(key),
    )
}

fn values(register: Register<'_>, keys: &[Key]) -> Table {
    let in_force = register.timeline.on(register.day);
    let mut table = Table::list();
    table.add_column("key", "Parameter").wraps();
    table.add_column("value", "Value").main().wraps();
    table.add_column("default", "Built in").extra().wraps();
    table.add_column("since", "Since");
    table.add_column("by", "By").main();
    table.add_column("last_review", "Last review").extra();
    table.add_column("next_review", "Next review").extra();
    table.add_column("overdue", "Review").main();
    for key in keys {
        let entry = register.entry(key);
        let value = in_force.get(key);
        let default = key.spec().default.as_ref();
        let cells = cells![
            key.to_string(),
            formula(key.show(value)).tone_if(value != default, Tone::Changed),
            dim(formula(key.show(default))),
            entry.since,
            author(register, key, &entry),
            entry.last_review,
            entry.next_review,
            standing(&entry),
        ];
        table.add_row(key, cells, Link::Timeline(key.clone()));
    }
    table
}

/// Who decided a value, or else the layer that it is from.
pub(super) fn author(register: Register<'_>, key: &Key, entry: &Entry<'_>) -> Cell {
    match entry.source {
        Some(decision) => decision.by.as_str().into(),
        None if register.timeline.is_edited(key) => dim("the what-if"),
        None if register.timeline.base.has(key) => dim("params.toml"),
        None => dim("built in"),
    }
}

fn standing(entry: &Entry<'_>) -> Cell {
    match entry.last_review {
        None => dim("never"),
        Some(_) if entry.is_overdue => Cell::from("overdue").tone(Tone::Warn),
        Some(_) => Cell::default(),
    }
}

/// Newest first.
fn decisions(register: Register<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("effective", "From");
    table.add_column("until", "Until").extra();
    table.add_column("number", "No.").extra();
    table.add_column("by", "By");
    table.add_column("decision", "Decision").main().wraps();
    table.add_column("reason", "Reason").wraps().extra();
    for decision in register.timeline.decisions().iter().rev() {
        let cells = cells![
            Cell::from(decision.effective).tone_if(decision.effective > register.day, Tone::Accent),
            decision.until,
            decision.number,
            decision.by.as_str(),
            decision.summary(),
            decision.reason.as_str(),
        ];
        table.add_row(
            Identity::Ordinal(decision.number),
            cells,
            Link::Decision(decision.number),
        );
    }
    table
}

fn menu(view: View<'_>, overdue: &[Key]) -> Table {
    let mut menu = Table::links();
    if !view.run.case.what_if.edits.is_empty() {
        menu.add_link("adopt", "Adopt the what-if (A)", Link::Decide);
    }
    menu.add_link(
        "scan ranges",
        "Review scan ranges (M)",
        Link::Proposal(Review::ScanRanges),
    );
    menu.add_link(
        "buffers",
        "Review the buffers (B)",
        Link::Proposal(Review::Buffers),
    );
    if !overdue.is_empty() {
        menu.add_link(
            "confirm",
            "Confirm all overdue unchanged",
            Link::ConfirmValues(overdue.iter().map(KeyPrefix::of).collect()),
        );
    }
    reconcile::add_link(view, &mut menu);
    menu
}

/// Adds what each later change of values costs each member.
fn add_coming(view: View<'_>, page: &mut Page) -> Result<(), Halt> {
    const TITLE: &str = "Coming: cost at today's positions";
    match Effect::coming(&view.analyses.engine, view.run, view.job) {
        Ok(coming) if coming.is_empty() => {}
        Ok(coming) => page.add_panel("coming", Place::Beside, TITLE, coming_costs(view, &coming)),
        Err(Halt::Pending) => page.add_panel("coming", Place::Beside, TITLE, Body::Pending),
        Err(halt) => return Err(halt),
    }
    Ok(())
}

/// A column for each day, and a row for each member.
fn coming_costs(view: View<'_>, coming: &[(Day, Effect)]) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    let mut columns = Vec::new();
    for (day, _) in coming {
        columns.push(
            table
                .add_column_for(*day, day.to_string(), day.to_string())
                .main()
                .sum()
                .handle(),
        );
    }
    for member in view.market().member_ids() {
        let mut cells = cells![view.market().member_code(member)];
        let effects = coming
            .iter()
            .map(|(_, effect)| &effect.members[member.index()]);
        cells.extend(effects.map(|own| change_cell(own.change(), own.certainty)));
        table.add_row(member, cells, Link::Member(member));
    }
    columns
        .into_iter()
        .take(1)
        .fold(table, Table::furthest_first)
}

/// The decisions and what is coming, for a command; none if nothing has been decided.
pub(crate) fn outlook(view: View<'_>) -> Result<Option<Page>, Halt> {
    let register = view.run.case.baseline_register();
    if register.timeline.decisions().is_empty() {
        return Ok(None);
    }
    let mut page = Page::of_table("Decisions", decisions(register));
    page.add_tile("overdue", "Reviews overdue", register.overdue().len());
    add_coming(view, &mut page)?;
    Ok(Some(page))
}

/// The values in force that are not the built-in ones, for a report.
pub(crate) fn departures(view: View<'_>) -> Page {
    const TITLE: &str = "Parameters";
    let case = &view.run.case;
    let keys = case.overrides.differences(&Overrides::default());
    if keys.is_empty() {
        return Page::message(TITLE, "Every parameter has its built-in value.");
    }
    let mut page = Page::of_table(TITLE, values(case.register(), &keys));
    page.lead = cells![dim(
        "These differ from the built-in values. All others are as built in."
    )];
    page
}
