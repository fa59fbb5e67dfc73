//! A page: its headline figures, its tabs, and the panels of the tab on show.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{
    area::Slices,
    chart,
    header::Chrome,
    heat_map,
    layout::{self, Tab},
    paint::{Painter, PanelFrame},
    table,
};
use crate::{
    report::page::{Body, Cell, Page, Tile, Tone, dim},
    tui::{
        prose::sentence_lines,
        state::{App, Freshness, GUTTER, MouseTarget, PanelPart, PanelStop},
    },
};

/// A page of no more lines than this has no room for its headline.
const TOO_LOW_FOR_HEADLINE: usize = 10;
/// A tile's label, and its value.
const TILE_LINES: usize = 2;
const NARROWEST_TILE_GAP: usize = 3;
const WIDEST_TILE_GAP: usize = 8;
const MOST_LEAD_LINES: usize = 4;
/// The room on the line of tabs for `Tab ▸` at its start, and for a count such as ` +12` at its end.
const TAB_LINE_EXTRAS: usize = 9;

/// Draws the page on show, and notes in its pane where Tab stops.
pub(super) fn draw(app: &mut App, painter: &mut Painter<'_>, mut area: Rect, chrome: Chrome) {
    let waiting = dim(waiting_text(app));
    let has_focus = !app.in_editor();
    let pane = app.pane_mut();
    let Some(page) = &pane.page else {
        painter.sentence(area.below(1), &[waiting]);
        return;
    };
    if chrome == Chrome::Full && area.lines() > TOO_LOW_FOR_HEADLINE {
        area = headline(painter, page, area);
    }
    let mut tabs = layout::arrange(page, &pane.lists, area);
    let has_tab_line = chrome == Chrome::Full && tabs.len() > 1;
    if has_tab_line {
        tabs = layout::arrange(
            page,
            &pane.lists,
            area.top_lines(area.lines().saturating_sub(1)),
        );
    }

    let shown_tab = tabs
        .iter()
        .position(|tab| tab.iter().any(|placed| placed.panel == pane.focus))
        .unwrap_or(0);
    pane.stops = stops(page, &tabs);
    if !pane.is_stop(pane.focus) {
        let first_in_sight = pane.stops.iter().find(|stop| stop.tab == shown_tab);
        pane.focus = first_in_sight.map_or(0, |stop| stop.panel);
    }
    if has_tab_line {
        tab_line(painter, area.last_line(), page, &pane.stops, pane.focus);
    }

    for placed in tabs.get(shown_tab).into_iter().flatten() {
        let panel = &page.panels[placed.panel];
        let frame = PanelFrame {
            area: placed.area,
            position: placed.panel,
            title: &panel.title,
            focused: has_focus && placed.panel == pane.focus,
        };
        painter.add_target(frame.area, frame.target(PanelPart::Whole));
        match &panel.body {
            Body::Table(rows) => table::draw(painter, frame, rows, &mut pane.lists[placed.panel]),
            Body::HeatMap(map) => {
                heat_map::draw(painter, frame, map, pane.spot.unwrap_or(map.cursor))
            }
            Body::Chart(picture) => chart::draw(painter, frame, picture),
            Body::Text(words) => words_panel(painter, frame, words.as_str().into()),
            Body::Pending => words_panel(painter, frame, waiting.clone()),
        }
    }
}

fn words_panel(painter: &mut Painter<'_>, frame: PanelFrame<'_>, words: Cell) {
    painter.heading(frame.area, frame.title, &[], false);
    painter.sentence(frame.area.below(1).after(GUTTER), &[words]);
}

/// What stands in the place of a page or a panel that has not arrived.
fn waiting_text(app: &App) -> String {
    let progress = app.progress;
    match app.freshness {
        Freshness::Loading => "Loading the snapshot… Esc cancels.".into(),
        Freshness::Abandoned => format!("Cancelled. Press {} to start again.", app.screen.number()),
        Freshness::Working if progress.is_countable() => {
            format!(
                "Calculating: {} of {} steps. Esc cancels.",
                progress.done, progress.planned
            )
        }
        Freshness::Working => "Calculating…".into(),
        Freshness::Asked | Freshness::Current => String::new(),
    }
}

