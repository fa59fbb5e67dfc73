//! Our figures beside the clearing system's.

use super::view::View;
use crate::{analysis::reconcile::Reconciliation, domain::*, engine::Halt, report::page::*};

pub(super) fn page(view: View<'_>) -> Result<Page, Halt> {
    let found = view.analyses.reconciliation(&view.run.case, view.job)?;
    let mut page = Page::new("Reconciliation", "reconcile");
    let today = found.today;
    page.add_tile("distance", "Sum of differences", today.distance);
    page.add_tile(
        "accounts",
        "Accounts outside",
        count_of(today.outside, today.accounts),
    );
    if !found.instruments.is_empty() {
        let outside = found
            .instruments
            .iter()
            .filter(|gap| !gap.is_within)
            .count();
        page.add_tile(
            "instruments",
            "Risk factors outside",
            count_of(outside, found.instruments.len()),
        );
    }
    page.add_tile(
        "tolerance",
        "Tolerance",
        formula(text::rate(view.run.case.params().reconcile.tolerance)),
    );
    page.add_panel_if_filled("accounts", Place::Below, "Accounts", accounts(&found));
    page.add_panel_if_filled(
        "instruments",
        Place::Beside,
        "Risk factors",
        instruments(&found),
    );
    page.add_panel_if_filled("readings", Place::Band, "Other readings", readings(&found));
    page.add_panel_if_filled("trend", Place::Beside, "Trend", trend(&found));
    let notices = view.notices(&found.notices(view.snapshot()));
    page.add_panel_if_filled("notices", Place::Beside, "Notices", notices);
    Ok(page)
}

/// Adds the way here to a menu, if the snapshot has official figures.
pub(super) fn add_link(view: View<'_>, menu: &mut Table) {
    let official = &view.snapshot().official;
    if !official.margins.is_empty() || !official.factors.is_empty() {
        menu.add_link("reconcile", "Reconcile", Link::Reconcile);
    }
}

fn count_of(outside: usize, all: usize) -> Cell {
    formula(format!("{outside} of {all}")).tone(if outside > 0 { Tone::Bad } else { Tone::Good })
}

/// `lacking` says why there is no figure of ours.
fn verdict(is_within: bool, lacking: Option<&str>) -> Cell {
    match lacking {
        Some(why) => Cell::from(why).tone(Tone::Bad),
        None if is_within => Cell::from("yes").tone(Tone::Good),
        None => Cell::from("NO").tone(Tone::Bad),
    }
}

/// Those outside the tolerance come first.
fn accounts(found: &Reconciliation) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("ours", "Ours").tracked().sum();
    table.add_column("official", "Official").sum();
    table.add_column("difference", "Difference").main().sum();
    table.add_column("within", "Within").main();
    table.add_column("by_risk_factors", "By risk factors").sum();
    let mut gaps: Vec<_> = found.accounts.iter().collect();
    gaps.sort_by_key(|gap| (gap.is_within, std::cmp::Reverse(gap.distance())));
    for gap in gaps {
        let lacking = gap.ours.is_none().then_some(if gap.account.is_some() {
            "incomplete"
        } else {
            "unknown id"
        });
        let cells = cells![
            &gap.code,
            gap.ours,
            gap.official,
            Cell::from(gap.difference()).signed(),
            verdict(gap.is_within, lacking),
            Cell::from(gap.by_risk_factors).signed()
        ];
        table.add_row(
            Identity::Named(gap.code.clone()),
            cells,
            gap.account.map(Link::Account),
        );
        table.partial |= gap.ours.is_none();
    }
    table
}

fn instruments(found: &Reconciliation) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("ours", "Ours").tracked();
    table.add_column("official", "Official").main();
    table.add_column("difference", "Difference");
    table.add_column("within", "Within").main();
    let mut gaps: Vec<_> = found.instruments.iter().collect();
    gaps.sort_by_key(|gap| gap.is_within);
    for gap in gaps {
        let lacking = gap.ours.is_none().then_some(if gap.instrument.is_some() {
            "no factor"
        } else {
            "unknown id"
        });
        let cells = cells![
            &gap.code,
            percent(gap.ours, 2),
            percent(gap.official, 2),
            percent(gap.difference(), 2).signed(),
            verdict(gap.is_within, lacking)
        ];
        table.add_row(
            Identity::Named(gap.code.clone()),
            cells,
            gap.instrument.map(Link::Instrument),
        );
    }
    table
}

/// Enter puts one into the what-if.
fn readings(found: &Reconciliation) -> Table {
    let mut table = Table::list();
    table.add_column("key", "Parameter").wraps();
    table.add_column("value", "Value").main();
    table.add_column("remaining", "Remaining").main();
    for reading in &found.readings {
        let value = reading.key.show(Some(&reading.value));
        let tone = if reading.remaining < found.today.distance {
            Tone::Good
        } else {
            Tone::Dim
        };
        let identity = (
            Identity::from(&reading.key),
            Identity::Named(value.as_str().into()),
        );
        let cells = cells![
            reading.key.to_string(),
            value,
            Cell::from(reading.remaining).tone(tone)
        ];
        table.add_row(
            identity,
            cells,
            Link::Try(vec![(reading.key.clone(), reading.value.clone())]),
        );
    }
    table
}

/// Newest first.
fn trend(found: &Reconciliation) -> Table {
    let mut table = Table::list();
    table.add_column("date", "Date");
    table.add_column("outside", "Outside");
    let distance = table
        .add_column("total_difference", "Differences")
        .tracked()
        .handle();
    for gap in found.trend.iter().rev() {
        table.add_row(
            gap.day,
            cells![gap.day, count_of(gap.outside, gap.accounts), gap.distance],
            None,
        );
    }
    table.with_bars(distance)
}
