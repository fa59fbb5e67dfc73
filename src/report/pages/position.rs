//! An account's positions, and one of them down to its trades.

use super::{
    absent::Absent,
    common::{add_actions_panel, operand, option_terms},
    models,
    view::View,
};
use crate::{
    domain::*,
    engine::Halt,
    models::book::{Book, Position},
    report::page::*,
    snapshot::Trade,
};

/// The page of all of an account's positions.
pub(super) fn list(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let table = positions(view, book_of(view, account)?);
    let topic = models::model_topic(view.market()[account].model);
    let mut page = Page::new("Positions", topic);
    let title = format!("Positions, valued in {}", view.market().base());
    page.add_panel("positions", Place::Below, title, table);
    Ok(page)
}

/// The page of one position: how it is valued and margined, and the trades that it is the net of.
pub(super) fn page(view: View<'_>, account: AccountId, id: InstrumentId) -> Result<Page, Halt> {
    let instrument = &view.market()[id];
    let model = view.market()[account].model;
    let position = book_of(view, account)?
        .find(id)
        .ok_or_else(|| Absent::Position(instrument.id.clone()))?;
    let blotter = view.run.case.ledger().blotter();
    let open = blotter
        .booked_rows(account)
        .filter(|trade| trade.instrument == id);

    let mut terms = value_terms(view, position, open.clone().count());
    option_terms(view, &mut terms, id);
    models::position_terms(model, view, &mut terms, position);

    let mut page = Page::new(
        instrument.label(),
        models::position_topic(model, instrument.kind),
    );
    page.add_panel("terms", Place::Below, "How it adds up", terms);
    page.add_panel(
        "open trades",
        Place::Below,
        "Open trades",
        trades(view, open),
    );
    let mut actions = view.run.case.ledger().actions_on_trades(account);
    actions.retain(|applied| applied.instrument == id);
    add_actions_panel(view, &mut page, Place::Below, actions);
    Ok(page)
}

fn book_of(view: View<'_>, account: AccountId) -> Result<&Book, Absent> {
    let book = view.run.account(account).book.as_deref();
    book.ok_or_else(|| Absent::Book(view.market()[account].id.clone()))
}

/// A book's positions. Prices are in their own currency, and amounts in the base.
fn positions(view: View<'_>, book: &Book) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("quantity", "Quantity");
    table.add_column("price", "Price");
    table.add_column("ccy", "Ccy");
    table.add_column("value", "Value").sum();
    table.add_column("traded_for", "Traded for").sum().extra();
    table.add_column("gain", "Gain").tracked().sum();
    for position in &book.positions {
        let id = position.instrument;
        let instrument = &view.market()[id];
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            quantity(position.quantity),
            price(position.price),
            dim(position.currency.code()),
            money(position.in_base(position.value)),
            money(position.in_base(position.initial_value)),
            money(position.in_base(position.gain())),
        ];
        table.add_row(id, cells, Link::Position(book.account, id));
    }
    if book.has_derivatives(view.market()) {
        table.note = cells![dim(
            "What is paid is left out: a future counts from the previous close, and an option with a paid premium from 0."
        )];
    }
    table
}

/// The first steps of a position's calculation, which are the same under every model.
fn value_terms(view: View<'_>, position: &Position, open_trades: usize) -> Table {
    let mut terms = Table::terms();
    let net_of = if view.market().is_final_settlement(position.instrument) {
        "none left: it ends today, and its last gain is due".into()
    } else {
        format!("net of {}", text::count(open_trades, "open trade"))
    };
    terms.add_term(
        "quantity",
        "Quantity",
        quantity(position.quantity),
        net_of,
        None,
    );
    let (source, link) = view.price_source(position.instrument);
    terms.add_term("price", "Price", price(position.price), source, link);
    add_initial_value_terms(view, &mut terms, position);
    let product = format!(
        "{} × {} × {}",
        text::number(position.quantity),
        text::number(view.market()[position.instrument].multiplier),
        operand(text::number(position.price))
    );
    terms.add_term(
        "liquidation value",
        "Liquidation value",
        cents(float(position.value)),
        product,
        None,
    );
    terms
}

/// Adds the initial value, and before it the close that a future's is from.
fn add_initial_value_terms(view: View<'_>, terms: &mut Table, position: &Position) {
    let id = position.instrument;
    let kind = view.market()[id].kind;
    let previous_close = view
        .market()
        .previous_close(id)
        .filter(|_| kind == Kind::Future);
    if let Some(close) = previous_close {
        terms.add_term(
            "previous close",
            "Previous close",
            price(close),
            "gains up to it are paid",
            Link::Closes(id, None),
        );
    }
    let from = if view.market().is_final_settlement(id) {
        "Σ quantity × multiplier × (previous close, or trade price if traded today, − price)"
    } else if previous_close.is_some() {
        "Σ quantity × multiplier × previous close, or trade price if traded today"
    } else if kind == Kind::Option {
        "Σ quantity × multiplier × trade price, of unpaid premiums only"
    } else {
        "Σ quantity × multiplier × trade price"
    };
    terms.add_term(
        "initial value",
        "Initial value",
        cents(float(position.initial_value)),
        from,
        None,
    );
}

/// Rows of `trades` in the units of the day. Each leads to the line that it is read from.
pub(super) fn trades<'a>(view: View<'_>, rows: impl Iterator<Item = &'a Trade> + Clone) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("traded", "Traded");
    table.add_column("time", "Time");
    table.add_column("quantity", "Quantity").main();
    table.add_column("price", "Price").main();
    table.add_column("settles", "Settles");
    table.add_column("cycle", "Cycle").extra();
    table.add_column("source", "Source").extra();
    let has_status = rows.clone().any(|row| row.status.is_some());
    if has_status {
        table.add_column("status", "Status").main();
    }
    let has_restated = rows.clone().any(|row| is_restated(view, row));
    if has_restated {
        table.add_column("in_its_row", "In its row").main();
    }
    let mut repeats = Repeats::default();
    for row in rows {
        let trade = view.market().restated_trade(row, row.row_day());
        let mut cells = cells![
            &view.market()[trade.instrument].id,
            trade.row_day(),
            trade.time.map(|time| time.to_string()),
            quantity(trade.quantity),
            trade.price.map_or(dim("at close"), price),
            trade.settlement,
            trade.cycle.map(usize::from),
            dim(view.market().place(trade.origin)),
        ];
        if has_status {
            cells.push(Cell::from(trade.status.map(Word::word)).tone(Tone::Warn));
        }
        if has_restated {
            cells.push(dim(is_restated(view, row).then(|| as_written(row))));
        }
        let identity = repeats.distinguish((trade.instrument, Identity::Trade(trade.origin)));
        table.add_row(identity, cells, view.line_link(trade.origin));
    }
    table
}

/// Whether a split or a dividend lies between a row's units and the day's.
fn is_restated(view: View<'_>, row: &Trade) -> bool {
    !view
        .market()
        .units_from(row.instrument, row.row_day())
        .is_empty()
}

/// `1,000 at 100.63`
fn as_written(row: &Trade) -> String {
    let quantity = text::number(row.quantity);
    match row.price {
        Some(price) => format!("{quantity} at {}", text::number(price)),
        None => quantity,
    }
}
