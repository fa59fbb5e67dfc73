//! Opening the prompt, and keeping its completions or its filter in step with its text.

use super::completion;
use crate::tui::{
    command::PaletteCommand,
    complaint::Complaint,
    state::{App, Prompt, Purpose},
};

pub(super) fn open_palette(app: &mut App, line: &str) {
    app.prompt = Some(Prompt::new(Purpose::Palette, line));
    text_changed(app);
}

/// Opens the palette on a command with the start of its arguments, for the user to go on.
pub(super) fn begin_command(app: &mut App, command: PaletteCommand, arguments: &str) {
    open_palette(app, &format!("{command} {arguments}"));
}

/// Opens the palette on a command with a suggestion for its argument, which typing replaces.
pub(super) fn offer(app: &mut App, command: PaletteCommand, suggestion: &str) {
    begin_command(app, command, suggestion);
    if let Some(prompt) = &mut app.prompt {
        prompt.offered_from = Some(prompt.input.value().len() - suggestion.len());
    }
}

/// Asks for the reason of the edit at a place in the what-if.
pub(super) fn ask_reason(app: &mut App, place: usize) {
    let edit = app.edits.current().edits.get(place);
    let reason = edit
        .and_then(|edit| edit.reason.as_deref())
        .unwrap_or_default();
    app.prompt = Some(Prompt::new(Purpose::Reason(place), reason));
}

/// Asks for the filter of whatever has the focus.
pub(super) fn ask_filter(app: &mut App) -> Result<(), Complaint> {
    let filter = match (&app.editor, app.pane().table()) {
        (Some(editor), _) if editor.focused => editor.filter(),
        (_, Some((_, list))) => list.filter(),
        (_, None) => return Err(Complaint::NotFilterable),
    };
    app.prompt = Some(Prompt::new(Purpose::Filter, filter));
    Ok(())
}

/// Filters whatever has the focus.
pub(super) fn set_filter(app: &mut App, filter: &str) {
    if let Some(editor) = app.focused_editor() {
        editor.set_filter(filter);
    } else if let Some((table, list)) = app.pane_mut().table_mut() {
        list.set_filter(table, filter);
    }
}

/// Brings up to date what follows the prompt's text as it is typed.
pub(super) fn text_changed(app: &mut App) {
    let Some(mut prompt) = app.prompt.take() else {
        return;
    };
    match prompt.purpose {
        Purpose::Palette => {
            prompt.choices = completion::complete(app, prompt.input.value());
            prompt.picked = None;
        }
        Purpose::Filter => set_filter(app, prompt.input.value()),
        Purpose::Value(_)
        | Purpose::Reason(_)
        | Purpose::Decision(..)
        | Purpose::Confirmation(_)
        | Purpose::ImportSetting(..) => {}
    }
    app.prompt = Some(prompt);
}
