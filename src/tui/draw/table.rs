//! A table: header and first column stay put, and a number is never cut short.

use ratatui::layout::Rect;

use super::{
    area::Slices,
    paint::{Painter, PanelFrame},
};
use crate::{
    domain::text,
    report::page::{Cell, DOUBT_MARK, Divider, Table, Tone, Value, dim, formula},
    tui::{
        prose::{cell_lines, sentence_lines},
        state::{GUTTER, List, PanelPart, Shape, ShownColumn},
    },
};

/// So many rows stay in sight below the cursor, but no more than a quarter of those that fit.
const ROWS_OF_CONTEXT: usize = 3;

/// Draws a table, scrolled so that its cursor is in sight, and notes in the list what was shown.
pub(super) fn draw(
    painter: &mut Painter<'_>,
    frame: PanelFrame<'_>,
    table: &Table,
    list: &mut List,
) {
    list.columns_in_sight = list.fit(frame.area.cells());
    let mut body = frame.area.below(1);
    if table.has_header() {
        header(painter, frame, body.line(0), table, list);
        body = body.below(1);
    }
    // The total and the note give way before the last row does.
    let total_lines = usize::from(list.total.is_some());
    let note_lines = sentence_lines(&table.note, body.cells().saturating_sub(GUTTER));
    let foot_lines = (total_lines + note_lines).min(body.lines().saturating_sub(1));
    let room = body.top_lines(body.lines() - foot_lines);

    list.top = Viewport { table, list, room }.top_for_cursor();
    let drawn = Viewport { table, list, room }.draw(painter, frame);
    list.rows_in_sight = drawn.rows;
    if list.is_empty() {
        let words = match list.filter() {
            "" => "Nothing here.",
            _ => "No row matches. Esc clears the filter.",
        };
        painter.write(body.line(0).after(GUTTER), words, Tone::Dim);
    }

    let foot = body.below(drawn.lines.min(room.lines()).max(1));
    if let Some(total) = &list.total {
        painter.tint(foot.line(0), painter.theme.bar());
        row(painter, foot.line(0), total, &list.columns_in_sight);
    }
    painter.sentence(foot.below(total_lines).after(GUTTER), &table.note);
    painter.heading(frame.area, frame.title, &remark(table, list), frame.focused);
}

/// A list's rows, in the room that there is for them. A row is given by its place in the list's order.
struct Viewport<'a> {
    table: &'a Table,
    list: &'a List,
    room: Rect,
}

/// How many rows were drawn, and how many lines they take.
#[derive(Default)]
struct Drawn {
    rows: usize,
    lines: usize,
}

impl Viewport<'_> {
    fn lines_of(&self, place: usize) -> usize {
        let row = self.list.row(self.table, place);
        List::lines_of(row, &self.list.columns_in_sight).min(self.room.lines().max(1))
    }

    fn divider_after(&self, place: usize) -> Option<&Divider> {
        self.list
            .divider(self.table)
            .filter(|divider| divider.rows_above == place + 1)
    }

    /// The lines of a row, with that of a divider under it.
    fn height_of(&self, place: usize) -> usize {
        self.lines_of(place) + usize::from(self.divider_after(place).is_some())
    }

    /// The row to start with: as before if the cursor is then in sight, and never so that lines stay blank at the end
    /// while there are rows above.
    fn top_for_cursor(&self) -> usize {
        let Some(last) = self.list.len().checked_sub(1) else {
            return 0;
        };
        let cursor = self.list.cursor();
        let context = (self.room.lines() / 4).min(ROWS_OF_CONTEXT);
        let earliest = self
            .top_that_ends_with((cursor + context).min(last))
            .min(cursor);
        self.list
            .top
            .clamp(earliest, cursor)
            .min(self.top_that_ends_with(last))
    }

    /// The earliest row to start with so that the one at `end` still fits.
    fn top_that_ends_with(&self, end: usize) -> usize {
        let mut top = end;
        let mut used = self.height_of(end);
        while top > 0 {
            used += self.height_of(top - 1);
            if used > self.room.lines() {
                break;
            }
            top -= 1;
        }
        top
    }

    fn draw(&self, painter: &mut Painter<'_>, frame: PanelFrame<'_>) -> Drawn {
        let mut drawn = Drawn::default();
        for place in self.list.top..self.list.len() {
            if drawn.lines >= self.room.lines() {
                break;
            }
            let lines = self.lines_of(place);
            let area = self.room.below(drawn.lines).top_lines(lines);
            row(
                painter,
                area,
                &self.list.row(self.table, place).cells,
                &self.list.columns_in_sight,
            );
            if frame.focused && place == self.list.cursor() {
                painter.highlight(area);
            }
            painter.add_target(area, frame.target(PanelPart::Row(place)));
            drawn.rows += 1;
            drawn.lines += lines;
            if let Some(divider) = self.divider_after(place) {
                divider_line(painter, self.room.line(drawn.lines), &divider.label);
                drawn.lines += 1;
            }
        }
        drawn
    }
}

