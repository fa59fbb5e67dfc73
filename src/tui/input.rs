//! Keys and signals, as one stream.

use std::{io, thread};

use crossterm::event::{self, Event};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

/// What the event loop hears from outside.
pub(super) enum Input {
    Event(Event),
    Suspend,
    Resume,
    /// The process is to end, for the reason that this signal number gives.
    End(u8),
}

/// The number of SIGHUP, which also stands for a terminal that has closed without sending it.
const HANG_UP: u8 = 1;

/// Starts listening. The threads here are never waited for: crossterm's reader does not return once its terminal has closed.
pub(super) fn listen() -> io::Result<UnboundedReceiver<Input>> {
    let (sender, receiver) = unbounded_channel();
    #[cfg(unix)]
    {
        watch_signals(&sender)?;
        watch_terminal(sender.clone())?;
    }
    thread::Builder::new()
        .name("keys".into())
        .spawn(move || read_events(&sender))?;
    Ok(receiver)
}

fn read_events(sender: &UnboundedSender<Input>) {
    while let Ok(event) = event::read() {
        if sender.send(Input::Event(event)).is_err() {
            return;
        }
    }
    let _ = sender.send(Input::End(HANG_UP));
}

#[cfg(unix)]
fn watch_signals(sender: &UnboundedSender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    use tokio::signal::unix::{SignalKind, signal};

    for number in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT] {
        let mut signals = signal(SignalKind::from_raw(number))?;
        let sender = sender.clone();
        tokio::spawn(async move {
            while signals.recv().await.is_some() {
                let input = match number {
                    SIGTSTP => Input::Suspend,
                    SIGCONT => Input::Resume,
                    _ => Input::End(number as u8),
                };
                let _ = sender.send(input);
            }
        });
    }
    Ok(())
}

/// A process outside the terminal's session gets no SIGHUP, so the terminal itself is watched as well.
#[cfg(unix)]
fn watch_terminal(sender: UnboundedSender<Input>) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};

    thread::Builder::new()
        .name("hang-up".into())
        .spawn(move || {
            let stdin = io::stdin();
            let mut watched = [PollFd::new(&stdin, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0]
                .revents()
                .intersects(PollFlags::HUP | PollFlags::ERR)
            {
                let _ = sender.send(Input::End(HANG_UP));
            }
        })?;
    Ok(())
}
