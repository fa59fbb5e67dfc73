//! Lists of accounts: all of them, a model's, and a member's.

use super::{
    common::{Totals, account_table, account_tiles, lacking},
    models::{model_name, model_topic},
    view::View,
};
use crate::{domain::*, engine::AccountResult, report::page::*};

/// The parameters that turn a member's rating into a factor.
const MEMBER_TOPIC: &str = "rbm";

/// The Accounts screen: every account, and every member.
pub(super) fn all(view: View<'_>) -> Page {
    if view.run.accounts.is_empty() {
        return lacking(
            "Accounts",
            "accounts",
            "the tables members, accounts and trades",
        );
    }
    let mut page = Page::new("Accounts", view.main_topic());
    add_accounts(view, &mut page, view.run.accounts.iter());
    page.add_panel("members", Place::Band, "Members", members(view));
    page
}

/// The accounts that one model margins.
pub(super) fn of_model(view: View<'_>, model: Model) -> Page {
    let mut page = Page::new(model_name(model), model_topic(model));
    add_accounts(view, &mut page, view.run.of_model(model));
    page
}

/// A member's accounts, and the terms that it clears on.
pub(super) fn member(view: View<'_>, member: MemberId) -> Page {
    let mut page = Page::new(view.member_name(member).to_string(), MEMBER_TOPIC);
    add_accounts(view, &mut page, view.run.of_member(member));
    page.add_panel("terms", Place::Below, "Terms", member_terms(view, member));
    let mut menu = Table::links();
    menu.add_link(
        "statement",
        "Write its statement",
        Link::Report(Some(member)),
    );
    page.add_panel("next", Place::Beside, "Next", menu);
    page
}

/// Adds the headline figures and the table of some accounts.
fn add_accounts<'a>(
    view: View<'_>,
    page: &mut Page,
    accounts: impl Iterator<Item = &'a AccountResult> + Clone,
) {
    account_tiles(view, page, accounts.clone());
    page.add_panel(
        "accounts",
        Place::Below,
        "Accounts",
        account_table(view, accounts),
    );
}

/// A member's row of the `members` table, with the what-if's ratings.
fn member_terms(view: View<'_>, member: MemberId) -> Table {
    let row = view.run.case.ledger().member_terms(member);
    let source = view.line_link(row.origin);
    let mut terms = Table::terms();
    terms.add_term("role", "Role", row.role.word(), "", source.clone());
    terms.add_term(
        "rating",
        "Rating",
        row.rating,
        "cash market, from 1 to 8; blank counts as 8",
        source.clone(),
    );
    terms.add_term(
        "extra surplus",
        "Extra surplus",
        percent(row.extra_surplus, 2),
        "added to the rating's surplus",
        source.clone(),
    );
    terms.add_term(
        "power rating",
        "Power rating",
        row.power_rating,
        "from 1 to 5; blank counts as 5",
        source.clone(),
    );
    terms.add_term(
        "issuer",
        "Issuer id",
        row.issuer.as_ref(),
        "its own issues are wrong-way risk, and no collateral",
        source,
    );
    terms
}

/// Each member with the sums over its accounts, and the gravest status among them.
pub(crate) fn members(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("name", "Name");
    table.add_column("rating", "Rating").extra();
    table.add_column("accounts", "Accounts").sum().extra();
    let requirement = table
        .add_column("requirement", "Requirement")
        .tracked()
        .sum()
        .handle();
    table.add_column("collateral", "Collateral").sum();
    table.add_column("call", "Call").sum();
    table.add_column("status", "Status").main();
    table.add_certainty_column();
    for id in view.market().member_ids() {
        let accounts = view.run.of_member(id);
        let totals = Totals::of(view.run, accounts.clone());
        let cells = cells![
            view.market().member_code(id),
            view.member_name(id),
            view.run.case.ledger().member_terms(id).rating,
            totals.accounts,
            totals.requirement,
            totals.collateral,
            totals.called,
            accounts.map(AccountResult::status).min(),
            view.run.member_certainty(id),
        ];
        table.add_row(id, cells, Link::Member(id));
    }
    table.partial = view.run.is_partial();
    table.largest_first(requirement).with_bars(requirement)
}
