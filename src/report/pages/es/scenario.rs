//! One scenario of an account, position by position.

use super::set::{NotSimulated, first_and_last, margin_of};
use crate::{
    domain::*,
    engine::Halt,
    models::es::ScenarioSet,
    report::{page::*, pages::view::View},
};

/// The scenario of a set that ends on `day`.
pub(crate) fn page(
    view: View<'_>,
    account: AccountId,
    set: ScenarioSet,
    day: Day,
) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let scenarios = &margin.scenarios;
    let ends = scenarios.ends(set);
    let end = view.market().days().binary_search(&day).ok();
    let end = end
        .filter(|end| ends.contains(end))
        .ok_or(NotSimulated::Scenario(set, day))?;
    let days = scenarios.days_behind(&(end..end + 1));

    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("value", "Value").sum();
    table.add_column("unscaled_move", "Move then");
    table.add_column("move", "Move taken").main();
    let loss = table.add_column("loss", "Loss").tracked().sum().handle();
    table.add_column("returns", "Returns").extra();
    for position in &margin.exposures.simulated {
        let id = position.instrument;
        let instrument = &view.market()[id];
        let taken = scenarios.moves(id, set)[end - ends.start];
        let is_own = scenarios.returns().borrowed_days(id, &days).is_empty();
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            money(position.value),
            percent(scenarios.unscaled_move(id, end), 2).signed(),
            percent(taken, 2).signed(),
            money(-position.value * taken),
            if is_own {
                dim("its own")
            } else {
                Cell::from("the market's").tone(Tone::Warn)
            },
        ];
        table.add_row(
            id,
            cells,
            Link::Closes(id, is_own.then_some((days.start - 1, end))),
        );
    }

    let mut page = Page::new(
        format!("{} scenario of {day}", text::capitalised(set.word())),
        "es",
    );
    let [from, _] = first_and_last(view.market(), &(days.start - 1..days.end));
    page.add_tile(
        "loss",
        "Loss",
        money(margin.of_set(set).losses.by_scenario[end - ends.start]),
    );
    page.lead = cells![dim(format!(
        "Loss = −Σ value × move, from the close of {from} to that of {day}"
    ))];
    page.add_panel(
        "positions",
        Place::Below,
        "Positions",
        table.largest_first(loss),
    );
    Ok(page)
}
