//! A heat map, with its interval bracketed, its chosen cell marked, and a legend where there is room.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::paint::{Painter, below, line, span};
use crate::{
    report::page::{Cell, HeatMap, LegendEntry, Tone, dim},
    tui::mouse::Target,
};

const LEGEND: usize = 14;
const WIDEST_CELL: usize = 14;

fn widest<'a>(cells: impl Iterator<Item = &'a Cell>) -> usize {
    cells
        .map(|cell| cell.text(false).width())
        .max()
        .unwrap_or(0)
}

/// Of the row labels with their bracket, and of one cell with its marker.
fn least_widths(heat: &HeatMap) -> (usize, usize) {
    (
        widest(heat.rows.iter()).max(heat.corner.label.text(false).width()) + 2,
        widest(
            heat.cells
                .iter()
                .flatten()
                .chain(heat.columns.iter().map(|column| &column.label)),
        ) + 1,
    )
}

pub(in crate::tui) fn wanted_width(heat: &HeatMap) -> (usize, usize) {
    let (label, cell) = least_widths(heat);
    let legend = if heat.legend.is_empty() {
        0
    } else {
        LEGEND + 2
    };
    (
        label + (cell + 1) * heat.columns.len() + legend,
        label + cell.max(WIDEST_CELL) * heat.columns.len() + legend + 2,
    )
}

pub(super) fn draw(
    painter: &mut Painter<'_>,
    mut area: Rect,
    (panel, title): (usize, &str),
    heat: &HeatMap,
    cursor: (usize, usize),
    focused: bool,
) {
    let top = (usize::from(area.height) >= heat.rows.len() + 2).then_some(area);
    area = below(area, usize::from(top.is_some()));
    let (label, least) = least_widths(heat);
    let room = usize::from(area.width).saturating_sub(label);
    let count = (room / least).clamp(1, heat.columns.len().max(1));
    let legend = if !heat.legend.is_empty() && room >= count * least + LEGEND - 1 {
        LEGEND + 1
    } else {
        0
    };
    let width = (room.saturating_sub(legend) / count).clamp(least, least.max(WIDEST_CELL));
    let window = |cursor: usize, shown: usize, all: usize| {
        cursor
            .saturating_sub(shown / 2)
            .min(all.saturating_sub(shown))
    };
    let (first_column, lines) = (
        window(cursor.1, count, heat.columns.len()),
        usize::from(area.height).saturating_sub(1),
    );
    let first_row = window(cursor.0, lines, heat.rows.len());
    let columns = || {
        (first_column..heat.columns.len())
            .take(count)
            .enumerate()
            .map(|(at, column)| (label + at * width, column))
    };

    let more = [
        (first_column > 0, " ←"),
        (first_column + count < heat.columns.len(), " →"),
    ];
    let arrows: Vec<Cell> = more
        .into_iter()
        .filter(|(more, _)| *more)
        .map(|(_, arrow)| dim(arrow))
        .collect();
    top.into_iter()
        .for_each(|top| painter.heading(top, title, &arrows, focused));
    let (theme, text_width) = (painter.theme, width - usize::from(width > least));
    painter.right(
        span(line(area, 0), 0, label - 2),
        &heat.corner.label.text(false),
        theme.tone(Tone::Dim),
    );
    for (offset, column) in columns() {
        let style = theme.tone(if column == cursor.1 && focused {
            Tone::Accent
        } else {
            Tone::Dim
        });
        painter.right(
            span(line(area, 0), offset, text_width),
            &painter.text_of(&heat.columns[column].label),
            style,
        );
    }
    for (y, row) in (1..).zip(first_row..heat.rows.len()).take(lines) {
        let (place, inside) = (
            line(area, y),
            heat.interval.as_ref().map(|rows| rows.contains(&row)),
        );
        let tone = match heat.rows[row].tone {
            _ if row == cursor.0 && focused => Tone::Accent,
            Tone::Plain if inside == Some(false) => Tone::Dim,
            tone => tone,
        };
        painter.right(
            span(place, 0, label - 2),
            &painter.text_of(&heat.rows[row]),
            theme.tone(tone),
        );
        if inside == Some(true) {
            painter.left(span(place, label - 1, 1), "┃", theme.tone(Tone::Warn));
            painter.left(
                span(place, label + count * width, 1),
                "┃",
                theme.tone(Tone::Warn),
            );
        }
        for (offset, column) in columns() {
            let (place, chosen) = (
                span(place, offset, width),
                heat.chosen == Some((row, column).into()),
            );
            // Outside the interval the colours are muted.
            let shade = heat.shades[row][column] * if inside == Some(false) { 0.55 } else { 1.0 };
            let text = theme
                .tone(if inside == Some(false) {
                    Tone::Plain
                } else {
                    Tone::Strong
                })
                .not_bold();
            painter.tint(place, theme.heat(shade));
            painter.right(
                span(place, 0, text_width),
                &painter.text_of(&heat.cells[row][column]),
                text,
            );
            if (row, column) == cursor && focused && !chosen {
                painter.left(place, "▶", text);
                painter.tint(place, theme.badge(Tone::Accent));
            } else if chosen {
                painter.left(place, "◆", text);
                painter.tint(place, theme.badge(Tone::Warn));
            }
            painter
                .targets
                .push((place, Target::Cell(panel, (row, column))));
        }
    }
    if legend > 0 {
        draw_legend(
            painter,
            span(area, label + count * width + 2, usize::MAX),
            &heat.legend,
        );
    }
}

fn draw_legend(painter: &mut Painter<'_>, area: Rect, legend: &[LegendEntry]) {
    let pitch = if legend.len() * 3 <= usize::from(area.height) {
        3
    } else {
        2
    };
    for (at, entry) in legend.iter().enumerate() {
        let mark = entry.marker.map_or("", |marker| marker.sign());
        let words = &format!("{}{}", if mark.is_empty() { "" } else { " " }, entry.label);
        let rest = painter.left(
            line(area, 1 + at * pitch),
            mark,
            painter.theme.tone(Tone::Warn),
        );
        painter.left(rest, words, painter.theme.tone(Tone::Dim));
        painter.cell(line(area, 2 + at * pitch), &entry.value);
    }
}
