//! A chart's lines, bars and dots, with its legend.

use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::{Color, Style},
    symbols::Marker,
    widgets::{
        Widget,
        canvas::{Canvas, Line},
    },
};
use unicode_width::UnicodeWidthStr;

use super::{
    area::Slices,
    paint::{Painter, PanelFrame, width_of},
    plot::Plot,
};
use crate::{
    report::page::{Cell, Chart, ChartPoint, Landmark, Stroke, Tone, Trace, dim},
    tui::{prose::sentence_lines, state::GUTTER},
};

/// In less room than this only the title and the legend are drawn.
const LEAST_WIDTH: usize = 20;
const LEAST_HEIGHT: usize = 3;

/// The end of a bar, by how many eighths of its cell are filled: from below, and, more coarsely, from above.
const RISING_EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", FULL_BLOCK];
const FALLING_EIGHTHS: [&str; 9] = [
    " ", "▔", "▔", "▀", "▀", "▀", FULL_BLOCK, FULL_BLOCK, FULL_BLOCK,
];
const FULL_BLOCK: &str = "█";
/// A bar of any value but zero is at least this many lines long.
const SHORTEST_BAR: f64 = 0.125;
/// Bars from this width on have a gap between them.
const WIDTH_WITH_GAP: usize = 3;

const LANDMARK: &str = "┊";
const EMPTY_BRAILLE: &str = "\u{2800}";
/// How often a numbered line bears its number.
const NUMBERS_PER_LINE: usize = 4;

/// What stands for a trace in the legend, and tells it from others of its stroke.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Line,
    /// A line that bears this digit, where there are no colours.
    NumberedLine(&'static str),
    Bars,
    /// Bars after the first set, where there are no colours.
    HatchedBars,
    Dots(&'static str),
}

impl Sign {
    /// The sign of each of a chart's traces.
    fn for_traces(chart: &Chart, is_mono: bool) -> Vec<Self> {
        const DIGITS: [&str; 5] = ["1", "2", "3", "4", "5"];
        const DOTS: [&str; 2] = ["×", "◆"];
        let mut signs = Vec::new();
        for (position, trace) in chart.traces.iter().enumerate() {
            let earlier = count_named(&chart.traces[..position], trace.stroke);
            let is_one_of_several =
                !trace.name.is_empty() && count_named(&chart.traces, trace.stroke) > 1;
            signs.push(match trace.stroke {
                Stroke::Line if is_mono && is_one_of_several => {
                    Self::NumberedLine(DIGITS[earlier % DIGITS.len()])
                }
                Stroke::Line => Self::Line,
                Stroke::Bars if is_mono && earlier > 0 => Self::HatchedBars,
                Stroke::Bars => Self::Bars,
                Stroke::Dots => Self::Dots(DOTS[earlier % DOTS.len()]),
            });
        }
        signs
    }

    fn symbol(self) -> &'static str {
        match self {
            Self::Line => "─",
            Self::Bars => "■",
            Self::HatchedBars => "▒",
            Self::NumberedLine(symbol) | Self::Dots(symbol) => symbol,
        }
    }
}

fn count_named(traces: &[Trace], stroke: Stroke) -> usize {
    traces
        .iter()
        .filter(|trace| trace.stroke == stroke && !trace.name.is_empty())
        .count()
}

pub(super) fn draw(painter: &mut Painter<'_>, frame: PanelFrame<'_>, chart: &Chart) {
    let signs = Sign::for_traces(chart, painter.theme.is_mono());
    let area = heading(painter, frame, &legend(chart, &signs));
    if chart.traces.is_empty() {
        painter.write(area.after(GUTTER), "Nothing to draw.", Tone::Dim);
        return;
    }
    if area.lines() < LEAST_HEIGHT || area.cells() < LEAST_WIDTH {
        return;
    }
    let plot = Plot::with_axes(painter, area, chart);
    for landmark in &chart.landmarks {
        let column = plot.area.span(plot.column_of(landmark.x), 1);
        painter.fill(column, LANDMARK, painter.theme.tone(Tone::Warn));
    }
    if let Some(pitch) = chart.bar_pitch() {
        for (trace, sign) in chart.traces.iter().zip(&signs) {
            if trace.stroke == Stroke::Bars {
                bars(painter, &plot, trace, pitch, *sign);
            }
        }
    }
    lines(painter, &plot, chart);
    for (position, (trace, sign)) in chart.traces.iter().zip(&signs).enumerate() {
        put_signs(painter, &plot, trace, position, *sign);
    }
    for landmark in &chart.landmarks {
        label_landmark(painter, &plot, landmark);
    }
}

fn legend(chart: &Chart, signs: &[Sign]) -> Vec<Cell> {
    let mut legend = Vec::new();
    for (trace, sign) in chart.traces.iter().zip(signs) {
        if trace.name.is_empty() {
            continue;
        }
        let symbol = match sign {
            Sign::NumberedLine(digit) => format!(" [{digit}]"),
            _ => format!(" {}", sign.symbol()),
        };
        legend.push(Cell::from(symbol).tone(trace.tone));
        legend.push(dim(format!(" {}", trace.name)));
    }
    legend
}

