//! The trade simulator.

use crate::{
    analysis::simulator::{self, NewTrade, TradeEffect},
    domain::*,
    engine::Halt,
    models::book::Book,
    report::{
        page::*,
        pages::{models::model_topic, view::View},
    },
};

/// What closing each position would release, and what a `trade` of so many units of an instrument would cost.
pub(crate) fn page(
    view: View<'_>,
    account: AccountId,
    trade: Option<(InstrumentId, f64)>,
) -> Result<Page, Halt> {
    let market = view.market();
    let title = format!("Simulator for {}", market[account].id);
    let mut page = Page::new(title, model_topic(market[account].model));
    if let Some((instrument, quantity)) = trade {
        let verb = if quantity < 0.0 { "Selling" } else { "Buying" };
        page.lead = cells![
            formula(format!("{verb} {} ", text::number(quantity.abs()))),
            market[instrument].label(),
            dim(" at today's price. :trade adds it to the what-if."),
        ];
        let trade = NewTrade {
            account,
            instrument,
            quantity,
        };
        page.add_panel(
            "extra margin",
            Place::Below,
            "Extra margin",
            extra_margin(view, trade)?,
        );
    }
    page.add_panel(
        "releases",
        Place::Beside,
        "Closing a position",
        releases(view, account)?,
    );
    Ok(page)
}

/// What a trade adds to the requirement, today and in each scenario.
fn extra_margin(view: View<'_>, trade: NewTrade) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("market", "Market");
    table.add_column("before", "Before");
    table.add_column("after", "After").extra();
    table.add_column("extra_margin", "Extra margin").tracked();
    table.add_column("core", "Core");
    table.add_column("add-ons", "Add-ons");
    let mut repeats = Repeats::default();
    for outcome in simulator::simulate(
        &view.analyses.engine,
        &view.run.case.inputs,
        trade,
        view.job,
    )? {
        let mut cells = cells![outcome.scenario.as_deref().unwrap_or("today")];
        match &outcome.effect {
            Some(effect) => cells.extend(effect_cells(effect)),
            None => cells.resize(table.columns.len(), Cell::default()),
        }
        let market = outcome.scenario.map_or("today".into(), Identity::Scenario);
        table.add_row(repeats.distinguish(market), cells, None);
    }
    Ok(table)
}

fn effect_cells(TradeEffect { before, after }: &TradeEffect) -> Vec<Cell> {
    let extra = after.requirement - before.requirement;
    let add_ons = after.add_ons - before.add_ons;
    cells![
        before.requirement,
        after.requirement,
        Cell::from(extra).signed(),
        Cell::from(extra - add_ons).signed(),
        Cell::from(add_ons).signed(),
    ]
}

/// How much the requirement would fall without each position.
fn releases(view: View<'_>, account: AccountId) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("quantity", "Quantity");
    let releases = table.add_column("releases", "Releases").tracked().handle();
    let inputs = &view.run.case.inputs;
    let book = Book::open(inputs.ledger.blotter(), account)?;
    for (id, released) in simulator::releases(&view.analyses.engine, inputs, &book, view.job)? {
        let instrument = &view.market()[id];
        let held = book.find(id).map(|position| position.quantity);
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            quantity(held),
            released
        ];
        table.add_row(id, cells, Link::Position(account, id));
    }
    Ok(table.largest_first(releases).with_bars(releases))
}
