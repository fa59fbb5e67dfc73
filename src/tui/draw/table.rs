//! A table: header and first column stay put, and a number is never cut short.

use ratatui::layout::Rect;

use super::paint::{Painter, below, line, span};
use crate::{
    domain::text,
    report::page::{Cell, Table, Tone, Value, dim, formula},
    tui::{
        list::{GUTTER, List, Shape, sentence_lines, wrap},
        mouse::Target,
    },
};

/// The columns on show: each one's place in the table, its offset and its width.
type Columns = Vec<(usize, usize, usize)>;

pub(super) fn draw(
    painter: &mut Painter<'_>,
    area: Rect,
    (panel, title): (usize, &str),
    table: &Table,
    list: &mut List,
    focused: bool,
) {
    let (gap, fitted) = list.fit(table, area.width.into());
    let mut offset = GUTTER;
    let next = |(at, width): &(usize, usize)| {
        offset += width + gap;
        (*at, offset - width - gap, *width)
    };
    let columns: Columns = fitted.iter().map(next).collect();
    list.shown = fitted.iter().map(|(at, _)| *at).collect();

    let mut body = below(area, 1);
    if table.has_header() {
        header(painter, line(body, 0), panel, table, list, &columns);
        body = below(body, 1);
    }
    let note_lines = sentence_lines(&table.note, usize::from(area.width).saturating_sub(GUTTER));
    let footer = (usize::from(list.total.is_some()) + note_lines)
        .min(usize::from(body.height).saturating_sub(1));
    let room = usize::from(body.height) - footer;
    let cut = list.cut(table).cloned();
    let height = |list: &List, at: usize| {
        list.lines(&table.rows[list.order[at]], &fitted)
            .min(room.max(1))
            + usize::from(cut.as_ref().is_some_and(|cut| cut.rows_above == at + 1))
    };
    scroll(list, room, height);

    let (mut y, mut at) = (0, list.top);
    while at < list.order.len() && y < room {
        let (lines, is_cut) = (
            height(list, at),
            cut.as_ref().filter(|cut| cut.rows_above == at + 1),
        );
        let place = Rect {
            height: (lines - usize::from(is_cut.is_some())).min(room - y) as u16,
            ..line(body, y)
        };
        row(
            painter,
            place,
            &table.rows[list.order[at]].cells,
            list,
            &columns,
        );
        if at == list.cursor && focused {
            painter.left(place, "▶", painter.theme.tone(Tone::Accent));
            painter.tint(place, painter.theme.cursor());
        }
        painter.targets.push((place, Target::Row(panel, at)));
        if let Some(cut) = is_cut.filter(|_| y + lines <= room) {
            cut_line(painter, line(body, y + lines - 1), &cut.label);
        }
        (y, at) = (y + lines, at + 1);
    }
    if list.order.is_empty() {
        let words = if list.filter.is_empty() {
            "Nothing here."
        } else {
            "No row matches. Esc clears the filter."
        };
        painter.left(
            span(line(body, 0), GUTTER, usize::MAX),
            words,
            painter.theme.tone(Tone::Dim),
        );
    }
    let end = below(body, y.clamp(1, room.max(1)));
    if let Some(total) = &list.total {
        painter.tint(line(end, 0), painter.theme.bar());
        row(painter, line(end, 0), total, list, &columns);
    }
    painter.sentence(
        span(
            below(end, usize::from(list.total.is_some())),
            GUTTER,
            usize::MAX,
        ),
        &table.note,
    );
    list.height = at - list.top;
    painter.heading(area, title, &remark(table, list), focused);
}

/// Keeps the cursor in sight, and leaves no blank lines at the end while there are rows above.
fn scroll(list: &mut List, room: usize, height: impl Fn(&List, usize) -> usize) {
    let Some(last) = list.order.len().checked_sub(1) else {
        return list.top = 0;
    };
    let highest = |list: &List, end: usize| {
        let mut used = 0;
        (0..=end)
            .rev()
            .take_while(|at| {
                used += height(list, *at);
                used <= room
            })
            .last()
            .unwrap_or(end)
    };
    // A few rows of context follow the cursor.
    let ahead = highest(list, (list.cursor + (room / 4).min(3)).min(last)).min(list.cursor);
    list.top = list
        .top
        .min(list.cursor)
        .max(ahead)
        .min(highest(list, last));
}

/// The filter, the rows on show, and whether there are further columns.
fn remark(table: &Table, list: &List) -> Vec<Cell> {
    let mut remark = Vec::new();
    if !list.filter.is_empty() {
        remark.push(
            Cell::from(format!(
                " /{} · {} of {}",
                list.filter,
                list.order.len(),
                table.rows.len()
            ))
            .tone(Tone::Warn),
        );
    } else if list.height < list.order.len() {
        remark.push(dim(formula(format!(
            " {} of {}",
            text::fixed((list.cursor + 1) as f64, 0),
            text::fixed(list.order.len() as f64, 0)
        ))));
    }
    let hidden = (list.first_column..table.columns.len())
        .any(|at| !list.shown.contains(&at) && list.shapes[at].has_content());
    remark.extend((list.first_column > 0).then(|| dim(" ←")));
    remark.extend(hidden.then(|| dim(" →")));
    remark
}

fn header(
    painter: &mut Painter<'_>,
    area: Rect,
    panel: usize,
    table: &Table,
    list: &List,
    columns: &Columns,
) {
    for &(at, offset, width) in columns {
        let sorted = list
            .sorted_column(table)
            .filter(|(sorted, _)| *sorted == at);
        let title = format!(
            "{}{}",
            table.columns[at].title,
            sorted.map_or("", |(_, largest_first)| if largest_first {
                " ▼"
            } else {
                " ▲"
            })
        );
        let (place, style) = (
            span(area, offset, width),
            painter.theme.tone(if sorted.is_some() {
                Tone::Accent
            } else {
                Tone::Dim
            }),
        );
        if list.shapes[at] == Shape::Number {
            painter.right(place, &title, style)
        } else {
            painter.left(place, &title, style)
        };
        painter.targets.push((place, Target::Header(panel, at)));
    }
}

fn row(painter: &mut Painter<'_>, area: Rect, cells: &[Cell], list: &List, columns: &Columns) {
    for &(at, offset, width) in columns {
        let (place, cell) = (span(area, offset, width), &cells[at]);
        let (text, style) = (painter.text_of(cell), painter.theme.tone(cell.tone));
        match (list.shapes[at], &cell.value) {
            (_, Value::Bar(fraction)) => painter.bar(place, *fraction, cell.tone),
            (Shape::Number, _) => _ = painter.right(place, &text, style),
            (Shape::Wrapping, _) => wrap(&text, at, width)
                .iter()
                .enumerate()
                .for_each(|(y, part)| _ = painter.left(line(place, y), part, style)),
            _ => _ = painter.cell(place, cell),
        }
    }
}

fn cut_line(painter: &mut Painter<'_>, area: Rect, label: &str) {
    let (style, label) = (
        painter.theme.tone(Tone::Warn),
        painter.styled(format!(" {label} ")),
    );
    painter.fill(area, "╌", style);
    painter.left(
        span(
            area,
            usize::from(area.width).saturating_sub(label.chars().count()) / 2,
            usize::MAX,
        ),
        &label,
        style.bold(),
    );
}
