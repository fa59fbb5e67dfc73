//! One page on the screen, with what the user has done to it.

use super::list::List;
use crate::report::page::{Body, HeatMap, Link, Page, Table};

pub(super) struct Pane {
    pub link: Link,
    /// None until its first answer.
    pub page: Option<Page>,
    pub title: String,
    /// By panel; used by those that are tables.
    pub lists: Vec<List>,
    pub focus: usize,
    /// The cursor of its heat map, once it has been moved.
    pub cell: Option<(usize, usize)>,
    /// From the last frame: the panels that Tab stops at, and the tab that each is behind.
    pub stops: Vec<(usize, usize)>,
}

impl Pane {
    pub fn new(link: Link) -> Self {
        Self::titled(link, "…".into())
    }

    pub fn titled(link: Link, title: String) -> Self {
        Self {
            link,
            page: None,
            title,
            lists: Vec::new(),
            focus: 0,
            cell: None,
            stops: Vec::new(),
        }
    }

    pub fn show(&mut self, page: Page) {
        let mut page = page.bridged(); // BRIDGE
        let earlier = self.page.take().unwrap_or_default();
        page.inherit(&earlier);
        // Panels are the same ones if there are as many, though a title may have changed with a parameter.
        let same_count = earlier.panels.len() == page.panels.len();
        let before = |at: usize| {
            if same_count && page.panels[at].identity.is_bridged() {
                // BRIDGE
                Some(at)
            } else {
                earlier
                    .panels
                    .iter()
                    .position(|old| old.identity == page.panels[at].identity)
            }
        };
        let list = |at: usize| {
            let mut list = before(at)
                .map(|old| std::mem::take(&mut self.lists[old]))
                .unwrap_or_default();
            if let Body::Table(table) = &page.panels[at].body {
                list.adopt(table, before(at).and_then(|old| table_of(&earlier, old)));
            }
            list
        };
        self.lists = (0..page.panels.len()).map(list).collect();
        self.focus = (0..page.panels.len())
            .find(|at| before(*at) == Some(self.focus))
            .unwrap_or(0);
        if !same_count {
            self.stops = (0..page.panels.len()).map(|panel| (panel, 0)).collect();
        }
        self.title.clone_from(&page.title);
        self.page = Some(page);
    }

    pub fn body(&self) -> Option<&Body> {
        Some(&self.page.as_ref()?.panels.get(self.focus)?.body)
    }

    pub fn table(&mut self) -> Option<(&Table, &mut List)> {
        Some((
            table_of(self.page.as_ref()?, self.focus)?,
            &mut self.lists[self.focus],
        ))
    }

    pub fn heat(&self) -> Option<(&HeatMap, (usize, usize))> {
        let Body::HeatMap(heat) = self.body()? else {
            return None;
        };
        let cursor = self.cell.map_or(heat.cursor, Into::into);
        Some((heat, heat.nearest(cursor)?.into()))
    }

    /// Where Enter leads.
    pub fn target(&self) -> Option<&Link> {
        match self.body()? {
            Body::Table(table) => self.lists[self.focus].selected(table)?.link.as_ref(),
            Body::HeatMap(heat) => heat.link.as_ref(),
            _ => None,
        }
    }

    /// Where Enter leads from the list that the page gives a preview of, whether or not that has the focus.
    pub fn first_target(&self) -> Option<&Link> {
        let page = self.page.as_ref()?;
        let list = &page.preview.as_ref()?.list;
        let panel = page
            .panels
            .iter()
            .position(|panel| panel.identity == *list)?;
        self.lists[panel]
            .selected(table_of(page, panel)?)?
            .link
            .as_ref()
    }

    pub fn previewed(&self) -> Option<&Link> {
        Some(&self.page.as_ref()?.preview.as_ref()?.row)
    }

    /// The stop before or after the focused one, and whether it is on the screen now.
    pub fn neighbour(&self, forward: bool) -> Option<(usize, bool)> {
        let at = self
            .stops
            .iter()
            .position(|(panel, _)| *panel == self.focus)?;
        let (panel, sheet) = self
            .stops
            .get(if forward { at + 1 } else { at.checked_sub(1)? })?;
        Some((*panel, *sheet == self.stops[at].1))
    }
}

fn table_of(page: &Page, panel: usize) -> Option<&Table> {
    if let Body::Table(table) = &page.panels.get(panel)?.body {
        Some(table)
    } else {
        None
    }
}
