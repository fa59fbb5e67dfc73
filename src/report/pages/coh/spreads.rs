//! The equal spread charge, on related instruments that net against each other.

use std::collections::BTreeSet;

use super::figures::margin_of;
use crate::{
    domain::*,
    engine::Halt,
    models::{
        book::Position,
        coh::{CohMargin, Holding, LegRole, addons},
    },
    report::{page::*, pages::view::View},
};

/// A holding in which two or more instruments are netted.
struct Netting<'a> {
    holding: &'a Holding,
    legs: Vec<&'a Position>,
}

/// The page of an account's equal spread charge.
pub(crate) fn spreads(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let nettings = nettings(margin);
    let mut page = Page::new("Equal spread", "coh.equal_spread");
    page.add_tile("charge", "Charge", cents(margin.equal_spread));
    page.lead = cells![dim(formula(format!(
        "Charge = min(Σ longs, Σ shorts) × the primary's price × {}",
        text::rate(margin.universe.params.equal_spread)
    )))];
    let charges = charges(view, account, margin, &nettings)?;
    page.add_panel("charges", Place::Below, "Related instruments", charges);
    for netting in &nettings {
        let primary = netting.holding.underlying;
        let title = format!("Spread matrix of {}", primary.id(view.market()));
        page.add_panel(
            ("matrix", primary),
            Place::Beside,
            title,
            matrix(view, account, &netting.legs),
        );
    }
    Ok(page)
}

fn nettings(margin: &CohMargin) -> Vec<Netting<'_>> {
    let mut nettings = Vec::new();
    for holding in margin.portfolio.holdings() {
        let netted = margin
            .portfolio
            .legs(holding)
            .filter(|(_, role)| *role == LegRole::Netted);
        let legs: Vec<&Position> = netted.map(|(position, _)| position).collect();
        if legs.len() > 1 {
            nettings.push(Netting { holding, legs });
        }
    }
    nettings
}

/// The charge on each primary instrument.
fn charges(
    view: View<'_>,
    account: AccountId,
    margin: &CohMargin,
    nettings: &[Netting<'_>],
) -> Result<Table, Unvalued> {
    let mut table = Table::list();
    table.add_column("primary", "Primary");
    table.add_column("net", "Net");
    table.add_column("offset", "Offset");
    table.add_column("price", "Price");
    table.add_column("base", "Base").sum();
    table.add_column("charge", "Charge").tracked().sum();
    let universe = &margin.universe;
    for netting in nettings {
        let holding = netting.holding;
        let primary = holding.underlying;
        let base = addons::spread_base(universe, holding)?;
        let cells = cells![
            primary.id(view.market()),
            quantity(holding.units),
            quantity(holding.offset_units),
            price(universe.range(primary).ok().map(|range| range.price)),
            money(base),
            cents(base * universe.params.equal_spread)
        ];
        table.add_row(primary, cells, Link::Grid(account, primary));
    }
    Ok(table)
}

/// The related instruments' quantities and prices, each in the column of its currency.
fn matrix(view: View<'_>, account: AccountId, legs: &[&Position]) -> Table {
    let currencies: BTreeSet<Currency> = legs.iter().map(|position| position.currency).collect();
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    for (key, title) in [("position", "Position"), ("price", "Price")] {
        for &currency in &currencies {
            let header = format!("{key}_{}", key_of(currency.code()));
            table.add_column_for((key, currency), header, format!("{title} {currency}"));
        }
    }
    for position in legs {
        let id = position.instrument;
        let mut cells = cells![&view.market()[id].id];
        for figure in [quantity(position.quantity), price(position.price)] {
            for &currency in &currencies {
                let is_its_own = currency == position.currency;
                cells.push(if is_its_own {
                    figure.clone()
                } else {
                    Cell::default()
                });
            }
        }
        table.add_row(id, cells, Link::Position(account, id));
    }
    table
}
