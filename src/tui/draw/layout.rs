//! Fitting a page's panels into the terminal: side by side where there is room, then below, then behind tabs.
//!
//! Panels stand above one another in a [`Stack`], stacks stand side by side in a [`Band`], and as many bands as fit the
//! height make a [`Tab`].

use std::collections::VecDeque;

use ratatui::layout::Rect;

use super::{area::Slices, heat_map};
use crate::{
    report::page::{Body, Page, Place, Table},
    tui::{
        prose::sentence_lines,
        state::{GUTTER, List, Want},
    },
};

/// The room between panels.
const GAP_ACROSS: usize = 2;
const GAP_DOWN: usize = 1;
const TITLE_LINES: usize = 1;

const NARROWEST_STACK: usize = 24;
const CHART_WIDTH: Want = Want::new(38, 120);
/// A chart that is a preview leaves the list beside it its columns.
const PREVIEW_CHART_WIDTH: Want = Want::new(38, 50);
const TEXT_WIDTH: Want = Want::new(34, 60);

const CHART_HEIGHT: Want = Want::new(9, 20);
const PENDING_HEIGHT: Want = Want::exactly(7);
/// The lines that are enough for a page's first table or one with a divider, and for any other.
const ENOUGH_FOR_MAIN_TABLE: usize = 14;
const ENOUGH_FOR_OTHER_TABLE: usize = 6;
/// A long list of ranks has nothing to add after its first screenful.
const MOST_FOR_DIVIDED_TABLE: usize = 31;

/// A panel, by its position on the page, and its room on the screen.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub panel: usize,
    pub area: Rect,
}

/// The panels that are on the screen together.
pub(super) type Tab = Vec<Placed>;

/// Panels that ask to stand above one another, and where the first of them asks to go.
struct Waiting {
    place: Place,
    panels: Vec<usize>,
}

/// A panel of a stack, with the height that it wants at the stack's width.
struct Stacked {
    panel: usize,
    height: Want,
}

/// Panels above one another.
struct Stack {
    width: usize,
    panels: Vec<Stacked>,
}

impl Stack {
    fn heights(&self) -> Vec<Want> {
        self.panels.iter().map(|stacked| stacked.height).collect()
    }
}

/// Stacks side by side.
struct Band {
    stacks: Vec<Stack>,
}

impl Band {
    fn height(&self) -> Want {
        let heights = self
            .stacks
            .iter()
            .map(|stack| in_a_row(&stack.heights(), GAP_DOWN));
        heights.fold(Want::default(), Want::max)
    }
}

/// Places every panel of a page. `lists` has the state of each.
pub(super) fn arrange(page: &Page, lists: &[List], area: Rect) -> Vec<Tab> {
    let mut tabs = Vec::new();
    let mut bands_of_tab: Vec<Band> = Vec::new();
    for band in (Arranger { page, lists, area }).bands() {
        let heights: Vec<Want> = bands_of_tab
            .iter()
            .chain([&band])
            .map(Band::height)
            .collect();
        if !bands_of_tab.is_empty() && in_a_row(&heights, GAP_DOWN).least > area.lines() {
            tabs.push(place(&bands_of_tab, area));
            bands_of_tab.clear();
        }
        bands_of_tab.push(band);
    }
    if !bands_of_tab.is_empty() {
        tabs.push(place(&bands_of_tab, area));
    }
    tabs
}

/// Shares the height among bands, and each band's among the panels of each of its stacks.
fn place(bands: &[Band], area: Rect) -> Tab {
    let mut tab = Tab::new();
    let wants: Vec<Want> = bands.iter().map(Band::height).collect();
    let mut under_bands = area;
    for (band, band_height) in bands.iter().zip(share(&wants, area.lines(), GAP_DOWN)) {
        let mut beside_stacks = under_bands;
        for stack in &band.stacks {
            let mut under_panels = beside_stacks.span(0, stack.width);
            for (stacked, height) in
                stack
                    .panels
                    .iter()
                    .zip(share(&stack.heights(), band_height, GAP_DOWN))
            {
                tab.push(Placed {
                    panel: stacked.panel,
                    area: under_panels.top_lines(height),
                });
                under_panels = under_panels.below(height + GAP_DOWN);
            }
            beside_stacks = beside_stacks.after(stack.width + GAP_ACROSS);
        }
        under_bands = under_bands.below(band_height + GAP_DOWN);
    }
    tab
}

/// What several things want together, one after the other with a gap between them.
fn in_a_row(wants: &[Want], gap: usize) -> Want {
    let gaps = gap * wants.len().saturating_sub(1);
    Want {
        least: gaps + wants.iter().map(|want| want.least).sum::<usize>(),
        most: gaps + wants.iter().map(|want| want.most).sum::<usize>(),
    }
}

/// What is left of some room after these sizes, with a gap between them.
fn spare(sizes: &[usize], room: usize, gap: usize) -> usize {
    (room + gap).saturating_sub(sizes.iter().map(|size| size + gap).sum())
}

/// Gives each its least, then the rest in turns up to each one's most.
fn share(wants: &[Want], room: usize, gap: usize) -> Vec<usize> {
    let mut sizes: Vec<usize> = wants.iter().map(|want| want.least.min(room)).collect();
    let mut left = spare(&sizes, room, gap);
    loop {
        let left_before = left;
        for (size, want) in sizes.iter_mut().zip(wants) {
            if left > 0 && *size < want.most {
                *size += 1;
                left -= 1;
            }
        }
        if left == left_before {
            return sizes;
        }
    }
}

