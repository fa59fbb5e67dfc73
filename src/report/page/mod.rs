//! A page: headline figures, then panels of tables, charts and heat maps. It knows nothing of terminals or files.
//!
//! Every tile, panel, column and row has an [`Identity`], which says what it is about whatever its wording or place.
//! That is how a what-if's page is compared with the baseline's, and how a cursor keeps its row.

mod cell;
mod chart;
mod column;
mod compare;
mod heat_map;
mod identity;
mod link;
mod panel;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use cell::*;
pub(crate) use chart::*;
pub(crate) use column::*;
pub(crate) use heat_map::*;
pub(crate) use identity::*;
pub(crate) use link::{ImportStep, Link};
pub(crate) use panel::*;
pub(crate) use table::*;

/// What one screen, one command or one section of a report shows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    /// Its heading, and its step in the breadcrumb.
    pub title: String,
    pub tiles: Vec<Tile>,
    /// A sentence above the panels.
    pub lead: Vec<Cell>,
    pub panels: Vec<Panel>,
    /// The start of the parameter key that matters most here.
    pub topic: String,
    /// The instrument or product whose own parameters the editor offers beside the general ones.
    pub own_parameters: Option<OwnParameters>,
    /// Set if some panels are about the row under a list's cursor.
    pub preview: Option<Preview>,
}

/// A headline figure.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub identity: Identity,
    pub label: String,
    pub value: Cell,
    /// Its difference from the baseline.
    pub change: Option<Cell>,
}

/// The parameters that one instrument or product can have of its own.
#[derive(Clone, Debug)]
pub(crate) struct OwnParameters {
    /// What their keys start with, such as `pamp.instrument`.
    pub prefix: &'static str,
    /// The id of the instrument or product.
    pub id: String,
}

/// Which row of which list a page's other panels are about. The page is asked for again when that cursor moves.
#[derive(Clone, Debug)]
pub(crate) struct Preview {
    /// The panel that holds the list.
    pub list: Identity,
    /// Where the row leads.
    pub row: Link,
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
        page.add_panel("message", Place::Below, "", Body::Text(text.into()));
        page
    }

    /// A page that is one table.
    pub fn of_table(title: &str, table: Table) -> Self {
        let mut page = Self::new(title, "");
        page.add_panel("table", Place::Below, "", table);
        page
    }

    /// Adds a headline figure. Its label may change with a parameter; its identity must not.
    pub fn add_tile(
        &mut self,
        identity: impl Into<Identity>,
        label: impl Into<String>,
        value: impl Into<Cell>,
    ) {
        self.tiles.push(Tile {
            identity: identity.into(),
            label: label.into(),
            value: value.into(),
            change: None,
        });
        debug_assert_distinct("tiles", self.tiles.iter().map(|tile| &tile.identity));
    }

    /// Adds a panel. Its title may change with a parameter or a cursor; its identity must not.
    pub fn add_panel(
        &mut self,
        identity: impl Into<Identity>,
        place: Place,
        title: impl Into<String>,
        body: impl Into<Body>,
    ) {
        let body = body.into();
        if let Body::Table(table) = &body {
            table.debug_assert_well_formed();
        }
        self.panels.push(Panel {
            identity: identity.into(),
            title: title.into(),
            place,
            body,
        });
        debug_assert_distinct("panels", self.panels.iter().map(|panel| &panel.identity));
    }

    /// Adds a table as a panel, unless it has no rows.
    pub fn add_panel_if_filled(
        &mut self,
        identity: impl Into<Identity>,
        place: Place,
        title: impl Into<String>,
        table: Table,
    ) {
        if !table.rows.is_empty() {
            self.add_panel(identity, place, title, table);
        }
    }

    /// Adds a panel across the top, above all others.
    pub fn add_panel_first(
        &mut self,
        identity: impl Into<Identity>,
        title: impl Into<String>,
        body: impl Into<Body>,
    ) {
        if let Some(first) = self.panels.first_mut() {
            first.place = Place::Band;
        }
        self.add_panel(identity, Place::Below, title, body);
        self.panels.rotate_right(1);
    }

    pub fn find_tile(&self, identity: &Identity) -> Option<&Tile> {
        self.tiles.iter().find(|tile| tile.identity == *identity)
    }

    pub fn find_panel(&self, identity: &Identity) -> Option<&Panel> {
        self.panels.iter().find(|panel| panel.identity == *identity)
    }

    /// Makes the page follow the cursor of the panel `list`, and gives the link of the row to show a preview of:
    /// `cursor`, or the first row's until the page has been shown.
    pub fn preview_from(
        &mut self,
        list: impl Into<Identity>,
        cursor: Option<&Link>,
    ) -> Option<Link> {
        let list = list.into();
        let table = self.find_panel(&list)?.body.as_table()?;
        let row = cursor.or(table.rows.first()?.link.as_ref())?.clone();
        self.preview = Some(Preview {
            list,
            row: row.clone(),
        });
        Some(row)
    }

    /// The table that stands for the page in a CSV file: its first list, or else its first table of any kind.
    pub fn main_table(&self) -> Option<&Table> {
        let all = self.panels.iter().filter_map(|panel| panel.body.as_table());
        let mut tables = all.filter(|table| table.kind != TableKind::Aside);
        let first_list = tables.clone().find(|table| table.is_list());
        first_list.or_else(|| tables.next())
    }

    /// Whether long work has still to fill in a tile or a panel.
    pub fn is_pending(&self) -> bool {
        self.panels
            .iter()
            .any(|panel| panel.body.is_pending() || panel.body.is_partly_pending())
            || self.tiles.iter().any(|tile| tile.value.is_pending())
    }
}
