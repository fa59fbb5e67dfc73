//! Taking over the terminal, and giving it back however the program ends.

use std::{
    io::{self, BufWriter, Stdout},
    mem::ManuallyDrop,
};

use crossterm::{
    clipboard::CopyToClipboard,
    cursor::Show,
    event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture},
    execute,
    terminal::{
        Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode,
        enable_raw_mode,
    },
};
use ratatui::{Frame, backend::CrosstermBackend};

/// Large enough for most frames, so that each reaches the terminal in one piece.
const OUTPUT_BUFFER_BYTES: usize = 1 << 16;

type Display = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// Dropping it restores the terminal, also while a panic of this thread unwinds.
pub(super) struct Terminal {
    /// Never dropped: ratatui's drop panics if the terminal has closed.
    display: ManuallyDrop<Display>,
    mouse: bool,
}

impl Terminal {
    pub fn enter(mouse: bool) -> io::Result<Self> {
        let output = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout());
        let display = Display::new(CrosstermBackend::new(output))?;
        let mut terminal = Self {
            display: ManuallyDrop::new(display),
            mouse,
        };
        terminal.resume()?;
        Ok(terminal)
    }

    /// Sets every mode again and forgets what is on the screen: a shell may have had the terminal meanwhile.
    pub fn resume(&mut self) -> io::Result<()> {
        disable_raw_mode()?;
        enable_raw_mode()?;
        execute!(
            io::stdout(),
            EnterAlternateScreen,
            EnableBracketedPaste,
            Clear(ClearType::All)
        )?;
        // Each swap empties one of the two buffers, so the next frame is written in full.
        self.display.swap_buffers();
        self.display.swap_buffers();
        self.set_mouse(self.mouse)
    }

    pub fn set_mouse(&mut self, on: bool) -> io::Result<()> {
        self.mouse = on;
        if on {
            execute!(io::stdout(), EnableMouseCapture)
        } else {
            execute!(io::stdout(), DisableMouseCapture)
        }
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.display.draw(draw).map(drop)
    }

    pub fn copy(&self, text: &str) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }

    fn leave(&mut self) {
        // Each step is tried even if the terminal has gone.
        let _ = execute!(
            io::stdout(),
            DisableMouseCapture,
            DisableBracketedPaste,
            LeaveAlternateScreen,
            Show
        );
        let _ = disable_raw_mode();
    }

    /// Returns when the shell lets the program go on.
    pub fn suspend(&mut self) -> io::Result<()> {
        self.leave();
        #[cfg(unix)]
        signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
        self.resume()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.leave();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// The test starts itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_restores_the_terminal() {
        if std::env::var_os("PANIC_IN_PTY").is_some() {
            let _terminal = super::Terminal::enter(true).unwrap();
            panic!("on purpose");
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_restores_the_terminal", "--nocapture"]);
        command.env("PANIC_IN_PTY", "1");
        let mut child = pair.slave.spawn_command(command).unwrap();
        let mut bytes = Vec::new();
        drop(pair.slave);
        let _ = pair
            .master
            .try_clone_reader()
            .unwrap()
            .read_to_end(&mut bytes);
        assert!(!child.wait().unwrap().success());
        let written = String::from_utf8_lossy(&bytes);
        assert!(written.contains("on purpose"));
        // The alternate screen, the mouse and bracketed paste: each is switched on, and last of all off.
        for mode in [1049, 1000, 2004] {
            let [on, off] =
                ['h', 'l'].map(|switch| written.rfind(&format!("\x1b[?{mode}{switch}")));
            assert!(on.is_some() && off > on, "mode {mode}");
        }
        assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}
