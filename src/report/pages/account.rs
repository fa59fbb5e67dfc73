//! One account's page: its headline, what its model has to show, and its collateral.

use super::{
    common::{add_actions_panel, at_stake, confirmed_doubts, open_doubts, used},
    models, position,
    view::View,
};
use crate::{
    domain::*,
    engine::{AccountResult, Halt},
    models::collateral::ValuedPledge,
    report::page::*,
    snapshot::{Asset, Pledge},
};

/// The page of an account under any model.
pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let result = view.run.account(id);
    let account = &view.market()[id];
    let name = account
        .name
        .as_ref()
        .unwrap_or(view.member_name(account.member));
    let mut page = Page::new(
        format!("{} {name}", account.id),
        models::model_topic(account.model),
    );
    add_tiles(view, &mut page, result);
    match &result.margin {
        Ok(margin) => models::account(view, &mut page, result, margin),
        Err(reason) => explain_incomplete(view, &mut page, id, reason),
    }
    if let Some(due) = result.due {
        page.lead.push(dim(format!(" · due {due}")));
    }
    page.add_panel_if_filled(
        "collateral",
        Place::Band,
        "Collateral",
        holdings(view, result),
    );
    let actions = view.run.case.ledger().applied_actions(id);
    add_actions_panel(view, &mut page, Place::Beside, actions);
    if result.requirement.is_some() {
        page.add_panel(
            "further",
            Place::Beside,
            "Go further",
            further(id, account.model),
        );
    }
    add_doubts_that_do_not_count(view, &mut page, id);
    let notices = view.notices(&view.run.account_notices(id));
    page.add_panel_if_filled("notices", Place::Beside, "Notices", notices);
    Ok(page)
}

/// The page of what an account has pledged.
pub(super) fn collateral(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let mut page = Page::new("Collateral", "collateral");
    page.lead = cells![dim("Value = amount × unit value × (1 − haircut) ÷ FX rate")];
    page.add_panel(
        "holdings",
        Place::Below,
        "Holdings",
        holdings(view, view.run.account(id)),
    );
    let actions = view.run.case.ledger().actions_on_pledges(id);
    add_actions_panel(view, &mut page, Place::Below, actions);
    Ok(page)
}

/// Adds a firm account's open doubts, and those of any account that were confirmed.
fn add_doubts_that_do_not_count(view: View<'_>, page: &mut Page, id: AccountId) {
    let verdict = view.run.verdict(id);
    if verdict.certainty.is_firm() {
        let mut small = open_doubts(verdict.open.iter().map(at_stake));
        small.note = cells![dim(formula(format!(
            "{} is at stake, within the {} that an account of this size may have.",
            verdict.at_stake, verdict.tolerance
        )))];
        page.add_panel_if_filled("small doubts", Place::Band, "Small doubts", small);
    }
    let settled = verdict.settled.iter().map(|stake| &*stake.doubt);
    page.add_panel_if_filled(
        "confirmed",
        Place::Band,
        "Confirmed",
        confirmed_doubts(view, settled),
    );
}

fn add_tiles(view: View<'_>, page: &mut Page, result: &AccountResult) {
    let certainty = view.run.verdict(result.id).certainty;
    page.add_tile("status", "Status", result.status());
    page.add_tile("requirement", "Requirement", result.requirement);
    let shortfall = result.call.map(|call| call.shortfall);
    if result.status() == Status::Surplus {
        let surplus = shortfall.map(|shortfall| Money::ZERO - shortfall);
        let label = if certainty.is_firm() {
            "Surplus"
        } else {
            "Surplus, held back"
        };
        page.add_tile("surplus", label, Cell::from(surplus).certain_as(certainty));
    } else {
        page.add_tile(
            "shortfall",
            "Shortfall",
            Cell::from(shortfall).tone(Tone::Bad).certain_as(certainty),
        );
    }
    page.add_tile("collateral", "Collateral", result.collateral_value());
    page.add_tile("used", "Used", used(result));
    page.add_tile("certainty", "Certainty", certainty);
}

/// Adds the panels that stand in for a model's, where an account has no figure.
fn explain_incomplete(view: View<'_>, page: &mut Page, id: AccountId, reason: &Unvalued) {
    let why = Body::Text(format!("{reason}. It is left out of all totals."));
    page.add_panel("reason", Place::Below, "Why it has no figure", why);
    let open = view.run.case.ledger().blotter().open_rows(id);
    page.add_panel_if_filled(
        "open trades",
        Place::Below,
        "Open trades",
        position::trades(view, open),
    );
}

/// The analyses that an account with a figure can be taken to.
fn further(id: AccountId, model: Model) -> Table {
    let mut menu = Table::links();
    menu.add_link(
        "back-test",
        "Back-test and procyclicality",
        Link::AccountTest(id, model),
    );
    if model.holds_instruments() {
        menu.add_link("stress", "Stress losses", Link::Stress(id));
        menu.add_link("closing", "Closing a position", Link::Simulate(id, None));
    }
    if model.segment() == Segment::Cash {
        menu.add_link("challenger", "Models side by side", Link::Challenger(id));
    }
    menu
}

/// One row for each pledge, with the terms of its value. There are none if the collateral cannot be valued.
fn holdings(view: View<'_>, result: &AccountResult) -> Table {
    let mut table = Table::list();
    table.add_column("asset", "Asset");
    table.add_column("amount", "Amount");
    table.add_column("unit_value", "Unit value");
    table.add_column("haircut", "Haircut");
    table.add_column("fx_rate", "FX rate");
    let value = table.add_column("value", "Value").tracked().sum().handle();
    table.add_column("note", "Note").extra();
    let Some(collateral) = &result.collateral else {
        return table;
    };
    let mut repeats = Repeats::default();
    for holding in &collateral.pledges {
        let pledge = holding.pledge;
        let cells = cells![
            pledge.asset.name(view.snapshot()),
            quantity(pledge.amount),
            quantity(holding.unit_value),
            percent(holding.haircut, 1),
            fixed(holding.rate, 4),
            cents(float(holding.value)),
            pledge_note(view, holding),
        ];
        let identity = repeats.distinguish(Identity::Pledge(pledge.origin));
        table.add_row(identity, cells, view.line_link(pledge.origin));
    }
    table.largest_first(value)
}

/// Why a pledge counts as nothing, or else how its amount comes from that of its row.
fn pledge_note(view: View<'_>, holding: &ValuedPledge) -> Cell {
    match holding.barred {
        Some(bar) => Cell::from(bar.words()).tone(Tone::Warn),
        None => split_note(view, holding.pledge).into(),
    }
}

/// `1,000 in its row`; none if no split has changed the amount.
fn split_note(view: View<'_>, pledge: Pledge) -> Option<String> {
    let Asset::Security(id) = pledge.asset else {
        return None;
    };
    let units = view.market().units_from(id, pledge.date);
    let written = units.reversed().quantity(pledge.amount);
    (written != pledge.amount).then(|| format!("{} in its row", text::number(written)))
}
