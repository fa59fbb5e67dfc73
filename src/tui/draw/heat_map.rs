//! A heat map, with its interval bracketed, its chosen cell marked, and a legend where there is room.

use std::ops::Range;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{
    area::Slices,
    paint::{CURSOR, Painter, PanelFrame},
};
use crate::{
    report::page::{Cell, HeatMap, LegendEntry, Marker, Spot, Tone, dim},
    tui::state::{PanelPart, Want},
};

const LEGEND_WIDTH: usize = 14;
const WIDEST_CELL: usize = 14;
/// The room on either side of the cells: a space, and the interval's bracket.
const BRACKET_WIDTH: usize = 2;
/// The room before a figure, for the cursor or the chosen cell's marker.
const MARKER_WIDTH: usize = 1;
/// The panel's title, and the columns' headings.
const LINES_ABOVE_ROWS: usize = 2;
/// How much of its colour a cell outside the interval keeps.
const MUTED: f64 = 0.55;

fn widest<'a>(cells: impl Iterator<Item = &'a Cell>) -> usize {
    cells
        .map(|cell| cell.text(false).width())
        .max()
        .unwrap_or(0)
}

/// The width of the rows' labels, with the bracket after them.
fn label_width(map: &HeatMap) -> usize {
    widest(map.rows.iter().chain([&map.corner.label])) + BRACKET_WIDTH
}

fn least_cell_width(map: &HeatMap) -> usize {
    let headings = map.columns.iter().map(|heading| &heading.label);
    widest(map.cells.iter().flatten().chain(headings)) + MARKER_WIDTH
}

pub(super) fn wanted_width(map: &HeatMap) -> Want {
    let legend = if map.legend.is_empty() {
        0
    } else {
        BRACKET_WIDTH + LEGEND_WIDTH
    };
    let beside_cells = label_width(map) + legend;
    let cell = least_cell_width(map);
    Want {
        least: beside_cells + (cell + 1) * map.columns.len(),
        most: beside_cells + cell.max(WIDEST_CELL) * map.columns.len() + BRACKET_WIDTH,
    }
}

pub(super) fn wanted_height(map: &HeatMap) -> usize {
    LINES_ABOVE_ROWS + map.rows.len()
}

/// The part of a heat map that is in sight, and its measures.
struct Window<'a> {
    map: &'a HeatMap,
    frame: PanelFrame<'a>,
    /// The cursor; none while the focus is elsewhere.
    cursor: Option<Spot>,
    rows: Range<usize>,
    columns: Range<usize>,
    label_width: usize,
    cell_width: usize,
    /// A cell's width without the space after its figure, if there is room for one.
    figure_width: usize,
    has_legend: bool,
}

pub(super) fn draw(painter: &mut Painter<'_>, frame: PanelFrame<'_>, map: &HeatMap, cursor: Spot) {
    // The title gives way before a row does.
    let has_title = frame.area.lines() >= wanted_height(map);
    let area = frame.area.below(usize::from(has_title));
    let window = Window::around(cursor, map, frame, area);
    if has_title {
        painter.heading(frame.area, frame.title, &window.arrows(), frame.focused);
    }
    window.draw_headings(painter, area.line(0));
    for (line, row) in (1..).zip(window.rows.clone()) {
        window.draw_row(painter, area.line(line), row);
    }
    if window.has_legend {
        draw_legend(
            painter,
            area.after(window.end_of_cells() + BRACKET_WIDTH),
            &map.legend,
        );
    }
}

impl<'a> Window<'a> {
    /// As many rows and columns as fit an area, with the cursor in their middle. The legend gets only what is left.
    fn around(cursor: Spot, map: &'a HeatMap, frame: PanelFrame<'a>, area: Rect) -> Self {
        let label_width = label_width(map);
        let least = least_cell_width(map);
        let room = area.cells().saturating_sub(label_width);
        let column_count = (room / least).clamp(1, map.columns.len().max(1));
        let has_legend = !map.legend.is_empty() && room + 1 >= column_count * least + LEGEND_WIDTH;
        let room_for_cells = if has_legend {
            room.saturating_sub(LEGEND_WIDTH + 1)
        } else {
            room
        };
        let cell_width = (room_for_cells / column_count).clamp(least, least.max(WIDEST_CELL));
        Self {
            map,
            frame,
            cursor: if frame.focused { Some(cursor) } else { None },
            rows: centred_on(cursor.row, area.lines().saturating_sub(1), map.rows.len()),
            columns: centred_on(cursor.column, column_count, map.columns.len()),
            label_width,
            cell_width,
            figure_width: if cell_width > least {
                cell_width - 1
            } else {
                cell_width
            },
            has_legend,
        }
    }

