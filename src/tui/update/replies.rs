//! Taking in the workers' answers.

use std::sync::Arc;

use super::{deciding, events, export, importing, parameters, requests, what_if};
use crate::{
    report::page::{Link, Page, Tone},
    snapshot::{Folder, Problems},
    tui::{
        complaint::Complaint,
        screen::Screen,
        state::{App, Freshness, Question, Trails},
        work::{Answer, PageAnswer, Reply, Session, Written},
    },
};

/// Takes in a reply, unless its task has been replaced or cancelled.
pub(in crate::tui) fn receive(app: &mut App, reply: Reply) {
    let Some(answer) = app.awaited.open(reply) else {
        return;
    };
    match answer {
        Answer::Loaded {
            folder,
            outcome,
            written,
        } => {
            if written.is_some() && matches!(app.pane().link, Link::Import(_)) {
                app.trail_mut().go_to_top();
            }
            load_ended(app, folder, outcome);
            match written {
                Some(Written::Rows(words)) => app.confirm(words),
                Some(Written::Decision(decision)) => deciding::recorded(app, &decision),
                None => {}
            }
        }
        Answer::ImportPage(page) => {
            app.freshness = Freshness::Current;
            app.pane_mut().show(*page);
        }
        Answer::NotWritten(problems) => {
            app.freshness = Freshness::Current;
            app.complain(Complaint::NotWritten(problems));
            requests::refresh(app);
        }
        Answer::Page(answer) => take_page(app, *answer),
        Answer::Measured { measure, figure } => app.impact.take_in(measure, figure),
        Answer::Reported(outcome) => export::report_ended(app, outcome),
        Answer::Failed(fault) => {
            app.freshness = Freshness::Abandoned;
            app.pane_mut()
                .show(Page::message("Error", fault.to_string()));
        }
    }
    events::catch_up(app);
}

fn take_page(app: &mut App, answer: PageAnswer) {
    app.totals = answer.totals;
    app.freshness = if answer.is_complete {
        Freshness::Current
    } else {
        Freshness::Working
    };
    if let Some(page) = answer.page {
        let proposal = app.awaited_review.is_some().then(|| page.clone());
        app.pane_mut().show(page);
        if let Some(page) = proposal {
            deciding::take_awaited_proposal(app, &page);
        }
    }
    parameters::follow_topic(app);
    requests::follow_cursors(app);
}

fn load_ended(app: &mut App, folder: Folder, outcome: Result<Arc<Session>, Problems>) {
    app.freshness = Freshness::Current;
    match outcome {
        Ok(session) => take_session(app, folder, session),
        Err(problems) if folder == app.folder => show_problems(app, problems),
        Err(problems) if folder.has_no_table() => {
            app.folder = folder;
            show_problems(app, problems);
        }
        Err(problems) => app.complain(Complaint::NotOpened(problems)),
    }
    requests::refresh(app);
}

/// The snapshot in view no longer loads, so its figures must not stay on show.
fn show_problems(app: &mut App, problems: Problems) {
    app.problems = Some(problems);
    app.session = None;
    app.totals = None;
    app.editor = None;
    app.trails = Trails::default();
    app.screen = Screen::Data;
    importing::offer_for_empty_folder(app);
}

fn take_session(app: &mut App, folder: Folder, session: Arc<Session>) {
    let is_same_folder = folder == app.folder;
    let reloaded = app
        .session
        .replace(session.clone())
        .filter(|_| is_same_folder);
    app.folder = folder;
    app.problems = None;
    if !is_same_folder {
        app.day = None;
    }
    // Links hold row numbers, which mean the same only while the ids do.
    let keeps_ids = reloaded
        .as_ref()
        .is_some_and(|earlier| earlier.snapshot.has_ids_of(&session.snapshot));
    if !keeps_ids {
        app.trails = Trails::default();
    }
    match reloaded {
        Some(_) => app.confirm("Reloaded"),
        None => greet(app),
    }
}

/// Says so if a new snapshot is the sample, and offers a what-if that was left unsaved on it.
fn greet(app: &mut App) {
    let is_built_in = app.folder.path("").is_none();
    if is_built_in && app.message.is_none() {
        app.tell(
            Tone::Accent,
            "Built-in sample: members and prices are made up. :open PATH loads yours.",
        );
    }
    what_if::keep_draft(app);
    if let Some(orphan) = app.store.orphan(&app.folder) {
        app.question = Some(Question::Restore(orphan));
    }
}
