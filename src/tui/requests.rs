//! Asking the workers for a snapshot or a page, and taking in their answers.

use std::sync::Arc;

use super::{
    app::{App, Effect, SCREENS, State},
    editor::Editor,
    prompt::{Deed, Question},
    work::{Impact, Reply, Request, Session, Task},
};
use crate::{
    analysis::sweep::Yardstick,
    domain::*,
    report::{
        page::{Link, Page, Tone},
        pages::data,
    },
    snapshot::{Folder, Problems},
};

impl App {
    pub fn load(&mut self, folder: Folder) {
        self.state = State::Loading;
        self.effects.push(Effect::Submit(Task::Load(folder)));
    }

    /// Asks for the page on show, under the day, run and what-if as they now are.
    pub fn refresh(&mut self) {
        if self.state == State::Loading {
            return;
        }
        let (Some(session), Some(moment)) = (self.session.clone(), self.moment()) else {
            let page = match &self.pane().link {
                Link::Line(file, line) => data::line(&self.folder, file, *line),
                _ => data::problems(&self.problems.clone().unwrap_or_default()),
            };
            return self.pane_mut().show(page);
        };
        if let Some(yardstick) = self.new_yardstick() {
            self.impact = Impact::new(yardstick);
        }
        self.requests += 1;
        (self.state, self.impact.current) = (State::Asked, 0);
        self.effects
            .push(Effect::Submit(Task::Page(self.request(session, moment))));
    }

    fn new_yardstick(&self) -> Option<Yardstick> {
        self.editor
            .as_ref()
            .map(Editor::yardstick)
            .filter(|yardstick| *yardstick != self.impact.yardstick)
    }

    /// Asks again where what is shown depends on a cursor that has moved.
    pub fn follow_cursors(&mut self) {
        let pane = self.pane();
        let moved = pane
            .previewed()
            .zip(pane.first_target())
            .is_some_and(|(shown, wanted)| shown != wanted);
        if (moved && matches!(self.state, State::Current | State::Working))
            || self.new_yardstick().is_some()
        {
            self.refresh();
        }
    }

    pub fn request(&self, session: Arc<Session>, moment: Moment) -> Box<Request> {
        Box::new(Request {
            number: self.requests,
            session,
            what_if: self.edits.current().clone(),
            moment,
            link: self.pane().link.clone(),
            cell: self.pane().cell,
            row: self
                .pane()
                .first_target()
                .filter(|_| self.pane().previewed().is_some())
                .cloned(),
            show_baseline: self.show_baseline,
            yardstick: self.editor.as_ref().map(Editor::yardstick),
        })
    }

    pub fn receive(&mut self, reply: Reply) {
        match reply {
            Reply::Loaded(folder, outcome) => self.take_snapshot(folder, outcome),
            Reply::Page { number, .. }
                if number != self.requests
                    || matches!(self.state, State::Loading | State::Cancelled) => {}
            Reply::Page {
                page,
                totals,
                complete,
                ..
            } => {
                self.totals = totals;
                self.state = if complete {
                    State::Current
                } else {
                    State::Working
                };
                page.into_iter().for_each(|page| self.pane_mut().show(page));
                self.follow_topic();
                self.follow_cursors();
            }
            Reply::Impact(number, impact) if number == self.requests => self.impact.take_in(impact),
            Reply::Impact(..) => {}
            Reply::Reported(outcome) => self.reported(outcome),
            Reply::Failed(why) => {
                self.state = State::Cancelled;
                self.pane_mut().show(Page::message("Error", why));
            }
        }
        while !matches!(self.state, State::Loading | State::Asked)
            && let Some(event) = self.typed_ahead.pop_front()
        {
            self.handle(event);
        }
    }

    fn take_snapshot(&mut self, folder: Folder, outcome: Result<Arc<Session>, Problems>) {
        self.state = State::Current;
        let same_folder = folder == self.folder;
        match outcome {
            Err(problems) if !same_folder => {
                let first = problems
                    .listed
                    .first()
                    .map(ToString::to_string)
                    .unwrap_or_default();
                self.complain(Err(format!(
                    "Not opened ({}): {first}",
                    text::count(problems.count, "problem")
                )));
            }
            Err(problems) => {
                (self.session, self.totals, self.editor, self.problems) =
                    (None, None, None, Some(problems));
                (self.stacks, self.screen) = (Self::first_pages(), SCREENS.len() - 1);
            }
            Ok(session) => {
                let old = self.session.replace(session.clone());
                // Links hold row numbers, which mean the same only while the ids do.
                if !same_folder
                    || !old
                        .as_ref()
                        .is_some_and(|old| old.snapshot.has_ids_of(&session.snapshot))
                {
                    self.stacks = Self::first_pages();
                }
                (self.folder, self.problems, self.day) =
                    (folder, None, self.day.filter(|_| same_folder));
                match old {
                    Some(_) if same_folder => self.say("Reloaded"),
                    _ => self.greet(),
                }
            }
        }
        self.refresh();
    }

    fn greet(&mut self) {
        if self.message.is_none() && self.folder.path("").is_none() {
            self.message = Some((
                "Built-in sample: members and prices are made up. :open PATH loads yours.".into(),
                Tone::Accent,
            ));
        }
        self.keep_draft();
        if let Some(orphan) = self.store.orphan(&self.folder) {
            let changes: Vec<String> = orphan
                .what_if
                .edits
                .iter()
                .take(5)
                .map(|edit| edit.change.to_string())
                .collect();
            let text = format!(
                "An unsaved what-if was left when the workstation last ended: {}. Restore it?",
                changes.join("; ")
            );
            self.question = Some(Question {
                text,
                deed: Deed::Restore(orphan),
            });
        }
    }
}