    fn end_of_cells(&self) -> usize {
        self.label_width + self.columns.len() * self.cell_width
    }

    fn label_area(&self, line: Rect) -> Rect {
        line.span(0, self.label_width - BRACKET_WIDTH)
    }

    fn cell_area(&self, line: Rect, column: usize) -> Rect {
        line.span(
            self.label_width + (column - self.columns.start) * self.cell_width,
            self.cell_width,
        )
    }

    /// Whether there are further columns to either side.
    fn arrows(&self) -> Vec<Cell> {
        let mut arrows = Vec::new();
        if self.columns.start > 0 {
            arrows.push(dim(" ←"));
        }
        if self.columns.end < self.map.columns.len() {
            arrows.push(dim(" →"));
        }
        arrows
    }

    fn draw_headings(&self, painter: &mut Painter<'_>, line: Rect) {
        painter.write_right(
            self.label_area(line),
            &painter.text_of(&self.map.corner.label),
            Tone::Dim,
        );
        for column in self.columns.clone() {
            let has_cursor = self.cursor.is_some_and(|cursor| cursor.column == column);
            let tone = if has_cursor { Tone::Accent } else { Tone::Dim };
            let area = self.cell_area(line, column).span(0, self.figure_width);
            painter.write_right(
                area,
                &painter.text_of(&self.map.columns[column].label),
                tone,
            );
        }
    }

    fn is_outside_interval(&self, row: usize) -> bool {
        self.map.interval.is_some() && !self.map.is_in_interval(row)
    }

    fn draw_row(&self, painter: &mut Painter<'_>, line: Rect, row: usize) {
        let label = &self.map.rows[row];
        let tone = match label.tone {
            _ if self.cursor.is_some_and(|cursor| cursor.row == row) => Tone::Accent,
            Tone::Plain if self.is_outside_interval(row) => Tone::Dim,
            own => own,
        };
        painter.write_right(self.label_area(line), &painter.text_of(label), tone);
        if self.map.is_in_interval(row) {
            for offset in [self.label_width - 1, self.end_of_cells()] {
                painter.write(line.span(offset, 1), Marker::Interval.sign(), Tone::Warn);
            }
        }
        for column in self.columns.clone() {
            self.draw_cell(painter, self.cell_area(line, column), Spot { row, column });
        }
    }

    fn draw_cell(&self, painter: &mut Painter<'_>, area: Rect, spot: Spot) {
        let theme = painter.theme;
        let shade = self.map.shades[spot.row][spot.column];
        let (shade, tone) = if self.is_outside_interval(spot.row) {
            (shade * MUTED, Tone::Plain)
        } else {
            (shade, Tone::Strong)
        };
        let style = theme.tone(tone).not_bold();
        painter.tint(area, theme.heat(shade));
        let figure = painter.text_of(&self.map.cells[spot.row][spot.column]);
        painter.right(area.span(0, self.figure_width), &figure, style);
        if self.map.chosen == Some(spot) {
            painter.left(area, Marker::Chosen.sign(), style);
            painter.tint(area, theme.badge(Tone::Warn));
        } else if self.cursor == Some(spot) {
            painter.left(area, CURSOR, style);
            painter.tint(area, theme.badge(Tone::Accent));
        }
        painter.add_target(area, self.frame.target(PanelPart::Cell(spot)));
    }
}

/// `count` of `all` places in a row, with `centre` as near to their middle as the ends allow.
fn centred_on(centre: usize, count: usize, all: usize) -> Range<usize> {
    let start = centre
        .saturating_sub(count / 2)
        .min(all.saturating_sub(count));
    start..all.min(start + count)
}

/// Each entry's label over its value, and a blank line between entries if all of them then fit.
fn draw_legend(painter: &mut Painter<'_>, area: Rect, legend: &[LegendEntry]) {
    const TIGHT: usize = 2;
    const SPACED: usize = 3;
    let lines_each = if legend.len() * SPACED <= area.lines() {
        SPACED
    } else {
        TIGHT
    };
    let mut rest = area.below(1);
    for entry in legend {
        let mut label = rest.line(0);
        if let Some(marker) = entry.marker {
            label = painter.write(label, marker.sign(), Tone::Warn).after(1);
        }
        painter.write(label, &entry.label, Tone::Dim);
        painter.cell(rest.line(1), &entry.value);
        rest = rest.below(lines_each);
    }
}
