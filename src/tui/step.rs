//! One event → a change of state.

use crossterm::event::{Event, KeyEvent, KeyEventKind};

use super::{
    app::{App, Effect, SCREENS, State},
    keys::{self, Action},
    prompt::{Deed, Prompt, Purpose, Question},
    theme::ThemeName,
};
use crate::{domain::Word, report::page::Link};

impl App {
    pub fn step(&mut self, event: Event) {
        let action = match event {
            // Windows reports releases too.
            Event::Key(key) if key.kind == KeyEventKind::Release => return,
            Event::Key(key) => keys::action(key, self.in_editor()),
            Event::Paste(_) => None,
            _ => return self.handle(event),
        };
        let needs_page = self.pane().page.is_none()
            || (self.prompt.is_none() && matches!(action, Some(Action::Open)));
        let early = self.state == State::Loading || (self.state == State::Asked && needs_page);
        let urgent = matches!(&event, Event::Key(key) if keys::name(*key).starts_with("Ctrl-"))
            || (action == Some(Action::Quit) && self.typed_ahead.is_empty());
        if (early || !self.typed_ahead.is_empty()) && !urgent {
            self.typed_ahead.push_back(event)
        } else {
            self.handle(event)
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) => self.press(key),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.point(mouse),
            _ => {}
        }
        self.follow_cursors();
    }

    fn press(&mut self, key: KeyEvent) {
        let action = keys::action(key, self.in_editor());
        self.message = None;
        if let Some(action @ (Action::Suspend | Action::Repaint)) = action {
            self.effects.push(if action == Action::Suspend {
                Effect::Suspend
            } else {
                Effect::Repaint
            });
        } else if let Some(question) = self.question.take() {
            self.answer(question, key);
        } else if self.prompt.is_some() {
            self.type_key(key);
        } else if let Some(top) = self.help {
            self.help = action
                .and_then(|action| rows(action, 10))
                .map(|rows| top.saturating_add_signed(rows));
        } else if let Some(action) = action
            && !(self.in_editor() && self.act_in_editor(action, keys::typed(key)))
        {
            let outcome = self.act(action, keys::typed(key));
            self.complain(outcome);
        }
    }

    pub fn act(&mut self, action: Action, typed: Option<char>) -> Result<(), String> {
        match action {
            Action::Up
            | Action::Down
            | Action::PageUp
            | Action::PageDown
            | Action::Home
            | Action::End => self.move_down(action),
            Action::Left | Action::Right => self.move_across(action == Action::Right),
            Action::Open => self.open(
                self.pane()
                    .target()
                    .cloned()
                    .ok_or("Nothing lies below this row")?,
            ),
            Action::Back => self.back(),
            Action::NextPanel | Action::PreviousPanel => {
                self.next_panel(action == Action::NextPanel)
            }
            Action::Screen => {
                let number = typed.and_then(|digit| digit.to_digit(10)?.checked_sub(1));
                number
                    .into_iter()
                    .for_each(|screen| self.show_screen(screen as usize));
            }
            Action::NextScreen => self.show_screen((self.screen + 1) % SCREENS.len()),
            Action::PreviousScreen => {
                self.show_screen((self.screen + SCREENS.len() - 1) % SCREENS.len())
            }
            Action::Filter => {
                let in_editor = self
                    .editor
                    .as_ref()
                    .filter(|editor| editor.focused)
                    .map(|editor| editor.filter.clone());
                let filter = in_editor
                    .or_else(|| Some(self.pane_mut().table()?.1.filter.clone()))
                    .ok_or("Only a table can be filtered")?;
                self.prompt = Some(Prompt::new(Purpose::Filter, &filter));
            }
            Action::Sort | Action::ReverseSort => self.sort(action == Action::ReverseSort)?,
            Action::CopyRow | Action::CopyTable => {
                let text = self.panel_text(
                    crate::report::csv::Separator::Tab,
                    action == Action::CopyRow,
                )?;
                self.effects
                    .push(Effect::Copy(String::from_utf8_lossy(&text).into_owned()));
                self.say(if action == Action::CopyRow {
                    "Row sent to the clipboard"
                } else {
                    "Panel sent to the clipboard"
                });
            }
            Action::Export => self.offer("export", &(self.file_name(&self.pane().title) + ".csv")),
            Action::Report => self.offer_report(if let Link::Member(id) = self.pane().link {
                Some(id)
            } else {
                None
            }),
            Action::Parameters if self.editor.is_some() => self.close_editor(),
            Action::Parameters => self.open_editor(None),
            Action::ResetAll => self.command("reset", false)?,
            Action::Undo => self.undo()?,
            Action::Redo => self.redo()?,
            Action::Baseline if self.edits.current().edits.is_empty() => {
                return Err("This is the baseline: press p to change a parameter".into());
            }
            Action::Baseline => {
                self.show_baseline = !self.show_baseline;
                self.refresh();
            }
            Action::Save => self.offer(
                "save",
                &self.edits.current().name.clone().unwrap_or_default(),
            ),
            Action::Edits => self.command("whatif", false)?,
            Action::Exclude => self.exclude_tick()?,
            Action::Palette => self.open_palette(""),
            Action::Theme => self.command(
                &format!(
                    "theme {}",
                    ThemeName::ALL[(self.theme_name() as usize + 1) % ThemeName::ALL.len()]
                ),
                false,
            )?,
            Action::Help => self.help = Some(0),
            Action::Quit => self.quit(),
            Action::TypeValue
            | Action::Sweep
            | Action::Seek
            | Action::Reset
            | Action::Reason
            | Action::Suspend
            | Action::Repaint => {}
        }
        Ok(())
    }

    /// A name for a file about `subject` on the day in view.
    pub fn file_name(&self, subject: &str) -> String {
        let title = subject.to_lowercase();
        let words: Vec<&str> = title
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(4)
            .collect();
        format!(
            "{}-{}",
            words.join("-"),
            self.moment().map(|moment| moment.day).unwrap_or_default()
        )
    }

    pub fn show_screen(&mut self, screen: usize) {
        if screen == self.screen {
            self.stacks[screen].truncate(1);
        }
        if screen < SCREENS.len() {
            self.screen = screen;
            self.refresh();
        }
    }

    fn back(&mut self) {
        if self
            .pane_mut()
            .table()
            .is_some_and(|(_, list)| !list.filter.is_empty())
        {
            self.set_filter("");
        } else if self.stacks[self.screen].len() > 1 {
            self.stacks[self.screen].pop();
            self.refresh();
        } else if self.state == State::Working {
            self.state = State::Cancelled;
            self.effects.push(Effect::Cancel);
        } else if self.reporting && self.editor.is_none() {
            self.question = Some(Question {
                text: "A report is being written. Cancel it?".into(),
                deed: Deed::CancelReport,
            });
        } else {
            self.close_editor();
        }
    }

    /// The parameter panel, while it is open, is one stop of the round.
    fn next_panel(&mut self, forward: bool) {
        if let Some(editor) = self.editor.as_mut().filter(|editor| editor.focused) {
            return editor.focused = false;
        }
        let pane = self.pane_mut();
        let (next, around) = (
            pane.neighbour(forward),
            if forward {
                pane.stops.first()
            } else {
                pane.stops.last()
            },
        );
        pane.focus = next
            .map(|(panel, _)| panel)
            .or(around.map(|(panel, _)| *panel))
            .unwrap_or(0);
        self.editor
            .iter_mut()
            .for_each(|editor| editor.focused = next.is_none());
    }

    fn move_down(&mut self, action: Action) {
        let pane = self.pane_mut();
        if let Some((heat, (row, column))) = pane.heat() {
            let row = row
                .saturating_add_signed(rows(action, 5).unwrap_or(0))
                .min(heat.rows.len() - 1);
            return self.move_cell((row, column));
        }
        let moved = pane.table().is_some_and(|(_, list)| {
            let to = list
                .cursor
                .saturating_add_signed(rows(action, list.height.max(1)).unwrap_or(0))
                .min(list.order.len().saturating_sub(1));
            std::mem::replace(&mut list.cursor, to) != to
        });
        // Past a panel's end an arrow goes on into the next one that is in sight.
        if let (false, Action::Up | Action::Down, Some((panel, true))) =
            (moved, action, pane.neighbour(action == Action::Down))
        {
            pane.focus = panel;
        }
    }

    fn move_across(&mut self, right: bool) {
        let pane = self.pane_mut();
        if let Some((heat, (row, column))) = pane.heat() {
            let column = if right {
                (column + 1).min(heat.columns.len() - 1)
            } else {
                column.saturating_sub(1)
            };
            return self.move_cell((row, column));
        }
        let scrolled = pane.table().is_some_and(|(table, list)| {
            let hidden = |at: usize| !list.shown.contains(&at) && list.shapes[at].has_content();
            let more = if right {
                (list.first_column.max(1)..table.columns.len()).any(hidden)
            } else {
                list.first_column > 0
            };
            list.first_column = list
                .first_column
                .saturating_add_signed(isize::from(more) * if right { 1 } else { -1 })
                .min(table.columns.len() - 1);
            more
        });
        if let (false, Some((panel, true))) = (scrolled, pane.neighbour(right)) {
            pane.focus = panel;
        }
    }

    pub fn move_cell(&mut self, cell: (usize, usize)) {
        if self.pane().heat().is_some_and(|(_, cursor)| cursor != cell) {
            self.pane_mut().cell = Some(cell);
            self.refresh();
        }
    }

    /// Goes through the columns on show, and after the last one back to the table's own order.
    fn sort(&mut self, reverse: bool) -> Result<(), String> {
        let (table, list) = self
            .pane_mut()
            .table()
            .filter(|(table, _)| !table.is_terms())
            .ok_or("Only a list can be sorted")?;
        let sorted = list.sorted_column(table).map(|(column, _)| column);
        let sortable = |at: &usize| {
            list.shapes[*at].has_content() && (list.shown.is_empty() || list.shown.contains(at))
        };
        let next = (sorted.map_or(0, |at| at + 1)..table.columns.len()).find(sortable);
        let main = table
            .columns
            .iter()
            .position(|column| column.tracked)
            .unwrap_or(0);
        if reverse && sorted.is_none() {
            list.sort_by(table, Some(main));
        }
        list.sort_by(table, if reverse { sorted.or(Some(main)) } else { next });
        Ok(())
    }
}

/// How many rows an action moves down.
fn rows(action: Action, page: usize) -> Option<isize> {
    match action {
        Action::Up => Some(-1),
        Action::Down => Some(1),
        Action::PageUp => Some(-(page as isize)),
        Action::PageDown => Some(page as isize),
        Action::Home => Some(isize::MIN),
        Action::End => Some(isize::MAX),
        _ => None,
    }
}
