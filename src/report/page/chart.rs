//! Charts of lines, bars and dots, and the scales of their axes.

use super::{Cell, Identity, Table, Tone, cells, money, percent, quantity};
use crate::domain::{Day, text};

/// What an axis measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Day,
    Money,
    Rate,
    Number,
}

impl Unit {
    /// A value on such an axis, as a table shows it.
    pub fn cell(self, value: f64) -> Cell {
        match self {
            Self::Day => nearest_day(value).into(),
            Self::Money => money(value),
            Self::Rate => percent(value, 2),
            Self::Number => quantity(value),
        }
    }

    /// A short label for an axis whose ticks are `step` apart.
    pub fn label(self, value: f64, step: f64) -> String {
        let (scale, suffix) = match self {
            Self::Day => return nearest_day(value).to_string(),
            Self::Rate => (0.01, "%"),
            _ if value == 0.0 => return "0".into(),
            _ if step >= 1e8 => (1e9, "bn"),
            _ if step >= 1e5 => (1e6, "m"),
            _ if step >= 1e3 => (1e3, "k"),
            _ => (1.0, ""),
        };
        text::fixed(value / scale, decimals_for(step / scale)) + suffix
    }
}

fn nearest_day(value: f64) -> Day {
    Day(value.round() as i32)
}

/// The fewest decimals, up to four, that show every multiple of `step`; two if it is not that round.
fn decimals_for(step: f64) -> usize {
    /// Lifts 2.9999999 over 3.
    const NUDGE: f64 = 1e-6;
    const TOLERANCE: f64 = 1e-3;
    (0..=4)
        .find(|decimals| (step * 10_f64.powi(*decimals) + NUDGE).fract() < TOLERANCE)
        .map_or(2, |decimals| decimals as usize)
}

/// How a trace is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stroke {
    Line,
    Bars,
    /// Single points, which stand out by their shape.
    Dots,
}

/// A point of a chart, in the units of its axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChartPoint {
    pub x: f64,
    pub y: f64,
}

/// One line, one set of bars or one set of dots.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// Its entry in the legend; empty if it has none.
    pub name: String,
    pub stroke: Stroke,
    pub tone: Tone,
    pub points: Vec<ChartPoint>,
}

/// A labelled vertical line.
#[derive(Clone, Debug)]
pub(crate) struct Landmark {
    pub x: f64,
    pub label: String,
}

/// A stretch of an axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    /// From the least to the greatest of some values; from 0 to 1 if there are none.
    fn of(mut values: impl Iterator<Item = f64>) -> Self {
        let Some(first) = values.next() else {
            return Self {
                low: 0.0,
                high: 1.0,
            };
        };
        let mut extent = Self {
            low: first,
            high: first,
        };
        for value in values {
            extent.low = extent.low.min(value);
            extent.high = extent.high.max(value);
        }
        extent
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// How far along a value lies: 0 at the low end, and 1 at the high one.
    pub fn fraction(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    /// A round distance between ticks that divides the extent into at most `parts`.
    pub fn round_step(self, parts: usize) -> f64 {
        let rough = self.length() / parts.max(1) as f64;
        let power = power_of_ten_below(rough);
        [1.0, 2.0, 2.5, 5.0]
            .into_iter()
            .map(|round| round * power)
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * power)
    }
}

fn power_of_ten_below(value: f64) -> f64 {
    10_f64.powf(value.log10().floor())
}

/// Traces on two axes.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub x: Unit,
    pub y: Unit,
    pub traces: Vec<Trace>,
    pub landmarks: Vec<Landmark>,
}

impl Chart {
    pub fn new(x: Unit, y: Unit) -> Self {
        Self {
            x,
            y,
            traces: Vec::new(),
            landmarks: Vec::new(),
        }
    }

