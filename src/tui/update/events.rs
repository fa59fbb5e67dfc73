//! Where an event goes, and when: a key that is typed ahead waits for the page that it is meant for.

use crossterm::event::{Event, KeyEventKind};

use super::{actions, mouse, requests, typing};
use crate::tui::{
    keys::{Action, Press},
    state::{App, Freshness},
};

/// How many lines PgUp and PgDn scroll the help.
const HELP_PAGE: usize = 10;

/// Takes in one event from the terminal.
pub(in crate::tui) fn step(app: &mut App, event: Event) {
    let must_wait = match &event {
        // Windows reports releases too.
        Event::Key(key) if key.kind == KeyEventKind::Release => return,
        Event::Key(key) => {
            let key = Press::from(*key);
            !is_urgent(app, key) && is_early(app, key.action(app.in_editor()))
        }
        Event::Paste(_) => is_early(app, None),
        _ => false,
    };
    if must_wait {
        app.typed_ahead.push_back(event);
    } else {
        handle(app, event);
    }
}

/// Handles what was typed ahead, until one of those keys asks for a page in its turn.
pub(super) fn catch_up(app: &mut App) {
    while !matches!(app.freshness, Freshness::Loading | Freshness::Asked)
        && let Some(event) = app.typed_ahead.pop_front()
    {
        handle(app, event);
    }
}

/// Whether what an action is meant for has yet to arrive, or earlier keys are still waiting.
fn is_early(app: &App, action: Option<Action>) -> bool {
    if !app.typed_ahead.is_empty() {
        return true;
    }
    match app.freshness {
        Freshness::Loading => true,
        // Enter must follow a link of the new figures, not of those that are about to go.
        Freshness::Asked => {
            app.pane().page.is_none() || (app.prompt.is_none() && action == Some(Action::Open))
        }
        Freshness::Working | Freshness::Abandoned | Freshness::Current => false,
    }
}

/// Whether a key is one that the user must never have to wait with.
fn is_urgent(app: &App, key: Press) -> bool {
    match key {
        Press::Control(_) => true,
        Press::ESC => {
            app.freshness == Freshness::Loading && !typed_ahead_leaves_something_open(app)
        }
        _ => key.action(app.in_editor()) == Some(Action::Quit) && app.typed_ahead.is_empty(),
    }
}

/// Whether the keys that wait may open more than they close. An Esc after them is then meant for that, and not for the
/// load; a further one gets through.
fn typed_ahead_leaves_something_open(app: &App) -> bool {
    use Action::*;
    let mut open: usize = 0;
    for key in app
        .typed_ahead
        .iter()
        .filter_map(Event::as_key_event)
        .map(Press::from)
    {
        if key == Press::ESC {
            open = open.saturating_sub(1);
        } else if let Some(
            Open | Palette | Filter | ToggleParameters | Help | Export | Report | Save | Edits,
        ) = key.action(false)
        {
            open += 1;
        }
    }
    open > 0
}

fn handle(app: &mut App, event: Event) {
    match event {
        Event::Key(key) => press(app, key.into()),
        Event::Paste(text) => typing::paste(app, &text),
        Event::Mouse(mouse) => mouse::point(app, mouse),
        Event::Resize(..) | Event::FocusGained | Event::FocusLost => {}
    }
    requests::follow_cursors(app);
}

/// Gives a key to whatever is in front: a question, the prompt, the help, a load, or else the editor or the page.
fn press(app: &mut App, key: Press) {
    app.message = None;
    let action = key.action(app.in_editor());
    if let Some(action @ (Action::Suspend | Action::Repaint)) = action {
        app.attempt(|app| actions::act(app, action, key));
    } else if let Some(question) = app.question.take() {
        typing::answer(app, question, key);
    } else if app.prompt.is_some() {
        typing::type_key(app, key);
    } else if let Some(top) = app.help_top {
        app.help_top = match action {
            Some(Action::Move(motion)) => Some(top.saturating_add_signed(motion.rows(HELP_PAGE))),
            _ => None,
        };
    } else if key == Press::ESC && app.freshness == Freshness::Loading {
        requests::cancel_load(app);
    } else if let Some(action) = action {
        app.attempt(|app| actions::act(app, action, key));
    }
}
