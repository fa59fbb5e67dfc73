//! One titled part of a page.

use std::borrow::Cow;

use super::{Chart, HeatMap, Identity, Table};

/// A table, a picture or some words, under a title.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub identity: Identity,
    pub title: String,
    pub place: Place,
    pub body: Body,
}

/// Where a panel goes if there is room. What does not fit moves down, and then behind a tab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// Under the panel before it, in the same column.
    Below,
    /// At the top of a new column.
    Beside,
    /// At the left, under everything so far.
    Band,
}

/// What a panel holds.
#[derive(Clone, Debug)]
pub(crate) enum Body {
    Table(Table),
    Chart(Chart),
    HeatMap(Box<HeatMap>),
    Text(String),
    /// Long work will fill this in.
    Pending,
}

impl Body {
    pub fn as_table(&self) -> Option<&Table> {
        match self {
            Self::Table(table) => Some(table),
            _ => None,
        }
    }

    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Pending)
    }

    /// Whether it is a table with a row that waits, which a row does to its last cell. Its other rows are current.
    pub fn is_partly_pending(&self) -> bool {
        let Self::Table(table) = self else {
            return false;
        };
        let mut last_cells = table.rows.iter().filter_map(|row| row.cells.last());
        last_cells.any(|cell| cell.is_pending())
    }

    /// The figures of a panel as a table; none for one that has only words.
    pub fn to_table(&self) -> Option<Cow<'_, Table>> {
        match self {
            Self::Table(table) => Some(Cow::Borrowed(table)),
            Self::HeatMap(map) => Some(Cow::Owned(map.to_table())),
            Self::Chart(chart) => Some(Cow::Owned(chart.to_table())),
            Self::Text(_) | Self::Pending => None,
        }
    }
}

impl From<Table> for Body {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}

impl From<Chart> for Body {
    fn from(chart: Chart) -> Self {
        Self::Chart(chart)
    }
}

impl From<HeatMap> for Body {
    fn from(map: HeatMap) -> Self {
        Self::HeatMap(Box::new(map))
    }
}
