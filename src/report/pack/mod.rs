//! Reports for people outside the workstation: which pages they hold, and writing them as one file.

mod html;
mod svg;
mod workbook;

use std::path::Path;

use super::{
    output::write_atomically,
    page::*,
    pages::{View, account, accounts, lab::what_if::run_of},
};
use crate::{
    domain::*,
    engine::{AccountResult, Halt, Run, WhatIf},
};

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Html,
    Workbook,
}

impl Form {
    pub fn of(path: &Path) -> Result<Self, String> {
        match path.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref() {
            Some("html" | "htm") => Ok(Self::Html),
            Some("xlsx") => Ok(Self::Workbook),
            _ => Err(format!("a report's name ends in .html or .xlsx, found {}", path.display())),
        }
    }
}

pub(crate) struct Pack {
    title: String,
    /// What identifies the run.
    facts: Vec<(&'static str, String)>,
    pages: Vec<Page>,
}

impl Pack {
    /// A member's statement; else the committee's pack if there are edits; else the report of the run.
    pub fn new(view: View<'_>, member: Option<&str>) -> Result<Self, Halt> {
        let (case, snapshot, moment) = (&view.run.case, view.snapshot(), view.market().moment);
        let hypothetical = !case.what_if.edits.is_empty();
        let (title, pages) = match member {
            Some(id) => {
                let member = snapshot.find_member(id).map_err(Halt::Refused)?;
                (format!("Margin statement for {id}"), statement(view, member)?)
            }
            None if hypothetical => ("What-if for the Risk Committee".into(), committee(view)?),
            None => ("Margin report".into(), house(view)?),
        };
        let mut facts = vec![
            ("Snapshot", snapshot.name.to_string()),
            ("Run", format!("{} {}", moment.day, moment.run)),
            ("Amounts in", snapshot.base.to_string()),
            ("Fingerprint", case.fingerprint_text()),
        ];
        facts.extend(hypothetical.then(|| ("Status", "a what-if; these figures are not a call".into())));
        Ok(Self { title, facts, pages })
    }

    pub fn write(&self, path: &Path) -> Result<(), String> {
        let bytes = match Form::of(path)? {
            Form::Html => html::document(self).into_bytes(),
            Form::Workbook => {
                workbook::bytes(self).map_err(|error| format!("cannot write {}: {error}", path.display()))?
            }
        };
        write_atomically(path, &bytes)
    }
}

fn titled(title: &str, page: Page) -> Page {
    Page { title: title.into(), ..page }
}

fn statement(view: View<'_>, member: MemberId) -> Result<Vec<Page>, Halt> {
    let mut pages = vec![accounts::member(view, member)];
    for own in view.run.of_member(member) {
        pages.extend(account::explained(view, own.id)?);
    }
    Ok(pages)
}

fn house(view: View<'_>) -> Result<Vec<Page>, Halt> {
    let mut pages = vec![view.page(&Link::Overview)?, accounts::all(view), view.page(&Link::History)?];
    for result in &view.run.accounts {
        pages.push(account::page(view, result.id)?);
    }
    Ok(pages)
}

fn committee(view: View<'_>) -> Result<Vec<Page>, Halt> {
    let baseline = run_of(view, &WhatIf::default())?;
    let mut impact = Page::of_table("Impact by member", by_member(&baseline, view.run));
    let calls = new_calls(&baseline, view.run);
    let calls = if calls.rows.is_empty() { Body::Text("No call is new or larger.".into()) } else { calls.into() };
    impact.add(Place::Below, "New and larger calls", calls);
    let mut approval = Table::terms();
    ["Approved by", "Signature", "Date", "To be reviewed on"]
        .into_iter()
        .for_each(|label| approval.term(label, "_".repeat(40), "", None));
    Ok(vec![
        view.build(&Link::WhatIf)?,
        impact,
        titled("Validation before", View { run: &baseline, ..view }.page(&Link::Validation)?),
        titled("Validation after", view.page(&Link::Validation)?),
        Page::of_table("Approval", approval),
    ])
}

fn by_member(before: &Run, after: &Run) -> Table {
    let mut table = Table::new([
        col("Member"),
        col("Name"),
        col("Before").sum(),
        col("After").sum(),
        col("Change").sum(),
        col("In percent"),
    ]);
    for (at, member) in after.snapshot().members.iter().enumerate() {
        let [old, new] =
            [before, after].map(|run| run.of_member(at.into()).filter_map(|own| own.requirement).sum::<Money>());
        let share = percent((new - old).to_f64() / old.to_f64(), 2).signed();
        table.push(
            cells![&member.id, member.name(after.market().day()), old, new, Cell::from(new - old).signed(), share],
            None,
        );
    }
    table.partial = before.accounts.iter().chain(&after.accounts).any(|result| result.requirement.is_none());
    table.largest_first("Change")
}

fn new_calls(before: &Run, after: &Run) -> Table {
    let short = |result: &AccountResult| result.call.map_or(Money::ZERO, |call| call.shortfall.max(Money::ZERO));
    let mut table = Table::new([
        col("Account"),
        col("Status before"),
        col("Status after"),
        col("Short before").sum(),
        col("Short after").sum(),
    ]);
    for (old, new) in before.accounts.iter().zip(&after.accounts).filter(|(old, new)| short(new) > short(old)) {
        table.push(cells![&after.snapshot()[new.id].id, old.status(), new.status(), short(old), short(new)], None);
    }
    table.largest_first("Short after")
}
