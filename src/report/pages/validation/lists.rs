//! Lists of back-tests: by model and family, by account, and by risk parameter.

use super::summary::{add_summary_columns, aim, coverage, summary_cells};
use crate::{
    analysis::backtest::{
        Count,
        parameters::{Family, Part},
        procyclicality::{self, Measures},
    },
    analysis::sweep::Yardstick,
    domain::*,
    engine::{Halt, Run},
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

/// Each model that has an account, and then each family.
pub(crate) fn yardsticks(run: &Run) -> Vec<Yardstick> {
    let models = Model::ALL
        .iter()
        .filter(|model| run.snapshot().has_model(**model));
    let families = Family::ALL.iter().copied().map(Yardstick::Parts);
    models
        .map(|model| Yardstick::Accounts(Some(*model)))
        .chain(families)
        .collect()
}

/// Those of the [`yardsticks`] that have anything to test.
pub(crate) fn tested(view: View<'_>) -> Result<Vec<Tested>, Halt> {
    let each = yardsticks(view.run).into_iter();
    each.filter_map(|yardstick| Tested::new(view, yardstick).transpose())
        .collect()
}

impl Tested {
    /// None for a family without any part.
    fn new(view: View<'_>, yardstick: Yardstick) -> Result<Option<Self>, Halt> {
        let case = &view.run.case;
        let (peak_to_trough, link) = match yardstick {
            Yardstick::Accounts(Some(model)) => {
                let tests = view.analyses.accounts(case, model, view.job)?;
                let path = procyclicality::total(tests.0.iter());
                (
                    Measures::of_total(&path).peak_to_trough,
                    Link::AccountTests(model),
                )
            }
            Yardstick::Parts(family)
                if !view.analyses.parts(case, family, view.job)?.0.is_empty() =>
            {
                (None, Link::PartTests(family))
            }
            Yardstick::Parts(_) | Yardstick::Accounts(None) => return Ok(None),
        };
        let (identity, name) = label(yardstick);
        Ok(Some(Self {
            identity,
            name,
            count: view.analyses.coverage(case, yardstick, view.job)?,
            peak_to_trough,
            link,
        }))
    }
}

fn label(yardstick: Yardstick) -> (Identity, String) {
    match yardstick {
        Yardstick::Accounts(Some(model)) => (model.into(), model_name(model).into()),
        Yardstick::Accounts(None) => ("accounts".into(), "Accounts".into()),
        Yardstick::Parts(family) => (family.word().into(), text::title(family.word())),
    }
}

/// One row for each of [`tested`]. The first is waited for, and a later one may be unfinished.
pub(super) fn overall(view: View<'_>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("tested", "Tested");
    table.add_column("days", "Days").extra();
    table.add_column("breaches", "Breaches");
    table.add_column("coverage", "Coverage").tracked();
    table.add_column("aim", "Aim").main();
    table.add_column("without_buffer", "Without buffer").extra();
    table.add_column("peak_to_trough", "Peak to trough").extra();
    for yardstick in yardsticks(view.run) {
        let tested = match Tested::new(view, yardstick) {
            Ok(Some(tested)) => tested,
            Ok(None) => continue,
            Err(Halt::Pending) if !table.rows.is_empty() => {
                let (identity, name) = label(yardstick);
                let mut cells = cells![name];
                cells.resize(table.columns.len(), dim(Value::Pending));
                table.add_row(identity, cells, None);
                continue;
            }
            Err(halt) => return Err(halt),
        };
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
