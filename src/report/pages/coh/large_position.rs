//! The large position add-on, which a member's COH accounts share.

use super::figures::margin_of;
use crate::{
    domain::*,
    engine::Halt,
    models::coh::LargePosition,
    params::CohParams,
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
};

/// The page of the add-on of an account's member.
pub(crate) fn large_position(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let stress = margin.member_stress.as_ref().ok_or(Absent::LargePosition)?;
    let mut page = Page::new("Large position", "coh.financial_resources");
    page.add_panel(
        "terms",
        Place::Below,
        "How it adds up",
        terms(&margin.universe.params, stress),
    );
    page.add_panel_if_filled(
        "shares",
        Place::Below,
        "Shared by loss",
        shares(view, stress),
    );
    Ok(page)
}

/// The steps from the member's worst stress loss to its add-on.
fn terms(params: &CohParams, stress: &LargePosition) -> Table {
    let mut terms = Table::terms();
    let scenario = stress.scenario.as_deref().unwrap_or("no scenario");
    let from = format!("the member's COH accounts' loss from today's prices, in {scenario}");
    terms.add_term(
        "outcome",
        "Stress outcome",
        cents(stress.outcome),
        from,
        None,
    );
    terms.add_term(
        "collateral",
        "Collateral",
        cents(stress.collateral),
        "of those accounts",
        None,
    );
    let from = format!(
        "{} × {}",
        text::rate(params.resources_share),
        text::cents(params.financial_resources.unwrap_or_default())
    );
    terms.add_term(
        "allowance",
        "Share of resources",
        cents(stress.allowance),
        from,
        Link::parameter("coh.resources_share"),
    );
    let from = "max(0, outcome − collateral − share of resources)";
    terms.add_result(
        "add-on",
        "Member's add-on",
        cents(stress.add_on()),
        from,
        None,
    );
    terms
}

/// Each of the member's accounts, with its loss and its part of the add-on.
fn shares(view: View<'_>, stress: &LargePosition) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("loss", "Loss").sum();
    table.add_column("share", "Share");
    table.add_column("add-on", "Add-on").tracked().sum();
    for &(account, loss) in &stress.losses {
        let share = stress.share(account);
        let cells = cells![
            &view.market()[account].id,
            money(loss),
            percent(share, 1),
            cents(stress.add_on() * share)
        ];
        let link = stress
            .scenario
            .clone()
            .map(|scenario| Link::StressPositions(account, scenario));
        table.add_row(account, cells, link);
    }
    table
}
