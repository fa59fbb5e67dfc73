//! Going straight to a page, by way of its screen.

use super::requests;
use crate::tui::{
    screen::Screen,
    state::{App, Pane},
};

/// Goes to a screen's first page, and from there down `path`.
pub(in crate::tui) fn go(app: &mut App, screen: Screen, path: impl IntoIterator<Item = Pane>) {
    app.screen = screen;
    app.trail_mut().go_to_top();
    for pane in path {
        app.trail_mut().go_down(pane);
    }
    app.focus_editor(false);
    requests::refresh(app);
}
