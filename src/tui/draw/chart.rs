//! A chart of lines, bars and dots on two labelled axes.

use ratatui::{
    layout::Rect,
    style::Style,
    symbols::Marker,
    widgets::{
        Widget,
        canvas::{Canvas, Line},
    },
};
use unicode_width::UnicodeWidthStr;

use super::paint::{Painter, below, line, span};
use crate::report::page::{Cell, Chart, ChartPoint, Landmark, Stroke, Tone, Trace, Unit, dim};

const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const HATCHED: &str = "▒";

/// The plotting area, and the values at its edges.
struct Plot {
    area: Rect,
    x: (f64, f64),
    y: (f64, f64),
}

impl Plot {
    /// In cells from the left.
    fn across(&self, x: f64) -> f64 {
        (x - self.x.0) / (self.x.1 - self.x.0) * f64::from(self.area.width)
    }

    /// In cells from the bottom.
    fn up(&self, y: f64) -> f64 {
        (y - self.y.0) / (self.y.1 - self.y.0) * f64::from(self.area.height)
    }

    fn column(&self, x: f64) -> usize {
        (self.across(x) as usize).min(usize::from(self.area.width) - 1)
    }

    fn row(&self, y: f64) -> usize {
        (usize::from(self.area.height) - 1).saturating_sub(self.up(y) as usize)
    }

    fn cell(&self, column: usize, row: usize) -> Rect {
        span(line(self.area, row), column, 1)
    }
}

pub(super) fn draw(
    painter: &mut Painter<'_>,
    area: Rect,
    title: &str,
    chart: &Chart,
    focused: bool,
) {
    let signs = signs(chart, painter.theme.is_mono());
    let key = |(series, sign): (&Trace, &&str)| {
        let sign = if sign.is_ascii() {
            format!(" [{sign}]")
        } else {
            format!(" {sign}")
        };
        [
            Cell::from(sign).tone(series.tone),
            dim(format!(" {}", series.name)),
        ]
    };
    let signed = || chart.traces.iter().zip(&signs);
    let legend: Vec<Cell> = signed()
        .filter(|(series, _)| !series.name.is_empty())
        .flat_map(key)
        .collect();
    let crowded = legend
        .iter()
        .map(|cell| cell.text(false).width())
        .sum::<usize>()
        + title.width()
        + 2
        > area.width.into();
    painter.heading(area, title, if crowded { &[] } else { &legend }, focused);
    let mut area = below(area, 1);
    if crowded {
        painter.sentence(area, &legend);
        area = below(
            area,
            crate::tui::list::sentence_lines(&legend, area.width.into()),
        );
    }
    if chart.traces.is_empty() || area.height < 3 || area.width < 20 {
        painter.left(
            span(area, 2, usize::MAX),
            if chart.traces.is_empty() {
                "Nothing to draw."
            } else {
                ""
            },
            painter.theme.tone(Tone::Dim),
        );
        return;
    }
    let plot = axes(painter, area, chart);
    for Landmark { x, .. } in &chart.landmarks {
        painter.fill(
            span(plot.area, plot.column(*x), 1),
            "┊",
            painter.theme.tone(Tone::Warn),
        );
    }
    for (series, sign) in signed().filter(|(series, _)| series.stroke == Stroke::Bars) {
        bars(
            painter,
            &plot,
            series,
            chart.bar_pitch().unwrap_or(1.0),
            Some(*sign).filter(|sign| *sign == HATCHED),
        );
    }
    lines(painter, &plot, chart);
    for (at, (series, sign)) in signed().enumerate() {
        let marked = series
            .points
            .iter()
            .enumerate()
            .filter(|(point, _)| match series.stroke {
                Stroke::Dots => true,
                // A few times along the line, and not where its neighbours have theirs.
                Stroke::Line if *sign != "─" => {
                    (point + at * series.points.len() / 16) % (series.points.len() / 4).max(1) == 0
                }
                _ => false,
            });
        for (_, ChartPoint { x, y }) in marked {
            painter.fill(
                plot.cell(plot.column(*x), plot.row(*y)),
                sign,
                painter.theme.tone(series.tone).bold(),
            );
        }
    }
    for Landmark { x, label } in &chart.landmarks {
        let (top, column, label) = (
            line(plot.area, 0),
            plot.column(*x),
            painter.styled(label.as_str()),
        );
        let style = painter.theme.tone(Tone::Warn);
        if column + label.width() + 1 < top.width.into() {
            painter.left(span(top, column + 1, usize::MAX), &label, style)
        } else {
            painter.right(span(top, 0, column), &label, style)
        };
    }
}

