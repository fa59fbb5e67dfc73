//! The workstation.
//!
//! [`app`] holds the state, and [`step`] turns each key into a change of it and a list of effects. Pages are made on
//! the worker [`lanes`], laid out by [`layout`] and painted by [`draw`]. Nothing here does arithmetic on margins.

mod app;
mod commands;
mod draw;
mod editor;
mod edits;
pub(crate) mod help;
mod input;
mod keys;
mod lab;
mod lanes;
mod layout;
mod list;
mod mouse;
mod palette;
mod pane;
mod prompt;
mod reports;
mod requests;
mod step;
mod store;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod work;

use std::{io, time::Duration};

pub(crate) use app::Start;
use app::{App, Effect};
use input::Input;
use lanes::Lanes;
use terminal::Terminal;

use crate::snapshot::Problems;

/// How often progress is redrawn while long work runs. When idle, nothing is.
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

pub(crate) enum Ending {
    Quit,
    /// The user left a snapshot that did not load.
    NotLoaded(Problems),
    Signal(u8),
}

pub(crate) fn run(start: Start) -> io::Result<Ending> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    // Leaving must not wait for a calculation, even while a panic unwinds.
    let runtime = std::mem::ManuallyDrop::new(runtime);
    runtime.block_on(drive(App::new(
        start,
        store::Store::locate(),
        app::Display::detect(),
    )))
}

async fn drive(mut app: App) -> io::Result<Ending> {
    let (sender, mut replies) = tokio::sync::mpsc::unbounded_channel();
    let lanes = Lanes::start(&sender);
    let mut inputs = input::listen()?;
    let mut terminal = Terminal::enter(app.settings.mouse)?;
    loop {
        for effect in std::mem::take(&mut app.effects) {
            match effect {
                Effect::Submit(task) => lanes.submit(task),
                Effect::Cancel => lanes.cancel(),
                Effect::CancelReport => lanes.cancel_report(),
                Effect::Copy(text) => terminal.copy(&text)?,
                Effect::Mouse(on) => terminal.set_mouse(on)?,
                Effect::Repaint => terminal.resume()?,
                Effect::Suspend => terminal.suspend()?,
                Effect::Quit => {
                    return Ok(app.problems.take().map_or(Ending::Quit, Ending::NotLoaded));
                }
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
                Input::Event(event) => app.step(event),
                Input::Suspend => terminal.suspend()?,
                Input::Resume => terminal.resume()?,
                Input::End(signal) => return Ok(Ending::Signal(signal)),
            },
            Some(reply) = replies.recv() => app.receive(reply),
            () = tokio::time::sleep(PROGRESS_PERIOD), if app.is_busy() => {}
        }
    }
}
