//! An account's positions, and one of them down to its trades.

use super::{View, model_topic, operand, rbm};
use crate::{
    domain::{
        text::{count, number},
        *,
    },
    engine::Halt,
    models::book::{self, Book, Position},
    report::page::*,
    snapshot::Trade,
};

fn book_of<'a>(view: View<'a>, id: AccountId) -> Result<&'a Book, String> {
    view.run
        .account(id)
        .book
        .as_deref()
        .ok_or_else(|| format!("{} cannot be valued in this run.", view.snapshot()[id].id))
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
        .ok_or_else(|| format!("{} has no open trade in this run.", instrument.id))?;
    let open = || book::open_trades(view.market(), account, id);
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
    super::derivatives::account::option_terms(view, &mut terms, id);
    if model == Model::Rbm {
        rbm::position_terms(view, &mut terms, position);
    } else {
        let difference = format!(
            "{} − {}",
            text::cents(float(position.value)),
            operand(text::cents(float(position.initial_value)))
        );
        terms.result("Gain", cents(float(position.gain())), difference, None);
        in_base(view, &mut terms, position, float(position.gain()));
    }
    let mut page = Page::new(
        instrument.label(),
        if model == Model::Rbm {
            format!("pamp.{}", instrument.kind)
        } else {
            model_topic(model).into()
        },
    );
    page.add(Place::Below, "How it adds up", terms);
    page.add(Place::Below, "Open trades", trades(view, open()));
    Ok(page)
}

/// The step from a position's currency to the base, if there is one.
pub(super) fn in_base(view: View<'_>, terms: &mut Table, position: &Position, amount: f64) {
    let base = view.snapshot().base;
    if position.currency != base {
        let from = format!(
            "{} ÷ {} {} per {base}",
            text::cents(amount),
            number(position.rate),
            position.currency
        );
        terms.result(
            &format!("In {base}"),
            cents(amount / position.rate),
            from,
            Link::Rates(position.currency),
        );
    }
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
