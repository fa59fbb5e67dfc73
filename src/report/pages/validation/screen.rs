//! The first page of the Validation screen.

use std::sync::Arc;

use super::{
    basis::{basis, notices, path_title},
    challenger, lists,
    summary::coverage,
};
use crate::{
    analysis::{
        backtest::{
            Count,
            accounts::AccountTests,
            procyclicality::{self, Measures},
        },
        sweep::Axes,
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
    let back_tests = lists::overall(view)?;
    let mut page = Page::new("Validation", view.main_topic());
    page.add_panel("menu", Place::Below, "Go further", menu(view));
    page.add_panel("back-tests", Place::Beside, "Back-tests", back_tests);
    match view.analyses.all_accounts(&view.run.case, view.job) {
        Ok(models) => add_all_accounts(view, &mut page, &models)?,
        Err(Halt::Pending) => add_unfinished(&mut page),
        Err(halt) => return Err(halt),
    }
    page.add_panel(
        "notices",
        Place::Beside,
        "Notices",
        view.notices(&notices(&view.run.case)),
    );
    Ok(page)
}

fn add_tiles(page: &mut Page, [coverage, breaches, days, peak_to_trough]: [Cell; 4]) {
    page.add_tile("coverage", "Account coverage", coverage);
    page.add_tile("breaches", "Breaches", breaches);
    page.add_tile("days", "Account days", days);
    page.add_tile("peak to trough", "Peak to trough", peak_to_trough);
}

fn add_all_accounts(
    view: View<'_>,
    page: &mut Page,
    models: &[Arc<AccountTests>],
) -> Result<(), Halt> {
    let count: Count = models.iter().map(|tests| tests.count()).sum();
    let tests = models.iter().flat_map(|tests| &tests.0);
    let path = procyclicality::total(tests.clone());
    let in_the_path = procyclicality::nearly_full(tests).len();
    let peak_to_trough = fixed(Measures::of_total(&path).peak_to_trough, 2);
    add_tiles(
        page,
        [
            coverage(&count),
            count.breaches.into(),
            count.observations.into(),
            peak_to_trough,
        ],
    );
    page.lead = basis(view)?;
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
    Ok(())
}

/// A figure for the whole house would mislead while a model is missing from it.
fn add_unfinished(page: &mut Page) {
    add_tiles(page, [(); 4].map(|()| Value::Pending.into()));
    page.lead =
        cells![formula("Unfinished: the rows with … are still being tested.").tone(Tone::Warn)];
    page.add_panel("path", Place::Beside, "Tested requirement", Body::Pending);
    page.add_panel("accounts", Place::Band, "Accounts", Body::Pending);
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
