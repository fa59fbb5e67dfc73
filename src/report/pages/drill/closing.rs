//! The defaulters' accounts and positions.

use crate::{
    analysis::drill::{Exposure, FundSide, Waterfall},
    domain::*,
    models::volume::{VOLUME_DAYS, median_volume},
    report::{page::*, pages::view::View},
};

/// Each account with its loss and its collateral in the scenario.
pub(super) fn accounts(view: View<'_>, exposure: &Exposure, waterfall: &Waterfall) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("category", "Category").extra();
    table.add_column("fate", "Is").main();
    table.add_column("loss", "Loss").tracked();
    table.add_column("posted", "Collateral");
    let scenario = &exposure.scenarios[waterfall.scenario].name;
    for account in exposure.of_members(&waterfall.defaulters) {
        let row = &view.market()[account.id];
        let fate = match account.side {
            _ if account.is_ported(waterfall.porting) => Cell::from("ported").tone(Tone::Good),
            _ if account.failure.is_some() => Status::Incomplete.into(),
            FundSide::Inside => "in the fund".into(),
            FundSide::Outside => "outside it".into(),
        };
        let own = account.losses[waterfall.scenario];
        let figures = account.book.as_ref().map(|_| (own.loss, own.posted));
        let (loss, posted) = figures.unzip();
        let cells = cells![&row.id, dim(row.category.word()), fate, loss, posted];
        table.add_row(
            account.id,
            cells,
            Link::DefaultLoss(account.id, scenario.clone()),
        );
    }
    table
}

/// Each position that is closed, in days of its instrument's whole volume.
pub(super) fn days_to_close(view: View<'_>, exposure: &Exposure, waterfall: &Waterfall) -> Table {
    let market = view.market();
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("account", "Account");
    table.add_column("quantity", "Quantity");
    table.add_column("daily_volume", "Daily volume").extra();
    table.add_column("days", "Days").main();
    let mut rows = Vec::new();
    for book in waterfall
        .closed_accounts(exposure)
        .filter_map(|account| account.book.as_ref())
    {
        for position in book
            .positions
            .iter()
            .filter(|position| position.quantity != 0.0)
        {
            let volume = median_volume(market, position.instrument);
            rows.push((
                volume.map(|volume| position.quantity.abs() / volume),
                volume,
                book.account,
                position,
            ));
        }
    }
    // The slowest first, and those without a volume last.
    rows.sort_by(|(one, ..), (other, ..)| other.unwrap_or(-1.0).total_cmp(&one.unwrap_or(-1.0)));
    for (days, volume, account, position) in rows {
        let cells = cells![
            &market[position.instrument].id,
            dim(&market[account].id),
            quantity(position.quantity),
            quantity(volume),
            days_cell(days)
        ];
        table.add_row(
            (account, position.instrument),
            cells,
            Link::Position(account, position.instrument),
        );
    }
    table.note = cells![dim(format!(
        "Days = quantity ÷ the median volume of {VOLUME_DAYS} days."
    ))];
    table
}

fn days_cell(days: Option<f64>) -> Cell {
    match days {
        None => dim("no volume"),
        Some(days) if days.is_infinite() => Cell::from("not traded").tone(Tone::Bad),
        Some(days) => fixed(days, 2).tone_if(days > 1.0, Tone::Warn),
    }
}