/// The filter or the cursor's place, and whether there are further columns.
fn remark(table: &Table, list: &List) -> Vec<Cell> {
    let mut remark = Vec::new();
    if table.has_doubtful_figures() {
        remark.push(Cell::from(format!(" {DOUBT_MARK} doubtful ")).tone(Tone::Warn));
    }
    if !list.filter().is_empty() {
        let words = format!(
            " /{} · {} of {}",
            list.filter(),
            list.len(),
            table.rows.len()
        );
        remark.push(Cell::from(words).tone(Tone::Warn));
    } else if list.rows_in_sight < list.len() {
        let place = text::fixed((list.cursor() + 1) as f64, 0);
        let count = text::fixed(list.len() as f64, 0);
        remark.push(dim(formula(format!(" {place} of {count}"))));
    }
    if list.scrolled_to > 0 {
        remark.push(dim(" ←"));
    }
    if list.hides_columns_from(table, list.scrolled_to) {
        remark.push(dim(" →"));
    }
    remark
}

fn header(
    painter: &mut Painter<'_>,
    frame: PanelFrame<'_>,
    area: Rect,
    table: &Table,
    list: &List,
) {
    let sorted_column = list.sorted_column(table);
    for shown in &list.columns_in_sight {
        let (arrow, tone) = match list.sort() {
            _ if sorted_column != Some(shown.column) => ("", Tone::Dim),
            Some(sort) if sort.largest_first => (" ▼", Tone::Accent),
            _ => (" ▲", Tone::Accent),
        };
        let title = format!("{}{arrow}", table.columns[shown.column].title);
        let place = area.span(shown.offset, shown.width);
        if shown.shape == Shape::Number {
            painter.write_right(place, &title, tone);
        } else {
            painter.write(place, &title, tone);
        }
        painter.add_target(place, frame.target(PanelPart::Header(shown.column)));
    }
}

fn row(painter: &mut Painter<'_>, area: Rect, cells: &[Cell], columns: &[ShownColumn]) {
    for shown in columns {
        let place = area.span(shown.offset, shown.width);
        let cell = &cells[shown.column];
        if let Value::Bar(fraction) = cell.value {
            painter.bar(place, fraction, cell.tone);
        } else if let Value::Swing(down, up) = cell.value {
            painter.swing(place, down, up);
        } else if shown.shape == Shape::Number {
            painter.write_right(place, &painter.text_of(cell), cell.tone);
        } else if shown.shape == Shape::Wrapping {
            let text = painter.text_of(cell);
            for (line, part) in cell_lines(&text, shown.column, shown.width)
                .iter()
                .enumerate()
            {
                painter.write(place.line(line), part, cell.tone);
            }
        } else {
            painter.cell(place, cell);
        }
    }
}

fn divider_line(painter: &mut Painter<'_>, area: Rect, label: &str) {
    let style = painter.theme.tone(Tone::Warn);
    painter.fill(area, "╌", style);
    let label = painter.styled(format!(" {label} "));
    let start = area.cells().saturating_sub(label.chars().count()) / 2;
    painter.left(area.after(start), &label, style.bold());
}
