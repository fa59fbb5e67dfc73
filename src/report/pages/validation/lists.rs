//! Lists of back-tests: by model and family, by account, and by risk parameter.

use super::mended::{BothWays, other_breaches};
use super::summary::{add_summary_columns, aim, coverage, summary_cells};
use crate::{
    analysis::backtest::{
        Count, Yardstick,
        parameters::{Family, Part},
        procyclicality::{self, Measures},
    },
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{models::model_name, view::View},
    },
    snapshot::Asset,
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

/// The models and families that have anything to test.
pub(crate) fn tested(view: View<'_>) -> Result<Vec<Tested>, Halt> {
    let each = Yardstick::groups(view.market()).into_iter();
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
            _ => return Ok(None),
        };
        let (identity, name) = label(view, yardstick);
        Ok(Some(Self {
            identity,
            name,
            count: view.analyses.coverage(case, yardstick, view.job)?,
            peak_to_trough,
            link,
        }))
    }
}

/// What a test is known by, and called in its row.
pub(super) fn label(view: View<'_>, test: Yardstick) -> (Identity, String) {
    let name = match test {
        Yardstick::Accounts(Some(model)) => model_name(model).into(),
        _ => text::capitalised(&test.name(view.market())),
    };
    (Identity::Named(test.code(view.market()).into()), name)
}

/// One row for each of [`tested`]. The first is waited for, and a later one may be unfinished.
pub(super) fn overall(view: View<'_>) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("tested", "Tested");
    table.add_column("days", "Days").extra();
    table.add_column("breaches", "Breaches");
    table.add_column("coverage", "Coverage").tracked();
    table.add_column("aim", "Aim").main();
    table.add_column("with_buffer", "With buffer").later();
    table.add_column("without_buffer", "Without buffer");
    table.add_column("peak_to_trough", "Peak to trough").extra();
    for yardstick in Yardstick::groups(view.market()) {
        let tested = match Tested::new(view, yardstick) {
            Ok(Some(tested)) => tested,
            Ok(None) => continue,
            Err(Halt::Pending) if !table.rows.is_empty() => {
                let (identity, name) = label(view, yardstick);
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
            count.with_buffer,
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
    table
        .add_column("breaches_if_mended", "Breaches if mended")
        .extra()
        .later();
    table
        .add_column("peak_to_trough_if_mended", "Peak to trough if mended")
        .extra()
        .later();
    table.add_certainty_column();
    let mended = view.analyses.mended(&view.run.case, view.job)?;
    for &model in Model::ALL {
        if only.is_some_and(|only| only != model) {
            continue;
        }
        let as_given = view.analyses.accounts(&view.run.case, model, view.job)?;
        let if_mended = match &mended {
            Some(mended) => mended.accounts(&view.analyses.engine, &as_given, view.job)?,
            None => as_given.clone(),
        };
        for (test, if_mended) in as_given.0.iter().zip(&if_mended.0) {
            let figures = BothWays::of_account(test, if_mended);
            let mut cells = cells![&view.market()[test.account].id, dim(model.word())];
            cells.extend(summary_cells(&test.record.summary()));
            cells.push(figures.peak_to_trough());
            cells.push(other_breaches(
                &test.record.summary(),
                &if_mended.record.summary(),
            ));
            cells.push(fixed(figures.other_peak_to_trough(), 2).tone(Tone::Warn));
            cells.push(view.run.verdict(test.account).certainty.into());
            table.add_row(test.account, cells, Link::AccountTest(test.account, model));
        }
    }
    Ok(table.largest_first(breaches))
}

/// The back-tests of all risk factors, scan ranges, price buffers or haircuts, with the most breaches first.
pub(crate) fn parts(view: View<'_>, family: Family) -> Result<Page, Halt> {
    let mut table = Table::list();
    table.add_column("tested", "Tested");
    let breaches = add_summary_columns(&mut table);
    table
        .add_column("breaches_if_mended", "Breaches if mended")
        .later();
    let as_given = view.analyses.parts(&view.run.case, family, view.job)?;
    let if_mended = view
        .analyses
        .parts_if_mended(&view.run.case, family, view.job)?;
    for ((part, summary), (_, if_mended)) in as_given.0.iter().zip(&if_mended.0) {
        let mut cells = cells![part_name(view, *part)];
        cells.extend(summary_cells(summary));
        cells.push(other_breaches(summary, if_mended));
        table.add_row(
            label(view, Yardstick::Part(*part)).0,
            cells,
            Link::PartTest(*part),
        );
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
        Family::Haircuts => "collateral",
    }
}

/// What a part is called, in its row and above its page.
pub(super) fn part_name(view: View<'_>, part: Part) -> String {
    let market = view.market();
    match part {
        Part::Instrument(id) => market[id].label(),
        Part::Product(id) => market.product_code(id).to_string(),
        Part::Haircut(Asset::Security(id)) => market[id].label(),
        Part::Haircut(cash) => cash.name(view.snapshot()).to_string(),
        Part::Buffer(zone, period) => {
            let name = market.zones().get(zone).and_then(|zone| zone.name());
            format!("{} {period}", name.map_or("Buffer", |name| &**name))
        }
    }
}
