//! The PAMP screen: all risk factors, and the pooled view of a kind.

mod instrument;

pub(crate) use instrument::{instrument, variations};

use super::{View, lacking};
use crate::{
    domain::*,
    engine::Halt,
    models::{
        method::LEGAL_CONFIDENCE,
        pamp::{FactorSource, RiskFactors},
        rbm::CreditFactor,
    },
    report::page::*,
};

pub(crate) fn list(view: View<'_>) -> Page {
    let listed = view.run.risk_factors.listed();
    if listed.is_empty() {
        return lacking(
            "PAMP",
            "closes of cash instruments up to this day",
            "the table prices",
        );
    }
    let before = view.market().previous().map(|market| {
        view.analyses
            .engine
            .cache
            .stage::<RiskFactors>((market, view.run.case.params().pamp.clone()))
    });
    let before = before
        .as_ref()
        .map(|factors| factors.listed())
        .unwrap_or_default();
    let mut table = Table::new([
        col("Instrument"),
        col("Name"),
        col("Kind").extra(),
        col("Risk factor").tracked(),
        col("Source").main(),
        col("Day change"),
        col("MaxMar").extra(),
        col("NorMar").extra(),
        col("Days").extra(),
    ]);
    let word = |words: &[&str]| {
        words
            .iter()
            .map(|word| Name::from(*word))
            .collect::<Vec<_>>()
    };
    let (kinds, sources) = (word(Kind::WORDS), word(FactorSource::WORDS));
    for &(id, factor) in &listed {
        let instrument = &view.snapshot()[id];
        let change = before
            .binary_search_by_key(&id, |(id, _)| *id)
            .ok()
            .map(|at| factor.value - before[at].1.value);
        let largest = |figure: fn(&_) -> f64| {
            factor
                .sets
                .iter()
                .filter(|set| set.is_complete())
                .map(figure)
                .reduce(f64::max)
        };
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            dim(&kinds[instrument.kind as usize]),
            percent(factor.value, 2),
            Cell::from(&sources[factor.source as usize]).tone(
                if factor.source == FactorSource::Calculated {
                    Tone::Dim
                } else {
                    Tone::Accent
                }
            ),
            percent(change, 2)
                .signed()
                .tone_if(change == Some(0.0), Tone::Dim),
            percent(largest(|set| set.max_mar), 2),
            percent(largest(|set| set.nor_mar), 2),
            dim(factor.history_days),
        ];
        table.push(row, Link::Instrument(id));
    }
    let mut kinds = Table::new([
        col("Kind"),
        col("Instruments"),
        col("Floor"),
        col("Cap"),
        col("Mean").tracked(),
    ]);
    for kind in Kind::CASH {
        let values: Vec<f64> = listed
            .iter()
            .filter(|(id, _)| view.snapshot()[*id].kind == kind)
            .map(|(_, factor)| factor.value)
            .collect();
        if let Some(params) = view
            .run
            .case
            .params()
            .pamp
            .of(kind)
            .filter(|_| !values.is_empty())
        {
            let [floor, cap, mean] = [params.floor, params.cap, crate::math::vector::mean(&values)]
                .map(|rate| percent(rate, 2));
            kinds.push(
                cells![kind.word(), values.len(), floor, cap, mean],
                Link::Pooled(kind),
            );
        }
    }
    let mut page = Page::new("PAMP", "pamp.equity");
    page.tile("Instruments", listed.len());
    for &source in FactorSource::ALL {
        let label = if source == FactorSource::Calculated {
            "Calculated".into()
        } else {
            format!("At the {source}")
        };
        page.tile(
            label,
            listed
                .iter()
                .filter(|(_, factor)| factor.source == source)
                .count(),
        );
    }
    page.add(Place::Below, "Risk factors", table.with_bars("Risk factor"));
    page.add(Place::Beside, "Pooled by kind", kinds);
    if let Some(Link::Instrument(id)) = view.previewed(&mut page) {
        instrument::add_preview(view, &mut page, id);
    }
    page
}

/// The confidence that a kind's flat rate reaches over all of its variations.
pub(super) fn pooled(view: View<'_>, kind: Kind) -> Result<Page, Halt> {
    const HOLDING_DAYS: [usize; 4] = [1, 3, 4, 6];
    let params = &view.run.case.params();
    let flat = params.pamp.of(kind).map_or(0.0, |kind| kind.floor);
    let mut steps = vec![
        ("Floor alone".to_owned(), flat),
        (
            "With the buffer".to_owned(),
            flat * (1.0 + params.rbm.buffer),
        ),
    ];
    let ratings: Vec<usize> = (1..=params.rbm.rating_surplus.len()).collect();
    for alike in ratings
        .chunk_by(|a, b| params.rbm.rating_surplus[a - 1] == params.rbm.rating_surplus[b - 1])
    {
        let label = if let [first, .., last] = alike {
            format!("And ratings {first}–{last}")
        } else {
            format!("And rating {}", alike[0])
        };
        steps.push((
            label,
            flat * float(CreditFactor::new(&params.rbm, Some(alike[0]), 0.0).value),
        ));
    }
    let rates: Vec<f64> = steps.iter().map(|(_, rate)| *rate).collect();
    let coverage =
        HOLDING_DAYS.map(|days| view.run.risk_factors.pooled_coverage(kind, days, &rates));
    let periods = HOLDING_DAYS.map(|days| col(text::count(days, "day")).main());
    let mut table = Table::new(
        [col("Applied"), col("Rate").tracked()]
            .into_iter()
            .chain(periods),
    );
    for (at, (label, rate)) in steps.into_iter().enumerate() {
        let reached =
            coverage
                .iter()
                .map(|crate::models::pamp::PooledCoverage { shares, .. }| {
                    percent(shares[at], 3).tone_if(shares[at] < LEGAL_CONFIDENCE, Tone::Bad)
                });
        table.push(
            cells![label, percent(rate, 2)]
                .into_iter()
                .chain(reached)
                .collect(),
            Link::parameter(&format!("pamp.{kind}.floor")),
        );
    }
    table.note = cells![dim(formula(format!(
        "From {} one-day variations, over each instrument's whole history.",
        text::fixed(coverage[0].variations as f64, 0)
    )))];
    let mut page = Page::new(format!("Pooled: {kind}"), format!("pamp.{kind}.floor"));
    page.lead = cells![dim(
        "The share of all variations of this kind that a flat rate covers, by holding period. 99% is the least allowed."
    )];
    page.add(Place::Below, "Confidence reached", table);
    Ok(page)
}
