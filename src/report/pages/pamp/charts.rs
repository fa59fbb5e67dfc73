//! The charts of one risk factor.

use crate::{
    domain::*,
    math::normal,
    models::pamp::{SetFigures, Variation},
    report::{page::*, pages::view::View},
};

/// The charts over time show this many clearing days.
pub(super) const CHART_DAYS: usize = 600;

/// The chart by size has so many bars for each variation outside the cut, but no fewer than [`FEWEST_BARS`].
const BARS_PER_OUTSIDE: usize = 6;
const FEWEST_BARS: usize = 32;

/// The histogram has this many bins on each side of the one around zero.
const BINS_PER_SIDE: i32 = 15;
const CURVE_POINTS_PER_BIN: i32 = 4;
/// Gives the bins a width where the price has never moved.
const LEAST_HALF_RANGE: f64 = 1e-6;

/// The largest variations, with the confidence level's cut. `sorted` has the largest first.
pub(super) fn by_size(figures: &SetFigures, sorted: &[Variation]) -> Chart {
    let outside = figures.tail.outside;
    let bars = (outside * BARS_PER_OUTSIDE).max(FEWEST_BARS);
    let ranked = (1..).zip(sorted).take(bars);
    let points = ranked.map(|(rank, variation)| (f64::from(rank), variation.value.abs()));
    let between_the_bars = outside as f64 + 0.5;
    Chart::new(Unit::Number, Unit::Rate)
        .bars("outside", Tone::Bad, points.clone().take(outside))
        .bars("covered", Tone::Accent, points.skip(outside))
        .level("NorMar", Tone::Warn, figures.nor_mar)
        .mark(between_the_bars, text::rate(figures.set.confidence.level))
}

/// The variations in bins, under the normal curve of the same mean and deviation.
pub(super) fn histogram(figures: &SetFigures, sorted: &[Variation]) -> Chart {
    let width = largest_size(sorted).max(LEAST_HALF_RANGE) / f64::from(BINS_PER_SIDE);
    let bins = (-BINS_PER_SIDE..=BINS_PER_SIDE).map(|bin| {
        (
            f64::from(bin) * width,
            count_in_bin(sorted, bin, width) as f64,
        )
    });
    let curve = normal_curve(sorted, figures.tail.deviation, width);
    Chart::new(Unit::Rate, Unit::Number)
        .bars("variations", Tone::Accent, bins)
        .line("normal", Tone::Warn, curve)
        .mark(-figures.max_mar, "")
        .mark(figures.max_mar, "MaxMar")
}

/// The size of the first of some sorted variations; 0 if there is none.
pub(super) fn largest_size(sorted: &[Variation]) -> f64 {
    sorted
        .first()
        .map_or(0.0, |variation| variation.value.abs())
}

fn count_in_bin(variations: &[Variation], bin: i32, width: f64) -> usize {
    let bins = variations
        .iter()
        .map(|variation| (variation.value / width).round() as i32);
    bins.filter(|own| *own == bin).count()
}

/// How many variations a bin of this width would hold, were they normally distributed.
fn normal_curve(
    variations: &[Variation],
    deviation: f64,
    width: f64,
) -> impl Iterator<Item = (f64, f64)> {
    let count = variations.len() as f64;
    let mean = variations
        .iter()
        .map(|variation| variation.value)
        .sum::<f64>()
        / count;
    let steps_per_side = CURVE_POINTS_PER_BIN * BINS_PER_SIDE;
    (-steps_per_side..=steps_per_side).map(move |step| {
        let x = f64::from(step) * width / f64::from(CURVE_POINTS_PER_BIN);
        let density = normal::pdf((x - mean) / deviation);
        (x, count * width / deviation * density)
    })
}

/// The risk factor that today's parameters give on each past day.
pub(super) fn over_time(view: View<'_>, id: InstrumentId) -> Chart {
    let end = view.market().days().len();
    let first_close = view.market().history(id).first();
    let days = end.saturating_sub(CHART_DAYS).max(first_close)..end;
    let basis = view.run.risk_factors.basis(id);
    let path = basis
        .map(|basis| basis.path(days.clone()))
        .unwrap_or_default();
    Chart::new(Unit::Day, Unit::Rate).line("", Tone::Warn, days.map(|t| view.x(t)).zip(path))
}
