//! Doubts as tables: those that are open, and those that someone has confirmed.

use crate::{
    domain::*,
    doubts::Stake,
    engine::DoubtAtStake,
    report::{page::*, pages::view::View},
};

/// Some doubts with what is at stake in each. A row leads to its doubt.
pub(crate) fn open_doubts<'a>(doubts: impl IntoIterator<Item = DoubtAtStake<'a>>) -> Table {
    let doubts: Vec<DoubtAtStake<'_>> = doubts.into_iter().collect();
    let has_amounts = doubts.iter().any(|found| found.amount.is_some());
    let mut table = Table::list().aside();
    table.add_column("doubt", "What to check").wraps();
    if has_amounts {
        table.add_column("amount", "At stake").main();
    }
    let mut repeats = Repeats::default();
    for DoubtAtStake { doubt, amount } in doubts {
        let mut cells = cells![formula(doubt.message())];
        if has_amounts {
            cells.push(amount.into());
        }
        table.add_row(repeats.distinguish(doubt), cells, Link::doubt(doubt));
    }
    table
}

/// One account's part in a doubt.
pub(crate) fn at_stake(stake: &Stake) -> DoubtAtStake<'_> {
    DoubtAtStake {
        doubt: &stake.doubt,
        amount: Some(stake.amount),
    }
}

/// Some doubts with the rows of `confirmed` that settle them. A row leads to its line.
pub(crate) fn confirmed_doubts<'a>(
    view: View<'_>,
    doubts: impl IntoIterator<Item = &'a Doubt>,
) -> Table {
    let mut table = Table::list().aside();
    table.add_column("doubt", "What was seen").wraps();
    table.add_column("reason", "Reason").main().wraps();
    table.add_column("by", "By");
    let mut repeats = Repeats::default();
    for doubt in doubts {
        if let Some(row) = view.market().confirmation(doubt) {
            let cells = cells![
                formula(&doubt.finding),
                row.reason.as_ref(),
                row.by.as_ref()
            ];
            table.add_row(
                repeats.distinguish(doubt),
                cells,
                view.line_link(row.origin),
            );
        }
    }
    table
}
