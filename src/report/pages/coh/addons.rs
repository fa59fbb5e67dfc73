//! The add-ons of a COH account, instrument by instrument.

use super::margin_of;
use crate::{
    domain::*,
    engine::Halt,
    models::coh::{LegRole, VOLUME_DAYS, addons},
    report::{
        page::*,
        pages::{View, absent::Absent},
    },
};

pub(crate) fn spreads(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let share = margin.universe.params.equal_spread;
    let mut page = Page::new("Equal spread", "coh.equal_spread");
    page.tile("Charge", cents(margin.equal_spread));
    let mut charges = Table::new([
        col("Primary"),
        col("Net"),
        col("Offset"),
        col("Price"),
        col("Base").sum(),
        col("Charge").tracked().sum(),
    ]);
    let mut matrices = Vec::new();
    for holding in margin.portfolio.holdings() {
        let legs: Vec<_> = margin
            .portfolio
            .legs(holding)
            .filter(|(_, role)| *role == LegRole::Netted)
            .map(|(position, _)| position)
            .collect();
        if legs.len() < 2 {
            continue;
        }
        let (id, base) = (
            holding.underlying.id(view.snapshot()),
            addons::spread_base(&margin.universe, holding)?,
        );
        let at = margin
            .universe
            .range(holding.underlying)
            .ok()
            .map(|range| range.price);
        let row = cells![
            &id,
            quantity(holding.units),
            quantity(holding.offset_units),
            price(at),
            money(base),
            cents(base * share)
        ];
        charges.push(row, Link::Grid(account, holding.underlying));

        let currencies: std::collections::BTreeSet<Currency> =
            legs.iter().map(|position| position.currency).collect();
        let titles = ["Position", "Price"].into_iter().flat_map(|what| {
            currencies
                .iter()
                .map(move |currency| col(format!("{what} {currency}")))
        });
        let mut matrix = Table::new(std::iter::once(col("Instrument")).chain(titles));
        for position in legs {
            let spread = |cell: Cell| {
                currencies.iter().map(move |currency| {
                    Cell::from((*currency == position.currency).then(|| cell.clone()))
                })
            };
            let row = cells![&view.snapshot()[position.instrument].id]
                .into_iter()
                .chain(spread(quantity(position.quantity)));
            matrix.push(
                row.chain(spread(price(position.price))).collect(),
                Link::Position(account, position.instrument),
            );
        }
        matrices.push((format!("Spread matrix of {id}"), matrix));
    }
    page.lead = cells![dim(formula(format!(
        "Charge = min(Σ longs, Σ shorts) × the primary's price × {}",
        text::rate(share)
    )))];
    page.add(Place::Below, "Related instruments", charges);
    matrices
        .into_iter()
        .for_each(|(title, matrix)| page.add(Place::Beside, title, matrix));
    Ok(page)
}

pub(crate) fn liquidity(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let params = &margin.universe.params;
    let columns = [
        col("Instrument"),
        col("Name").extra(),
        col("Quantity"),
        col("Daily volume"),
        col("Days to close"),
        col("Move"),
    ];
    let mut table = Table::new(
        columns
            .into_iter()
            .chain([col("Price").extra(), col("Add-on").tracked().sum()]),
    );
    for line in margin.lines() {
        for liquidity in margin.liquidity_of(&line) {
            let (position, instrument) = (
                liquidity.position,
                &view.snapshot()[liquidity.position.instrument],
            );
            let days = liquidity
                .daily_volume
                .map(|volume| position.quantity.abs() / volume);
            let row = cells![
                &instrument.id,
                instrument.name.as_ref(),
                quantity(position.quantity),
                liquidity
                    .daily_volume
                    .map_or(dim("not assessed"), |volume| fixed(volume, 0)),
                fixed(days, 2).tone_if(liquidity.charge > 0.0, Tone::Warn),
                percent(liquidity.adverse_move, 2),
                price(position.price),
                money(liquidity.charge),
            ];
            table.push(row, Link::Closes(position.instrument, None));
        }
    }
    let (days, share) = (params.liquidation_days, text::rate(params.volume_share));
    let mut page = Page::new("Liquidity", "coh.liquidation_days");
    page.tile("Add-on", cents(margin.liquidity));
    page.lead = cells![dim(formula(format!(
        "Add-on = (N − {days} V) × √(N ÷ V − {days}) × move ÷ √{days} × price, at most the position's value. N is the quantity, \
         and V is {share} of the median volume of {VOLUME_DAYS} days."
    )))];
    page.add(
        Place::Below,
        "Positions",
        table.largest_first("Days to close").largest_first("Add-on"),
    );
    Ok(page)
}

pub(crate) fn large_position(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let stress = margin.member_stress.as_ref().ok_or(Absent::LargePosition)?;
    let (params, worst) = (
        &margin.universe.params,
        stress.scenario.as_deref().unwrap_or("no scenario"),
    );
    let resources = format!(
        "{} × {}",
        text::rate(params.resources_share),
        text::cents(params.financial_resources.unwrap_or_default())
    );
    let mut terms = Table::terms();
    terms.term(
        "Stress outcome",
        cents(stress.outcome),
        format!("the member's COH accounts' loss from today's prices, in {worst}"),
        None,
    );
    terms.term(
        "Collateral",
        cents(stress.collateral),
        "of those accounts",
        None,
    );
    terms.term(
        "Share of resources",
        cents(stress.allowance),
        resources,
        Link::parameter("coh.resources_share"),
    );
    terms.result(
        "Member's add-on",
        cents(stress.add_on()),
        "max(0, outcome − collateral − share of resources)",
        None,
    );
    let mut table = Table::new([
        col("Account"),
        col("Loss").sum(),
        col("Share"),
        col("Add-on").tracked().sum(),
    ]);
    for (id, loss) in &stress.losses {
        let row = cells![
            &view.snapshot()[*id].id,
            money(*loss),
            percent(stress.share(*id), 1),
            cents(stress.add_on() * stress.share(*id))
        ];
        table.push(
            row,
            stress
                .scenario
                .clone()
                .map(|scenario| Link::StressPositions(*id, scenario)),
        );
    }
    let mut page = Page::new("Large position", "coh.financial_resources");
    page.add(Place::Below, "How it adds up", terms);
    page.add_filled(Place::Below, "Shared by loss", table);
    Ok(page)
}
