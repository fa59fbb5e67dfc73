//! Getting figures out of the workstation: a panel to the clipboard or a file, and reports.

use std::path::{Path, PathBuf};

use super::{prompts, requests};
use crate::{
    analysis::drill::Drill,
    domain::{Day, MemberId},
    report::{
        csv::{self, Separator},
        output::write_whole,
        pack::Form,
        page::{Link, Row},
    },
    tui::{
        command::{PaletteCommand, split_word},
        complaint::Complaint,
        state::{Adopted, App, Effect, Pane},
        store::expand_home,
        work::{ReportFailure, ReportRequest, Task, WrittenReport},
    },
};

/// How many words of a title go into the name that is suggested for a file.
const WORDS_IN_FILE_NAME: usize = 4;

/// Which rows of a panel are taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    /// The one under the cursor; of a chart, which has no cursor, all.
    Selected,
    /// All that pass the filter, in the order shown.
    All,
}

/// The focused panel as separated text.
fn panel_text(pane: &Pane, which: Rows, separator: Separator) -> Result<Vec<u8>, Complaint> {
    let body = pane.body().ok_or(Complaint::NoPanel)?;
    let table = body.to_table().ok_or(Complaint::NoFigures)?;
    let rows: Vec<&Row> = match (which, pane.table(), pane.heat_map()) {
        (Rows::Selected, Some((table, list)), _) => list.selected(table).into_iter().collect(),
        (Rows::All, Some((table, list)), _) => list.rows(table).collect(),
        (Rows::Selected, _, Some((_, cursor))) => table.rows.get(cursor.row).into_iter().collect(),
        _ => table.rows.iter().collect(),
    };
    Ok(csv::separated(&table, rows, separator)?)
}

pub(super) fn copy(app: &mut App, which: Rows) -> Result<(), Complaint> {
    let text = panel_text(app.pane(), which, Separator::Tab)?;
    app.effects
        .push(Effect::Copy(String::from_utf8_lossy(&text).into_owned()));
    app.confirm(match which {
        Rows::Selected => "Row sent to the clipboard",
        Rows::All => "Panel sent to the clipboard",
    });
    Ok(())
}

/// Puts the command to export the focused panel into the palette, with a name for the file.
pub(super) fn offer_export(app: &mut App) {
    let file = file_stem(app, &app.pane().title) + ".csv";
    prompts::offer(app, PaletteCommand::Export, &file);
}

pub(super) fn export(app: &mut App, path: &Path) -> Result<(), Complaint> {
    write_whole(path, &panel_text(app.pane(), Rows::All, Separator::Comma)?)?;
    app.confirm(format!("Exported to {}", in_full(path).display()));
    Ok(())
}

/// Puts the command to write a report into the palette, with a name for the file.
pub(super) fn offer_report(app: &mut App, member: Option<MemberId>) {
    let is_baseline = app.show_baseline || app.edits.is_empty();
    if let (Some(member), Ok(snapshot)) = (member, app.snapshot()) {
        let id = &snapshot[member].id;
        let kind = if is_baseline {
            "statement"
        } else {
            "whatif statement"
        };
        let stem = file_stem(app, &format!("{kind} {id}"));
        // Typing must not replace the member, or the file would hold everyone's figures.
        prompts::begin_command(app, PaletteCommand::Report, &format!("{stem}.html {id}"));
    } else {
        let kind = if is_baseline && adopted_in_view(app).is_none() {
            "margin report"
        } else {
            "committee pack"
        };
        let file = file_stem(app, kind) + ".html";
        prompts::offer(app, PaletteCommand::Report, &file);
    }
}

/// On the register, right after a what-if was adopted, a report is that what-if's pack.
fn adopted_in_view(app: &App) -> Option<&Adopted> {
    let is_ahead = |adopted: &&Adopted| {
        app.moment()
            .is_some_and(|moment| moment.day < adopted.effective)
    };
    app.just_adopted
        .as_ref()
        .filter(is_ahead)
        .filter(|_| app.pane().link == Link::Register && app.edits.is_empty())
}

pub(super) fn offer_notice(app: &mut App, number: usize) {
    prompts::begin_command(
        app,
        PaletteCommand::Notice,
        &format!("{number} notice-{number}.html"),
    );
}

/// What `:report` or `:notice` is given.
pub(super) struct ReportArguments<'a> {
    pub path: PathBuf,
    /// A member, or the day from which a committee pack proposes its values.
    member: Option<&'a str>,
    /// The decision whose notice is wanted.
    decision: Option<usize>,
}

impl<'a> ReportArguments<'a> {
    /// Reads `FILE [MEMBER]`, either of which may hold spaces: the file ends with its extension.
    pub fn read(text: &'a str) -> Result<Self, Complaint> {
        for (space, _) in text.match_indices(' ') {
            let (file, member) = text.split_at(space);
            let path = expand_home(file);
            if Form::of_path(&path).is_ok() {
                let member = Some(member.trim().trim_matches('"'));
                return Ok(Self {
                    path,
                    member,
                    decision: None,
                });
            }
        }
        let path = expand_home(text);
        Form::of_path(&path)?;
        Ok(Self {
            path,
            member: None,
            decision: None,
        })
    }

    /// Reads `DECISION FILE [MEMBER]`.
    pub fn of_notice(text: &'a str) -> Result<Self, Complaint> {
        let (number, rest) = split_word(text);
        let number = number
            .parse()
            .map_err(|_| Complaint::Usage(PaletteCommand::Notice))?;
        Ok(Self {
            decision: Some(number),
            ..Self::read(rest)?
        })
    }
}

/// Starts a report of the figures in view, which goes on while the user looks at other pages.
pub(super) fn start_report(app: &mut App, arguments: ReportArguments<'_>) -> Result<(), Complaint> {
    let mut setting = app.setting().ok_or(Complaint::NoSnapshot)?;
    let mut member = None;
    let mut effective = None;
    if let Some(word) = arguments.member {
        match (
            setting.session.snapshot.find_member(word),
            word.parse::<Day>(),
        ) {
            (Err(_), Ok(day)) if arguments.decision.is_none() => effective = Some(day),
            (found, _) => member = Some(found?),
        }
    }
    if let Some(adopted) = adopted_in_view(app).filter(|_| member.is_none()) {
        setting.what_if = adopted.what_if.clone();
        effective = Some(adopted.effective);
    }
    if app.is_reporting() {
        return Err(Complaint::ReportUnderWay);
    }
    let drill = match &app.pane().link {
        Link::Drill(drill) => drill.clone(),
        _ => Drill::default(),
    };
    let request = ReportRequest {
        setting,
        path: arguments.path,
        member,
        effective,
        decision: arguments.decision,
        drill,
    };
    requests::submit(app, Task::Report(Box::new(request)));
    Ok(())
}

pub(super) fn report_ended(app: &mut App, outcome: Result<WrittenReport, ReportFailure>) {
    match outcome {
        Ok(report) => app.confirm(format!(
            "Wrote {} ({})",
            in_full(&report.path).display(),
            report.title
        )),
        Err(failure) => app.complain(Complaint::NoReport(failure)),
    }
}

/// A name, without its extension, for a file about `subject` on the day in view.
fn file_stem(app: &App, subject: &str) -> String {
    let subject = subject.to_lowercase();
    let words: Vec<&str> = subject
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(WORDS_IN_FILE_NAME)
        .collect();
    let day = app.moment().map(|moment| moment.day).unwrap_or_default();
    format!("{}-{day}", words.join("-"))
}

fn in_full(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}