/// Draws the title, with the legend beside it or else under it. Gives the rest of the panel.
fn heading(painter: &mut Painter<'_>, frame: PanelFrame<'_>, legend: &[Cell]) -> Rect {
    const LEAST_GAP: usize = 2;
    let rest = frame.area.below(1);
    if frame.title.width() + LEAST_GAP + width_of(legend) <= frame.area.cells() {
        painter.heading(frame.area, frame.title, legend, frame.focused);
        return rest;
    }
    painter.heading(frame.area, frame.title, &[], frame.focused);
    painter.sentence(rest, legend);
    rest.below(sentence_lines(legend, rest.cells()))
}

fn bars(painter: &mut Painter<'_>, plot: &Plot, trace: &Trace, pitch: f64, sign: Sign) {
    let style = Style::new().fg(painter.theme.tone_colour(trace.tone));
    let mut points = trace.points.clone();
    points.retain(|point| point.y != 0.0);
    // Where several bars share a column, the longest is drawn last.
    points.sort_by(|a, b| a.y.abs().total_cmp(&b.y.abs()));
    for point in points {
        let strip = strip_of_bar(plot, point.x, pitch);
        let length = (plot.up(point.y) - plot.up(0.0)).abs().max(SHORTEST_BAR);
        let foot = plot.up(0.0).round();
        for step in 0..length.ceil() as usize {
            let eighths = ((length - step as f64) * 8.0).round().min(8.0) as usize;
            let (lines_up, block) = if point.y > 0.0 {
                (foot + step as f64, RISING_EIGHTHS[eighths])
            } else {
                (foot - 1.0 - step as f64, FALLING_EIGHTHS[eighths])
            };
            if eighths > 0 && (0.0..f64::from(strip.height)).contains(&lines_up) {
                let symbol = if sign == Sign::HatchedBars {
                    sign.symbol()
                } else {
                    block
                };
                painter.fill(
                    strip.line(strip.lines() - 1 - lines_up as usize),
                    symbol,
                    style,
                );
            }
        }
    }
}

/// The columns that the bar at `x` stands in, over the plot's whole height.
fn strip_of_bar(plot: &Plot, x: f64, pitch: f64) -> Rect {
    let left = plot.across(x - pitch / 2.0).round() as usize;
    let right = plot.across(x + pitch / 2.0).round() as usize;
    let room = right.saturating_sub(left);
    let width = if room >= WIDTH_WITH_GAP {
        room - 1
    } else {
        room.max(1)
    };
    plot.area.span(left.min(plot.area.cells() - 1), width)
}

/// Draws all lines in Braille dots. They pass over a bar's full cells and behind its end, and so cut no holes in it.
fn lines(painter: &mut Painter<'_>, plot: &Plot, chart: &Chart) {
    let theme = painter.theme;
    let canvas = Canvas::default()
        .marker(Marker::Braille)
        .x_bounds([plot.x.low, plot.x.high])
        .y_bounds([plot.y.low, plot.y.high])
        .paint(|context| {
            for trace in chart
                .traces
                .iter()
                .filter(|trace| trace.stroke == Stroke::Line)
            {
                let colour = theme.tone_colour(trace.tone);
                // The last point is joined to itself, so that a line of one point shows too.
                let ends = trace.points.iter().skip(1).chain(trace.points.last());
                for (from, to) in trace.points.iter().zip(ends) {
                    context.draw(&Line::new(from.x, from.y, to.x, to.y, colour));
                }
            }
        });
    let mut layer = Buffer::empty(plot.area);
    canvas.render(plot.area, &mut layer);

    for position in plot.area.intersection(painter.buffer.area).positions() {
        let dots = &layer[position];
        if matches!(dots.symbol(), " " | EMPTY_BRAILLE) {
            continue;
        }
        let cell = &mut painter.buffer[position];
        match cell.symbol() {
            FULL_BLOCK if cell.fg != Color::Reset => cell.bg = cell.fg,
            " " | LANDMARK => {}
            _ => continue,
        }
        cell.set_symbol(dots.symbol()).set_fg(dots.fg);
    }
}

/// Puts a trace's sign on each of its dots, or a few times along its numbered line.
fn put_signs(painter: &mut Painter<'_>, plot: &Plot, trace: &Trace, position: usize, sign: Sign) {
    let count = trace.points.len();
    let spacing = match sign {
        Sign::Dots(_) => 1,
        Sign::NumberedLine(_) => (count / NUMBERS_PER_LINE).max(1),
        Sign::Line | Sign::Bars | Sign::HatchedBars => return,
    };
    // Each line's numbers are shifted by a part of their spacing, to stand clear of its neighbours'.
    let shift = position * count / (NUMBERS_PER_LINE * NUMBERS_PER_LINE);
    for (index, &ChartPoint { x, y }) in trace.points.iter().enumerate() {
        if (index + shift).is_multiple_of(spacing) {
            let cell = plot.area.line(plot.line_of(y)).span(plot.column_of(x), 1);
            painter.fill(cell, sign.symbol(), painter.theme.tone(trace.tone).bold());
        }
    }
}

/// Writes a landmark's label at the top: to its right, or else to its left.
fn label_landmark(painter: &mut Painter<'_>, plot: &Plot, landmark: &Landmark) {
    let top = plot.area.line(0);
    let column = plot.column_of(landmark.x);
    let label = painter.styled(landmark.label.as_str());
    let to_the_right = top.after(column + 1);
    if label.width() < to_the_right.cells() {
        painter.write(to_the_right, &label, Tone::Warn);
    } else {
        painter.write_right(top.span(0, column), &label, Tone::Warn);
    }
}
