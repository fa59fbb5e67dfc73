//! Lists of accounts: all of them, a model's, and a member's.

use super::{
    View,
    common::{account_table, account_tiles},
    lacking, model_name, model_topic,
};
use crate::{domain::*, engine::AccountResult, report::page::*};

pub(crate) fn all(view: View<'_>) -> Page {
    if view.run.accounts.is_empty() {
        return lacking(
            "Accounts",
            "accounts",
            "the tables members, accounts and trades",
        );
    }
    let mut page = Page::new("Accounts", view.main_topic());
    account_tiles(&mut page, view.run.accounts.iter());
    page.add(
        Place::Below,
        "Accounts",
        account_table(view, view.run.accounts.iter()),
    );
    page.add(Place::Band, "Members", members(view));
    page
}

pub(super) fn of_model(view: View<'_>, model: Model) -> Page {
    let mut page = Page::new(model_name(model), model_topic(model));
    account_tiles(&mut page, view.run.of_model(model));
    page.add(
        Place::Below,
        "Accounts",
        account_table(view, view.run.of_model(model)),
    );
    page
}

pub(crate) fn member(view: View<'_>, member: MemberId) -> Page {
    let mut page = Page::new(view.member_name(member).to_string(), "rbm");
    account_tiles(&mut page, view.run.of_member(member));
    page.add(
        Place::Below,
        "Accounts",
        account_table(view, view.run.of_member(member)),
    );
    let terms = view.snapshot()[member].on(view.market().day());
    let (mut facts, source) = (Table::terms(), view.line_link(terms.origin));
    facts.term("Role", terms.role.word(), "", source.clone());
    facts.term(
        "Rating",
        terms.rating,
        "cash market, from 1 to 8; blank counts as 8",
        source.clone(),
    );
    facts.term(
        "Extra surplus",
        percent(terms.extra_surplus, 2),
        "added to the rating's surplus",
        source.clone(),
    );
    facts.term(
        "Power rating",
        terms.power_rating,
        "from 1 to 5; blank counts as 5",
        source.clone(),
    );
    facts.term(
        "Issuer id",
        terms.issuer.as_ref(),
        "its own issues are wrong-way risk, and no collateral",
        source,
    );
    page.add(Place::Below, "Terms", facts);
    page.add(
        Place::Beside,
        "Next",
        Table::menu([("Write its statement", Some(Link::Report(Some(member))))]),
    );
    page
}

pub(crate) fn members(view: View<'_>) -> Table {
    let columns = [
        col("Member"),
        col("Name"),
        col("Rating").extra(),
        col("Accounts").sum().extra(),
        col("Requirement").tracked().sum(),
    ];
    let mut table = Table::new(columns.into_iter().chain([
        col("Collateral").sum(),
        col("Call").sum(),
        col("Status").main(),
    ]));
    for id in view.snapshot().member_ids() {
        let (member, accounts) = (&view.snapshot()[id], view.run.of_member(id));
        let row = cells![
            &member.id,
            view.member_name(id),
            member.on(view.market().day()).rating,
            accounts.clone().count(),
            view.run.member_total(id),
            accounts
                .clone()
                .filter_map(AccountResult::collateral_value)
                .sum::<Money>(),
            accounts
                .clone()
                .filter_map(AccountResult::called)
                .sum::<Money>(),
            accounts.map(AccountResult::status).min(),
        ];
        table.push(row, Link::Member(id));
    }
    table.partial = view.run.is_partial();
    table.largest_first("Requirement").with_bars("Requirement")
}