/// What stands for each series. Without colours, series of one stroke differ in their signs.
fn signs(chart: &Chart, mono: bool) -> Vec<&'static str> {
    let sign = |(at, series): (usize, &Trace)| {
        let alike = |other: &&Trace| other.stroke == series.stroke && !other.name.is_empty();
        let (place, count) = (
            chart.traces[..at].iter().filter(alike).count(),
            chart.traces.iter().filter(alike).count(),
        );
        match series.stroke {
            Stroke::Line if mono && count > 1 && !series.name.is_empty() => {
                ["1", "2", "3", "4", "5"][place % 5]
            }
            Stroke::Line => "─",
            Stroke::Bars if mono && place > 0 => HATCHED,
            Stroke::Bars => "■",
            Stroke::Dots => ["×", "◆"][place % 2],
        }
    };
    chart.traces.iter().enumerate().map(sign).collect()
}

fn axes(painter: &mut Painter<'_>, area: Rect, chart: &Chart) -> Plot {
    let (height, dim) = (area.height - 1, painter.theme.tone(Tone::Dim));
    let bounds = chart.y_bounds();
    let (mut low, mut high, step) = (
        bounds.low,
        bounds.high,
        bounds.round_step((usize::from(height) / 2).clamp(2, 5)),
    );
    let ticks: Vec<f64> = ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .take(12)
        .map(|at| at as f64 * step)
        .collect();
    if chart.bar_pitch().is_some() && low < 0.0 && high > 0.0 {
        // Zero lies between two rows, so that bars up and down start level.
        let cell = (high - low) / f64::from(height - 1);
        low = (low / cell).floor() * cell;
        high = low + cell * f64::from(height);
    }
    let margin = ticks
        .iter()
        .map(|tick| chart.y.label(*tick, step).width())
        .max()
        .unwrap_or(0)
        .min(10)
        + 2;
    let mut plot = Plot {
        area: Rect {
            height,
            ..span(area, margin, usize::MAX)
        },
        x: (chart.x_bounds().low, chart.x_bounds().high),
        y: (low, high),
    };
    if let Some(slots) = chart
        .bar_pitch()
        .map(|pitch| ((plot.x.1 - plot.x.0) / pitch).round() as u16)
        .filter(|slots| (1..=plot.area.width).contains(slots))
    {
        // Bars of one width look better than a full line of uneven ones.
        let even = plot.area.width / slots * slots;
        plot.area.width = if even * 4 >= plot.area.width * 3 {
            even
        } else {
            plot.area.width
        };
    }
    painter.fill(
        Rect {
            height,
            ..span(area, margin - 1, 1)
        },
        "│",
        painter.theme.rule(),
    );
    for tick in ticks {
        let place = line(area, plot.row(tick));
        painter.right(
            span(place, 0, margin - 2),
            &painter.styled(chart.y.label(tick, step)),
            dim,
        );
        painter.fill(span(place, margin - 1, 1), "┤", painter.theme.rule());
    }
    let (bottom, (first, last)) = (
        span(line(area, height.into()), margin, plot.area.width.into()),
        (chart.x_extent().low, chart.x_extent().high),
    );
    let labels = usize::from(bottom.width / if chart.x == Unit::Day { 20 } else { 12 }).clamp(1, 4);
    let points = || {
        chart
            .traces
            .iter()
            .flat_map(|series| &series.points)
            .map(|point| point.x)
    };
    let mut free = 0;
    for wanted in (0..=labels).map(|at| first + (last - first) * at as f64 / labels as f64) {
        let x = points()
            .min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
            .unwrap_or(wanted);
        let label = painter.styled(chart.x_label(x));
        let start = plot
            .column(x)
            .saturating_sub(label.width() / 2)
            .min(usize::from(bottom.width).saturating_sub(label.width()));
        if start >= free {
            painter.left(span(bottom, start, usize::MAX), &label, dim);
            free = start + label.width() + 1;
        }
    }
    plot
}

