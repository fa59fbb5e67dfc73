//! What each key does, on the page and in the parameter editor.

use toml::Value;

use super::{
    commands, cursor, deciding,
    export::{self, Rows},
    navigation, parameters, preferences, prompts, settling,
    validation::STEPS_ALONE,
    what_if,
};
use crate::{
    analysis::sweep::Axes,
    params::Key,
    report::page::Link,
    tui::{
        command::PaletteCommand,
        complaint::Complaint,
        keys::{Action, Direction, Motion, ParameterAction, Press},
        state::{App, Effect, List, Prompt, Purpose},
    },
};

/// How many parameters PgUp and PgDn move in the editor.
const EDITOR_PAGE: usize = 10;
/// The coverage that the palette suggests seeking.
const SUGGESTED_COVERAGE: &str = "99.5%";

/// Carries out the action that `key` is bound to.
pub(super) fn act(app: &mut App, action: Action, key: Press) -> Result<(), Complaint> {
    match action {
        Action::Move(motion) => move_along(app, motion),
        Action::Across(direction) => cursor::move_across(app, direction),
        Action::Panel(direction) => cursor::next_panel(app, direction),
        Action::Filter => prompts::ask_filter(app)?,
        Action::Sort => cursor::sort(app, List::sort_by_next)?,
        Action::ReverseSort => cursor::sort(app, List::reverse)?,

        Action::Open => navigation::open_selected(app)?,
        Action::Back => back(app),
        Action::ScreenByDigit => navigation::show_screen(app, key.screen().unwrap_or(app.screen)),
        Action::Screen(Direction::Forward) => navigation::show_screen(app, app.screen.next()),
        Action::Screen(Direction::Backward) => navigation::show_screen(app, app.screen.previous()),

        Action::CopyRow => export::copy(app, Rows::Selected)?,
        Action::CopyPanel => export::copy(app, Rows::All)?,
        Action::Export => export::offer_export(app),
        Action::Report => offer_report(app),

        Action::ToggleParameters if app.editor.is_some() => parameters::close_editor(app),
        Action::ToggleParameters => parameters::open_editor(app, None)?,
        Action::OnParameter(action) => act_on_parameter(app, action)?,
        Action::Remedy => navigation::open(
            app,
            Link::RemedyFor(app.pane().tested().ok_or(Complaint::NoTest)?),
        ),
        Action::ExcludeTick => what_if::exclude_tick(app)?,
        Action::ConfirmDoubt => settling::ask_reason(app, &*settling::doubt_in_view(app)?)?,
        Action::ConfirmAlike => {
            settling::ask_reason_for_alike(app, &*settling::doubt_in_view(app)?)?
        }
        Action::AcceptSplit => settling::offer_split(app, &*settling::doubt_in_view(app)?)?,
        Action::ResetAll => what_if::drop_all_edits(app),
        Action::Undo => what_if::undo(app)?,
        Action::Redo => what_if::redo(app)?,
        Action::Baseline => what_if::flip_baseline(app)?,
        Action::Edits => commands::run(app, PaletteCommand::WhatIf, "")?,
        Action::Save => offer_save(app),
        Action::Adopt => deciding::adopt(app)?,
        Action::Register => commands::run(app, PaletteCommand::Register, "")?,
        Action::Propose(review) => deciding::propose(app, review)?,

        Action::Palette => prompts::open_palette(app, ""),
        Action::Theme => preferences::next_theme(app)?,
        Action::Help => app.help_top = Some(0),
        Action::Quit => commands::quit(app),
        Action::Suspend => app.effects.push(Effect::Suspend),
        Action::Repaint => app.effects.push(Effect::Repaint),
    }
    Ok(())
}

fn move_along(app: &mut App, motion: Motion) {
    match app.focused_editor() {
        Some(editor) => editor.move_by(motion.rows(EDITOR_PAGE)),
        None => cursor::move_along(app, motion),
    }
}

fn back(app: &mut App) {
    match app.focused_editor() {
        Some(editor) if !editor.filter().is_empty() => editor.set_filter(""),
        Some(_) => parameters::close_editor(app),
        None => navigation::back(app),
    }
}

/// On a member's page the report is its statement.
fn offer_report(app: &mut App) {
    let member = match app.pane().link {
        Link::Member(member) => Some(member),
        _ => None,
    };
    export::offer_report(app, member);
}

fn offer_save(app: &mut App) {
    let name = app.edits.current().name.clone().unwrap_or_default();
    prompts::offer(app, PaletteCommand::Save, &name);
}

fn act_on_parameter(app: &mut App, action: ParameterAction) -> Result<(), Complaint> {
    let Some(key) = app
        .editor
        .as_ref()
        .and_then(|editor| editor.selected())
        .cloned()
    else {
        return Ok(());
    };
    let parameters = app.parameters().what_if;
    let value = parameters.get(&key);
    match action {
        ParameterAction::StepDown => step(app, key, value, -1)?,
        ParameterAction::StepUp => step(app, key, value, 1)?,
        ParameterAction::TypeValue => ask_value(app, key, value),
        ParameterAction::Reset => what_if::edit(app, |what_if| what_if.reset(&key)),
        ParameterAction::Reason => {
            let place = app
                .edits
                .current()
                .find(&key)
                .ok_or(Complaint::ReasonWithoutChange)?;
            prompts::ask_reason(app, place);
        }
        ParameterAction::Sweep => sweep(app, &key, value),
        ParameterAction::Seek => prompts::begin_command(
            app,
            PaletteCommand::Seek,
            &format!("{key} {SUGGESTED_COVERAGE}"),
        ),
    }
    Ok(())
}

fn step(app: &mut App, key: Key, value: Option<&Value>, steps: i32) -> Result<(), Complaint> {
    let stepped = key.step(value, steps).ok_or(Complaint::NoSteps)?;
    what_if::set_parameter(app, key, stepped)
}

/// A list is usually changed in one place, so it is offered for editing; a number is typed afresh.
fn ask_value(app: &mut App, key: Key, value: Option<&Value>) {
    let text = match value {
        Some(Value::Array(entries)) if !entries.is_empty() => key.show(value),
        _ => String::new(),
    };
    app.prompt = Some(Prompt::new(Purpose::Value(key), &text));
}

/// Sweeps a parameter around its value; or, if it has no steps, asks for the values to try.
fn sweep(app: &mut App, key: &Key, value: Option<&Value>) {
    let values = Axes::around(key, value, STEPS_ALONE);
    match Axes::new(vec![(key.clone(), values)]) {
        Ok(axes) => {
            app.editor = None;
            navigation::open(app, Link::Sweep(axes));
        }
        Err(_) => prompts::begin_command(app, PaletteCommand::Sweep, &format!("{key} ")),
    }
}
