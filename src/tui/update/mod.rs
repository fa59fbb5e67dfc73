//! An event or a reply → a change of the state, and a list of effects.
//!
//! In the order of their imports:
//!
//! | Module | Job |
//! |---|---|
//! | [`requests`] | asking for a snapshot or a page, and cancelling that |
//! | [`completion`] | what a line in the palette could go on to |
//! | [`prompts`] | opening the prompt, and keeping its completions or its filter current |
//! | [`what_if`] | editing, undoing, saving and loading the what-if |
//! | [`export`] | panels as text, and reports |
//! | [`parameters`] | opening and closing the parameter editor |
//! | [`route`] | going straight to a page |
//! | [`settling`], [`importing`], [`deciding`] | writing to the snapshot |
//! | [`navigation`] | going from page to page |
//! | [`cursor`] | moving within a page |
//! | [`data_edits`], [`validation`], [`preferences`] | groups of the palette's commands |
//! | [`commands`] | what each command does |
//! | [`typing`] | keys while a prompt or a question is open |
//! | [`actions`] | what each other key does |
//! | [`mouse`] | clicks and the wheel |
//! | [`events`] | where an event goes, and when |
//! | [`replies`] | taking in the workers' answers |

mod actions;
mod commands;
mod completion;
mod cursor;
mod data_edits;
mod deciding;
mod events;
mod export;
mod importing;
mod mouse;
mod navigation;
mod parameters;
mod preferences;
mod prompts;
mod replies;
mod requests;
mod route;
mod settling;
mod typing;
mod validation;
mod what_if;

pub(super) use events::step;
pub(super) use replies::receive;
#[cfg(test)]
pub(super) use {navigation::open, route::go};

use super::{
    state::{App, Start},
    store::Store,
    theme::ColourSupport,
};

/// The state at the start, with the snapshot asked for.
pub(super) fn start(start: Start, store: Store, colours: ColourSupport) -> App {
    let mut app = App::new(start, store, colours);
    requests::reload(&mut app);
    app
}
