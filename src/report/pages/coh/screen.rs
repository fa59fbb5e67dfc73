//! The COH screen: its accounts, with a preview of the one under the cursor.

use super::{account::underlyings, reference};
use crate::{
    domain::*,
    models::coh::CohMargin,
    report::{
        page::*,
        pages::{
            common::{account_tiles, lacking, quiet_zero, used},
            view::View,
        },
    },
};

/// The panel whose cursor chooses the account that is previewed.
const ACCOUNTS: &str = "accounts";

/// The COH screen.
pub(crate) fn list(view: View<'_>) -> Page {
    let market = view.market();
    if !market.has_model(Model::Coh) {
        if market
            .account_ids()
            .any(|id| market.model_on_file(id) == Model::Coh)
        {
            return Page::message(
                "COH",
                "The what-if has moved all coh accounts to another model.",
            );
        }
        return lacking(
            "COH",
            "account of the model coh",
            "one to the table accounts",
        );
    }
    let mut page = Page::new("COH", "coh");
    account_tiles(view, &mut page, view.run.of_model(Model::Coh));
    page.add_panel(ACCOUNTS, Place::Below, "Accounts", accounts(view));
    if let Some(cursor) = view.row
        && let Some(Link::Account(account)) = page.preview_from(ACCOUNTS, cursor)
    {
        add_preview(view, &mut page, account);
    }
    page
}

/// Each COH account, with the parts of its margin.
fn accounts(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("member", "Member").extra();
    table.add_column("haircut", "Haircut").sum();
    table.add_column("add-ons", "Add-ons").sum();
    table.add_column("var._margin", "Var. margin").sum();
    let requirement = table
        .add_column("requirement", "Requirement")
        .tracked()
        .sum()
        .handle();
    table.add_column("worst_case", "Worst case").sum().extra();
    table.add_column("offset", "Offset").extra();
    table.add_column("used", "Used").extra();
    table.add_column("status", "Status").main();
    table.add_column("call", "Call").sum();
    table.add_certainty_column();
    for result in view.run.of_model(Model::Coh) {
        let account = &view.market()[result.id];
        let margin = result.margin_as::<CohMargin>();
        let cells = cells![
            &account.id,
            view.member_name(account.member),
            money(margin.map(CohMargin::hcx)),
            money(margin.map(CohMargin::sum_of_add_ons)),
            money(margin.map(|margin| margin.portfolio.variation_margin)),
            result.requirement,
            money(margin.map(CohMargin::hcu)),
            percent(margin.map(offset), 0),
            used(result),
            result.status(),
            quiet_zero(result.called()),
            view.run.verdict(result.id).certainty,
        ];
        table.partial |= result.requirement.is_none();
        table.add_row(result.id, cells, Link::Account(result.id));
    }
    table.largest_first(requirement).with_bars(requirement)
}

/// The share of the underlyings' worst cases that their correlations take away, 1 − HCX ÷ HCU.
fn offset(margin: &CohMargin) -> f64 {
    1.0 - margin.hcx() / margin.hcu()
}

/// Adds an account's underlyings and the reference grid of its largest group, if it has any.
fn add_preview(view: View<'_>, page: &mut Page, account: AccountId) {
    let Some(margin) = view.run.account(account).margin_as::<CohMargin>() else {
        return;
    };
    let Some(largest) = margin
        .groups
        .iter()
        .max_by(|a, b| a.haircut.total_cmp(&b.haircut))
    else {
        return;
    };
    let title = format!("Underlyings of {}", view.market()[account].id);
    page.add_panel(
        ("underlyings", account),
        Place::Band,
        title,
        underlyings(view, margin),
    );
    let picture = reference::picture(view, margin, largest);
    page.add_panel(
        "reference grid",
        Place::Beside,
        reference::title(largest.group),
        picture,
    );
}
