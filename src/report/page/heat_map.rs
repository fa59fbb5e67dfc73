//! A grid of figures coloured by size.

use std::ops::RangeInclusive;

use super::{Cell, Identity, Link, Table, key_of};

/// The place of a cell in a heat map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spot {
    pub row: usize,
    pub column: usize,
}

impl From<(usize, usize)> for Spot {
    fn from((row, column): (usize, usize)) -> Self {
        Self { row, column }
    }
}

impl From<Spot> for (usize, usize) {
    fn from(spot: Spot) -> Self {
        (spot.row, spot.column)
    }
}

/// What stands above one column of a heat map, on screen and in CSV.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    /// The CSV header, which stays as released when the label changes.
    pub key: String,
    pub label: Cell,
}

impl Heading {
    pub fn new(key: &str, label: impl Into<Cell>) -> Self {
        Self {
            key: key.into(),
            label: label.into(),
        }
    }

    /// A heading that is a figure or a name from the data, and so is its own CSV header.
    pub fn of_data(label: impl Into<Cell>) -> Self {
        let label = label.into();
        Self {
            key: key_of(&label.text(true)),
            label,
        }
    }
}

/// What a heat map marks besides its colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Marker {
    /// The cell that sets the result.
    Chosen,
    /// The rows among which it is chosen.
    Interval,
}

impl Marker {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Chosen => "◆",
            Self::Interval => "┃",
        }
    }
}

/// A labelled figure beside a heat map.
#[derive(Clone, Debug)]
pub(crate) struct LegendEntry {
    /// The marker that it explains. Only such entries go on paper: the others are about the workstation's cursor, or
    /// stand in the panels beside.
    pub marker: Option<Marker>,
    pub label: String,
    pub value: Cell,
}

impl LegendEntry {
    pub fn new(label: impl Into<String>, value: impl Into<Cell>) -> Self {
        Self {
            marker: None,
            label: label.into(),
            value: value.into(),
        }
    }

    pub fn explaining(self, marker: Marker) -> Self {
        Self {
            marker: Some(marker),
            ..self
        }
    }
}

/// A grid of figures, each on a shade of red or green.
#[derive(Clone, Debug, Default)]
pub(crate) struct HeatMap {
    /// The heading above the rows' labels.
    pub corner: Heading,
    /// The label of each row.
    pub rows: Vec<Cell>,
    pub columns: Vec<Heading>,
    /// The figures, row by row.
    pub cells: Vec<Vec<Cell>>,
    /// The shade of each figure, from −1, the worst, to 1, the best.
    pub shades: Vec<Vec<f64>>,
    /// The rows that are bracketed.
    pub interval: Option<RangeInclusive<usize>>,
    pub chosen: Option<Spot>,
    pub cursor: Spot,
    pub legend: Vec<LegendEntry>,
    /// Where Enter leads from the cursor.
    pub link: Option<Link>,
}

impl HeatMap {
    /// Whether there is an interval, and the row lies in it.
    pub fn is_in_interval(&self, row: usize) -> bool {
        self.interval
            .as_ref()
            .is_some_and(|rows| rows.contains(&row))
    }

    /// The cell nearest to a spot that may lie outside; none if there are no cells.
    pub fn nearest(&self, spot: Spot) -> Option<Spot> {
        Some(Spot {
            row: spot.row.min(self.rows.len().checked_sub(1)?),
            column: spot.column.min(self.columns.len().checked_sub(1)?),
        })
    }

    /// The figures, with a last column that says in words what the markers show.
    pub fn to_table(&self) -> Table {
        let mut table = Table::list();
        let headings = std::iter::once(&self.corner).chain(&self.columns);
        for (position, heading) in headings.enumerate() {
            let title = heading.label.text(true);
            if title.is_empty() {
                table.add_unwritten_column();
            } else {
                table.add_column_for(Identity::Ordinal(position), heading.key.clone(), title);
            }
        }
        table.add_column("mark", "Mark");
        for (row, (label, figures)) in self.rows.iter().zip(&self.cells).enumerate() {
            let mut cells = vec![label.clone()];
            cells.extend_from_slice(figures);
            cells.push(self.mark_in_words(row));
            table.add_row(Identity::Ordinal(row), cells, None);
        }
        table
    }

    fn mark_in_words(&self, row: usize) -> Cell {
        match self.chosen {
            Some(chosen) if chosen.row == row => {
                format!("chosen: column {}", chosen.column + 1).into()
            }
            _ if self.is_in_interval(row) => "interval".into(),
            _ => Cell::default(),
        }
    }
}
