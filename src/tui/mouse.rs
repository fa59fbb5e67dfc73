//! The mouse: it scrolls, selects and sorts.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};

use super::{app::App, keys::Action};

/// Lines per notch of the wheel.
const NOTCH: isize = 3;

/// What a part of the screen is. Panels and rows are given by their places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    Screen(usize),
    Panel(usize),
    Header(usize, usize),
    Row(usize, usize),
    Cell(usize, (usize, usize)),
    Editor(Option<usize>),
}

impl App {
    pub fn point(&mut self, mouse: MouseEvent) {
        let scroll = match mouse.kind {
            MouseEventKind::ScrollUp => -NOTCH,
            MouseEventKind::ScrollDown => NOTCH,
            MouseEventKind::Down(MouseButton::Left) => 0,
            _ => return,
        };
        if let Some(top) = &mut self.help {
            return *top = top.saturating_add_signed(scroll);
        }
        let hit = self
            .targets
            .iter()
            .rev()
            .find(|(area, _)| area.contains((mouse.column, mouse.row).into()));
        match hit
            .map(|(_, target)| *target)
            .filter(|_| self.prompt.is_none() && self.question.is_none())
        {
            None => {}
            Some(Target::Screen(screen)) if scroll == 0 => self.show_screen(screen),
            Some(Target::Screen(_)) => {}
            Some(Target::Editor(row)) => self.editor.iter_mut().for_each(|editor| {
                editor.focused = true;
                editor.cursor = row.filter(|_| scroll == 0).unwrap_or(editor.cursor);
                editor.move_by(scroll);
            }),
            Some(
                target @ (Target::Panel(panel)
                | Target::Header(panel, _)
                | Target::Row(panel, _)
                | Target::Cell(panel, _)),
            ) => {
                let is_stop = self.pane().stops.iter().any(|(stop, _)| *stop == panel);
                if is_stop {
                    self.point_at_panel(panel, target, scroll);
                }
            }
        }
    }

    /// A click on what is selected already opens it.
    fn point_at_panel(&mut self, panel: usize, target: Target, scroll: isize) {
        let was_focused =
            std::mem::replace(&mut self.pane_mut().focus, panel) == panel && !self.in_editor();
        self.editor
            .iter_mut()
            .for_each(|editor| editor.focused = false);
        let mut again = false;
        if let Some((table, list)) = self.pane_mut().table() {
            let last = list.order.len().saturating_sub(1);
            match target {
                _ if scroll != 0 => {
                    list.cursor = list.cursor.saturating_add_signed(scroll).min(last)
                }
                Target::Header(_, column)
                    if table
                        .columns
                        .get(column)
                        .is_some_and(|column| !column.title.is_empty()) =>
                {
                    list.sort_by(table, Some(column))
                }
                Target::Row(_, row) => {
                    again = std::mem::replace(&mut list.cursor, row.min(last)) == row
                }
                _ => {}
            }
        } else if let (Target::Cell(_, cell), Some((_, cursor))) = (target, self.pane().heat()) {
            again = cell == cursor && scroll == 0;
            self.move_cell(if scroll == 0 {
                cell
            } else {
                (cursor.0.saturating_add_signed(scroll.signum()), cursor.1)
            });
        }
        if again && was_focused {
            let outcome = self.act(Action::Open, None);
            self.complain(outcome);
        }
    }
}
