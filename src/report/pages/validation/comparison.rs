//! The what-if in hand beside a saved one.

use std::sync::Arc;

use super::attribution::edit_identity;
use crate::{
    engine::{Halt, Run, WhatIf},
    report::{page::*, pages::view::View},
};

/// The run of the view's day under another what-if.
pub(crate) fn run_of(view: View<'_>, what_if: &WhatIf) -> Result<Arc<Run>, Halt> {
    let engine = &view.analyses.engine;
    let case = engine.case(view.run.case.snapshot(), what_if, view.market().moment())?;
    engine.run(&case, view.job)
}

/// Each member's requirement under both what-ifs, and the edits of both.
pub(crate) fn page(view: View<'_>, saved: &WhatIf) -> Result<Page, Halt> {
    let name = saved.name.as_deref().unwrap_or("Saved");
    let mut page = Page::new(format!("Compared with {name}"), "");
    page.add_panel(
        "members",
        Place::Below,
        "Requirement by member",
        by_member(view, saved, name)?,
    );
    page.add_panel("edits", Place::Beside, "Edits", edits(view, saved, name));
    Ok(page)
}

fn by_member(view: View<'_>, saved: &WhatIf, name: &str) -> Result<Table, Halt> {
    let baseline = run_of(view, &WhatIf::default())?;
    let saved = run_of(view, saved)?;
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("baseline", "Baseline").sum();
    let in_hand = table.add_column("in_hand", "In hand").main().sum().handle();
    table
        .add_column_for("saved", key_of(name), name)
        .main()
        .sum();
    table.add_column("difference", "Difference").sum();
    for member in view.market().member_ids() {
        let required_in_hand = view.run.member_total(member);
        let required_in_saved = saved.member_total(member);
        let cells = cells![
            view.member_name(member),
            baseline.member_total(member),
            required_in_hand,
            required_in_saved,
            Cell::from(required_in_hand - required_in_saved).signed(),
        ];
        table.add_row(member, cells, Link::Member(member));
    }
    table.partial = view.run.is_partial() || saved.is_partial();
    Ok(table.largest_first(in_hand))
}

fn edits(view: View<'_>, saved: &WhatIf, name: &str) -> Table {
    let mut table = Table::list();
    table.add_column("edit", "Edit").wraps();
    table.add_column("in", "In").main();
    add_edits(&mut table, "in hand", "in hand", &view.run.case.what_if);
    add_edits(&mut table, "saved", name, saved);
    table
}

/// `side` tells the rows of the two what-ifs apart, and `label` says so to the reader.
fn add_edits(table: &mut Table, side: &'static str, label: &str, what_if: &WhatIf) {
    let mut repeats = Repeats::default();
    for edit in &what_if.edits {
        let identity = repeats.distinguish((side, edit_identity(edit)));
        table.add_row(identity, cells![edit.change.to_string(), label], None);
    }
}
