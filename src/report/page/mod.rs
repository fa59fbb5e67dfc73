//! A page: headline figures, then panels of tables, charts and heat maps. It knows nothing of terminals or files.

mod cell;
mod compare;
mod link;
mod picture;
mod table;

pub(crate) use cell::*;
pub(crate) use link::Link;
pub(crate) use picture::*;
pub(crate) use table::*;

#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    /// Its step in the breadcrumb.
    pub title: String,
    pub tiles: Vec<Tile>,
    /// A sentence above the panels.
    pub lead: Vec<Cell>,
    pub panels: Vec<Panel>,
    /// The start of the parameter key that matters most here.
    pub topic: String,
    /// The instrument or product whose own parameters the editor should offer: a key prefix, and the id.
    pub subject: Option<(&'static str, String)>,
    /// The row of the first table that later panels are about.
    pub previewed: Option<Link>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub label: String,
    pub value: Cell,
    /// From the baseline.
    pub change: Option<Cell>,
}

#[derive(Clone, Debug)]
pub(crate) struct Panel {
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

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Table(Table),
    Chart(Chart),
    Heat(Heat),
    Text(String),
    /// Long work will fill this in.
    Pending,
}

impl Page {
    pub fn new(title: impl Into<String>, topic: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            topic: topic.into(),
            ..Self::default()
        }
    }

    /// A page that has only something to say.
    pub fn message(title: impl Into<String>, text: impl Into<String>) -> Self {
        let mut page = Self::new(title, "");
        page.add(Place::Below, "", Body::Text(text.into()));
        page
    }

    pub fn of_table(title: &str, table: Table) -> Self {
        let mut page = Self::new(title, "");
        page.add(Place::Below, "", table);
        page
    }

    pub fn tile(&mut self, label: impl Into<String>, value: impl Into<Cell>) {
        self.tiles.push(Tile {
            label: label.into(),
            value: value.into(),
            change: None,
        });
    }

    pub fn add(&mut self, place: Place, title: impl Into<String>, body: impl Into<Body>) {
        self.panels.push(Panel {
            title: title.into(),
            place,
            body: body.into(),
        });
    }

    /// Adds a table unless it has no rows.
    pub fn add_filled(&mut self, place: Place, title: impl Into<String>, table: Table) {
        if !table.rows.is_empty() {
            self.add(place, title, table);
        }
    }

    /// The table that stands for the page in a CSV file.
    pub fn main_table(&self) -> Option<&Table> {
        let tables = || {
            self.panels.iter().filter_map(|panel| {
                if let Body::Table(table) = &panel.body {
                    Some(table)
                } else {
                    None
                }
            })
        };
        tables()
            .find(|table| !table.is_terms && !table.is_menu())
            .or_else(|| tables().next())
    }

    pub fn is_pending(&self) -> bool {
        self.panels
            .iter()
            .any(|panel| matches!(panel.body, Body::Pending))
            || self
                .tiles
                .iter()
                .any(|tile| tile.value.value == Value::Pending)
    }
}

impl Body {
    /// The figures of a panel as a table; none for one that has only words.
    pub fn to_table(&self) -> Option<std::borrow::Cow<'_, Table>> {
        match self {
            Self::Table(table) => Some(std::borrow::Cow::Borrowed(table)),
            Self::Heat(heat) => Some(std::borrow::Cow::Owned(heat.to_table())),
            Self::Chart(chart) => Some(std::borrow::Cow::Owned(chart.to_table())),
            Self::Text(_) | Self::Pending => None,
        }
    }
}

macro_rules! bodies {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Body {
            fn from(body: $kind) -> Self {
                Self::$kind(body)
            }
        }
    )*};
}

bodies!(Table, Chart, Heat);
