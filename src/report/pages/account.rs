//! One account, and what all models share: its headline, its call and its collateral.

use super::{View, common, model_topic, models, position};
use crate::{
    domain::*,
    engine::{AccountResult, Halt},
    report::page::*,
};

pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let (result, account) = (view.run.account(id), &view.snapshot()[id]);
    let name = account
        .name
        .as_ref()
        .unwrap_or(view.member_name(account.member));
    let mut page = Page::new(format!("{} {name}", account.id), model_topic(account.model));
    page.tile("Status", result.status());
    page.tile("Requirement", result.requirement);
    match result.call {
        Some(call) if call.status == Status::Surplus => {
            page.tile("Surplus", Money::ZERO - call.shortfall)
        }
        call => page.tile(
            "Shortfall",
            Cell::from(call.map(|call| call.shortfall)).tone(Tone::Bad),
        ),
    }
    page.tile("Collateral", result.collateral_value());
    page.tile("Used", common::used(result));
    match &result.margin {
        Ok(margin) => models::account(view, &mut page, result, margin),
        Err(reason) => {
            page.add(
                Place::Below,
                "Why it has no figure",
                Body::Text(format!("{reason}. It is left out of all totals.")),
            );
            let open = view.run.case.ledger().blotter().open_trades(id);
            page.add_filled(Place::Below, "Open trades", position::trades(view, open));
        }
    }
    page.lead
        .extend(result.due.map(|due| dim(format!(" · due {due}"))));
    page.add_filled(Place::Band, "Collateral", holdings(view, result));
    page.add_filled(
        Place::Beside,
        "Go further",
        further(id, account.model, result),
    );
    page.add_filled(
        Place::Beside,
        "Notices",
        view.notices(&view.run.account_notices(id)),
    );
    Ok(page)
}

fn further(id: AccountId, model: Model, result: &AccountResult) -> Table {
    let (valued, holds) = (result.requirement.is_some(), model.holds_instruments());
    let links = [
        (
            "Back-test and procyclicality",
            Link::AccountTest(id, model),
            true,
        ),
        ("Stress losses", Link::Stress(id), holds),
        ("Closing a position", Link::Simulate(id, None), holds),
        (
            "rbm against coh",
            Link::Challenger(id),
            model.segment() == Segment::Cash,
        ),
    ];
    Table::menu(links.map(|(name, link, applies)| (name, (applies && valued).then_some(link))))
}

fn holdings(view: View<'_>, result: &AccountResult) -> Table {
    let columns = [
        col("Asset"),
        col("Amount"),
        col("Unit value"),
        col("Haircut"),
        col("FX rate"),
        col("Value").tracked().sum(),
    ];
    let mut table = Table::new(columns.into_iter().chain([col("Note").extra()]));
    for holding in result
        .collateral
        .iter()
        .flat_map(|collateral| &collateral.pledges)
    {
        let row = cells![
            holding.pledge.asset.name(view.snapshot()),
            quantity(holding.pledge.amount),
            quantity(holding.unit_value),
            percent(holding.haircut, 1),
            fixed(holding.rate, 4),
            cents(float(holding.value)),
            holding
                .barred
                .map(|bar| Cell::from(bar.words()).tone(Tone::Warn)),
        ];
        table.push(row, view.line_link(holding.pledge.origin));
    }
    table.largest_first("Value")
}

pub(super) fn collateral(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let mut page = Page::new("Collateral", "collateral");
    page.lead = cells![dim("Value = amount × unit value × (1 − haircut) ÷ FX rate")];
    page.add(
        Place::Below,
        "Holdings",
        holdings(view, view.run.account(id)),
    );
    Ok(page)
}