/// Forms a page's panels into bands that fit an area's width, with stacks that fit its height.
struct Arranger<'a> {
    page: &'a Page,
    lists: &'a [List],
    area: Rect,
}

impl Arranger<'_> {
    fn bands(&self) -> Vec<Band> {
        let mut waiting: VecDeque<Waiting> = VecDeque::new();
        for (position, panel) in self.page.panels.iter().enumerate() {
            match waiting.back_mut() {
                Some(stack) if panel.place == Place::Below => stack.panels.push(position),
                _ => waiting.push_back(Waiting {
                    place: panel.place,
                    panels: vec![position],
                }),
            }
        }
        let mut bands = Vec::new();
        while let Some(first) = waiting.pop_front() {
            bands.push(self.band(first, &mut waiting));
        }
        bands
    }

    /// Forms a band of `first` and of those after it that ask to stand beside it and fit. Panels for which their stack
    /// is too low go back to the front of those waiting, to start bands of their own.
    fn band(&self, first: Waiting, waiting: &mut VecDeque<Waiting>) -> Band {
        let mut wants = vec![self.stack_width(&first.panels)];
        let mut members = vec![first];
        while let Some(next) = waiting.front().filter(|next| next.place == Place::Beside) {
            let want = self.stack_width(&next.panels);
            if in_a_row(&wants, GAP_ACROSS).least + GAP_ACROSS + want.least > self.area.cells() {
                break;
            }
            wants.push(want);
            members.extend(waiting.pop_front());
        }

        let mut stacks = Vec::new();
        let mut left_over = Vec::new();
        for (member, width) in members.iter().zip(self.widths(&wants)) {
            let stack = self.stack(&member.panels, width);
            left_over.push(member.panels[stack.panels.len()..].to_vec());
            stacks.push(stack);
        }
        for panels in left_over
            .into_iter()
            .rev()
            .filter(|panels| !panels.is_empty())
        {
            waiting.push_front(Waiting {
                place: Place::Band,
                panels,
            });
        }
        Band { stacks }
    }

    /// Shares the width among stacks. What none of them wants is spread evenly, so that a band fills its line.
    fn widths(&self, wants: &[Want]) -> Vec<usize> {
        let mut widths = share(wants, self.area.cells(), GAP_ACROSS);
        let unwanted = spare(&widths, self.area.cells(), GAP_ACROSS);
        for (position, width) in widths.iter_mut().enumerate() {
            *width += (unwanted + position) / wants.len();
        }
        widths
    }

    /// A stack of the first of some panels, and of as many of the next as fit the height.
    fn stack(&self, panels: &[usize], width: usize) -> Stack {
        let mut stack = Stack {
            width,
            panels: Vec::new(),
        };
        for &panel in panels {
            let height = self.panel_height(panel, width).at_most(self.area.lines());
            let lines_above = in_a_row(&stack.heights(), GAP_DOWN).least + GAP_DOWN;
            if !stack.panels.is_empty() && lines_above + height.least > self.area.lines() {
                break;
            }
            stack.panels.push(Stacked { panel, height });
        }
        stack
    }

    fn stack_width(&self, panels: &[usize]) -> Want {
        let widths = panels.iter().map(|panel| self.panel_width(*panel));
        widths.fold(Want::new(NARROWEST_STACK, 0), Want::max)
    }

    fn panel_width(&self, panel: usize) -> Want {
        match &self.page.panels[panel].body {
            Body::Table(_) => self.lists[panel].columns.wanted_width(),
            Body::HeatMap(map) => heat_map::wanted_width(map),
            Body::Chart(_) if self.page.preview.is_some() => PREVIEW_CHART_WIDTH,
            Body::Chart(_) => CHART_WIDTH,
            Body::Text(_) | Body::Pending => TEXT_WIDTH,
        }
    }

    fn panel_height(&self, panel: usize, width: usize) -> Want {
        match &self.page.panels[panel].body {
            Body::Table(table) => self.table_height(panel, table, width),
            Body::HeatMap(map) => Want::exactly(heat_map::wanted_height(map)),
            Body::Chart(_) => CHART_HEIGHT,
            Body::Text(text) => {
                let lines = sentence_lines(&[text.as_str().into()], width.saturating_sub(GUTTER));
                Want::exactly(TITLE_LINES + lines)
            }
            Body::Pending => PENDING_HEIGHT,
        }
    }

    /// A calculation is shown whole, and a list may scroll.
    fn table_height(&self, panel: usize, table: &Table, width: usize) -> Want {
        let whole = TITLE_LINES + self.lists[panel].wanted_height(table, width);
        let is_divided = table.divider.is_some();
        let enough = if table.is_terms() {
            whole
        } else if is_divided || panel == 0 {
            ENOUGH_FOR_MAIN_TABLE
        } else {
            ENOUGH_FOR_OTHER_TABLE + usize::from(!table.note.is_empty())
        };
        let most = if is_divided {
            MOST_FOR_DIVIDED_TABLE
        } else {
            whole
        };
        Want::new(enough, most).at_most(whole)
    }
}
