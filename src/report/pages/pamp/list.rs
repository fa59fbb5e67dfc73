//! All risk factors, with a preview of the one under the cursor.

use std::{collections::BTreeMap, sync::Arc};

use super::charts::{self, CHART_DAYS};
use crate::{
    domain::*,
    math::vector,
    models::pamp::{FactorSource, RiskFactor, RiskFactors, SetFigures},
    report::{
        page::*,
        pages::{
            common::{lacking, price_chart},
            view::View,
        },
    },
};

/// The panel whose cursor the preview follows.
const LIST: &str = "risk factors";

/// The instruments that have a risk factor, in the order of their ids.
type Listed<'a> = [(InstrumentId, &'a RiskFactor)];

/// The first page of the PAMP screen.
pub(crate) fn list(view: View<'_>) -> Page {
    let listed = view.run.risk_factors.listed();
    if listed.is_empty() {
        return lacking(
            "PAMP",
            "closes of cash instruments up to this day",
            "the table prices",
        );
    }
    let mut page = Page::new("PAMP", "pamp.equity");
    add_tiles(&mut page, &listed);
    page.add_panel(LIST, Place::Below, "Risk factors", factors(view, &listed));
    page.add_panel(
        "kinds",
        Place::Beside,
        "Pooled by kind",
        kinds(view, &listed),
    );
    if let Some(cursor) = view.row
        && let Some(Link::Instrument(id)) = page.preview_from(LIST, cursor)
    {
        add_preview(view, &mut page, id);
    }
    page
}

/// How many risk factors there are, and how many come from each source.
fn add_tiles(page: &mut Page, listed: &Listed<'_>) {
    page.add_tile("instruments", "Instruments", listed.len());
    for &source in FactorSource::ALL {
        let label = if source == FactorSource::Calculated {
            "Calculated".into()
        } else {
            format!("At the {source}")
        };
        let from_source = listed.iter().filter(|(_, factor)| factor.source == source);
        page.add_tile(source.word(), label, from_source.count());
    }
}

/// One row for each instrument.
fn factors(view: View<'_>, listed: &Listed<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name");
    table.add_column("kind", "Kind").extra();
    let risk_factor = table
        .add_column("risk_factor", "Risk factor")
        .tracked()
        .handle();
    table.add_column("source", "Source").main();
    table.add_column("day_change", "Day change");
    table.add_column("maxmar", "MaxMar").extra();
    table.add_column("normar", "NorMar").extra();
    table.add_column("days", "Days").extra();

    let day_before = factors_of_the_day_before(view);
    let listed_before = day_before
        .as_ref()
        .map(|factors| factors.listed())
        .unwrap_or_default();
    let kinds = shared_words::<Kind>();
    let sources = shared_words::<FactorSource>();
    for &(id, factor) in listed {
        let instrument = &view.market()[id];
        let change = find(&listed_before, id).map(|before| factor.value - before.value);
        let is_calculated = factor.source == FactorSource::Calculated;
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            dim(&kinds[&instrument.kind]),
            percent(factor.value, 2),
            dim(&sources[&factor.source]).tone_if(!is_calculated, Tone::Accent),
            percent(change, 2)
                .signed()
                .tone_if(change == Some(0.0), Tone::Dim),
            percent(largest_of_sets(factor, |set| set.max_mar), 2),
            percent(largest_of_sets(factor, |set| set.nor_mar), 2),
            dim(factor.history_days),
        ];
        table.add_row(id, cells, Link::Instrument(id));
    }
    table.with_bars(risk_factor)
}

fn factors_of_the_day_before(view: View<'_>) -> Option<Arc<RiskFactors>> {
    let market = view.market().previous()?;
    let params = view.run.case.params().pamp.clone();
    Some(view.analyses.engine.cache.stage((market, params)))
}

fn find<'a>(listed: &Listed<'a>, id: InstrumentId) -> Option<&'a RiskFactor> {
    let place = listed.binary_search_by_key(&id, |(id, _)| *id).ok()?;
    let (_, factor) = listed[place];
    Some(factor)
}

/// Each word of an enum, allocated once for the thousands of rows that show it.
fn shared_words<W: Word + Ord>() -> BTreeMap<W, Name> {
    W::ALL
        .iter()
        .map(|variant| (*variant, variant.word().into()))
        .collect()
}

/// The largest of one figure among the sets that have enough history.
fn largest_of_sets(factor: &RiskFactor, figure: impl Fn(&SetFigures) -> f64) -> Option<f64> {
    let complete = factor.sets.iter().filter(|set| set.is_complete());
    complete.map(figure).reduce(f64::max)
}

/// One row for each kind that has an instrument.
fn kinds(view: View<'_>, listed: &Listed<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("kind", "Kind");
    table.add_column("instruments", "Instruments");
    table.add_column("floor", "Floor");
    table.add_column("cap", "Cap");
    table.add_column("mean", "Mean").tracked();
    for kind in Kind::CASH {
        let values: Vec<f64> = listed
            .iter()
            .filter(|(id, _)| view.market()[*id].kind == kind)
            .map(|(_, factor)| factor.value)
            .collect();
        if let Some(params) = view.run.case.params().pamp.of(kind)
            && !values.is_empty()
        {
            let cells = cells![
                kind.word(),
                values.len(),
                percent(params.floor, 2),
                percent(params.cap, 2),
                percent(vector::mean(&values), 2),
            ];
            table.add_row(kind.word(), cells, Link::Pool(kind, None));
        }
    }
    table
}

fn add_preview(view: View<'_>, page: &mut Page, id: InstrumentId) {
    let name = &view.market()[id].id;
    let factors = &view.run.risk_factors;
    let variations = match factors.get(id).and_then(previewed_set) {
        Some(figures) => charts::by_size(figures, &factors.sorted_variations(id, &figures.set)),
        None => Chart::new(Unit::Number, Unit::Rate),
    };
    page.add_panel(
        "variations",
        Place::Below,
        format!("Variations of {name}"),
        variations,
    );
    page.add_panel(
        "price",
        Place::Below,
        format!("Price of {name}"),
        price_chart(view, id, CHART_DAYS),
    );
}

/// The set that decides, or else the first that has enough history.
fn previewed_set(factor: &RiskFactor) -> Option<&SetFigures> {
    let first_complete = factor.sets.iter().find(|set| set.is_complete());
    factor.deciding_set().or(first_complete)
}
