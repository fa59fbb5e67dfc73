//! Opening and closing the parameter editor, and taking it along from page to page.

use super::requests;
use crate::{
    params::Key,
    tui::{
        complaint::Complaint,
        state::{App, Editor, Freshness},
        work::TaskKind,
    },
};

/// Opens the editor at `wanted`, or else at what matters on the page.
pub(super) fn open_editor(app: &mut App, wanted: Option<&Key>) -> Result<(), Complaint> {
    if app.session.is_none() {
        return Err(Complaint::NoSnapshot);
    }
    app.editor = Some(editor_for_page(app, wanted));
    requests::refresh(app);
    Ok(())
}

fn editor_for_page(app: &App, wanted: Option<&Key>) -> Editor {
    let mut keys = app.parameters().what_if.keys();
    let Some(page) = &app.pane().page else {
        return Editor::new(keys, wanted, "");
    };
    if let Some(own) = &page.own_parameters {
        keys.extend(Key::for_id(own.prefix, &own.id));
    }
    Editor::new(keys, wanted, &page.topic)
}

/// Closes the editor, and ends the long work that only it was waiting for.
pub(super) fn close_editor(app: &mut App) {
    let was_open = app.editor.take().is_some();
    if was_open && app.freshness == Freshness::Current {
        requests::abandon(app, TaskKind::Page);
    }
}

/// Takes the editor along to what matters on a new page, unless the user has put it somewhere: it has a filter, or
/// stands on an edit whose effect is being watched.
pub(super) fn follow_topic(app: &mut App) {
    let topic = app
        .pane()
        .page
        .as_ref()
        .map(|page| page.topic.clone())
        .unwrap_or_default();
    let Some(editor) = &mut app.editor else {
        return;
    };
    if topic.is_empty() || editor.topic == topic {
        return;
    }
    editor.topic = topic;
    let is_on_edit = editor
        .selected()
        .is_some_and(|key| app.edits.current().find(key).is_some());
    if is_on_edit || !editor.filter().is_empty() {
        return;
    }
    let focused = editor.focused;
    app.editor = Some(editor_for_page(app, None));
    app.focus_editor(focused);
    requests::refresh(app);
}