/// Tab stops at tables and heat maps; at charts behind a tab, so that they are named; and at least once on each tab.
fn stops(page: &Page, tabs: &[Tab]) -> Vec<PanelStop> {
    let mut stops = Vec::new();
    for (tab, panels) in tabs.iter().enumerate() {
        let stops_before = stops.len();
        for placed in panels {
            let is_stop = match page.panels[placed.panel].body {
                Body::Table(_) | Body::HeatMap(_) => true,
                Body::Chart(_) => tab > 0,
                Body::Text(_) | Body::Pending => false,
            };
            if is_stop {
                stops.push(PanelStop {
                    panel: placed.panel,
                    tab,
                });
            }
        }
        if stops.len() == stops_before
            && let Some(first) = panels.first()
        {
            stops.push(PanelStop {
                panel: first.panel,
                tab,
            });
        }
    }
    stops
}

/// Draws the tiles and the lead, with a blank line under them. Gives what is left of the area.
fn headline(painter: &mut Painter<'_>, page: &Page, area: Rect) -> Rect {
    let mut rest = area;
    if !page.tiles.is_empty() {
        tiles(painter, rest, &page.tiles);
        rest = rest.below(TILE_LINES);
    }
    let lead_lines = sentence_lines(&page.lead, rest.cells()).min(MOST_LEAD_LINES);
    painter.sentence(rest.top_lines(lead_lines), &page.lead);
    rest = rest.below(lead_lines);
    if rest == area { area } else { rest.below(1) }
}

/// Draws those tiles that fit whole.
fn tiles(painter: &mut Painter<'_>, area: Rect, tiles: &[Tile]) {
    let spare = area
        .cells()
        .saturating_sub(tiles.iter().map(tile_width).sum());
    let gap = (spare / tiles.len()).clamp(NARROWEST_TILE_GAP, WIDEST_TILE_GAP);
    let mut rest = area;
    for tile in tiles {
        let width = tile_width(tile);
        if width > rest.cells() {
            continue;
        }
        let place = rest.span(0, width);
        painter.write(place, &tile.label, Tone::Dim);
        let tone = match tile.value.tone {
            Tone::Plain => Tone::Strong,
            own => own,
        };
        let after_value = painter.left(
            place.line(1),
            &painter.text_of(&tile.value),
            painter.theme.tone(tone).bold(),
        );
        if let Some(change) = &tile.change {
            painter.cell(after_value.after(1), change);
        }
        rest = rest.after(width + gap);
    }
}

fn tile_width(tile: &Tile) -> usize {
    let change = tile
        .change
        .as_ref()
        .map_or(0, |change| 1 + change.text(false).width());
    tile.label
        .width()
        .max(tile.value.text(false).width() + change)
}

/// Names each panel that Tab visits, keeping the focused one and the next in sight, and counting those left out.
fn tab_line(painter: &mut Painter<'_>, area: Rect, page: &Page, stops: &[PanelStop], focus: usize) {
    let labels: Vec<String> = stops
        .iter()
        .map(|stop| tab_label(page, stop.panel))
        .collect();
    let focused = stops
        .iter()
        .position(|stop| stop.panel == focus)
        .unwrap_or(0);
    let end_of_next = (focused + 2).min(labels.len());
    let first = (0..focused)
        .find(|first| labels_fit(&labels[*first..end_of_next], area))
        .unwrap_or(focused);

    let mut rest = painter.write(area, "Tab ▸", Tone::Accent);
    for (place, label) in labels.iter().enumerate().skip(first) {
        if place > focused && !labels_fit(&labels[first..=place], area) {
            let left_out = labels.len() - (place - first);
            painter.write(rest, &format!(" +{left_out}"), Tone::Accent);
            break;
        }
        let style = if place == focused {
            painter
                .theme
                .tone(Tone::Strong)
                .patch(painter.theme.cursor())
        } else {
            painter.theme.tone(Tone::Dim)
        };
        let start = rest.after(1);
        rest = painter.left(start, label, style);
        let target = MouseTarget::Panel(stops[place].panel, PanelPart::Whole);
        painter.add_target(start.span(0, label.width()), target);
    }
}

/// A panel's title up to its first pause; the page's if it has none.
fn tab_label(page: &Page, panel: usize) -> String {
    let title = match page.panels[panel].title.as_str() {
        "" => &page.title,
        own => own,
    };
    format!(
        " {} ",
        title.split([',', '·']).next().unwrap_or_default().trim()
    )
}

fn labels_fit(labels: &[String], line: Rect) -> bool {
    let width: usize = labels.iter().map(|label| 1 + label.width()).sum();
    width + TAB_LINE_EXTRAS <= line.cells()
}