    /// Adds a trace of the finite ones among some points (x, y), unless there are none.
    pub fn with(
        mut self,
        stroke: Stroke,
        name: &str,
        tone: Tone,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points: Vec<ChartPoint> = points
            .into_iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .map(|(x, y)| ChartPoint { x, y })
            .collect();
        if !points.is_empty() {
            self.traces.push(Trace {
                name: name.into(),
                stroke,
                tone,
                points,
            });
        }
        self
    }

    pub fn line(
        self,
        name: &str,
        tone: Tone,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with(Stroke::Line, name, tone, points)
    }

    pub fn bars(
        self,
        name: &str,
        tone: Tone,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with(Stroke::Bars, name, tone, points)
    }

    /// Adds a horizontal line across what is drawn so far.
    pub fn level(self, name: &str, tone: Tone, y: f64) -> Self {
        let across = self.x_extent();
        self.line(name, tone, [(across.low, y), (across.high, y)])
    }

    /// Adds a labelled vertical line.
    pub fn mark(mut self, x: f64, label: impl Into<String>) -> Self {
        self.landmarks.push(Landmark {
            x,
            label: label.into(),
        });
        self
    }

    /// The points of all traces.
    pub fn points(&self) -> impl Iterator<Item = &ChartPoint> {
        self.traces.iter().flat_map(|trace| &trace.points)
    }

    /// From the leftmost point to the rightmost.
    pub fn x_extent(&self) -> Extent {
        Extent::of(self.points().map(|point| point.x))
    }

    /// The label of a place on the horizontal axis, fine enough to tell a twentieth of the axis.
    pub fn x_label(&self, x: f64) -> String {
        const SHORTEST_AXIS: f64 = 1e-9;
        const PARTS: f64 = 20.0;
        let step = power_of_ten_below(self.x_extent().length().max(SHORTEST_AXIS) / PARTS);
        let is_whole = self.x == Unit::Number && x.fract() == 0.0;
        self.x.label(x, if is_whole { step.max(1.0) } else { step })
    }

    /// The least distance between two bars; 1 if all stand in one place, and none without bars.
    pub fn bar_pitch(&self) -> Option<f64> {
        let mut places: Vec<f64> = self
            .traces
            .iter()
            .filter(|trace| trace.stroke == Stroke::Bars)
            .flat_map(|trace| &trace.points)
            .map(|point| point.x)
            .collect();
        if places.is_empty() {
            return None;
        }
        places.sort_by(f64::total_cmp);
        let gaps = places.windows(2).map(|pair| pair[1] - pair[0]);
        Some(
            gaps.filter(|gap| *gap > 0.0)
                .reduce(f64::min)
                .unwrap_or(1.0),
        )
    }

    /// The left and right edge, with room for the outer bars or around a single point.
    pub fn x_bounds(&self) -> Extent {
        let Extent { low, high } = self.x_extent();
        let room = match self.bar_pitch() {
            Some(pitch) => pitch / 2.0,
            None if low == high => 0.5,
            None => 0.0,
        };
        Extent {
            low: low - room,
            high: high + room,
        }
    }

    /// The bottom and top edge. Bars stand on zero, and a flat line is shown against zero.
    pub fn y_bounds(&self) -> Extent {
        const HEADROOM: f64 = 1.2;
        let foot_of_bars = self.bar_pitch().map(|_| 0.0);
        let extent = Extent::of(self.points().map(|point| point.y).chain(foot_of_bars));
        if extent.high > extent.low {
            return extent;
        }
        let level = extent.high;
        Extent {
            low: level.min(0.0),
            high: if level == 0.0 {
                1.0
            } else {
                (level * HEADROOM).max(0.0)
            },
        }
    }

    /// One row for each point.
    pub fn to_table(&self) -> Table {
        let mut table = Table::list();
        table.add_column("series", "Series");
        table.add_column("x", "X");
        table.add_column("y", "Y");
        for trace in &self.traces {
            for point in &trace.points {
                let cells = cells![
                    trace.name.as_str(),
                    self.x.cell(point.x),
                    self.y.cell(point.y)
                ];
                table.add_row(Identity::Ordinal(table.rows.len()), cells, None);
            }
        }
        table
    }
}
