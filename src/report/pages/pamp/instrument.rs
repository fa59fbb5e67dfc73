//! One instrument's risk factor: its sorted variations with their cut, its charts, and who holds it.

use crate::{
    domain::{text::rate, *},
    math::normal,
    models::pamp::{FactorSource, RiskFactor, SetFigures, Variation},
    report::{
        page::*,
        pages::{
            View,
            common::{derivation, price_chart},
            models, prices,
        },
    },
};

/// Days shown in the charts over time.
const CHART_DAYS: usize = 600;

pub(crate) fn instrument(view: View<'_>, id: InstrumentId) -> Page {
    let instrument = &view.snapshot()[id];
    let Some(factor) = view
        .run
        .risk_factors
        .get(id)
        .filter(|_| view.market().close(id).is_some())
    else {
        return prices::closes(view, id, None);
    };
    let mut page = Page::new(instrument.label(), format!("pamp.{}", instrument.kind));
    page.subject = Some(("pamp.instrument", instrument.id.to_string()));
    page.lead = cells![
        "Risk factor ",
        percent(factor.value, 2).tone(Tone::Strong),
        dim(formula(format!(" = {}", derivation(factor))))
    ];
    if let Some(own) = view.run.case.params().pamp.instrument.get(&*instrument.id) {
        let excluded = if own.exclude.is_empty() {
            String::new()
        } else {
            format!(", {} excluded", text::count(own.exclude.len(), "close"))
        };
        page.lead.push(
            Cell::from(format!(
                " · overridden{excluded}: {}",
                own.reason
                    .as_deref()
                    .or(view.run.case.what_if.reason_for(&instrument.id))
                    .unwrap_or("no reason given")
            ))
            .tone(Tone::Warn),
        );
    }
    let sorted: Vec<Vec<Variation>> = factor
        .sets
        .iter()
        .map(|figures| view.run.risk_factors.sorted_variations(id, &figures.set))
        .collect();
    let largest = sorted
        .iter()
        .filter_map(|sorted| sorted.first())
        .map(|one| one.value.abs())
        .fold(0.0, f64::max);
    for (figures, sorted) in factor.sets.iter().zip(&sorted) {
        let set = figures.set;
        let title = format!(
            "{} days · {}-day · {} outside",
            set.lookback, set.holding_days, figures.tail.outside
        );
        page.add(
            Place::Beside,
            title,
            set_table(view, id, factor, figures, sorted, largest),
        );
    }
    let shown = factor
        .sets
        .iter()
        .position(|figures| Some(figures) == factor.deciding_set())
        .unwrap_or(0);
    if factor.sets[shown].is_complete() {
        page.add(
            Place::Beside,
            "Sorted by size",
            by_size(&factor.sets[shown], &sorted[shown]),
        );
        page.add(
            Place::Below,
            "Against the normal curve",
            histogram(&factor.sets[shown], &sorted[shown]),
        );
    }
    page.add(Place::Band, "Price", price_chart(view, id, CHART_DAYS));
    page.add(Place::Beside, "Risk factor over time", over_time(view, id));
    page.add_filled(Place::Beside, "Held by", holders(view, id));
    page
}

/// Under the list of all risk factors.
pub(super) fn add_preview(view: View<'_>, page: &mut Page, id: InstrumentId) {
    let (name, factors) = (&view.snapshot()[id].id, &view.run.risk_factors);
    let deciding = factors.get(id).and_then(|factor| {
        factor
            .deciding_set()
            .or(factor.sets.iter().find(|set| set.is_complete()))
    });
    let sorted = deciding.map_or_else(
        || Chart::new(Unit::Number, Unit::Rate),
        |figures| by_size(figures, &factors.sorted_variations(id, &figures.set)),
    );
    page.add(Place::Below, format!("Variations of {name}"), sorted);
    page.add(
        Place::Below,
        format!("Price of {name}"),
        price_chart(view, id, CHART_DAYS),
    );
}

fn set_table(
    view: View<'_>,
    id: InstrumentId,
    factor: &RiskFactor,
    figures: &SetFigures,
    sorted: &[Variation],
    largest: f64,
) -> Table {
    let (outside, decides) = (figures.tail.outside, |figure: f64| {
        factor.calculated == Some(figure) && factor.source == FactorSource::Calculated
    });
    let mut table = Table::new([
        col("#"),
        col("Date"),
        col("Variation").main(),
        col(""),
        col("Cut").main(),
    ]);
    for (rank, variation) in (1..).zip(sorted) {
        let tone = if rank <= outside {
            Tone::Bad
        } else {
            Tone::Accent
        };
        let label = match rank {
            _ if rank == outside => Cell::from("MaxMar").tone(if decides(figures.max_mar) {
                Tone::Warn
            } else {
                Tone::Strong
            }),
            _ if rank == outside + 1 => dim("MinMar"),
            _ => Cell::default(),
        };
        let value = percent(variation.value, 2)
            .signed()
            .tone_if(rank == outside, label.tone);
        let row = cells![
            dim(rank),
            view.market().days()[variation.t],
            value,
            bar(variation.value.abs() / largest).tone(tone),
            label
        ];
        table.push(
            row,
            Link::Closes(
                id,
                Some((variation.t - figures.set.holding_days, variation.t)),
            ),
        );
    }
    table.cut = Some((outside, rate(figures.set.confidence.level)));
    table.start = outside.saturating_sub(1);
    if figures.is_complete() {
        let tone = if decides(figures.nor_mar) && figures.nor_mar > figures.max_mar {
            Tone::Warn
        } else {
            Tone::Strong
        };
        let from = format!(
            " = {} × σ {}%",
            figures.set.confidence.z,
            text::fixed(figures.tail.deviation * 100.0, 3)
        );
        table.note = cells![
            Cell::from("NorMar ").tone(tone),
            percent(figures.nor_mar, 2).tone(tone),
            dim(formula(from))
        ];
    }
    table
}

