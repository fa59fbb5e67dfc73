//! Position limits, and the orders that must go.

use crate::{
    domain::*,
    engine::Halt,
    models::power::limits::{PositionLimit, PricedOrder},
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
};

/// How an account stands to its limit, in a few words.
pub(super) fn verdict(limit: &PositionLimit<'_>) -> Cell {
    let unpriced = limit.unpriced().count();
    let going = limit.orders.iter().filter(|order| order.must_go).count();
    if unpriced > 0 {
        Cell::from(format!("{} unpriced", text::count(unpriced, "order"))).tone(Tone::Warn)
    } else if going > 0 {
        Cell::from(format!("{} must go", text::count(going, "order"))).tone(Tone::Bad)
    } else if limit.used > limit.limit {
        Cell::from("over the limit").tone(Tone::Bad)
    } else {
        Cell::from("within limit").tone(Tone::Good)
    }
}

/// Every account's limit, and what is used of it.
pub(super) fn list(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("limit", "Limit");
    table.add_column("use", "Use").tracked();
    table.add_column("headroom", "Headroom");
    table.add_column("orders", "Orders").main();
    table.add_unwritten_column().extra();
    for limit in view.run.known_position_limits() {
        let share = limit.used.to_f64() / limit.limit.to_f64();
        let cells = cells![
            &view.market()[limit.account].id,
            limit.limit,
            limit.used,
            limit.headroom(),
            verdict(&limit),
            bar(share).tone_if(share > 1.0, Tone::Bad)
        ];
        table.add_row(limit.account, cells, Link::Limit(limit.account));
    }
    table
}

/// The page of one account's limit.
pub(crate) fn limit(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let limit = view
        .run
        .position_limit(account)
        .ok_or(Absent::PositionLimit)?;
    let title = format!("Limit of {}", view.market()[account].id);
    let mut page = Page::new(title, "power.price_buffer");
    page.add_tile("limit", "Limit", limit.limit);
    if let Some(headroom) = limit.headroom() {
        page.add_tile("use", "Use", limit.used);
        page.add_tile("headroom", "Headroom", headroom);
    } else {
        page.add_tile("partial use", "Use (partial)", limit.used);
        page.add_tile("headroom", "Headroom", dim("unknown"));
    }
    page.add_tile("orders", "Orders", verdict(&limit));
    page.add_panel_if_filled(
        "orders",
        Place::Below,
        "Orders, in order of entry",
        orders(view, &limit),
    );
    page.add_panel(
        "delivery days",
        Place::Below,
        "By delivery day",
        delivery_days(&limit),
    );
    Ok(page)
}

/// Each order with its price, and whether it can stay.
fn orders(view: View<'_>, limit: &PositionLimit<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("#", "#");
    table.add_column("delivery", "Delivery");
    table.add_column("product", "Product");
    table.add_column("auction", "Auction").extra();
    table.add_column("mwh", "MWh");
    table.add_column("limit_price", "Limit").extra();
    table.add_column("price", "Price");
    table.add_column("value", "Value").tracked();
    table.add_column("verdict", "Verdict").main().wraps();
    let mut repeats = Repeats::default();
    for (number, priced) in (1_usize..).zip(&limit.orders) {
        let order = priced.order;
        let cells = cells![
            dim(number),
            order.delivery,
            order.product.to_string(),
            order.auction.word(),
            quantity(order.mwh),
            cents(order.limit_price),
            cents(priced.price.ok()),
            money(priced.value()),
            order_verdict(priced)
        ];
        let identity = repeats.distinguish(Identity::Trade(order.origin));
        table.add_row(identity, cells, view.line_link(order.origin));
    }
    table
}

fn order_verdict(priced: &PricedOrder<'_>) -> Cell {
    if let Some(why) = priced.frees_nothing {
        return dim(format!("frees nothing: {why}"));
    }
    match priced.price {
        Err(why) => Cell::from(why.to_string()).tone(Tone::Warn),
        Ok(_) if priced.must_go => Cell::from("must go").tone(Tone::Bad),
        Ok(_) => dim("stays"),
    }
}

/// What each delivery day uses of the limit.
fn delivery_days(limit: &PositionLimit<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("delivery", "Delivery");
    table.add_column("unpaid_trades", "Unpaid trades");
    table.add_column("orders", "Orders");
    table.add_column("use", "Use").tracked().sum();
    for (&day, day_use) in &limit.days {
        let cells = cells![
            day,
            money(day_use.trades),
            money(day_use.orders),
            money(day_use.used())
        ];
        table.add_row(day, cells, Link::PowerTrades(limit.account, Some(day)));
    }
    table
}
