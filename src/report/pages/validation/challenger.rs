//! Cash accounts under both cash models.

use super::{
    record,
    summary::{add_summary_columns, summary_cells},
};
use crate::{
    domain::*,
    engine::Halt,
    models::book::Book,
    report::{
        page::*,
        pages::{absent::Absent, models::model_name, view::View},
    },
    work::Job,
};

/// The model that the other is measured against.
const CHAMPION: Model = Model::Rbm;
const CHALLENGER: Model = Model::Coh;
/// What the comparison is called.
pub(super) const TITLE: &str = "rbm against coh";

/// The accounts that either model can margin.
pub(super) fn cash_accounts(view: View<'_>) -> Vec<AccountId> {
    let market = view.market();
    let all = market.account_ids();
    all.filter(|id| market[*id].model.segment() == Segment::Cash)
        .collect()
}

/// Today's requirement under a model; none if the account cannot be valued under it.
fn requirement_under(view: View<'_>, account: AccountId, model: Model) -> Option<Money> {
    let case = &view.run.case;
    let book = Book::open(case.ledger().blotter(), account).ok()?;
    // A job of its own, so that a newer request cannot leave a blank in a page that is kept.
    let margin = view
        .analyses
        .engine
        .margin(&case.inputs, model, &book, &Job::default());
    Some(margin.ok()?.requirement())
}

/// Each cash account's requirement under both models.
pub(crate) fn list(view: View<'_>) -> Result<Page, Halt> {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("model", "Model");
    table
        .add_column("under_rbm", format!("Under {CHAMPION}"))
        .tracked();
    table
        .add_column("under_coh", format!("Under {CHALLENGER}"))
        .main();
    table.add_column("ratio", "Ratio");
    let accounts = cash_accounts(view);
    view.job.plan(accounts.len())?;
    for id in accounts {
        let account = &view.market()[id];
        let champion = requirement_under(view, id, CHAMPION);
        let challenger = requirement_under(view, id, CHALLENGER);
        let ratio = challenger
            .zip(champion)
            .map(|(challenger, champion)| challenger.to_f64() / champion.to_f64());
        let cells = cells![
            &account.id,
            dim(account.model.word()),
            champion,
            challenger,
            fixed(ratio, 2)
        ];
        table.add_row(id, cells, Link::Challenger(id));
        view.job.step()?;
    }
    Ok(Page::of_table(TITLE, table))
}

/// One account's back-tests under both models.
pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let mut table = Table::list();
    table.add_column("model", "Model");
    table.add_column("today", "Today").main();
    table.add_column("mean", "Mean");
    table.add_column("peak_to_trough", "Peak to trough");
    add_summary_columns(&mut table);
    let champion = add_model(view, &mut table, id, CHAMPION)?;
    let challenger = add_model(view, &mut table, id, CHALLENGER)?;

    let mut page = Page::new(format!("{}: {TITLE}", view.market()[id].id), "");
    page.add_panel("side by side", Place::Below, "Side by side", table);
    page.add_panel(CHAMPION, Place::Band, model_name(CHAMPION), champion);
    page.add_panel(
        CHALLENGER,
        Place::Beside,
        model_name(CHALLENGER),
        challenger,
    );
    Ok(page)
}

/// Adds the row of an account's back-test under a model, and gives its chart.
fn add_model(
    view: View<'_>,
    table: &mut Table,
    id: AccountId,
    model: Model,
) -> Result<Chart, Halt> {
    let tests = view
        .analyses
        .account_under(&view.run.case, id, model, view.job)?;
    let test = tests.find(id).ok_or(Absent::AccountTest)?;
    let measures = test.measures();
    let mut cells = cells![
        model.word(),
        requirement_under(view, id, model),
        money(measures.mean),
        fixed(measures.peak_to_trough, 2),
    ];
    cells.extend(summary_cells(&test.record.summary()));
    table.add_row(model, cells, Link::AccountTest(id, model));
    Ok(record::chart(&test.record, Unit::Money))
}
