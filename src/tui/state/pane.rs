//! One page on the screen, with what the user has done to it.

use super::list::List;
use crate::{
    analysis::backtest::Yardstick,
    report::page::{Body, HeatMap, Identity, Link, Page, Spot, Table},
    report::pages::validation::failing::FAILING_TESTS,
    tui::{keys::Direction, work::PageAddress},
};

/// The title of a page that has not arrived yet.
const UNKNOWN_TITLE: &str = "…";

/// A panel that Tab stops at.
#[derive(Clone, Copy)]
pub(in crate::tui) struct PanelStop {
    pub panel: usize,
    /// The number of the tab that it is behind.
    pub tab: usize,
}

/// A page, with its cursors.
///
/// Panels are given by their position on the page in hand. Each new version of the page moves them by their identity.
pub(in crate::tui) struct Pane {
    pub link: Link,
    /// None until its first answer.
    pub page: Option<Page>,
    pub title: String,
    /// One for each panel, used by those that are tables.
    pub lists: Vec<List>,
    /// The panel that keys go to.
    pub focus: usize,
    /// The cursor of its heat map, once that has been moved.
    pub spot: Option<Spot>,
    /// Where Tab stops, according to the last frame.
    pub stops: Vec<PanelStop>,
}

impl Pane {
    pub fn new(link: Link) -> Self {
        Self::titled(link, UNKNOWN_TITLE)
    }

    /// With a title to show until the page arrives.
    pub fn titled(link: Link, title: impl Into<String>) -> Self {
        Self {
            link,
            page: None,
            title: title.into(),
            lists: Vec::new(),
            focus: 0,
            spot: None,
            stops: Vec::new(),
        }
    }

    /// The back-test under the cursor; else that of the page; else the first that fails on it.
    pub fn tested(&self) -> Option<Yardstick> {
        let first_failing = || {
            let failing = self.page.as_ref()?.find_panel(&FAILING_TESTS.into())?;
            failing.body.as_table()?.rows.first()?.link.as_ref()
        };
        let mut links = self
            .target()
            .into_iter()
            .chain([&self.link])
            .chain(first_failing());
        links.find_map(Link::tested)
    }

    /// Puts a new version of the page on show. Each panel keeps its cursor, order, filter and focus.
    pub fn show(&mut self, mut page: Page) {
        let earlier = self.page.take().unwrap_or_default();
        page.inherit(&earlier);
        let mut earlier_lists = std::mem::take(&mut self.lists);
        let earlier_focus = std::mem::take(&mut self.focus);
        let mut has_same_panels = earlier.panels.len() == page.panels.len();
        for (position, panel) in page.panels.iter().enumerate() {
            let was_at = position_of(&earlier, &panel.identity);
            has_same_panels &= was_at == Some(position);
            if was_at == Some(earlier_focus) {
                self.focus = position;
            }
            let mut list = was_at.map_or_else(List::default, |was_at| {
                std::mem::take(&mut earlier_lists[was_at])
            });
            if let Body::Table(table) = &panel.body {
                list.adopt(
                    table,
                    was_at.and_then(|was_at| earlier.panels[was_at].body.as_table()),
                );
            }
            self.lists.push(list);
        }
        if !has_same_panels {
            self.stops = (0..page.panels.len())
                .map(|panel| PanelStop { panel, tab: 0 })
                .collect();
        }
        self.title.clone_from(&page.title);
        self.page = Some(page);
    }

    /// What a worker needs to build the page.
    pub fn address(&self) -> PageAddress {
        PageAddress {
            link: self.link.clone(),
            spot: self.spot,
            previewed_row: self.row_to_preview().cloned(),
        }
    }

    /// What the focused panel holds.
    pub fn body(&self) -> Option<&Body> {
        Some(&self.page.as_ref()?.panels.get(self.focus)?.body)
    }

    /// The focused panel, if it is a table.
    pub fn table(&self) -> Option<(&Table, &List)> {
        Some((self.body()?.as_table()?, &self.lists[self.focus]))
    }

