//! A change of requirements by its causes: the what-if's edits, or what moved between two days.

use super::attribution::{add_tiles, by_account, cause_identity, heading};
use crate::{
    analysis::attribution::Attribution,
    domain::*,
    engine::{Case, Edit, Halt},
    params::LegalCheck,
    report::{page::*, pages::view::View},
};

/// The what-if in the workstation: its edits, and what they do to each account.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let case = &view.run.case;
    if case.what_if.edits.is_empty() {
        return Ok(Page::message(
            "What-if",
            "There is no edit. Press p to change a parameter, or use :shock, :trade, :remove, :rating, :collateral or :model.",
        ));
    }
    let mut page = edits(view)?;
    let mut next = Table::links();
    next.add_link("pack", "Write the committee pack", Link::Report(None));
    if case.what_if.adoptable().is_ok() {
        next.add_link("adopt", "Adopt it from a date (A)", Link::Decide);
    }
    page.add_panel("next", Place::Beside, "Next", next);
    let split = view.analyses.attribution(case, view.job)?;
    add_all_accounts(view, &mut page, &split, &certainties(view, None)?);
    Ok(page)
}

/// How far each account's change can be trusted, since a day or else against the baseline.
fn certainties(view: View<'_>, from: Option<Day>) -> Result<Vec<Certainty>, Halt> {
    view.analyses
        .certainties_of_change(view.run, from, view.job)
}

/// The edits with what each costs, and the legal limits that they pass.
pub(crate) fn edits(view: View<'_>) -> Result<Page, Halt> {
    let case = &view.run.case;
    let split = view.analyses.attribution(case, view.job)?;
    let mut page = Page::new(case.what_if.name.as_deref().unwrap_or("What-if"), "");
    add_tiles(&mut page, &split, &certainties(view, None)?);
    page.add_panel("edits", Place::Below, "By edit", by_edit(case, &split));
    let warnings: Vec<Notice> = view
        .run
        .legal_checks()
        .iter()
        .filter_map(LegalCheck::notice)
        .collect();
    let warnings = view.notices(&warnings);
    page.add_panel_if_filled("legal limits", Place::Below, "Legal limits", warnings);
    Ok(page)
}

/// One row for each cause. That of an edit asks for its reason.
fn by_edit(case: &Case, split: &Attribution) -> Table {
    let mut table = Table::list();
    table.add_column("edit", "Edit").wraps();
    table.add_column("baseline", "Baseline");
    table.add_column("what-if", "What-if").main();
    table.add_column("change", "Change").main().sum();
    table.add_column("reason", "Reason").wraps();
    let baseline = case.baseline_values();
    let mut repeats = Repeats::default();
    for share in &split.causes {
        let edit = share.cause.edit();
        let parameter = edit.and_then(Edit::parameter);
        let cells = cells![
            share.cause.to_string(),
            parameter.map(|(key, _)| formula(key.show(baseline.get(key)))),
            parameter.map(|(key, value)| formula(key.show(Some(value)))),
            Cell::from(share.total()).signed(),
            edit.and_then(|edit| edit.reason.as_deref()),
        ];
        let number = case
            .what_if
            .edits
            .iter()
            .position(|known| Some(known) == edit);
        let identity = repeats.distinguish(cause_identity(&share.cause));
        table.add_row(identity, cells, number.map(Link::Reason));
    }
    table
}

/// The table by account, of those accounts that some edit changes.
pub(crate) fn changed_accounts(view: View<'_>) -> Result<Table, Halt> {
    let split = view.analyses.attribution(&view.run.case, view.job)?;
    let changed = view
        .market()
        .account_ids()
        .filter(|account| is_changed(&split, *account));
    Ok(by_account(view, &split, &certainties(view, None)?, changed))
}

/// Also true of an account whose changes cancel out.
fn is_changed(split: &Attribution, account: AccountId) -> bool {
    let mut changes = split
        .causes
        .iter()
        .map(|share| share.changes[account.index()]);
    changes.any(|change| change != Money::ZERO)
}

/// The change since the final run of an earlier day.
pub(crate) fn day_on_day(view: View<'_>, from: Day) -> Result<Page, Halt> {
    let split = view.analyses.day_on_day(&view.run.case, from, view.job)?;
    let certainties = certainties(view, Some(from))?;
    let mut page = Page::new(format!("Since {from}"), "");
    add_tiles(&mut page, &split, &certainties);
    page.add_panel("causes", Place::Below, "By cause", by_cause(&split));
    add_all_accounts(view, &mut page, &split, &certainties);
    page.add_panel_if_filled(
        "incomplete before",
        Place::Band,
        format!("Incomplete on {from}"),
        incomplete_before(view, &split),
    );
    Ok(page)
}

/// The accounts that had no figure on the earlier day, each with the reason.
fn incomplete_before(view: View<'_>, split: &Attribution) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("reason", "Reason").main().wraps();
    for (&account, reason) in &split.incomplete_before {
        let cells = cells![&view.market()[account].id, reason.to_string()];
        table.add_row(account, cells, Link::Account(account));
    }
    table
}

fn by_cause(split: &Attribution) -> Table {
    let mut table = Table::list();
    table.add_column("cause", "Cause");
    let change = table.add_column("change", "Change").main().sum().handle();
    for share in &split.causes {
        let cells = cells![heading(&share.cause), Cell::from(share.total()).signed()];
        table.add_row(cause_identity(&share.cause), cells, None);
    }
    table.note = cells![dim(
        "Risk factors include volatilities, scan ranges, ratings and the horizon."
    )];
    table.with_bars(change)
}

fn add_all_accounts(
    view: View<'_>,
    page: &mut Page,
    split: &Attribution,
    certainties: &[Certainty],
) {
    let table = by_account(view, split, certainties, view.market().account_ids());
    page.add_panel("accounts", Place::Band, "By account", table);
}
