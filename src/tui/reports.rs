//! Writing a report, which goes on while the user looks at other pages.

use std::path::PathBuf;

use super::{
    app::{App, Effect},
    store::expand_home,
    work::Task,
};
use crate::{domain::MemberId, engine::Halt, report::pack::Form};

/// `FILE [MEMBER]`, either of which may hold spaces: the file ends with its extension.
pub(super) fn read_arguments(text: &str) -> Result<(PathBuf, Option<&str>), String> {
    let splits = text.match_indices(' ').map(|(at, _)| {
        (
            expand_home(&text[..at]),
            text[at..].trim().trim_matches('"'),
        )
    });
    match splits.into_iter().find(|(path, _)| Form::of(path).is_ok()) {
        Some((path, member)) => Ok((path, Some(member))),
        None => Form::of(&expand_home(text)).map(|_| (expand_home(text), None)),
    }
}

impl App {
    /// Puts the command into the palette, with a name for the file.
    pub fn offer_report(&mut self, member: Option<MemberId>) {
        let member = member
            .zip(self.snapshot().ok())
            .map(|(id, snapshot)| snapshot[id].id.to_string());
        let subject = match (
            &member,
            self.show_baseline || self.edits.current().edits.is_empty(),
        ) {
            (Some(id), true) => format!("statement {id}"),
            (Some(id), false) => format!("whatif statement {id}"),
            (None, true) => "margin report".into(),
            (None, false) => "committee pack".into(),
        };
        let file = self.file_name(&subject) + ".html";
        match member {
            // Typing must not replace the member, or the file would hold everyone's figures.
            Some(id) => self.open_palette(&format!("report {file} {id}")),
            None => self.offer("report", &file),
        }
    }

    pub fn start_report(&mut self, path: PathBuf, member: Option<&str>) -> Result<(), String> {
        let (session, moment) = self
            .session
            .clone()
            .zip(self.moment())
            .ok_or("No snapshot is loaded")?;
        let member = member
            .map(|id| session.snapshot.find_member(id))
            .transpose()?;
        if std::mem::replace(&mut self.reporting, true) {
            return Err(
                "Another report is still being written. Esc on a screen's first page cancels it."
                    .into(),
            );
        }
        self.effects.push(Effect::Submit(Task::Report(
            self.request(session, moment),
            path,
            member,
        )));
        Ok(())
    }

    pub fn reported(&mut self, outcome: Result<String, Halt>) {
        self.reporting = false;
        match outcome {
            Ok(what) => self.say(format!("Wrote {what}")),
            Err(why) => self.complain(Err(format!("No report was written: {why}"))),
        }
    }
}