    pub fn table_mut(&mut self) -> Option<(&Table, &mut List)> {
        let panel = self.page.as_ref()?.panels.get(self.focus)?;
        Some((panel.body.as_table()?, &mut self.lists[self.focus]))
    }

    /// The focused panel, if it is a heat map, with its cursor.
    pub fn heat_map(&self) -> Option<(&HeatMap, Spot)> {
        let Body::HeatMap(map) = self.body()? else {
            return None;
        };
        Some((map, map.nearest(self.spot.unwrap_or(map.cursor))?))
    }

    /// Where Enter leads.
    pub fn target(&self) -> Option<&Link> {
        match self.body()? {
            Body::Table(table) => self.lists[self.focus].selected(table)?.link.as_ref(),
            Body::HeatMap(map) => map.link.as_ref(),
            Body::Chart(_) | Body::Text(_) | Body::Pending => None,
        }
    }

    /// Where the selected row leads in the list that the page gives a preview of, whether or not that has the focus.
    fn row_to_preview(&self) -> Option<&Link> {
        let page = self.page.as_ref()?;
        let panel = position_of(page, &page.preview.as_ref()?.list)?;
        let table = page.panels[panel].body.as_table()?;
        self.lists[panel].selected(table)?.link.as_ref()
    }

    /// Whether the cursor has left the row that the preview is of.
    pub fn preview_is_stale(&self) -> bool {
        let preview = self.page.as_ref().and_then(|page| page.preview.as_ref());
        match (preview, self.row_to_preview()) {
            (Some(preview), Some(wanted)) => preview.row != *wanted,
            _ => false,
        }
    }

    pub fn is_stop(&self, panel: usize) -> bool {
        self.stops.iter().any(|stop| stop.panel == panel)
    }

    /// The stop before or after the focused one.
    pub fn neighbour(&self, direction: Direction) -> Option<PanelStop> {
        let focused = self
            .stops
            .iter()
            .position(|stop| stop.panel == self.focus)?;
        let neighbour = match direction {
            Direction::Backward => focused.checked_sub(1)?,
            Direction::Forward => focused + 1,
        };
        self.stops.get(neighbour).copied()
    }

    /// Moves the focus to the stop before or after, if that is on the screen now.
    pub fn focus_neighbour_in_sight(&mut self, direction: Direction) {
        if let Some(focused) = self.stops.iter().find(|stop| stop.panel == self.focus)
            && let Some(neighbour) = self.neighbour(direction)
            && neighbour.tab == focused.tab
        {
            self.focus = neighbour.panel;
        }
    }
}

fn position_of(page: &Page, identity: &Identity) -> Option<usize> {
    page.panels
        .iter()
        .position(|panel| panel.identity == *identity)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::page::{Place, cells, money};

    /// Rows that all read alike, the largest first.
    fn page(title: &str, has_notice: bool, values: [f64; 3]) -> Page {
        let mut table = Table::list();
        table.add_column("asset", "Asset");
        let value = table.add_column("value", title).handle();
        for (identity, amount) in ["first", "second", "third"].into_iter().zip(values) {
            table.add_row(identity, cells!["EUR cash", money(amount)], None);
        }
        let mut page = Page::new("Account", "");
        if has_notice {
            page.add_panel("notice", Place::Below, "Value", Body::Text("Late".into()));
        }
        page.add_panel("holdings", Place::Below, title, table.largest_first(value));
        page
    }

    #[test]
    fn focus_cursor_and_order_follow_identities_and_not_titles_or_places() {
        let mut pane = Pane::new(Link::Overview);
        pane.show(page("Value", false, [30.0, 20.0, 10.0]));
        let (table, list) = pane.table_mut().unwrap();
        list.sort_by(table, 1);
        list.sort_by(table, 1);
        assert_eq!(list.selected(table).unwrap().identity, "third".into());

        pane.show(page("Value (partial)", true, [30.0, 20.0, 99.0]));
        let (table, list) = pane.table().unwrap();
        assert_eq!(list.selected(table).unwrap().identity, "third".into());
        assert_eq!(list.cursor(), 2, "the smallest still comes first");
    }
}
