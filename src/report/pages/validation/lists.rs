//! Lists of back-tests: by model and family, by account, and by risk parameter.

use super::summary::{add_summary_columns, aim, coverage, summary_cells};
use crate::{
    analysis::backtest::{
        Count,
        parameters::{Family, Part},
        procyclicality::{self, Measures},
    },
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{models::model_name, view::View},
    },
};

/// The back-test of a model's accounts, or of a family of parameters.
pub(crate) struct Tested {
    pub identity: Identity,
    pub name: String,
    pub count: Count,
    /// None for a family, whose parts have no total.
    peak_to_trough: Option<f64>,
    link: Link,
}

/// Each model that has an account, and then each family that has a part.
pub(crate) fn tested(view: View<'_>) -> Result<Vec<Tested>, Halt> {
    let case = &view.run.case;
    let mut all = Vec::new();
    for &model in Model::ALL {
        if view.snapshot().has_model(model) {
            let tests = view.analyses.accounts(case, model, view.job)?;
            let path = procyclicality::total(tests.0.iter());
            all.push(Tested {
                identity: model.into(),
                name: model_name(model).into(),
                count: tests.count(),
                peak_to_trough: Measures::of_total(&path).peak_to_trough,
                link: Link::AccountTests(model),
            });
        }
    }
    for &family in Family::ALL {
        let parts = view.analyses.parts(case, family, view.job)?;
        if !parts.0.is_empty() {
            all.push(Tested {
                identity: family.word().into(),
                name: text::title(family.word()),
                count: parts.count(),
                peak_to_trough: None,
                link: Link::PartTests(family),
            });
        }
    }
    Ok(all)
}

/// One row for each of [`tested`].
pub(super) fn overall(view: View<'_>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("tested", "Tested");
    table.add_column("days", "Days").extra();
    table.add_column("breaches", "Breaches");
    table.add_column("coverage", "Coverage").tracked();
    table.add_column("aim", "Aim").main();
    table.add_column("without_buffer", "Without buffer").extra();
    table.add_column("peak_to_trough", "Peak to trough").extra();
    for tested in tested(view)? {
        let count = tested.count;
        let cells = cells![
            tested.name,
            count.observations,
            count.breaches,
            coverage(&count),
            aim(&count),
            count.without_buffer,
            fixed(tested.peak_to_trough, 2),
        ];
        table.add_row(tested.identity, cells, tested.link);
    }
    Ok(table)
}

/// The back-tests of all accounts, or of `only` one model's, with the most breaches first.
pub(crate) fn accounts(view: View<'_>, only: Option<Model>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("model", "Model").extra();
    let breaches = add_summary_columns(&mut table);
    table.add_column("peak_to_trough", "Peak to trough");
    table.add_certainty_column();
    for &model in Model::ALL {
        if only.is_some_and(|only| only != model) {
            continue;
        }
        for test in &view.analyses.accounts(&view.run.case, model, view.job)?.0 {
            let mut cells = cells![&view.market()[test.account].id, dim(model.word())];
            cells.extend(summary_cells(&test.record.summary()));
            cells.push(fixed(test.measures().peak_to_trough, 2));
            cells.push(view.run.verdict(test.account).certainty.into());
            table.add_row(test.account, cells, Link::AccountTest(test.account, model));
        }
    }
    Ok(table.largest_first(breaches))
}

/// The back-tests of all risk factors, scan ranges or price buffers, with the most breaches first.
pub(crate) fn parts(view: View<'_>, family: Family) -> Result<Page, Halt> {
    let mut table = Table::list();
    table.add_column("tested", "Tested");
    let breaches = add_summary_columns(&mut table);
    for (part, summary) in &view.analyses.parts(&view.run.case, family, view.job)?.0 {
        let mut cells = cells![part_name(view, *part)];
        cells.extend(summary_cells(summary));
        table.add_row(part_identity(*part), cells, Link::PartTest(*part));
    }
    let table = table.largest_first(breaches).with_bars(breaches);
    let mut page = Page::new(text::title(family.word()), family_topic(family));
    page.add_panel("back-tests", Place::Below, "Back-tests", table);
    Ok(page)
}

/// The start of the keys of a family's parameters.
pub(super) fn family_topic(family: Family) -> &'static str {
    match family {
        Family::Instruments => "pamp.equity",
        Family::Products => "derivatives",
        Family::Buffers => "power.price_buffer",
    }
}

/// What a part is called, in its row and above its page.
pub(super) fn part_name(view: View<'_>, part: Part) -> String {
    let market = view.market();
    match part {
        Part::Instrument(id) => market[id].label(),
        Part::Product(id) => market.product_code(id).to_string(),
        Part::Buffer(zone, period) => {
            let name = market.zones().get(zone).and_then(|zone| zone.name());
            format!("{} {period}", name.map_or("Buffer", |name| &**name))
        }
    }
}

fn part_identity(part: Part) -> Identity {
    match part {
        Part::Instrument(id) => id.into(),
        Part::Product(id) => id.into(),
        Part::Buffer(zone, period) => (
            Identity::Ordinal(zone),
            Identity::Named(period.to_string().into()),
        )
            .into(),
    }
}
