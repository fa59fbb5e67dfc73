//! The workstation in a real pseudo-terminal, read through a terminal emulator.

use std::{
    io::{Read, Write},
    path::Path,
    sync::mpsc::{Receiver, channel},
    time::{Duration, Instant},
};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a guard against hanging for ever.
const PATIENCE: Duration = Duration::from_secs(60);

/// The running program, and its screen as far as it has been read.
pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    writer: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    pub parser: vt100::Parser,
    /// Everything that the program has written.
    pub bytes: Vec<u8>,
}

impl Pty {
    pub fn start(home: &Path, args: &[&str], variables: &[(&str, &str)], size: (u16, u16)) -> Self {
        let binary = Path::new(env!("CARGO_BIN_EXE_margindesk"));
        Self::start_binary(binary, home, args, variables, size)
    }

    pub fn start_binary(
        binary: &Path,
        home: &Path,
        args: &[&str],
        variables: &[(&str, &str)],
        (cols, rows): (u16, u16),
    ) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new(binary);
        command.args(args);
        command.env_clear();
        command.env("MARGINDESK_HOME", home);
        command.env("TERM", "xterm-256color");
        for (name, value) in variables {
            command.env(name, value);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        let writer = pair.master.take_writer().unwrap();
        Self {
            child,
            master: pair.master,
            writer,
            output,
            parser: vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            bytes: Vec::new(),
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// False if nothing came in time, or the program has ended.
    pub fn read(&mut self, timeout: Duration) -> bool {
        let Ok(chunk) = self.output.recv_timeout(timeout) else {
            return false;
        };
        self.parser.process(&chunk);
        self.bytes.extend(chunk);
        true
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self.parser.screen()) {
            let more = self.read(deadline.saturating_duration_since(Instant::now()));
            assert!(
                more,
                "waited in vain for {what}:\n{}",
                self.parser.screen().contents()
            );
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    /// Waits until the figures are current.
    #[track_caller]
    pub fn settled(&mut self) -> &mut Self {
        self.until("current figures", is_current)
    }
}

/// Whether the title line is drawn, and tells of no work under way.
fn is_current(screen: &vt100::Screen) -> bool {
    let title = screen
        .rows(0, screen.size().1.get())
        .next()
        .unwrap_or_default();
    let is_busy = ["loading", "updating", "working"]
        .iter()
        .any(|word| title.contains(word));
    !title.trim().is_empty() && !is_busy
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
