//! The first page of the Validation screen.

use super::{
    basis::{basis, notices, path_title},
    challenger,
    failing::{FAILING_TESTS, Failing},
    lists,
    mended::{BothWays, as_on_screens},
    summary::coverage,
};
use crate::{
    analysis::{backtest::procyclicality, sweep::Axes},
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

/// What fails, and under it the ways to the other pages beside the back-tests at a glance.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let back_tests = lists::overall(view)?;
    let failing = Failing::new(view)?;
    let mut page = Page::new("Validation", view.main_topic());
    page.add_tile("failing", "Tests that fail", failing.headline());
    // The panel is there from the start, so that it has the focus once its rows come.
    if failing.is_unfinished || !failing.outcomes.is_empty() {
        page.add_panel(
            FAILING_TESTS,
            Place::Below,
            "What fails",
            failing.table(view),
        );
    }
    page.add_panel("menu", Place::Band, "Go further", menu(view));
    page.add_panel("back-tests", Place::Beside, "Back-tests", back_tests);
    match BothWays::of_house(view) {
        Ok(house) => add_all_accounts(view, &mut page, &house)?,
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

fn add_tiles(page: &mut Page, [coverage, breaches, peak_to_trough]: [Cell; 3]) {
    page.add_tile("coverage", "Account coverage", coverage);
    page.add_tile("breaches", "Breaches", breaches);
    page.add_tile("peak to trough", "Peak to trough", peak_to_trough);
}

fn add_all_accounts(view: View<'_>, page: &mut Page, house: &BothWays) -> Result<(), Halt> {
    add_tiles(
        page,
        [
            coverage(&house.as_given.count),
            house.breaches(),
            house.peak_to_trough(),
        ],
    );
    let accounts: Vec<AccountId> = view.market().account_ids().collect();
    page.lead = [
        basis(view)?,
        house.sentence_about(view, &accounts, as_on_screens)?,
    ]
    .concat();

    let models = view.analyses.all_accounts(&view.run.case, view.job)?;
    let tests = models.iter().flat_map(|tests| &tests.0);
    let path = procyclicality::total(tests.clone());
    let title = path_title(view, procyclicality::nearly_full(tests).len());
    page.add_panel("path", Place::Beside, title, path_chart(&path));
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
    add_tiles(page, [(); 3].map(|()| Value::Pending.into()));
    page.lead =
        cells![formula("Unfinished: the figures with … are still being tested.").tone(Tone::Warn)];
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
    add_sweep(view, &mut menu);
    menu.add_link("sensitivity", "Sensitivity", Link::Sensitivity(Vec::new()));
    menu.add_link("what-if", "The what-if, by edit", Link::WhatIf);
    if let Some(before) = view.market().previous() {
        menu.add_link("day on day", "Day on day", Link::DayOnDay(before.day()));
    }
    menu.add_link("history", "Margin history", Link::History(None));
    menu.add_link("register", "Register of parameters", Link::Register);
    reconcile::add_link(view, &mut menu);
    menu.add_link("concentration", "Concentration", Link::Concentration);
    if !view.market().cash_accounts().is_empty() {
        menu.add_link("challengers", challenger::TITLE, Link::Challengers);
    }
    if view.market().t().is_some() {
        menu.add_link("pooled", "Pooled variations", Link::Pooled);
    }
    menu.add_link("legal", "Legal check", Link::Legal);
    menu.add_link("report", "Write a report", Link::Report(None));
    menu
}

/// It varies the leading parameter of the main model.
fn add_sweep(view: View<'_>, menu: &mut Table) {
    let words = models::words(view.main_model());
    let Ok(key) = Key::parse(words.sweep_key) else {
        return;
    };
    let values = Axes::around(&key, view.run.case.overrides.get(&key), SWEEP_REACH);
    if let Ok(axes) = Axes::new(vec![(key, values)]) {
        menu.add_link("sweep", words.sweep_label, Link::Sweep(axes));
    }
}
