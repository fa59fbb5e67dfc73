//! Cash accounts under both cash models.

use super::{backtest::chart, summary_cells, summary_columns};
use crate::{
    domain::*,
    engine::Halt,
    models::book::Book,
    report::{
        page::*,
        pages::{View, model_name},
    },
};

fn under(view: View<'_>, id: AccountId, model: Model) -> Option<Money> {
    let book = Book::open(view.run.case.ledger().blotter(), id).ok()?;
    view.analyses
        .engine
        .margin(&view.run.case.inputs, model, &book, &Default::default())
        .ok()
        .map(|margin| margin.requirement())
}

pub(crate) fn list(view: View<'_>) -> Result<Page, Halt> {
    let mut table = Table::new([
        col("Account"),
        col("Model"),
        col("Under rbm").tracked(),
        col("Under coh").main(),
        col("Ratio"),
    ]);
    let cash: Vec<AccountId> = view
        .snapshot()
        .account_ids()
        .filter(|id| view.snapshot()[*id].model.segment() == Segment::Cash)
        .collect();
    view.job.plan(cash.len())?;
    for id in cash {
        let (account, [rbm, coh]) = (
            &view.snapshot()[id],
            [Model::Rbm, Model::Coh].map(|model| under(view, id, model)),
        );
        table.push(
            cells![
                &account.id,
                dim(account.model.word()),
                rbm,
                coh,
                fixed(
                    coh.zip(rbm).map(|(coh, rbm)| coh.to_f64() / rbm.to_f64()),
                    2
                )
            ],
            Link::Challenger(id),
        );
        view.job.step()?;
    }
    Ok(Page::of_table("rbm against coh", table))
}

pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let mut table = Table::new(
        [
            col("Model"),
            col("Today").main(),
            col("Mean"),
            col("Peak to trough"),
        ]
        .into_iter()
        .chain(summary_columns()),
    );
    let mut charts = Vec::new();
    for model in [Model::Rbm, Model::Coh] {
        for test in view
            .analyses
            .account_under(&view.run.case, id, model, view.job)?
            .0
            .iter()
            .filter(|test| test.account == id)
        {
            let own = cells![
                model.word(),
                under(view, id, model),
                money(test.measures().mean),
                fixed(test.measures().peak_to_trough, 2)
            ];
            table.push(
                [own, summary_cells(&test.record.summary())].concat(),
                Link::AccountTest(id, model),
            );
            charts.push((model, chart(&test.record, Unit::Money)));
        }
    }
    let mut page = Page::new(format!("{}: rbm against coh", view.snapshot()[id].id), "");
    page.add(Place::Below, "Side by side", table);
    charts.into_iter().for_each(|(model, chart)| {
        page.add(
            if model == Model::Rbm {
                Place::Band
            } else {
                Place::Beside
            },
            model_name(model),
            chart,
        )
    });
    Ok(page)
}
