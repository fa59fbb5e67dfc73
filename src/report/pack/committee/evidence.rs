//! How the margins would have done in the past, before a what-if and after it.

use super::sides::{Figure, Sides, side_by_side};
use crate::{
    analysis::backtest::{
        Count, Yardstick,
        parameters::Family,
        procyclicality::{LikeForLike, Measures, RISE_DAYS},
    },
    domain::{Day, text},
    engine::{Change, Edit, Halt},
    params::{Key, KeyPrefix},
    report::{
        page::{
            Cell, Chart, ColumnHandle, Identity, Link, Page, Place, Table, Tone, Unit, cells, dim,
            fixed, money, percent,
        },
        pages::{View, pamp, validation},
    },
};

pub(super) fn backtests(sides: Sides<View<'_>>) -> Result<Page, Halt> {
    let mut page = Page::new("Back-tests", "");
    page.add_panel("overall", Place::Below, "Before and after", overall(sides)?);
    page.add_panel_if_filled(
        "accounts",
        Place::Below,
        "Accounts with a breach",
        breached_accounts(sides)?,
    );
    let notices = validation::notices(&sides.after.run.case);
    page.add_panel(
        "notices",
        Place::Below,
        "Notices",
        sides.after.notices(&notices),
    );
    let Sides { before, after } = sides.compute(validation::basis)?;
    page.lead = if before == after {
        after
    } else {
        [cells!["Before: "], before, cells![" After: "], after].concat()
    };
    Ok(page)
}

/// The sensitivity of the edited parameters, and the pooled variations if one of them is PAMP's. A migration gets
/// the three models side by side.
pub(super) fn further(sides: Sides<View<'_>>) -> Result<Vec<Page>, Halt> {
    let view = sides.after;
    let edited = view
        .run
        .case
        .what_if
        .edits
        .iter()
        .filter_map(Edit::parameter);
    let keys: Vec<&Key> = edited.map(|(key, _)| key).collect();
    let mut pages = Vec::new();
    if !keys.is_empty() {
        pages.push(validation::sensitivity::page(
            view,
            &keys
                .iter()
                .map(|key| KeyPrefix::of(key))
                .collect::<Vec<_>>(),
        )?);
    }
    if keys
        .iter()
        .any(|key| Yardstick::of(&[key]) == Yardstick::Parts(Family::Instruments))
    {
        pages.push(pamp::pooled(view)?);
    }
    let mut edits = view.run.case.what_if.edits.iter();
    if edits.any(|edit| matches!(edit.change, Change::Model { .. })) {
        pages.push(view.build(&Link::Challengers)?);
    }
    Ok(pages)
}

/// Each model's accounts together, and each family of risk parameters.
fn overall(sides: Sides<View<'_>>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("tested", "Tested");
    add_count_columns(&mut table);
    let tested = sides.compute(validation::tested)?;
    let is_gone =
        |identity: &Identity| tested.after.iter().all(|after| after.identity != *identity);
    for row in tested
        .before
        .iter()
        .filter(|before| is_gone(&before.identity))
        .chain(&tested.after)
    {
        let counts = tested.map(|side| {
            side.iter()
                .find(|own| own.identity == row.identity)
                .map(|own| own.count)
                .unwrap_or_default()
        });
        table.add_row(
            row.identity.clone(),
            count_cells(&row.name, &counts.before, &counts.after),
            None,
        );
    }
    Ok(table)
}

fn breached_accounts(sides: Sides<View<'_>>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("account", "Account");
    let breaches_after = add_count_columns(&mut table);
    let models = sides.compute(|side| side.analyses.all_accounts(&side.run.case, side.job))?;
    for id in sides.after.market().account_ids() {
        let Sides { before, after } = models.map(|side| {
            let test = side.iter().find_map(|tests| tests.find(id));
            test.map(|test| test.record.count()).unwrap_or_default()
        });
        if before.breaches + after.breaches > 0 {
            table.add_row(
                id,
                count_cells(&sides.after.market()[id].id, &before, &after),
                None,
            );
        }
    }
    Ok(table.largest_first(breaches_after))
}

/// Adds the columns that [`count_cells`] fills after the name, and gives that of the what-if's breaches.
fn add_count_columns(table: &mut Table) -> ColumnHandle {
    table.add_column("days_before", "Days before");
    table.add_column("days_after", "Days after");
    table.add_column("breaches_before", "Breaches before");
    let breaches_after = table
        .add_column("breaches_after", "Breaches after")
        .handle();
    table.add_column("coverage_before", "Coverage before");
    table.add_column("coverage_after", "Coverage after");
    table.add_column("aim_after", "Aim after");
    breaches_after
}

fn count_cells(name: &str, before: &Count, after: &Count) -> Vec<Cell> {
    cells![
        name,
        before.observations,
        after.observations,
        before.breaches,
        after.breaches,
        validation::coverage(before),
        validation::coverage(after),
        validation::aim(after),
    ]
}

pub(super) fn procyclicality(sides: Sides<View<'_>>) -> Result<Page, Halt> {
    let models = sides.compute(|side| side.analyses.all_accounts(&side.run.case, side.job))?;
    let alike = LikeForLike::new(&models.before, &models.after);
    let paths = Sides {
        before: alike.before,
        after: alike.after,
    };

    let mut page = Page::new("Procyclicality", "");
    page.lead = cells![dim(
        "Over the accounts and days that are tested on both sides."
    )];
    for (side, view) in [(" Before:", sides.before), (" After:", sides.after)] {
        let warning = validation::mended::house_sentence(view)?;
        if !warning.is_empty() {
            page.lead.push(side.into());
            page.lead.extend(warning);
        }
    }
    let chart = Chart::new(Unit::Day, Unit::Money)
        .line("before", Tone::Dim, points(&paths.before))
        .line("after", Tone::Accent, points(&paths.after));
    page.add_panel(
        "paths",
        Place::Below,
        validation::path_title(sides.after, alike.accounts),
        chart,
    );
    let measures = side_by_side(paths.map(|path| measures_of(path)), true);
    page.add_panel("measures", Place::Below, "Before and after", measures);
    Ok(page)
}

fn points(path: &[(Day, f64)]) -> impl Iterator<Item = (f64, f64)> {
    path.iter().map(|(day, total)| (day.0.into(), *total))
}

/// The measures of procyclicality of a total requirement's path over the days.
fn measures_of(path: &[(Day, f64)]) -> Vec<Figure> {
    let measures = Measures::of_total(path);
    let mut figures = vec![
        Figure::new("mean", "Mean", money(measures.mean)),
        Figure::new(
            "peak to trough",
            "Peak to trough",
            fixed(measures.peak_to_trough, 2),
        ),
    ];
    for (days, rise) in RISE_DAYS.into_iter().zip(measures.rises) {
        let name = format!("Largest rise in {}", text::count(days, "day"));
        let share = percent(rise.map(|rise| rise.share), 1);
        figures.push(Figure::new(("rise", Identity::Ordinal(days)), name, share));
    }
    figures.push(Figure::new(
        "deviation",
        "Deviation of daily changes",
        percent(measures.deviation, 2),
    ));
    figures
}
