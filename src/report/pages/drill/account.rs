//! One account in a default: its loss down to its positions, and its collateral in the scenario.

use crate::{
    analysis::drill::{AccountExposure, pledge_in_scenario},
    domain::*,
    engine::Halt,
    math::Bounded,
    models::stress::Shocks,
    report::{
        page::*,
        pages::{
            absent::Absent,
            fund::{figures::exact, positions::add_positions},
            view::View,
        },
    },
};

pub(crate) fn page(view: View<'_>, id: AccountId, scenario: &str) -> Result<Page, Halt> {
    let exposure = view.analyses.exposure(&view.run.case, view.job)?;
    let name = &view.market()[id].id;
    let account = exposure
        .accounts()
        .find(|account| account.id == id && account.book.is_some());
    let account = account.ok_or_else(|| Absent::Book(name.clone()))?;
    let place = exposure.find_scenario(scenario)?;
    let shocks = &exposure.scenarios[place];
    let own = account.losses[place];

    let mut page = Page::new(format!("{name} in {scenario}"), "fund.worst_move");
    page.add_tile("loss", "Loss", own.loss);
    page.add_tile("posted", "Collateral", own.posted);
    page.lead.extend(
        account
            .failure
            .as_ref()
            .map(|reason| Cell::from(format!("Incomplete: {reason}")).tone(Tone::Bad)),
    );
    if view.market()[id].model.holds_instruments() {
        add_positions(view, &mut page, view.run.case.ledger(), &[id], shocks)?;
    }
    page.add_panel_if_filled(
        "unpaid",
        Place::Band,
        "Owed besides",
        unpaid(account, own.loss),
    );
    page.add_panel_if_filled(
        "pledges",
        Place::Band,
        "Collateral",
        pledges(view, account, shocks)?,
    );
    Ok(page)
}

/// What the loss holds besides the cost of closing positions; nothing for most accounts.
fn unpaid(account: &AccountExposure, loss: Money) -> Table {
    let mut terms = Table::terms();
    if account.unpaid_deliveries != 0.0 {
        let from = "traded, and not paid by the end of the day";
        terms.add_term(
            "deliveries",
            "Unpaid deliveries",
            cents(account.unpaid_deliveries),
            from,
            Link::Account(account.id),
        );
    }
    if account.unpaid_variation != 0.0 {
        let from = "what its futures have lost since their last close";
        terms.add_term(
            "variation",
            "Unpaid variation",
            cents(account.unpaid_variation),
            from,
            Link::Positions(account.id),
        );
    }
    if !terms.rows.is_empty() {
        terms.add_result(
            "loss",
            "Loss",
            exact(loss),
            "max(0, cost to close + unpaid)",
            None,
        );
    }
    terms
}

fn pledges(view: View<'_>, account: &AccountExposure, shocks: &Shocks) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("asset", "Asset");
    table.add_column("after_haircut", "After haircut").sum();
    table.add_column("in_scenario", "In the scenario").sum();
    table.add_column("counts", "Counts").tracked().sum();
    let mut repeats = Repeats::default();
    for valued in &account.pledges {
        let asset = valued.pledge.asset.name(view.snapshot());
        let after_haircut = float(valued.value);
        let stressed = pledge_in_scenario(view.market(), valued, shocks, 1.0)?;
        let cells = cells![
            &asset,
            money(after_haircut),
            money(stressed),
            money(after_haircut.at_most(stressed))
        ];
        table.add_row(
            repeats.distinguish(Identity::Named(asset)),
            cells,
            view.line_link(valued.pledge.origin),
        );
    }
    table.note = cells![dim("A pledge counts at the lower of the two.")];
    Ok(table)
}
