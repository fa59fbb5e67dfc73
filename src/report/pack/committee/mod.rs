//! The pages that put a what-if before the Risk Committee: each figure before it and after.

mod evidence;
mod impact;
mod proposal;
mod sides;

use sides::Sides;

use crate::{
    engine::{Halt, WhatIf},
    report::{
        page::{Page, Table},
        pages::{View, certainty, register, validation::comparison},
    },
};

/// The length of a line to be filled in by hand, in characters.
const BLANK_LENGTH: usize = 60;

/// `drill` has the pages of a default under the what-if.
pub(super) fn pages(view: View<'_>, drill: Vec<Page>) -> Result<Vec<Page>, Halt> {
    let baseline = comparison::run_of(view, &WhatIf::default())?;
    let sides = Sides {
        before: View {
            run: &baseline,
            ..view
        },
        after: view,
    };
    let mut pages = vec![
        proposal::page(sides)?,
        impact::page(sides)?,
        evidence::backtests(sides)?,
        evidence::procyclicality(sides)?,
    ];
    pages.extend(drill);
    pages.extend(certainty::page(view));
    pages.push(register::departures(view));
    pages.push(approval());
    Ok(pages)
}

fn approval() -> Page {
    let mut lines = Table::terms();
    for label in ["Approved by", "Signature", "Date", "To be reviewed on"] {
        lines.add_term(label, label, "_".repeat(BLANK_LENGTH), "", None);
    }
    Page::of_table("Approval", lines)
}
