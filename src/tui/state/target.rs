//! What the mouse can point at.

use crate::{report::page::Spot, tui::screen::Screen};

/// What a part of the last frame is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum MouseTarget {
    Screen(Screen),
    /// The panel at this position on the page, and the part of it.
    Panel(usize, PanelPart),
    Editor,
    /// The parameter at this place in the editor's list.
    Parameter(usize),
}

/// A part of a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum PanelPart {
    /// Anywhere else on it, or its name among the tabs.
    Whole,
    /// The title of the column at this position.
    Header(usize),
    /// The row at this place in the order shown.
    Row(usize),
    Cell(Spot),
}
