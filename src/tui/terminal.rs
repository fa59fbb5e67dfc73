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
    terminal::{Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode},
};
use ratatui::{Frame, backend::CrosstermBackend};

type Screen = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// Dropping it restores the terminal, also while a panic of this thread unwinds.
pub(super) struct Terminal {
    /// Never dropped: ratatui's drop panics if the terminal has closed.
    screen: ManuallyDrop<Screen>,
    mouse: bool,
}

impl Terminal {
    pub fn enter(mouse: bool) -> io::Result<Self> {
        let screen = Screen::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let mut terminal = Self { screen: ManuallyDrop::new(screen), mouse };
        terminal.resume()?;
        Ok(terminal)
    }

    /// Sets every mode again and forgets what is on the screen: a shell may have had the terminal meanwhile.
    pub fn resume(&mut self) -> io::Result<()> {
        disable_raw_mode()?;
        enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, Clear(ClearType::All))?;
        self.screen.swap_buffers();
        self.screen.swap_buffers();
        self.set_mouse(self.mouse)
    }

    pub fn set_mouse(&mut self, on: bool) -> io::Result<()> {
        self.mouse = on;
        if on { execute!(io::stdout(), EnableMouseCapture) } else { execute!(io::stdout(), DisableMouseCapture) }
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.screen.draw(draw).map(drop)
    }

    pub fn copy(&self, text: &str) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }

    fn leave(&mut self) {
        // Each step is tried even if the terminal has gone.
        let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste, LeaveAlternateScreen, Show);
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