/// Every set's variations in one table, for a file.
pub(crate) fn variations(view: View<'_>, id: InstrumentId) -> Table {
    let titles = [
        "Lookback",
        "Holding days",
        "Rank",
        "Date",
        "From",
        "To",
        "Variation",
        "Outside",
    ];
    let mut table = Table::new(titles.map(col));
    for figures in view
        .run
        .risk_factors
        .get(id)
        .into_iter()
        .flat_map(|factor| &factor.sets)
    {
        for (rank, one) in (1..).zip(view.run.risk_factors.sorted_variations(id, &figures.set)) {
            let (day, outside) = (
                view.market().days()[one.t],
                (rank <= figures.tail.outside).to_string(),
            );
            let set = figures.set;
            table.push(
                cells![
                    set.lookback,
                    set.holding_days,
                    rank,
                    day,
                    price(one.from),
                    price(one.to),
                    percent(one.value, 2),
                    outside
                ],
                None,
            );
        }
    }
    table
}

fn by_size(figures: &SetFigures, sorted: &[Variation]) -> Chart {
    let outside = figures.tail.outside;
    let points = (1..)
        .zip(sorted)
        .take((outside * 6).max(32))
        .map(|(rank, one)| (f64::from(rank), one.value.abs()));
    Chart::new(Unit::Number, Unit::Rate)
        .bars("outside", Tone::Bad, points.clone().take(outside))
        .bars("covered", Tone::Accent, points.skip(outside))
        .level("NorMar", Tone::Warn, figures.nor_mar)
        .mark(outside as f64 + 0.5, rate(figures.set.confidence.level))
}

fn histogram(figures: &SetFigures, sorted: &[Variation]) -> Chart {
    const SIDE: i32 = 15;
    let width = sorted[0].value.abs().max(1e-6) / f64::from(SIDE);
    let count = |bin: i32| {
        sorted
            .iter()
            .filter(|one| (one.value / width).round() as i32 == bin)
            .count() as f64
    };
    let (n, deviation) = (sorted.len() as f64, figures.tail.deviation);
    let mean = sorted.iter().map(|one| one.value).sum::<f64>() / n;
    let curve = (-4 * SIDE..=4 * SIDE).map(|step| f64::from(step) * width / 4.0);
    Chart::new(Unit::Rate, Unit::Number)
        .bars(
            "variations",
            Tone::Accent,
            (-SIDE..=SIDE).map(|bin| (f64::from(bin) * width, count(bin))),
        )
        .line(
            "normal",
            Tone::Warn,
            curve.map(|x| {
                (
                    x,
                    n * width / deviation * normal::pdf((x - mean) / deviation),
                )
            }),
        )
        .mark(-figures.max_mar, "")
        .mark(figures.max_mar, "MaxMar")
}

fn over_time(view: View<'_>, id: InstrumentId) -> Chart {
    let (basis, end) = (view.run.risk_factors.basis(id), view.market().days().len());
    let days = end
        .saturating_sub(CHART_DAYS)
        .max(view.market().history(id).first())..end;
    Chart::new(Unit::Day, Unit::Rate).line(
        "",
        Tone::Warn,
        days.clone()
            .map(|t| view.x(t))
            .zip(basis.map(|basis| basis.path(days)).unwrap_or_default()),
    )
}

fn holders(view: View<'_>, id: InstrumentId) -> Table {
    let mut table = Table::new([
        col("Account"),
        col("Model").extra(),
        col("Quantity"),
        col("Margin").tracked().sum(),
    ]);
    for result in &view.run.accounts {
        let Some(position) = result.book.as_ref().and_then(|book| book.find(id)) else {
            continue;
        };
        let account = &view.snapshot()[result.id];
        let margin = models::position_margin(account.model, view, position);
        table.push(
            cells![
                &account.id,
                dim(account.model.word()),
                quantity(position.quantity),
                money(margin)
            ],
            Link::Position(result.id, id),
        );
    }
    table.largest_first("Margin")
}
