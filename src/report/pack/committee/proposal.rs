//! The proposal in detail: its edits, and the house's figures before and after.

use super::sides::{Figure, Sides, side_by_side};
use crate::{
    domain::{AccountId, Certainty, Model, Notice, NoticeCode, Word, text},
    engine::{Halt, Run, WhatIf},
    report::{
        page::{Cell, Page, Place, Repeats, Table, Tone, cells, dim},
        pages::{View, fund, models::model_name, validation::what_if},
    },
};

pub(super) fn page(sides: Sides<View<'_>>) -> Result<Page, Halt> {
    let view = sides.after;
    let case = &view.run.case;
    let mut page = what_if::edits(view)?;
    page.title = "Proposal".into();

    let one_sided = sides.one_sided_accounts();
    if !one_sided.is_empty() {
        page.lead = vec![incomparable_warning(view, &one_sided)];
    }
    let unexplained = case
        .what_if
        .edits
        .iter()
        .filter(|edit| edit.reason.is_none())
        .count();
    if unexplained > 0 {
        let edits = text::count(unexplained, "edit");
        page.lead
            .push(dim(format!(" No reason is given for {edits}.")));
    }

    page.add_panel_if_filled(
        "meanings",
        Place::Below,
        "What the parameters mean",
        meanings(&case.what_if),
    );
    let is_used = |model: &Model| {
        sides.before.market().has_model(*model) || sides.after.market().has_model(*model)
    };
    let models: Vec<Model> = Model::ALL.iter().copied().filter(is_used).collect();
    let house = side_by_side(
        sides.compute(|side| house_figures(side, &models))?,
        one_sided.is_empty(),
    );
    page.add_panel("house", Place::Below, "The house before and after", house);
    let mut notices: Vec<Notice> = view.run.notices().to_vec();
    // The page of edits has these already.
    notices.retain(|notice| notice.code != NoticeCode::LegalMinimum);
    page.add_panel_if_filled(
        "notices of the run",
        Place::Below,
        "Notices of the run",
        view.notices(&notices),
    );
    Ok(page)
}

pub(super) fn incomparable_warning(view: View<'_>, accounts: &[AccountId]) -> Cell {
    let ids: Vec<&str> = accounts
        .iter()
        .map(|account| &*view.snapshot()[*account].id)
        .collect();
    let warning = format!(
        "Before and after do not compare: only one side has a figure for {}. An incomplete account \
         is left out of all totals and of the fund, so a fall is no saving.",
        text::some_of(&ids)
    );
    Cell::from(warning).tone(Tone::Bad)
}

/// What each edited parameter means.
fn meanings(what_if: &WhatIf) -> Table {
    let mut table = Table::list();
    table.add_column("parameter", "Parameter");
    table.add_column("meaning", "Meaning").wraps();
    // A what-if's file may set one parameter twice.
    let mut repeats = Repeats::default();
    for (key, _) in what_if.edits.iter().filter_map(|edit| edit.parameter()) {
        let cells = cells![key.to_string(), key.spec().meaning.as_str()];
        table.add_row(repeats.distinguish(key), cells, None);
    }
    table
}

/// How many accounts are so certain.
fn count(run: &Run, certainty: Certainty) -> usize {
    let verdicts = run.trust().verdicts.iter();
    verdicts.filter(|own| own.certainty == certainty).count()
}

/// The requirement by model and in all, the calls, and the fund with its cover.
fn house_figures(view: View<'_>, models: &[Model]) -> Result<Vec<Figure>, Halt> {
    let run = view.run;
    let mut figures = Vec::new();
    for &model in models {
        let certainty = run.certainty_of(run.market().accounts_of(model));
        let required = Cell::from(run.model_total(model)).certain_as(certainty);
        figures.push(Figure::new(model, model_name(model), required));
    }
    let total = Cell::from(run.total())
        .tone(Tone::Strong)
        .certain_as(run.certainty());
    let incomplete = count(run, Certainty::Incomplete);
    let doubtful = count(run, Certainty::Doubtful);
    let (calls, called) = run.calls();
    figures.extend([
        Figure::new("total", "Total requirement", total),
        Figure::new("incomplete", "Incomplete accounts, left out", incomplete),
        Figure::new("doubtful", "Doubtful accounts", doubtful),
        Figure::new("calls", "Calls", calls),
        Figure::new("called", "Called", called),
    ]);
    if let Some(defences) = fund::defences(view)? {
        let fund = &defences.fund;
        figures.push(Figure::new(
            "fund",
            "Size of the default fund",
            Cell::from(fund.sizes.size).certain_as(fund.certainty(run)),
        ));
        let held = if fund.is_assumed_paid {
            "Held in it (assumed)"
        } else {
            "Held in it"
        };
        figures.push(Figure::new("held", held, fund.held()));
        for cover in defences.covers() {
            let (identity, name) = fund::cover_name(&cover);
            figures.push(Figure::new(identity, name, fund::cover_cell(&cover)));
        }
    }
    Ok(figures)
}