fn bars(painter: &mut Painter<'_>, plot: &Plot, series: &Trace, pitch: f64, fill: Option<&str>) {
    let (style, zero) = (
        Style::new().fg(painter.theme.tone_colour(series.tone)),
        plot.up(0.0).round(),
    );
    let mut points = series.points.clone();
    // Where several bars share a column, the longest is drawn last.
    points.sort_by(|a, b| a.y.abs().total_cmp(&b.y.abs()));
    for ChartPoint { x, y } in points.into_iter().filter(|point| point.y != 0.0) {
        let (left, right) = (
            plot.across(x - pitch / 2.0).round() as usize,
            plot.across(x + pitch / 2.0).round() as usize,
        );
        let (left, width) = (
            left.min(usize::from(plot.area.width) - 1),
            if right >= left + 3 {
                right - left - 1
            } else {
                (right - left).max(1)
            },
        );
        let length = (plot.up(y) - plot.up(0.0)).abs().max(0.125);
        for step in 0..length.ceil() as usize {
            let filled = ((length - step as f64) * 8.0).round().min(8.0) as usize;
            let (from_bottom, symbol) = match y > 0.0 {
                true => (zero + step as f64, EIGHTHS[filled]),
                false => (
                    zero - 1.0 - step as f64,
                    ["▔", "▔", "▔", "▀", "▀", "▀", "█", "█", "█"][filled],
                ),
            };
            if (0.0..f64::from(plot.area.height)).contains(&from_bottom) && filled > 0 {
                painter.fill(
                    span(
                        line(
                            plot.area,
                            usize::from(plot.area.height) - 1 - from_bottom as usize,
                        ),
                        left,
                        width,
                    ),
                    fill.unwrap_or(symbol),
                    style,
                );
            }
        }
    }
}

/// Lines pass behind bars, which they would otherwise cut holes in.
fn lines(painter: &mut Painter<'_>, plot: &Plot, chart: &Chart) {
    let mut layer = ratatui::buffer::Buffer::empty(plot.area);
    let canvas = Canvas::default()
        .marker(Marker::Braille)
        .x_bounds(plot.x.into())
        .y_bounds(plot.y.into());
    let canvas = canvas.paint(|context| {
        for series in chart
            .traces
            .iter()
            .filter(|series| series.stroke == Stroke::Line)
        {
            let colour = painter.theme.tone_colour(series.tone);
            for (from, to) in series
                .points
                .iter()
                .zip(series.points.iter().skip(1).chain(series.points.last()))
            {
                context.draw(&Line::new(from.x, from.y, to.x, to.y, colour));
            }
        }
    });
    canvas.render(plot.area, &mut layer);
    for position in plot.area.intersection(painter.buffer.area).positions() {
        let (drawn, cell) = (&layer[position], &mut painter.buffer[position]);
        if ![" ", "\u{2800}"].contains(&drawn.symbol()) {
            if cell.symbol() == "█" && cell.fg != ratatui::style::Color::Reset {
                cell.bg = cell.fg;
            } else if ![" ", "┊"].contains(&cell.symbol()) {
                continue;
            }
            cell.set_symbol(drawn.symbol()).set_fg(drawn.fg);
        }
    }
}
