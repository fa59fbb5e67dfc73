//! One instrument's risk factor: its sorted variations with their cut, its charts, and who holds it.

use super::{
    charts::{self, CHART_DAYS},
    sets::SortedSet,
};
use crate::{
    domain::*,
    models::pamp::RiskFactor,
    report::{
        page::*,
        pages::{
            common::{derivation, price_chart},
            models, prices,
            view::View,
        },
    },
};

/// An instrument without a risk factor or without a close gets the page of its closes.
pub(crate) fn instrument(view: View<'_>, id: InstrumentId) -> Page {
    let (Some(factor), Some(_)) = (view.run.risk_factors.get(id), view.market().close(id)) else {
        return prices::closes(view, id, None);
    };
    let instrument = &view.market()[id];
    let mut page = Page::new(instrument.label(), format!("pamp.{}", instrument.kind));
    page.own_parameters = Some(prices::own_parameters(instrument));
    page.lead = cells![
        "Risk factor ",
        percent(factor.value, 2).tone(Tone::Strong),
        dim(formula(format!(" = {}", derivation(factor)))),
    ];
    if let Some(note) = override_note(view, &instrument.id) {
        page.lead.push(note);
    }
    let sets = SortedSet::all(view, id);
    add_sets(view, &mut page, id, &sets);
    add_distribution(&mut page, factor, &sets);
    page.add_panel(
        "price",
        Place::Band,
        "Price",
        price_chart(view, id, CHART_DAYS),
    );
    page.add_panel(
        "over time",
        Place::Beside,
        "Risk factor over time",
        charts::over_time(view, id),
    );
    page.add_panel_if_filled("holders", Place::Beside, "Held by", holders(view, id));
    page
}

/// Says that an instrument has parameters of its own, and why.
fn override_note(view: View<'_>, instrument: &Name) -> Option<Cell> {
    let case = &view.run.case;
    let own = case.params().pamp.instrument.get(&**instrument)?;
    let excluded = match own.exclude.len() {
        0 => String::new(),
        closes => format!(", {} excluded", text::count(closes, "close")),
    };
    let reason = own
        .reason
        .as_deref()
        .or(case.what_if.reason_for(instrument));
    let reason = reason.unwrap_or("no reason given");
    Some(Cell::from(format!(" · overridden{excluded}: {reason}")).tone(Tone::Warn))
}

/// One panel for each set, with their bars on one scale.
fn add_sets(view: View<'_>, page: &mut Page, id: InstrumentId, sets: &[SortedSet<'_>]) {
    let sizes = sets.iter().map(|set| charts::largest_size(&set.variations));
    let largest = sizes.fold(0.0, f64::max);
    // A set is known by its number among the parameters, so that it stays the same set when its look-back is edited.
    for (number, set) in sets.iter().enumerate() {
        let identity = ("set", Identity::Ordinal(number));
        page.add_panel(
            identity,
            Place::Beside,
            set.title(),
            set.table(view, id, largest),
        );
    }
}

/// The charts of the set that decides, or else of the first, if it has enough history.
fn add_distribution(page: &mut Page, factor: &RiskFactor, sets: &[SortedSet<'_>]) {
    let deciding = sets
        .iter()
        .find(|set| Some(set.figures) == factor.deciding_set());
    if let Some(set) = deciding.or(sets.first())
        && set.figures.is_complete()
    {
        let by_size = charts::by_size(set.figures, &set.variations);
        page.add_panel("by size", Place::Beside, "Sorted by size", by_size);
        let histogram = charts::histogram(set.figures, &set.variations);
        page.add_panel(
            "histogram",
            Place::Below,
            "Against the normal curve",
            histogram,
        );
    }
}

/// The accounts with a position in the instrument.
fn holders(view: View<'_>, id: InstrumentId) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("model", "Model").extra();
    table.add_column("quantity", "Quantity");
    let margin = table
        .add_column("margin", "Margin")
        .tracked()
        .sum()
        .handle();
    for result in &view.run.accounts {
        let Some(position) = result.book.as_ref().and_then(|book| book.find(id)) else {
            continue;
        };
        let account = &view.market()[result.id];
        let cells = cells![
            &account.id,
            dim(account.model.word()),
            quantity(position.quantity),
            money(models::position_margin(account.model, view, position)),
        ];
        table.add_row(result.id, cells, Link::Position(result.id, id));
    }
    table.largest_first(margin)
}
