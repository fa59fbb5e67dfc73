//! The liquidity add-on, on positions that take long to close.

use super::figures::margin_of;
use crate::{
    domain::*,
    engine::Halt,
    models::{coh::CohMargin, volume::VOLUME_DAYS},
    report::{page::*, pages::view::View},
};

/// The page of an account's liquidity add-on.
pub(crate) fn liquidity(view: View<'_>, account: AccountId) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let days = margin.universe.params.liquidation_days;
    let share = text::rate(margin.universe.params.volume_share);
    let mut page = Page::new("Liquidity", "coh.liquidation_days");
    page.add_tile("add-on", "Add-on", cents(margin.liquidity));
    page.lead = cells![dim(formula(format!(
        "Add-on = (N − {days} V) × √(N ÷ V − {days}) × move ÷ √{days} × price, at most the position's value. \
         N is the quantity, and V is {share} of the median volume of {VOLUME_DAYS} days."
    )))];
    page.add_panel(
        "positions",
        Place::Below,
        "Positions",
        positions(view, margin),
    );
    Ok(page)
}

/// The positions that the add-on applies to: those that pay most first, then those that take longest to close.
fn positions(view: View<'_>, margin: &CohMargin) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("quantity", "Quantity");
    table.add_column("daily_volume", "Daily volume");
    let days_to_close = table.add_column("days_to_close", "Days to close").handle();
    table.add_column("move", "Move");
    table.add_column("price", "Price").extra();
    let add_on = table
        .add_column("add-on", "Add-on")
        .tracked()
        .sum()
        .handle();
    for line in margin.lines() {
        for liquidity in margin.liquidity_of(&line) {
            let position = liquidity.position;
            let id = position.instrument;
            let instrument = &view.market()[id];
            let volume = liquidity.daily_volume;
            let days = volume.map(|volume| position.quantity.abs() / volume);
            let cells = cells![
                &instrument.id,
                instrument.name.as_ref(),
                quantity(position.quantity),
                volume.map_or(dim("not assessed"), |volume| fixed(volume, 0)),
                fixed(days, 2).tone_if(liquidity.charge > 0.0, Tone::Warn),
                percent(liquidity.adverse_move, 2),
                price(position.price),
                money(liquidity.charge),
            ];
            table.add_row(id, cells, Link::Closes(id, None));
        }
    }
    table.largest_first(days_to_close).largest_first(add_on)
}
