//! The splits and dividends behind a page's figures.

use crate::{
    domain::*,
    market::AppliedAction,
    report::{page::*, pages::view::View},
};

/// Adds a panel of actions, if there are any. Each leads to the line that it is read from.
pub(crate) fn add_actions_panel(
    view: View<'_>,
    page: &mut Page,
    place: Place,
    actions: impl IntoIterator<Item = AppliedAction>,
) {
    let market = view.market();
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("ex_date", "Ex-date").main();
    table.add_column("effect", "Effect").main().wraps();
    table.add_column("source", "Source").extra();
    for applied in actions {
        let AppliedAction { instrument, action } = applied;
        let cells = cells![
            &market[instrument].id,
            action.ex_date,
            formula(effect(applied, market.day())),
            dim(market.place(action.origin)),
        ];
        table.add_row(
            (instrument, action.ex_date),
            cells,
            view.line_link(action.origin),
        );
    }
    page.add_panel_if_filled("actions", place, "Splits and dividends", table);
}

/// What an action does to a trade or a pledge, as a formula.
fn effect(AppliedAction { action, .. }: AppliedAction, day: Day) -> String {
    let ratio = text::number(action.ratio);
    let dividend = text::number(action.dividend);
    let formula = match (action.is_split(), action.dividend > 0.0) {
        (true, true) => format!("quantity × {ratio} at (price − {dividend}) ÷ {ratio}"),
        (false, true) => format!("price − {dividend}"),
        (_, false) => format!("quantity × {ratio} at price ÷ {ratio}"),
    };
    if day < action.ex_date {
        format!("undone in undated rows: {formula}")
    } else {
        formula
    }
}
