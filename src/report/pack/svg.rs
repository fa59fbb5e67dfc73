//! A chart as SVG.

use super::html::{class, escape};
use crate::report::page::{Chart, Stroke};

/// The edges of the plot in a picture of 640 by 200.
const LEFT: f64 = 48.0;
const RIGHT: f64 = 608.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 178.0;

pub(super) fn figure(chart: &Chart) -> String {
    let ((left, right), (low, high, step)) = (chart.x_bounds(), chart.y_bounds(5));
    let x = |value: f64| LEFT + (value - left) / (right - left) * (RIGHT - LEFT);
    let y = |value: f64| BOTTOM - (value - low) / (high - low) * (BOTTOM - TOP);
    let label = |x: f64, y: f64, anchor: &str, words: &str| {
        format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#,
            escape(words)
        )
    };
    let mut parts = Vec::new();
    for tick in (0..12)
        .map(|at| ((low / step).ceil() + f64::from(at)) * step)
        .take_while(|tick| *tick <= high)
    {
        parts.push(format!(
            r#"<path class="grid" d="M{LEFT} {:.1}H{RIGHT}"/>"#,
            y(tick)
        ));
        parts.push(label(
            LEFT - 6.0,
            y(tick) + 4.0,
            "end",
            &chart.y.label(tick, step),
        ));
    }
    let (first, last) = chart.x_span();
    for tick in [
        first,
        ((first + last) / 2.0).round().clamp(first, last),
        last,
    ] {
        parts.push(label(
            x(tick),
            BOTTOM + 18.0,
            "middle",
            &chart.x_label(tick),
        ));
    }
    for (at, words) in &chart.marks {
        parts.push(format!(
            r#"<path class="grid" d="M{:.1} {TOP}V{BOTTOM}"/>"#,
            x(*at)
        ));
        parts.push(label(x(*at), TOP - 3.0, "middle", words));
    }
    let bar = chart
        .bar_pitch()
        .map_or(0.0, |pitch| (0.8 * (x(left + pitch) - LEFT)).max(0.6));
    let mut legend = String::new();
    for series in &chart.series {
        let (width, cap, sign) = match series.stroke {
            Stroke::Line => (1.6, "butt", '━'),
            Stroke::Bars => (bar, "butt", '▮'),
            Stroke::Dots => (7.0, "round", '●'),
        };
        let piece = |(at, (across, up)): (usize, &(f64, f64))| match series.stroke {
            Stroke::Line => format!(
                "{}{:.1} {:.1}",
                if at == 0 { 'M' } else { 'L' },
                x(*across),
                y(*up)
            ),
            Stroke::Bars => format!("M{:.1} {:.1}V{:.1}", x(*across), y(0.0), y(*up)),
            Stroke::Dots => format!("M{:.1} {:.1}h0", x(*across), y(*up)),
        };
        let (path, tone): (String, _) = (
            series.points.iter().enumerate().map(piece).collect(),
            class(series.tone),
        );
        parts.push(format!(
            r#"<path class="{tone}" stroke-width="{width:.1}" stroke-linecap="{cap}" d="{path}"/>"#
        ));
        if !series.name.is_empty() {
            legend += &format!("<span class={tone}>{sign} {}</span>", escape(&series.name));
        }
    }
    format!(
        r#"<figure><svg viewBox="0 0 640 200" role="img">{}</svg><figcaption>{legend}</figcaption></figure>"#,
        parts.concat()
    )
}
