//! Concentration by issuer and by collateral asset, and wrong-way positions.

use std::collections::BTreeMap;

use crate::{
    analysis::concentration::{Concentration, MemberAmounts, WrongWay},
    domain::*,
    report::{page::*, pages::View},
};

pub(crate) fn page(view: View<'_>) -> Page {
    let all = Concentration::new(view.run);
    let exposures = |title: &str, exposures: &BTreeMap<Name, MemberAmounts>| {
        let mut table = Table::new([
            col(title),
            col("Exposure").tracked().sum(),
            col("Members").extra(),
            col("Largest"),
            col("Its share"),
        ]);
        for (name, exposure) in exposures {
            let (member, amount) = exposure.largest().unzip();
            let row = cells![
                name,
                money(exposure.gross()),
                exposure.0.len(),
                member.map(|id| &view.snapshot()[id].id),
                percent(amount.map(|amount| amount / exposure.gross()), 0)
            ];
            table.push(row, member.map(Link::Member));
        }
        table.largest_first("Exposure").with_bars("Exposure")
    };
    let mut wrong_way = Table::new([
        col("Account"),
        col("Instrument").main(),
        col("Value").main(),
    ]);
    for WrongWay {
        account,
        instrument: id,
        value,
    } in &all.wrong_way
    {
        wrong_way.push(
            cells![
                &view.snapshot()[*account].id,
                view.snapshot()[*id].label(),
                money(*value)
            ],
            Link::Position(*account, *id),
        );
    }
    let mut page = Page::new("Concentration", "");
    page.add(Place::Below, "By issuer", exposures("Issuer", &all.issuers));
    page.add(
        Place::Beside,
        "By collateral asset",
        exposures("Asset", &all.collateral),
    );
    page.add(Place::Below, "Wrong-way positions", wrong_way);
    page
}
