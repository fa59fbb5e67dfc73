//! The pages that put a what-if before the Risk Committee: each figure before it and after.

mod alternatives;
mod decision;
mod evidence;
mod impact;
mod proposal;
mod sides;
mod wording;

use sides::Sides;

use crate::{
    domain::Day,
    engine::{Halt, WhatIf},
    report::{
        page::{Link, Page, Table},
        pages::{View, certainty, derivatives, register, validation::comparison},
    },
};

/// The length of a line to be filled in by hand, in characters.
const BLANK_LENGTH: usize = 60;

/// `drill` has the pages of a default under the what-if.
pub(super) fn pages(view: View<'_>, effective: Day, drill: Vec<Page>) -> Result<Vec<Page>, Halt> {
    let baseline = comparison::run_of(view, &WhatIf::default())?;
    let sides = Sides {
        before: View {
            run: &baseline,
            ..view
        },
        after: view,
    };
    let mut pages = vec![
        decision::page(sides, effective)?,
        proposal::page(sides)?,
        impact::page(sides)?,
        evidence::backtests(sides)?,
        evidence::procyclicality(sides)?,
    ];
    pages.extend(evidence::further(sides)?);
    pages.extend(spread_credits(view));
    pages.push(view.build(&Link::Legal)?);
    pages.extend(drill);
    pages.extend(certainty::page(view));
    pages.push(register::departures(view));
    pages.push(approval());
    Ok(pages)
}

/// None for a house without spreads.
pub(super) fn spread_credits(view: View<'_>) -> Option<Page> {
    let credits = derivatives::credits(view);
    (!credits.rows.is_empty()).then(|| Page::of_table(derivatives::CREDITS_TITLE, credits))
}

fn approval() -> Page {
    let mut lines = Table::terms();
    for label in ["Approved by", "Signature", "Date", "To be reviewed on"] {
        lines.add_term(label, label, "_".repeat(BLANK_LENGTH), "", None);
    }
    Page::of_table("Approval", lines)
}
