//! The way that the user has gone down on each screen.

use super::pane::Pane;
use crate::tui::screen::Screen;

/// A screen's pages, from its first to the one on show.
pub(in crate::tui) struct Trail {
    first: Pane,
    below: Vec<Pane>,
}

impl Trail {
    pub fn pane(&self) -> &Pane {
        self.below.last().unwrap_or(&self.first)
    }

    pub fn pane_mut(&mut self) -> &mut Pane {
        self.below.last_mut().unwrap_or(&mut self.first)
    }

    /// The pages below the first one.
    pub fn below(&self) -> &[Pane] {
        &self.below
    }

    pub fn is_at_top(&self) -> bool {
        self.below.is_empty()
    }

    pub fn go_down(&mut self, pane: Pane) {
        self.below.push(pane);
    }

    pub fn go_up(&mut self) {
        self.below.pop();
    }

    pub fn go_to_top(&mut self) {
        self.below.clear();
    }
}

/// A trail for each screen. By default each is at its first page.
pub(in crate::tui) struct Trails(Vec<Trail>);

impl Default for Trails {
    fn default() -> Self {
        let trails = Screen::ALL.iter().map(|screen| Trail {
            first: Pane::new(screen.first_page()),
            below: Vec::new(),
        });
        Self(trails.collect())
    }
}

impl Trails {
    pub fn of(&self, screen: Screen) -> &Trail {
        &self.0[screen as usize]
    }

    pub fn of_mut(&mut self, screen: Screen) -> &mut Trail {
        &mut self.0[screen as usize]
    }
}
