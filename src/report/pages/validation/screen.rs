//! The first page of the Validation screen.

use super::{
    basis::{basis, notices, path_title},
    challenger, lists,
    summary::coverage,
};
use crate::{
    analysis::{
        backtest::procyclicality::{self, Measures},
        sweep::{Axes, Yardstick},
    },
    domain::*,
    engine::Halt,
    params::Key,
    report::{
        page::*,
        pages::{models, reconcile, view::View},
    },
};

/// The sweep on offer takes this many steps to each side of the value in force.
const SWEEP_REACH: i32 = 5;
/// The coverage that the goal seek on offer aims at.
const SEEK_GOAL: f64 = 0.995;

/// The back-tests at a glance, beside the ways to the other pages.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let case = &view.run.case;
    let count = view
        .analyses
        .coverage(case, Yardstick::ALL_ACCOUNTS, view.job)?;
    let models = view.analyses.all_accounts(case, view.job)?;
    let tests = models.iter().flat_map(|tests| &tests.0);
    let path = procyclicality::total(tests.clone());
    let in_the_path = procyclicality::nearly_full(tests).len();

    let mut page = Page::new("Validation", view.main_topic());
    page.add_tile("coverage", "Account coverage", coverage(&count));
    page.add_tile("breaches", "Breaches", count.breaches);
    page.add_tile("days", "Account days", count.observations);
    page.add_tile(
        "peak to trough",
        "Peak to trough",
        fixed(Measures::of_total(&path).peak_to_trough, 2),
    );
    page.lead = basis(view)?;
    page.add_panel("menu", Place::Below, "Go further", menu(view));
    page.add_panel(
        "back-tests",
        Place::Beside,
        "Back-tests",
        lists::overall(view)?,
    );
    page.add_panel(
        "path",
        Place::Beside,
        path_title(view, in_the_path),
        path_chart(&path),
    );
    page.add_panel_if_filled(
        "accounts",
        Place::Band,
        "Accounts",
        lists::accounts(view, None)?,
    );
    page.add_panel(
        "notices",
        Place::Beside,
        "Notices",
        view.notices(&notices(case)),
    );
    Ok(page)
}

/// The total of the tested requirements, day by day.
fn path_chart(path: &[(Day, f64)]) -> Chart {
    let points = path.iter().map(|(day, total)| (day.0.into(), *total));
    Chart::new(Unit::Day, Unit::Money).line("", Tone::Accent, points)
}

/// The ways to the pages that this run can fill.
fn menu(view: View<'_>) -> Table {
    let mut menu = Table::links();
    add_sweep_and_seek(view, &mut menu);
    menu.add_link("what-if", "The what-if, by edit", Link::WhatIf);
    if let Some(before) = view.market().previous() {
        menu.add_link("day on day", "Day on day", Link::DayOnDay(before.day()));
    }
    menu.add_link("history", "Margin history", Link::History(None));
    menu.add_link("register", "Register of parameters", Link::Register);
    reconcile::add_link(view, &mut menu);
    menu.add_link("concentration", "Concentration", Link::Concentration);
    if !challenger::cash_accounts(view).is_empty() {
        menu.add_link("challengers", challenger::TITLE, Link::Challengers);
    }
    menu.add_link("report", "Write a report", Link::Report(None));
    menu
}

/// Both vary the leading parameter of the main model.
fn add_sweep_and_seek(view: View<'_>, menu: &mut Table) {
    let words = models::words(view.main_model());
    let Ok(key) = Key::parse(words.sweep_key) else {
        return;
    };
    let values = Axes::around(&key, view.run.case.overrides.get(&key), SWEEP_REACH);
    if let Ok(axes) = Axes::new(vec![(key.clone(), values)]) {
        menu.add_link("sweep", words.sweep_label, Link::Sweep(axes));
    }
    let label = format!("Seek {} coverage", text::rate(SEEK_GOAL));
    menu.add_link("seek", label, Link::Seek(key, SEEK_GOAL));
}
