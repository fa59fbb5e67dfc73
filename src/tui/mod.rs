//! The workstation. Nothing here does arithmetic on margins.
//!
//! Each module imports only those above it in this list, and so do the modules inside each folder, in the order that
//! its own `mod.rs` gives.
//!
//! | Module | Job |
//! |---|---|
//! | [`screen`], [`keys`], [`command`] | the screens, the keys and the palette's commands, as enums |
//! | [`help`] | those, and the methods' terms, in words |
//! | [`theme`] | colours |
//! | [`prose`] | breaking text into lines |
//! | [`store`] | the user's own files |
//! | [`work`] | loading, building pages and writing reports, on other threads |
//! | [`complaint`] | why a key or a command is refused |
//! | [`state`] | all that the workstation knows, with no behaviour across its parts |
//! | [`update`] | an event or a reply → a change of the state, and a list of effects |
//! | [`draw`] | the state → a frame |
//! | [`input`], [`terminal`] | the real terminal |
//!
//! This file is the loop that joins them.

mod command;
mod complaint;
mod draw;
pub(crate) mod help;
mod input;
mod keys;
mod prose;
mod screen;
mod state;
mod store;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod update;
mod work;

use std::{io, mem::ManuallyDrop, time::Duration};

use input::Input;
pub(crate) use state::Start;
use state::{App, Effect};
use store::Store;
use terminal::Terminal;
use theme::ColourSupport;
use work::Lanes;

use crate::snapshot::Problems;

/// How often progress is redrawn while long work runs. When idle, nothing is.
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// Why the workstation ended.
pub(crate) enum Ending {
    Quit,
    /// The user left a snapshot that did not load.
    NotLoaded(Problems),
    /// The signal of this number came.
    Signal(u8),
}

/// Takes over the terminal until the user quits.
pub(crate) fn run(start: Start) -> io::Result<Ending> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    // Leaving must not wait for a calculation, even while a panic unwinds.
    let runtime = ManuallyDrop::new(runtime);
    let app = update::start(start, Store::locate(), ColourSupport::detect());
    runtime.block_on(drive(app))
}

async fn drive(mut app: App) -> io::Result<Ending> {
    let (sender, mut replies) = tokio::sync::mpsc::unbounded_channel();
    let mut lanes = Lanes::start(sender);
    let mut inputs = input::listen()?;
    let mut terminal = Terminal::enter(app.preferences.mouse)?;
    loop {
        for effect in std::mem::take(&mut app.effects) {
            match effect {
                Effect::Submit(order) => lanes.submit(order),
                Effect::Cancel(kind) => lanes.cancel(kind),
                Effect::Copy(text) => terminal.copy(&text)?,
                Effect::Mouse(on) => terminal.set_mouse(on)?,
                Effect::Repaint => terminal.resume()?,
                Effect::Suspend => terminal.suspend()?,
                Effect::Quit => return Ok(app.problems.map_or(Ending::Quit, Ending::NotLoaded)),
            }
        }
        // The lanes get their turn first, so that work starts before the frame is drawn.
        tokio::task::yield_now().await;
        if inputs.is_empty() {
            app.progress = lanes.progress();
            terminal.draw(|frame| draw::frame(&mut app, frame))?;
        }
        tokio::select! {
            Some(input) = inputs.recv() => match input {
                Input::Event(event) => update::step(&mut app, event),
                Input::Suspend => terminal.suspend()?,
                Input::Resume => terminal.resume()?,
                Input::End(signal) => return Ok(Ending::Signal(signal)),
            },
            Some(reply) = replies.recv() => update::receive(&mut app, reply),
            () = tokio::time::sleep(PROGRESS_PERIOD), if app.is_busy() => {}
        }
    }
}
