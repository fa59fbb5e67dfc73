//! What every split of a change into its causes shows: the headline figures, and the table by account.

use crate::{
    analysis::attribution::{Attribution, Cause, CauseShare, DayCause},
    domain::*,
    engine::Edit,
    report::{page::*, pages::view::View},
};

/// Adds the change of the total requirement, and the totals on both sides.
///
/// Here and below, `certainties` are those of the data behind each account's change.
pub(super) fn add_tiles(page: &mut Page, split: &Attribution, certainties: &[Certainty]) {
    let certainty = certainties.iter().copied().max().unwrap_or(Certainty::Firm);
    let before: Money = split.before.iter().flatten().copied().sum();
    let after: Money = split.after.iter().flatten().copied().sum();
    let change = split.total();
    page.add_tile(
        "change",
        label("Change", split.is_partial()),
        Cell::from(change).signed().certain_as(certainty),
    );
    page.add_tile(
        "in percent",
        "In percent",
        percent(change.to_f64() / before.to_f64(), 2).signed(),
    );
    page.add_tile(
        "before",
        label("Before", split.before.contains(&None)),
        before,
    );
    page.add_tile("after", label("After", split.after.contains(&None)), after);
}

/// The label of a total, which says if it leaves out incomplete accounts.
fn label(name: &str, is_partial: bool) -> String {
    if is_partial {
        format!("{name} (partial)")
    } else {
        name.into()
    }
}

/// The change of each of `accounts`, with a column for each cause if there are several.
pub(super) fn by_account(
    view: View<'_>,
    split: &Attribution,
    certainties: &[Certainty],
    accounts: impl Iterator<Item = AccountId>,
) -> Table {
    let shown: &[CauseShare] = if split.causes.len() > 1 {
        &split.causes
    } else {
        &[]
    };
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("before", "Before").sum().extra();
    table.add_column("after", "After").sum();
    let change = table.add_column("change", "Change").main().sum().handle();
    let mut repeats = Repeats::default();
    for share in shown {
        let identity = repeats.distinguish(cause_identity(&share.cause));
        let key = cause_key(&share.cause);
        table
            .add_column_for(identity, key, heading(&share.cause))
            .sum();
    }
    table.add_certainty_column();
    for account in accounts {
        let place = account.index();
        let certainty = split.certainty(account, certainties[place]);
        let total = split.causes.iter().map(|share| share.changes[place]).sum();
        let mut cells = cells![
            &view.market()[account].id,
            split.before[place],
            split.after[place],
            change_cell(total).certain_as(certainty),
        ];
        cells.extend(shown.iter().map(|share| change_cell(share.changes[place])));
        cells.push(certainty.into());
        table.add_row(account, cells, Link::Account(account));
    }
    table.partial = split.is_partial();
    table.furthest_first(change)
}

fn change_cell(change: Money) -> Cell {
    Cell::from(change)
        .signed()
        .tone_if(change == Money::ZERO, Tone::Dim)
}

/// A cause as the title of a row or a column.
pub(super) fn heading(cause: &Cause) -> String {
    let name = cause.to_string();
    if *cause == Cause::Day(DayCause::Fx) {
        "FX rates".into()
    } else if name.contains('.') {
        // A parameter's key has to read as it is typed.
        name
    } else {
        text::title(&name)
    }
}

/// The CSV header of a cause's column.
fn cause_key(cause: &Cause) -> String {
    if *cause == Cause::Day(DayCause::Fx) {
        "fx_rates".into()
    } else {
        key_of(&cause.to_string())
    }
}

/// Two edits can be alike, so the callers count [`Repeats`].
pub(super) fn cause_identity(cause: &Cause) -> Identity {
    match cause {
        Cause::Edit(edit) => edit_identity(edit),
        Cause::Day(cause) => cause.word().into(),
        Cause::IncompleteAccounts => "incomplete accounts".into(),
        Cause::Interaction => "interaction".into(),
    }
}

/// An edit is known by the parameter that it sets, or else by all that it does. Its reason plays no part.
pub(super) fn edit_identity(edit: &Edit) -> Identity {
    match edit.parameter() {
        Some((key, _)) => key.into(),
        None => Identity::Named(edit.change.canonical().into()),
    }
}
