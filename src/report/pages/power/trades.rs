//! The trades behind a power account's payments.

use crate::{
    domain::*,
    models::power::payments,
    report::{page::*, pages::view::View},
    snapshot::Lot,
};

/// The page of an account's trades, summed by delivery day and auction; or of those of `only` one delivery day.
pub(crate) fn trades(view: View<'_>, account: AccountId, only: Option<Day>) -> Page {
    let title = match only {
        Some(day) => format!("Delivery on {day}"),
        None => "Trades".into(),
    };
    let mut page = Page::new(title, "power");
    page.lead = cells![dim(
        "A day's payment is Σ MWh × price over its auctions, and 0 if the account sold on balance."
    )];
    let newest_first = view.run.case.ledger().blotter().lots(account).rev();
    let shown = newest_first.filter(|lot| only.is_none_or(|day| day == lot.delivery));
    page.add_panel(
        "trades",
        Place::Below,
        "Trades by auction",
        lots(view, shown),
    );
    page
}

/// One row for each lot, which leads to the first of its trades.
fn lots<'a>(view: View<'_>, lots: impl Iterator<Item = &'a Lot>) -> Table {
    let mut table = Table::list();
    table.add_column("delivery", "Delivery");
    table.add_column("auction", "Auction");
    table.add_column("traded", "Traded").extra();
    table.add_column("value_date", "Value date");
    table.add_column("trades", "Trades");
    table.add_column("mwh", "MWh").sum();
    table.add_column("payment", "Payment").main().sum();
    let mut repeats = Repeats::default();
    for lot in lots {
        let cells = cells![
            lot.delivery,
            lot.auction.word(),
            lot.traded,
            payments::value_date(view.market().calendar(), lot),
            lot.trades,
            fixed(lot.mwh, 1),
            cents(float(lot.amount))
        ];
        let identity = repeats.distinguish(Identity::Trade(lot.origin));
        table.add_row(identity, cells, view.line_link(lot.origin));
    }
    table
}
