//! The tables of a change of values: the values, and what they cost each member.

use crate::{
    analysis::effect::Effect,
    domain::*,
    report::{page::*, pages::view::View},
};

pub(super) fn values(effect: &Effect) -> Table {
    let mut table = Table::list();
    table.add_column("key", "Parameter").wraps();
    table.add_column("from", "From").main();
    table.add_column("to", "To").main();
    table.add_column("meaning", "Meaning").wraps().extra();
    for change in &effect.values {
        let key = &change.key;
        let is_past_limit = change
            .to
            .as_ref()
            .is_some_and(|value| key.legal_warning(value).is_some());
        let cells = cells![
            key.to_string(),
            formula(key.show(change.from.as_ref())),
            formula(key.show(change.to.as_ref())).tone(if is_past_limit {
                Tone::Warn
            } else {
                Tone::Strong
            }),
            dim(key.spec().meaning.as_str()),
        ];
        table.add_row(key, cells, Link::Timeline(key.clone()));
    }
    table
}

/// Every member, or only one.
pub(super) fn members(view: View<'_>, effect: &Effect, only: Option<MemberId>) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("name", "Name").extra();
    table.add_column("before", "Before").sum();
    table.add_column("after", "After").sum();
    let change = table.add_column("change", "Change").main().sum().handle();
    table.add_column("in_percent", "In percent");
    for own in effect
        .members
        .iter()
        .filter(|own| only.is_none_or(|only| only == own.member))
    {
        let cells = cells![
            view.market().member_code(own.member),
            view.member_name(own.member),
            own.before,
            own.after,
            change_cell(own.change(), own.certainty),
            percent(own.change().to_f64() / own.before.to_f64(), 1).signed(),
        ];
        table.add_row(own.member, cells, Link::Member(own.member));
        table.partial |= own.certainty == Certainty::Incomplete;
    }
    table.furthest_first(change)
}

pub(super) fn change_cell(change: Money, certainty: Certainty) -> Cell {
    Cell::from(change)
        .signed()
        .tone_if(change == Money::ZERO, Tone::Dim)
        .certain_as(certainty)
}

pub(super) fn cost_title(view: View<'_>) -> String {
    format!("Cost on the positions of {}", view.market().day())
}

/// Adds the total as a headline, the values, the legal limits that they pass, and the members.
pub(super) fn add_to(view: View<'_>, page: &mut Page, effect: &Effect) {
    if effect.values.is_empty() {
        return;
    }
    page.add_tile(
        "change",
        "Change of requirements",
        change_cell(effect.change(), effect.certainty()),
    );
    page.add_panel("values", Place::Band, "Values", values(effect));
    let warnings = effect
        .values
        .iter()
        .filter_map(|change| change.key.legal_warning(change.to.as_ref()?));
    let warnings: Vec<Notice> = warnings
        .map(|warning| Notice::new(NoticeCode::LegalMinimum, warning))
        .collect();
    page.add_panel_if_filled(
        "legal limits",
        Place::Below,
        "Legal limits",
        view.notices(&warnings).aside(),
    );
    page.add_panel(
        "members",
        Place::Band,
        cost_title(view),
        members(view, effect, None),
    );
}
