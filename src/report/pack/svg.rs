//! A chart as SVG.

use super::markup::{class, escape};
use crate::report::page::{Chart, Extent, Stroke, Trace};

/// The size of the picture, and in it the edges of the plot.
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 200.0;
const LEFT: f64 = 48.0;
const RIGHT: f64 = 608.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 178.0;

/// Where labels stand against the plot's edges.
const Y_LABELS_END: f64 = LEFT - 6.0;
const X_LABELS_BASELINE: f64 = BOTTOM + 18.0;
const LANDMARKS_BASELINE: f64 = TOP - 3.0;
/// How far a label's baseline lies under the grid line that it is centred on.
const HALF_TEXT_HEIGHT: f64 = 4.0;

/// The grid lines divide the plot's height into at most so many parts.
const Y_PARTS: usize = 5;
const MOST_GRID_LINES: u32 = 12;
const LINE_WIDTH: f64 = 1.6;
const DOT_WIDTH: f64 = 7.0;
const THINNEST_BAR: f64 = 0.6;
/// How much of the distance to the next one a bar fills.
const BAR_FILL: f64 = 0.8;

/// The values at the edges of the plot.
struct Scales {
    x: Extent,
    y: Extent,
}

impl Scales {
    fn x(&self, value: f64) -> f64 {
        LEFT + self.x.fraction(value) * (RIGHT - LEFT)
    }

    fn y(&self, value: f64) -> f64 {
        BOTTOM - self.y.fraction(value) * (BOTTOM - TOP)
    }
}

/// The chart, with its legend as the caption.
pub(super) fn figure(chart: &Chart) -> String {
    let scales = Scales {
        x: chart.x_bounds(),
        y: chart.y_bounds(),
    };
    let mut svg = y_axis(chart, &scales) + &x_axis(chart, &scales);
    for landmark in &chart.landmarks {
        let x = scales.x(landmark.x);
        svg += &format!(r#"<path class="grid" d="M{x:.1} {TOP}V{BOTTOM}"/>"#);
        svg += &label(x, LANDMARKS_BASELINE, "middle", &landmark.label);
    }
    let pitch = scales.x(scales.x.low + chart.bar_pitch().unwrap_or(0.0)) - LEFT;
    let bar_width = (BAR_FILL * pitch).max(THINNEST_BAR);
    for trace in &chart.traces {
        svg += &path(trace, &scales, bar_width);
    }
    let named = chart.traces.iter().filter(|trace| !trace.name.is_empty());
    let legend: String = named.map(legend_entry).collect();
    format!(
        r#"<figure><svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img">{svg}</svg><figcaption>{legend}</figcaption></figure>"#
    )
}

/// A labelled grid line at each round value.
fn y_axis(chart: &Chart, scales: &Scales) -> String {
    let step = scales.y.round_step(Y_PARTS);
    let lowest = (scales.y.low / step).ceil();
    let ticks = (0..MOST_GRID_LINES).map(|count| (lowest + f64::from(count)) * step);
    let mut svg = String::new();
    for tick in ticks.take_while(|tick| *tick <= scales.y.high) {
        let y = scales.y(tick);
        svg += &format!(r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/>"#);
        svg += &label(
            Y_LABELS_END,
            y + HALF_TEXT_HEIGHT,
            "end",
            &chart.y.label(tick, step),
        );
    }
    svg
}

/// Labels at both ends and in the middle.
fn x_axis(chart: &Chart, scales: &Scales) -> String {
    let Extent { low, high } = chart.x_extent();
    let middle = ((low + high) / 2.0).round().clamp(low, high);
    let mut svg = String::new();
    for tick in [low, middle, high] {
        svg += &label(
            scales.x(tick),
            X_LABELS_BASELINE,
            "middle",
            &chart.x_label(tick),
        );
    }
    svg
}

fn label(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = escape(words);
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// A whole trace as one path: a bar is a wide line, and a dot is a line of no length with round ends.
fn path(trace: &Trace, scales: &Scales, bar_width: f64) -> String {
    let mut steps = String::new();
    for point in &trace.points {
        let x = scales.x(point.x);
        let y = scales.y(point.y);
        steps += &match trace.stroke {
            Stroke::Line if steps.is_empty() => format!("M{x:.1} {y:.1}"),
            Stroke::Line => format!("L{x:.1} {y:.1}"),
            Stroke::Bars => format!("M{x:.1} {:.1}V{y:.1}", scales.y(0.0)),
            Stroke::Dots => format!("M{x:.1} {y:.1}h0"),
        };
    }
    let (width, cap) = match trace.stroke {
        Stroke::Line => (LINE_WIDTH, "butt"),
        Stroke::Bars => (bar_width, "butt"),
        Stroke::Dots => (DOT_WIDTH, "round"),
    };
    let class = class(trace.tone);
    format!(
        r#"<path class="{class}" stroke-width="{width:.1}" stroke-linecap="{cap}" d="{steps}"/>"#
    )
}

fn legend_entry(trace: &Trace) -> String {
    let sign = match trace.stroke {
        Stroke::Line => '━',
        Stroke::Bars => '▮',
        Stroke::Dots => '●',
    };
    format!(
        "<span class={}>{sign} {}</span>",
        class(trace.tone),
        escape(&trace.name)
    )
}
