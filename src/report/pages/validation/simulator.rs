//! The trade simulator.

use crate::{
    analysis::simulator,
    domain::*,
    engine::Halt,
    models::book::Book,
    report::{
        page::*,
        pages::{View, model_topic},
    },
};

/// Without a trade, only what closing each position would release.
pub(crate) fn page(
    view: View<'_>,
    account: AccountId,
    trade: Option<(InstrumentId, f64)>,
) -> Result<Page, Halt> {
    let (engine, case, snapshot) = (
        &view.analyses.engine,
        &view.run.case.inputs,
        view.snapshot(),
    );
    let mut page = Page::new(
        format!("Simulator for {}", snapshot[account].id),
        model_topic(snapshot[account].model),
    );
    if let Some((instrument, amount)) = trade {
        let mut table = Table::new([
            col("Market"),
            col("Before"),
            col("After").extra(),
            col("Extra margin").tracked(),
            col("Core"),
            col("Add-ons"),
        ]);
        for outcome in simulator::simulate(
            engine,
            case,
            simulator::NewTrade {
                account,
                instrument,
                quantity: amount,
            },
            view.job,
        )? {
            let figures = outcome.effect.map_or(
                vec![Cell::default(); 5],
                |simulator::TradeEffect { before, after }| {
                    let (extra, add_ons) = (
                        after.requirement - before.requirement,
                        after.add_ons - before.add_ons,
                    );
                    cells![
                        before.requirement,
                        after.requirement,
                        Cell::from(extra).signed(),
                        Cell::from(extra - add_ons).signed(),
                        Cell::from(add_ons).signed()
                    ]
                },
            );
            table.push(
                [
                    cells![outcome.scenario.as_deref().unwrap_or("today")],
                    figures,
                ]
                .concat(),
                None,
            );
        }
        let verb = if amount < 0.0 { "Selling" } else { "Buying" };
        page.lead = cells![
            formula(format!("{verb} {} ", text::number(amount.abs()))),
            snapshot[instrument].label(),
            dim(" at today's price. :trade adds it to the what-if.")
        ];
        page.add(Place::Below, "Extra margin", table);
    }
    let book = Book::open(case.ledger.blotter(), account)?;
    let mut table = Table::new([
        col("Instrument"),
        col("Name").extra(),
        col("Quantity"),
        col("Releases").tracked(),
    ]);
    for (id, released) in simulator::releases(engine, case, &book, view.job)? {
        table.push(
            cells![
                &snapshot[id].id,
                snapshot[id].name.as_ref(),
                quantity(book.find(id).map(|position| position.quantity)),
                released
            ],
            Link::Position(account, id),
        );
    }
    page.add(
        Place::Beside,
        "Closing a position",
        table.largest_first("Releases").with_bars("Releases"),
    );
    Ok(page)
}
