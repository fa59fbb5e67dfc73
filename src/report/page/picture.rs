//! Charts and heat maps.

use std::ops::RangeInclusive;

use super::{Cell, Link, Table, Tone, Value, col};
use crate::domain::{Day, text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Day,
    Money,
    Rate,
    Number,
}

impl Unit {
    pub fn cell(self, value: f64) -> Cell {
        match self {
            Self::Day => Day(value.round() as i32).into(),
            Self::Money => super::money(value),
            Self::Rate => super::percent(value, 2),
            Self::Number => super::quantity(value),
        }
    }

    /// A short label for an axis whose ticks are `step` apart.
    pub fn label(self, value: f64, step: f64) -> String {
        let short = |scale: f64, suffix: &str| {
            let needed = (0..5)
                .find(|decimals| (step / scale * 10_f64.powi(*decimals) + 1e-6).fract() < 1e-3);
            text::fixed(value / scale, needed.unwrap_or(2) as usize) + suffix
        };
        match self {
            Self::Day => Day(value.round() as i32).to_string(),
            Self::Rate => short(0.01, "%"),
            _ if value == 0.0 => "0".into(),
            _ if step >= 1e8 => short(1e9, "bn"),
            _ if step >= 1e5 => short(1e6, "m"),
            _ if step >= 1e3 => short(1e3, "k"),
            _ => short(1.0, ""),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stroke {
    Line,
    Bars,
    /// Single points, which stand out by their shape.
    Dots,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    pub stroke: Stroke,
    pub tone: Tone,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub x: Unit,
    pub y: Unit,
    pub series: Vec<Series>,
    /// Labelled vertical lines.
    pub marks: Vec<(f64, String)>,
}

impl Chart {
    pub fn new(x: Unit, y: Unit) -> Self {
        Self {
            x,
            y,
            series: Vec::new(),
            marks: Vec::new(),
        }
    }

    pub fn with(
        mut self,
        stroke: Stroke,
        name: &str,
        tone: Tone,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points: Vec<_> = points
            .into_iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .collect();
        self.series.extend((!points.is_empty()).then(|| Series {
            name: name.into(),
            stroke,
            tone,
            points,
        }));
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

    /// A horizontal line across what is drawn so far.
    pub fn level(self, name: &str, tone: Tone, y: f64) -> Self {
        let (left, right) = self.x_span();
        self.line(name, tone, [(left, y), (right, y)])
    }

    pub fn mark(mut self, x: f64, label: impl Into<String>) -> Self {
        self.marks.push((x, label.into()));
        self
    }

    fn points(&self) -> impl Iterator<Item = &(f64, f64)> {
        self.series.iter().flat_map(|series| &series.points)
    }

    pub fn x_span(&self) -> (f64, f64) {
        span(self.points().map(|point| point.0))
    }

    pub fn x_label(&self, x: f64) -> String {
        let (left, right) = self.x_span();
        let step = 10_f64.powf(((right - left).max(1e-9) / 20.0).log10().floor());
        self.x.label(
            x,
            if self.x == Unit::Number && x.fract() == 0.0 {
                step.max(1.0)
            } else {
                step
            },
        )
    }

    /// The least distance between two bars; none without bars.
    pub fn bar_pitch(&self) -> Option<f64> {
        let bars = self
            .series
            .iter()
            .filter(|series| series.stroke == Stroke::Bars);
        let mut places: Vec<f64> = bars
            .flat_map(|series| &series.points)
            .map(|point| point.0)
            .collect();
        places.sort_by(f64::total_cmp);
        let gaps = places
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|gap| *gap > 0.0);
        gaps.reduce(f64::min)
            .or((!places.is_empty()).then_some(1.0))
    }

    /// The left and right edge, with room for the outer bars.
    pub fn x_bounds(&self) -> (f64, f64) {
        let (left, right) = self.x_span();
        let margin = self
            .bar_pitch()
            .map_or(if left == right { 0.5 } else { 0.0 }, |pitch| pitch / 2.0);
        (left - margin, right + margin)
    }

    /// The bottom and top edge, and a round distance between at most `ticks` + 1 labels. Bars stand on zero.
    pub fn y_bounds(&self, ticks: usize) -> (f64, f64, f64) {
        let (low, high) = span(
            self.points()
                .map(|point| point.1)
                .chain(self.bar_pitch().map(|_| 0.0)),
        );
        let (low, high) = if high > low {
            (low, high)
        } else {
            (low.min(0.0), (high * 1.2).max(0.0) + f64::from(high == 0.0))
        };
        let rough = (high - low) / ticks.max(1) as f64;
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 2.5, 5.0]
            .into_iter()
            .map(|round| round * power)
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * power);
        (low, high, step)
    }

    pub fn to_table(&self) -> Table {
        let mut table = Table::new([col("Series"), col("X"), col("Y")]);
        for series in &self.series {
            series.points.iter().for_each(|(x, y)| {
                table.push(
                    vec![
                        series.name.as_str().into(),
                        self.x.cell(*x),
                        self.y.cell(*y),
                    ],
                    None,
                )
            });
        }
        table
    }
}

fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0.0, 1.0))
}

/// A grid of figures coloured by size.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heat {
    pub corner: String,
    pub rows: Vec<Cell>,
    pub columns: Vec<Cell>,
    pub cells: Vec<Vec<Cell>>,
    /// Each cell from −1, the worst, to 1, the best.
    pub shades: Vec<Vec<f64>>,
    /// Rows that are bracketed.
    pub interval: Option<RangeInclusive<usize>>,
    pub chosen: Option<(usize, usize)>,
    pub cursor: (usize, usize),
    /// Labels and figures beside the grid.
    pub legend: Vec<(String, Cell)>,
    /// Where Enter leads from the cursor.
    pub link: Option<Link>,
}

impl Heat {
    pub fn to_table(&self) -> Table {
        let titles = self.columns.iter().map(|title| col(title.text(true)));
        let mut table = Table::new(
            std::iter::once(col(&self.corner))
                .chain(titles)
                .chain([col("Mark")]),
        );
        for (at, (label, cells)) in self.rows.iter().zip(&self.cells).enumerate() {
            let mark = match self.chosen {
                Some((row, column)) if row == at => {
                    Value::Text(format!("chosen: column {}", column + 1).into())
                }
                _ if self
                    .interval
                    .as_ref()
                    .is_some_and(|rows| rows.contains(&at)) =>
                {
                    Value::Text("interval".into())
                }
                _ => Value::Empty,
            };
            table.push(
                [vec![label.clone()], cells.clone(), vec![mark.into()]].concat(),
                None,
            );
        }
        table
    }
}
