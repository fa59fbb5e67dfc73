//! A page: its headline figures, its tabs, and the panels of the tab on show.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{
    chart, heat,
    paint::{Painter, below, line, span},
    table,
};
use crate::{
    report::page::{Body, Cell, Page, Tile, Tone},
    tui::{
        app::{App, State},
        layout::{self, Sheet},
        list::sentence_lines,
        mouse::Target,
    },
};

pub(super) fn draw(app: &mut App, painter: &mut Painter<'_>, mut area: Rect, compact: bool) {
    let (waiting, active) = (waiting_text(app), !app.in_editor());
    let pane = app.pane_mut();
    let Some(page) = &pane.page else {
        return painter.sentence(below(area, 1), &[Cell::from(waiting).tone(Tone::Dim)]);
    };
    if !compact && area.height > 10 {
        area = headline(painter, page, area);
    }
    let mut sheets = layout::arrange(page, &pane.lists, area);
    let tabbed = sheets.len() > 1 && !compact;
    if tabbed {
        sheets = layout::arrange(
            page,
            &pane.lists,
            Rect {
                height: area.height.saturating_sub(1),
                ..area
            },
        );
    }
    pane.stops = stops(page, &sheets);
    let current = sheets
        .iter()
        .position(|sheet| sheet.iter().any(|(panel, _)| *panel == pane.focus))
        .unwrap_or(0);
    if !pane.stops.iter().any(|(panel, _)| *panel == pane.focus) {
        pane.focus = pane
            .stops
            .iter()
            .find(|(_, sheet)| *sheet == current)
            .map_or(0, |(panel, _)| *panel);
    }
    if tabbed {
        tabs(
            painter,
            page,
            &pane.stops,
            pane.focus,
            line(area, usize::from(area.height).saturating_sub(1)),
        );
    }
    for &(at, place) in sheets.get(current).into_iter().flatten() {
        let (panel, focused) = (&page.panels[at], active && at == pane.focus);
        painter.targets.push((place, Target::Panel(at)));
        match &panel.body {
            Body::Table(rows) => table::draw(
                painter,
                place,
                (at, &panel.title),
                rows,
                &mut pane.lists[at],
                focused,
            ),
            Body::HeatMap(picture) => heat::draw(
                painter,
                place,
                (at, &panel.title),
                picture,
                pane.cell.unwrap_or(picture.cursor.into()),
                focused,
            ),
            Body::Chart(picture) => chart::draw(painter, place, &panel.title, picture, focused),
            Body::Text(_) | Body::Pending => {
                let words = if let Body::Text(words) = &panel.body {
                    Cell::from(words.as_str())
                } else {
                    Cell::from(waiting.as_str()).tone(Tone::Dim)
                };
                painter.heading(place, &panel.title, &[], false);
                painter.sentence(span(below(place, 1), 2, usize::MAX), &[words]);
            }
        }
    }
}

fn waiting_text(app: &App) -> String {
    match (app.state, app.progress) {
        (State::Loading, _) => "Loading the snapshot…".into(),
        (State::Cancelled, _) => format!("Cancelled. Press {} to start again.", app.screen + 1),
        (State::Working, (done, planned)) if planned > 1 => {
            format!("Calculating: {done} of {planned} steps. Esc cancels.")
        }
        (State::Working, _) => "Calculating…".into(),
        _ => String::new(),
    }
}

/// Tab stops at tables and heat maps; at charts behind a tab, so that they are named; and at least once on each tab.
fn stops(page: &Page, sheets: &[Sheet]) -> Vec<(usize, usize)> {
    let mut stops = Vec::new();
    for (at, sheet) in sheets.iter().enumerate() {
        let panels = || sheet.iter().map(|(panel, _)| (*panel, at));
        let before = stops.len();
        stops.extend(
            panels().filter(|(panel, _)| match page.panels[*panel].body {
                Body::Table(_) | Body::HeatMap(_) => true,
                Body::Chart(_) => at > 0,
                Body::Text(_) | Body::Pending => false,
            }),
        );
        stops.extend(panels().take(usize::from(stops.len() == before)));
    }
    stops
}

/// Gives what is left of the area.
fn headline(painter: &mut Painter<'_>, page: &Page, mut area: Rect) -> Rect {
    let start = area;
    if !page.tiles.is_empty() {
        tiles(painter, &page.tiles, area);
        area = below(area, 2);
    }
    if !page.lead.is_empty() {
        let lines = sentence_lines(&page.lead, area.width.into()).min(4);
        painter.sentence(
            Rect {
                height: area.height.min(lines as u16),
                ..area
            },
            &page.lead,
        );
        area = below(area, lines);
    }
    below(area, usize::from(area != start))
}

fn tiles(painter: &mut Painter<'_>, tiles: &[Tile], area: Rect) {
    let width = |tile: &Tile| {
        let change = tile
            .change
            .as_ref()
            .map_or(0, |change| change.text(false).width() + 1);
        tile.label
            .width()
            .max(tile.value.text(false).width() + change)
    };
    let spare = usize::from(area.width).saturating_sub(tiles.iter().map(width).sum());
    let (gap, mut left) = ((spare / tiles.len()).clamp(3, 8), 0);
    for tile in tiles {
        if left + width(tile) > area.width.into() {
            continue;
        }
        let place = span(area, left, width(tile));
        painter.left(place, &tile.label, painter.theme.tone(Tone::Dim));
        let tone = if tile.value.tone == Tone::Plain {
            Tone::Strong
        } else {
            tile.value.tone
        };
        let rest = painter.left(
            line(place, 1),
            &painter.text_of(&tile.value),
            painter.theme.tone(tone).bold(),
        );
        tile.change
            .iter()
            .for_each(|change| _ = painter.cell(span(rest, 1, usize::MAX), change));
        left += width(tile) + gap;
    }
}

/// Names each panel that Tab visits, keeping the focused one in sight and counting those that do not fit.
fn tabs(
    painter: &mut Painter<'_>,
    page: &Page,
    stops: &[(usize, usize)],
    focus: usize,
    area: Rect,
) {
    let panels: Vec<usize> = stops.iter().map(|(panel, _)| *panel).collect();
    let current = panels.iter().position(|panel| *panel == focus).unwrap_or(0);
    let label = |panel: &usize| {
        let title = Some(&page.panels[*panel].title)
            .filter(|title| !title.is_empty())
            .unwrap_or(&page.title);
        format!(
            " {} ",
            title.split([',', '·']).next().unwrap_or_default().trim()
        )
    };
    let fits = |panels: &[usize]| {
        panels
            .iter()
            .map(|panel| label(panel).width() + 1)
            .sum::<usize>()
            + 9
            <= area.width.into()
    };
    let skipped = (0..current)
        .find(|from| fits(&panels[*from..(current + 2).min(panels.len())]))
        .unwrap_or(current);
    let mut rest = painter.left(area, "Tab ▸", painter.theme.tone(Tone::Accent));
    for (at, panel) in panels.iter().enumerate().skip(skipped) {
        if at > current && !fits(&panels[skipped..=at]) {
            painter.left(
                rest,
                &format!(" +{}", panels.len() - (at - skipped)),
                painter.theme.tone(Tone::Accent),
            );
            break;
        }
        let start = span(rest, 1, usize::MAX);
        let style = if at == current {
            painter
                .theme
                .tone(Tone::Strong)
                .patch(painter.theme.cursor())
        } else {
            painter.theme.tone(Tone::Dim)
        };
        rest = painter.left(start, &label(panel), style);
        painter
            .targets
            .push((span(start, 0, label(panel).width()), Target::Panel(*panel)));
    }
}
