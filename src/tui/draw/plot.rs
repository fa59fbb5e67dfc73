//! A chart's two labelled axes, and where a value falls between them.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{area::Slices, paint::Painter};
use crate::report::page::{Chart, Extent, Tone, Unit};

/// The vertical axis is divided into one part for every two lines, but into no fewer and no more than these.
const FEWEST_Y_PARTS: usize = 2;
const MOST_Y_PARTS: usize = 5;
const MOST_Y_TICKS: usize = 12;
const WIDEST_Y_LABEL: usize = 10;
/// The room between the labels and the plot: a space, and the axis.
const AXIS_WIDTH: usize = 2;
/// Keeps a tick that lies on an edge, but for a rounding error.
const TICK_TOLERANCE: f64 = 1e-9;

/// The horizontal axis has a label every so many cells, and is divided into at most so many parts.
const CELLS_PER_DATE: usize = 20;
const CELLS_PER_NUMBER: usize = 12;
const MOST_X_PARTS: usize = 4;

/// The plotting area, and the values at its edges.
pub(super) struct Plot {
    pub area: Rect,
    pub x: Extent,
    pub y: Extent,
}

impl Plot {
    /// Draws a chart's axes along the left and the bottom of an area, and gives the plot between them.
    pub fn with_axes(painter: &mut Painter<'_>, area: Rect, chart: &Chart) -> Self {
        let above_labels = area.top_lines(area.lines() - 1);
        let bounds = chart.y_bounds();
        let step =
            bounds.round_step((above_labels.lines() / 2).clamp(FEWEST_Y_PARTS, MOST_Y_PARTS));
        let ticks = ticks(bounds, step);
        let label_widths = ticks.iter().map(|tick| chart.y.label(*tick, step).width());
        let label_width = label_widths.max().unwrap_or(0).min(WIDEST_Y_LABEL);
        let margin = label_width + AXIS_WIDTH;

        let mut plot = Self {
            area: above_labels.after(margin),
            x: chart.x_bounds(),
            y: bounds,
        };
        if let Some(pitch) = chart.bar_pitch() {
            plot.put_zero_between_lines();
            plot.make_bars_even(pitch);
        }

        let axis = above_labels.span(margin - 1, 1);
        painter.fill(axis, "│", painter.theme.rule());
        for tick in ticks {
            let line = plot.line_of(tick);
            let label = painter.styled(chart.y.label(tick, step));
            painter.write_right(area.line(line).span(0, label_width), &label, Tone::Dim);
            painter.fill(axis.line(line), "┤", painter.theme.rule());
        }
        plot.label_x_axis(
            painter,
            area.last_line().span(margin, plot.area.cells()),
            chart,
        );
        plot
    }

    /// Stretches the vertical axis a little, so that bars up and down start level.
    fn put_zero_between_lines(&mut self) {
        if self.y.low < 0.0 && self.y.high > 0.0 {
            let per_line = self.y.length() / f64::from(self.area.height - 1);
            self.y.low = (self.y.low / per_line).floor() * per_line;
            self.y.high = self.y.low + per_line * f64::from(self.area.height);
        }
    }

    /// Narrows the plot by up to a quarter, if all bars then have one width. That looks better than a full line.
    fn make_bars_even(&mut self, pitch: f64) {
        let width = self.area.cells();
        let bars = (self.x.length() / pitch).round() as usize;
        if (1..=width).contains(&bars) {
            let even_width = width / bars * bars;
            if even_width * 4 >= width * 3 {
                self.area = self.area.span(0, even_width);
            }
        }
    }

    /// Labels the points nearest to some evenly spread places, leaving out a label that would touch the one before.
    fn label_x_axis(&self, painter: &mut Painter<'_>, line: Rect, chart: &Chart) {
        let cells_per_label = if chart.x == Unit::Day {
            CELLS_PER_DATE
        } else {
            CELLS_PER_NUMBER
        };
        let parts = (line.cells() / cells_per_label).clamp(1, MOST_X_PARTS);
        let extent = chart.x_extent();
        let mut first_free_cell = 0;
        for part in 0..=parts {
            let x = nearest_x(
                chart,
                extent.low + extent.length() * part as f64 / parts as f64,
            );
            let label = painter.styled(chart.x_label(x));
            let centred = self.column_of(x).saturating_sub(label.width() / 2);
            let start = centred.min(line.cells().saturating_sub(label.width()));
            if start >= first_free_cell {
                painter.write(line.after(start), &label, Tone::Dim);
                first_free_cell = start + label.width() + 1;
            }
        }
    }

    /// How many cells from the left edge a value lies.
    pub fn across(&self, x: f64) -> f64 {
        self.x.fraction(x) * f64::from(self.area.width)
    }

    /// How many lines above the bottom edge a value lies.
    pub fn up(&self, y: f64) -> f64 {
        self.y.fraction(y) * f64::from(self.area.height)
    }

    pub fn column_of(&self, x: f64) -> usize {
        (self.across(x) as usize).min(self.area.cells() - 1)
    }

    pub fn line_of(&self, y: f64) -> usize {
        (self.area.lines() - 1).saturating_sub(self.up(y) as usize)
    }
}

/// The multiples of a step that lie within some bounds.
fn ticks(bounds: Extent, step: f64) -> Vec<f64> {
    let first = (bounds.low / step - TICK_TOLERANCE).ceil() as i64;
    let last = (bounds.high / step + TICK_TOLERANCE).floor() as i64;
    (first..=last)
        .take(MOST_Y_TICKS)
        .map(|multiple| multiple as f64 * step)
        .collect()
}

fn nearest_x(chart: &Chart, wanted: f64) -> f64 {
    let places = chart.points().map(|point| point.x);
    let nearest = places.min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()));
    nearest.unwrap_or(wanted)
}
