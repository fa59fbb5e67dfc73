//! Concentration by issuer and by collateral asset, and wrong-way positions.

use std::collections::BTreeMap;

use crate::{
    analysis::concentration::{Concentration, GroupAmounts, WrongWay},
    domain::*,
    report::{page::*, pages::view::View},
};

/// Where the house's exposures gather.
pub(crate) fn page(view: View<'_>) -> Page {
    let concentration = Concentration::new(view.run);
    let issuers = exposures(view, "issuer", "Issuer", &concentration.issuers);
    let assets = exposures(view, "asset", "Asset", &concentration.collateral);
    let wrong_way = wrong_way(view, &concentration.wrong_way);
    let mut page = Page::new("Concentration", "");
    page.add_panel("issuers", Place::Below, "By issuer", issuers);
    page.add_panel("assets", Place::Beside, "By collateral asset", assets);
    page.add_panel("wrong way", Place::Below, "Wrong-way positions", wrong_way);
    page
}

/// Each exposure with the group that has most of it. `key` and `title` are those of the first column.
fn exposures(
    view: View<'_>,
    key: &'static str,
    title: &str,
    exposures: &BTreeMap<Name, GroupAmounts>,
) -> Table {
    let mut table = Table::list();
    table.add_column(key, title);
    let exposure = table
        .add_column("exposure", "Exposure")
        .tracked()
        .sum()
        .handle();
    table.add_column("members", "Groups").extra();
    table.add_column("largest", "Largest");
    table.add_column("its_share", "Its share");
    let groups = view.market().affiliates();
    for (name, amounts) in exposures {
        let gross = amounts.gross();
        let (largest, its_amount) = amounts.largest().unzip();
        let largest_group = groups.iter().find(|group| Some(&group.name) == largest);
        let cells = cells![
            name,
            money(gross),
            amounts.0.len(),
            largest,
            percent(its_amount.map(|amount| amount / gross), 0),
        ];
        table.add_row(
            Identity::Named(name.clone()),
            cells,
            largest_group.map(|group| Link::Member(group.members[0])),
        );
    }
    table.largest_first(exposure).with_bars(exposure)
}

/// The positions in a member's own issues.
fn wrong_way(view: View<'_>, positions: &[WrongWay]) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("instrument", "Instrument").main();
    table.add_column("value", "Value").main();
    let market = view.market();
    for &WrongWay {
        account,
        instrument,
        value,
    } in positions
    {
        let cells = cells![
            &market[account].id,
            market[instrument].label(),
            money(value)
        ];
        table.add_row(
            (account, instrument),
            cells,
            Link::Position(account, instrument),
        );
    }
    table
}
