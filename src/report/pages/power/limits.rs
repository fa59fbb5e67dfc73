//! Position limits, and the orders that must go.

use crate::{
    domain::*,
    engine::Halt,
    models::power::limits::PositionLimit,
    report::{
        page::*,
        pages::{View, absent::Absent},
    },
};

pub(super) fn verdict(limit: &PositionLimit<'_>) -> Cell {
    match (
        limit.unpriced().count(),
        limit.orders.iter().filter(|order| order.must_go).count(),
    ) {
        (0, 0) if limit.used > limit.limit => Cell::from("over the limit").tone(Tone::Bad),
        (0, 0) => Cell::from("within limit").tone(Tone::Good),
        (0, going) => {
            Cell::from(format!("{} must go", text::count(going, "order"))).tone(Tone::Bad)
        }
        (unpriced, _) => {
            Cell::from(format!("{} unpriced", text::count(unpriced, "order"))).tone(Tone::Warn)
        }
    }
}

pub(super) fn list(view: View<'_>) -> Table {
    let mut table = Table::new([
        col("Account"),
        col("Limit"),
        col("Use").tracked(),
        col("Headroom"),
        col("Orders").main(),
        col("").extra(),
    ]);
    for limit in view.run.known_position_limits() {
        let id = limit.account;
        let share = limit.used.to_f64() / limit.limit.to_f64();
        let row = cells![
            &view.snapshot()[id].id,
            limit.limit,
            limit.used,
            limit.headroom(),
            verdict(&limit),
            bar(share).tone_if(share > 1.0, Tone::Bad)
        ];
        table.push(row, Link::Limit(id));
    }
    table
}

pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let limit = view.run.position_limit(id).ok_or(Absent::PositionLimit)?;
    let mut page = Page::new(
        format!("Limit of {}", view.snapshot()[id].id),
        "power.price_buffer",
    );
    page.tile("Limit", limit.limit);
    page.tile(
        if limit.headroom().is_some() {
            "Use"
        } else {
            "Use (partial)"
        },
        limit.used,
    );
    page.tile(
        "Headroom",
        limit.headroom().map_or(dim("unknown"), Cell::from),
    );
    page.tile("Orders", verdict(&limit));
    let mut orders = Table::new([
        col("#"),
        col("Delivery"),
        col("Product"),
        col("Auction").extra(),
        col("MWh"),
        col("Price"),
        col("Value").tracked(),
        col("Verdict").main().wraps(),
    ]);
    for (number, priced) in (1_usize..).zip(&limit.orders) {
        let verdict = match priced.price {
            Err(why) => Cell::from(why.to_string()).tone(Tone::Warn),
            Ok(_) if priced.must_go => Cell::from("must go").tone(Tone::Bad),
            Ok(_) => dim("stays"),
        };
        let (order, at, value) = (
            priced.order,
            cents(priced.price.ok()),
            money(priced.value()),
        );
        orders.push(
            cells![
                dim(number),
                order.delivery,
                order.product.to_string(),
                order.auction.word(),
                quantity(order.mwh),
                at,
                value,
                verdict
            ],
            view.line_link(order.origin),
        );
    }
    page.add_filled(Place::Below, "Orders, in order of entry", orders);
    let mut days = Table::new([
        col("Delivery"),
        col("Unpaid trades"),
        col("Orders"),
        col("Use").tracked().sum(),
    ]);
    for (day, used) in &limit.days {
        days.push(
            cells![
                *day,
                money(used.trades),
                money(used.orders),
                money(used.used())
            ],
            Link::PowerTrades(id, Some(*day)),
        );
    }
    page.add(Place::Below, "By delivery day", days);
    Ok(page)
}
