//! What a what-if costs each member, and which calls it brings.

use super::sides::Sides;
use crate::{
    domain::{Money, Status},
    engine::{AccountResult, Halt, Run},
    report::{
        page::{Body, Cell, Page, Place, Table, cells, percent},
        pages::{View, fund, validation::what_if},
    },
};

pub(super) fn page(sides: Sides<View<'_>>) -> Result<Page, Halt> {
    let mut page = Page::new("Impact", "");
    page.add_panel(
        "members",
        Place::Below,
        "Impact by member",
        by_member(sides)?,
    );
    let calls = new_calls(sides.before.run, sides.after.run);
    let calls = if calls.rows.is_empty() {
        Body::Text("No call is new or larger.".into())
    } else {
        calls.into()
    };
    page.add_panel("calls", Place::Below, "New and larger calls", calls);
    let attribution = what_if::changed_accounts(sides.after)?;
    page.add_panel_if_filled(
        "attribution",
        Place::Below,
        "Attribution, for the accounts that change",
        attribution,
    );
    Ok(page)
}

fn by_member(sides: Sides<View<'_>>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("name", "Name");
    table.add_column("before", "Before").sum();
    table.add_column("after", "After").sum();
    let change_column = table.add_column("change", "Change").sum().handle();
    table.add_column("in_percent", "In percent");
    table
        .add_column(
            "change_of_its_fund_contribution",
            "Change of its fund contribution",
        )
        .sum();

    let snapshot = sides.after.snapshot();
    let funds = sides.compute(fund::of)?;
    let one_sided = sides.one_sided_accounts();
    for id in snapshot.member_ids() {
        let member = &snapshot[id];
        let name = member.name(sides.after.market().day());
        let required = sides.map(|side| side.run.member_total(id));
        let marked = sides.map(|side| {
            Cell::from(side.run.member_total(id)).certain_as(side.run.member_certainty(id))
        });
        let mut cells = cells![&member.id, name, marked.before, marked.after];
        if one_sided
            .iter()
            .any(|account| snapshot[*account].member == id)
        {
            cells.push(Cell::default());
            cells.push(Status::Incomplete.into());
        } else {
            let change = required.after - required.before;
            cells.push(Cell::from(change).signed());
            cells.push(percent(change.to_f64() / required.before.to_f64(), 2).signed());
        }
        // Any account that is left out moves every member's share of the fund.
        let contribution = funds.map(|fund| Some(fund.as_ref()?.member(id)?.contribution()));
        cells.push(match contribution.after {
            Some(after) if one_sided.is_empty() => {
                Cell::from(after - contribution.before.unwrap_or_default()).signed()
            }
            _ => Cell::default(),
        });
        table.add_row(id, cells, None);
    }
    table.partial = sides.before.run.is_partial() || sides.after.run.is_partial();
    Ok(table.furthest_first(change_column).with_bars(change_column))
}

/// The accounts that the what-if leaves shorter of collateral, or without a figure.
fn new_calls(before: &Run, after: &Run) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("status_before", "Status before");
    table.add_column("status_after", "Status after");
    table.add_column("short_before", "Short before").sum();
    let short_after = table
        .add_column("short_after", "Short after")
        .sum()
        .handle();
    for (old, new) in before.accounts.iter().zip(&after.accounts) {
        let is_worse = match shortfall(new) {
            Some(short) => short > shortfall(old).unwrap_or_default(),
            None => shortfall(old).is_some(),
        };
        if is_worse {
            let id = &after.snapshot()[new.id].id;
            let cells = cells![
                id,
                old.status(),
                new.status(),
                shortfall(old),
                Cell::from(shortfall(new)).certain_as(after.verdict(new.id).certainty)
            ];
            table.add_row(new.id, cells, None);
        }
    }
    table.partial = after.is_partial();
    table.largest_first(short_after)
}

/// How far collateral falls short: 0 where there is a surplus, and none for an incomplete account.
fn shortfall(result: &AccountResult) -> Option<Money> {
    result.call.map(|call| call.shortfall.max(Money::ZERO))
}
