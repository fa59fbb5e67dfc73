//! An account's positions, and one of them down to its trades.

use super::{View, absent::Absent, model_topic, models, operand};
use crate::{
    domain::{
        text::{count, number},
        *,
    },
    engine::Halt,
    models::book::Book,
    report::page::*,
    snapshot::Trade,
};

fn book_of<'a>(view: View<'a>, id: AccountId) -> Result<&'a Book, Absent> {
    view.run
        .account(id)
        .book
        .as_deref()
        .ok_or_else(|| Absent::Book(view.snapshot()[id].id.clone()))
}

pub(super) fn list(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let columns = [
        col("Instrument"),
        col("Name").extra(),
        col("Quantity"),
        col("Price"),
        col("Ccy"),
        col("Value").sum(),
    ];
    let mut table = Table::new(
        columns
            .into_iter()
            .chain([col("Traded for").sum().extra(), col("Gain").tracked().sum()]),
    );
    for position in &book_of(view, id)?.positions {
        let instrument = &view.snapshot()[position.instrument];
        let [value, cost, gain] = [position.value, position.initial_value, position.gain()]
            .map(|own| money(position.in_base(own)));
        let (held, at, currency) = (
            quantity(position.quantity),
            price(position.price),
            dim(position.currency.code()),
        );
        table.push(
            cells![
                &instrument.id,
                instrument.name.as_ref(),
                held,
                at,
                currency,
                value,
                cost,
                gain
            ],
            Link::Position(id, position.instrument),
        );
    }
    let mut page = Page::new("Positions", model_topic(view.snapshot()[id].model));
    page.add(
        Place::Below,
        format!("Positions, valued in {}", view.snapshot().base),
        table,
    );
    Ok(page)
}

pub(super) fn page(view: View<'_>, account: AccountId, id: InstrumentId) -> Result<Page, Halt> {
    let (instrument, model) = (&view.snapshot()[id], view.snapshot()[account].model);
    let position = book_of(view, account)?
        .find(id)
        .ok_or_else(|| Absent::Position(instrument.id.clone()))?;
    let open = || {
        view.run
            .case
            .ledger()
            .blotter()
            .open_trades(account)
            .filter(|trade| trade.instrument == id)
    };
    let (source, link) = view.price_source(id);
    let mut terms = Table::terms();
    terms.term(
        "Quantity",
        quantity(position.quantity),
        format!("net of {}", count(open().count(), "open trade")),
        None,
    );
    terms.term("Price", price(position.price), source, link);
    terms.term(
        "Initial value",
        cents(float(position.initial_value)),
        "Σ quantity × multiplier × trade price",
        None,
    );
    let product = format!(
        "{} × {} × {}",
        number(position.quantity),
        number(instrument.multiplier),
        operand(number(position.price))
    );
    terms.term(
        "Liquidation value",
        cents(float(position.value)),
        product,
        None,
    );
    super::common::option_terms(view, &mut terms, id);
    models::position_terms(model, view, &mut terms, position);
    let mut page = Page::new(
        instrument.label(),
        models::position_topic(model, instrument.kind),
    );
    page.add(Place::Below, "How it adds up", terms);
    page.add(Place::Below, "Open trades", trades(view, open()));
    Ok(page)
}

pub(super) fn trades<'a>(view: View<'_>, trades: impl Iterator<Item = &'a Trade>) -> Table {
    let columns = [
        col("Instrument"),
        col("Traded"),
        col("Time"),
        col("Quantity").main(),
        col("Price").main(),
        col("Settles"),
    ];
    let mut table = Table::new(
        columns
            .into_iter()
            .chain([col("Cycle").extra(), col("Source").extra()]),
    );
    for trade in trades {
        let row = cells![
            &view.snapshot()[trade.instrument].id,
            trade.date,
            trade.time.map(|time| time.to_string()),
            quantity(trade.quantity),
            trade.price.map_or(dim("at close"), price),
            trade.settlement,
            trade.cycle.map(usize::from),
            dim(view.snapshot().place(trade.origin)),
        ];
        table.push(row, view.line_link(trade.origin));
    }
    table
}
