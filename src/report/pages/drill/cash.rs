//! The cash that defaults take, by group, settlement day and currency.

use crate::{
    analysis::drill::{Drill, Liquidity, Payments, Porting},
    engine::Halt,
    report::{page::*, pages::view::View},
};

/// Each group's purchases still to settle, against the liquid resources.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let exposure = view.analyses.exposure(&view.run.case, view.job)?;
    let liquidity = Liquidity::new(&exposure, &view.run.case.params().fund);
    let mut page = Page::new("Cash", "fund.liquid_resources");
    page.add_tile("two largest", "Two largest", liquidity.two_largest());
    page.add_tile("largest", "Largest", liquidity.largest());
    page.add_tile(
        "resources",
        "Liquid resources",
        liquidity.resources.map_or(dim("not set"), Cell::from),
    );
    match liquidity.holds() {
        Some(true) => page.add_tile("verdict", "Verdict", Cell::from("holds").tone(Tone::Good)),
        Some(false) => page.add_tile("verdict", "Verdict", Cell::from("FAILS").tone(Tone::Bad)),
        None => {}
    }
    page.lead = cells![dim(
        "The house has to pay for a defaulter's purchases before it can sell them."
    )];
    page.add_panel("groups", Place::Below, "By group", groups(&liquidity));
    page.add_panel_if_filled(
        "payments",
        Place::Beside,
        "By settlement day and currency",
        payments(view, &liquidity),
    );
    Ok(page)
}

/// Each leads to the drill of that group's default.
fn groups(liquidity: &Liquidity<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("group", "Group");
    let amount = table
        .add_column("purchases", "Purchases")
        .tracked()
        .handle();
    for (group, payments) in &liquidity.groups {
        let drill = Drill {
            scenario: None,
            defaulters: Some(group.members.clone()),
            porting: Porting::Off,
        };
        table.add_row(
            Identity::Named(group.name.clone()),
            cells![&group.name, payments.total()],
            Link::Drill(drill),
        );
    }
    table.largest_first(amount).with_bars(amount)
}

fn payments(view: View<'_>, liquidity: &Liquidity<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("group", "Group");
    add_columns(view, &mut table);
    for (group, payments) in &liquidity.groups {
        for (identity, mut cells) in rows(payments) {
            cells.insert(0, Cell::from(&group.name));
            table.add_row((Identity::Named(group.name.clone()), identity), cells, None);
        }
    }
    table
}

pub(super) fn by_day(view: View<'_>, payments: &Payments) -> Table {
    let mut table = Table::list();
    add_columns(view, &mut table);
    for (identity, cells) in rows(payments) {
        table.add_row(identity, cells, None);
    }
    table
}

fn add_columns(view: View<'_>, table: &mut Table) {
    table.add_column("settlement_date", "Settles").main();
    table.add_column("ccy", "Ccy").main();
    table.add_column("amount", "Amount");
    table
        .add_column("in_base", format!("In {}", view.market().base()))
        .tracked()
        .sum();
}

fn rows(payments: &Payments) -> impl Iterator<Item = (Identity, Vec<Cell>)> {
    payments.0.iter().map(|(&(day, currency), payment)| {
        let (of_day, settles): (Identity, Cell) = match day {
            Some(day) => (day.into(), day.into()),
            None => ("undated".into(), dim("no date")),
        };
        (
            (of_day, currency).into(),
            cells![
                settles,
                currency.code(),
                money(payment.amount),
                payment.in_base
            ],
        )
    })
}
