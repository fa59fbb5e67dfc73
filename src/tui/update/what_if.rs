//! Editing, undoing, saving and loading the what-if, and keeping it safe while it is unsaved.

use std::path::Path;

use toml::Value;

use super::{prompts, requests, route};
use crate::{
    analysis::proposals::ProposedValue,
    domain::text,
    engine::{Change, SearchNote, WhatIf},
    params::Key,
    report::page::{Link, Tone},
    tui::{
        complaint::Complaint,
        screen::Screen,
        state::{App, Pane},
    },
};

/// Changes the what-if as one step that can be undone.
pub(super) fn edit(app: &mut App, change: impl FnOnce(&mut WhatIf)) {
    if app.edits.apply(change) {
        changed(app);
    }
}

pub(super) fn undo(app: &mut App) -> Result<(), Complaint> {
    if !app.edits.undo() {
        return Err(Complaint::NothingToUndo);
    }
    changed(app);
    Ok(())
}

pub(super) fn redo(app: &mut App) -> Result<(), Complaint> {
    if !app.edits.redo() {
        return Err(Complaint::NothingToRedo);
    }
    changed(app);
    Ok(())
}

fn changed(app: &mut App) {
    app.show_baseline = false;
    keep_draft(app);
    requests::refresh(app);
}

/// Writes the what-if aside if it is unsaved, and removes what was written aside if it is not.
pub(super) fn keep_draft(app: &mut App) {
    if !app.edits.is_unsaved() {
        app.store.drop_draft();
    } else if let Err(error) = app.store.keep_draft(&app.folder, app.edits.current()) {
        app.complain(error.into());
    }
}

pub(super) fn drop_all_edits(app: &mut App) {
    edit(app, |what_if| {
        what_if.edits.clear();
        what_if.search = None;
    });
}

/// Flips between the what-if's figures and the baseline's.
pub(super) fn flip_baseline(app: &mut App) -> Result<(), Complaint> {
    if app.edits.is_empty() {
        return Err(Complaint::AlreadyBaseline);
    }
    app.show_baseline = !app.show_baseline;
    requests::refresh(app);
    Ok(())
}

/// Sets a parameter to a value as it was typed.
pub(super) fn set_typed(app: &mut App, key: Key, typed: &str) -> Result<(), Complaint> {
    let value = key.read_typed(typed)?;
    set_parameter(app, key, value)
}

/// Sets a parameter, with a warning if the value is past a legal limit.
pub(super) fn set_parameter(app: &mut App, key: Key, value: Value) -> Result<(), Complaint> {
    let snapshot = app.snapshot()?;
    snapshot.check_key(&key)?;
    if let Some(warning) = key.legal_warning(&value) {
        app.tell(Tone::Warn, warning);
    }
    let baseline = app.parameters().baseline;
    edit(app, |what_if| what_if.set(&baseline, key, value));
    Ok(())
}

/// Sets the values of a sweep's point or of a reading, as one step.
pub(super) fn take_values(app: &mut App, values: Vec<(Key, Value)>) {
    let baseline = app.parameters().baseline;
    app.confirm("Taken into the what-if; u undoes it");
    edit(app, |what_if| {
        for (key, value) in values {
            what_if.set(&baseline, key, value);
        }
    });
}

/// Sets a review's values with their reasons, as one step.
pub(super) fn take_proposal(app: &mut App, values: Vec<ProposedValue>) {
    app.confirm(format!(
        "{} taken into the what-if; A adopts, u undoes",
        text::count(values.len(), "value")
    ));
    edit(app, |what_if| {
        for value in values {
            value.add_to(what_if);
        }
    });
}

/// Sets a remedy's values as one step, and shows what they do.
pub(super) fn take_remedy(app: &mut App, values: Vec<ProposedValue>, search: SearchNote) {
    edit(app, |what_if| {
        for value in values {
            value.add_to(what_if);
        }
        what_if.search = Some(search);
    });
    route::go(
        app,
        Screen::Validation,
        [Pane::titled(Link::WhatIf, "What-if")],
    );
    app.confirm("Taken into the what-if; X writes its pack, A adopts, u undoes");
}

/// Notes the reason of the edit at a place in the what-if. An empty one takes the reason away.
pub(super) fn set_reason(app: &mut App, place: usize, reason: &str) {
    edit(app, |what_if| {
        if let Some(edit) = what_if.edits.get_mut(place) {
            edit.reason = if reason.is_empty() {
                None
            } else {
                Some(reason.into())
            };
        }
    });
}

/// Adds the days of the suspected tick in view to those that PAMP leaves out, and asks why.
pub(super) fn exclude_tick(app: &mut App) -> Result<(), Complaint> {
    let snapshot = app.snapshot()?;
    let tick = app.suspected_tick().ok_or(Complaint::NoTick)?;
    let key = Key::parse(&format!(
        "pamp.instrument.\"{}\".exclude",
        snapshot[tick.instrument].id
    ))?;
    let mut excluded = match app.parameters().what_if.get(&key) {
        Some(Value::Array(days)) => days.clone(),
        _ => Vec::new(),
    };
    for day in &snapshot.prices.days[tick.days] {
        let day = Value::from(day.to_string());
        if !excluded.contains(&day) {
            excluded.push(day);
        }
    }
    let change = Change::Parameter {
        key: key.clone(),
        value: excluded.into(),
    };
    edit(app, |what_if| {
        what_if
            .push(change)
            .reason
            .get_or_insert("suspected bad tick".into());
    });
    if let Some(place) = app.edits.current().find(&key) {
        prompts::ask_reason(app, place);
    }
    Ok(())
}

/// Saves the what-if under a name, or at a path, whose file name it then takes.
pub(super) fn save(app: &mut App, name: &str) -> Result<(), Complaint> {
    if app.edits.is_empty() {
        return Err(Complaint::NothingToSave);
    }
    let file_name = Path::new(name)
        .file_name()
        .map(|file| file.to_string_lossy());
    let mut what_if = app.edits.current().clone();
    what_if.name = file_name.map(|file| file.trim_end_matches(".toml").into());
    let path = app.store.save_what_if(name, &what_if)?;
    app.edits.mark_saved(what_if.name);
    keep_draft(app);
    app.confirm(format!("Saved as {}", path.display()));
    Ok(())
}

/// Replaces the what-if with a saved one, as a step that can be undone.
pub(super) fn load(app: &mut App, name: &str) -> Result<(), Complaint> {
    let saved = app.store.what_if(name)?;
    edit(app, |what_if| what_if.clone_from(&saved));
    app.edits.mark_saved(saved.name);
    keep_draft(app);
    Ok(())
}
