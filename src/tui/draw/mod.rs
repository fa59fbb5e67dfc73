//! Painting a frame. It also notes in the state what went where, for the keys and the mouse.
//!
//! In the order of their imports: [`area`], [`paint`], [`table`], [`plot`], [`chart`], [`heat_map`], [`layout`],
//! [`header`], [`page`], [`footer`], [`impact`], [`editor`], [`overlay`].

mod area;
mod chart;
mod editor;
mod footer;
mod header;
mod heat_map;
mod impact;
mod layout;
mod overlay;
mod page;
mod paint;
mod plot;
mod table;

use area::Slices;
use header::Chrome;
use paint::Painter;
use ratatui::{
    Frame,
    layout::{Position, Rect},
};

use super::state::App;
use crate::report::page::{Body, Tone};

/// In less room than this nothing is drawn.
const LEAST_WIDTH: u16 = 20;
const LEAST_HEIGHT: u16 = 5;
/// The lines for the title, the screens, the breadcrumb, the tabs and the footer.
const CHROME_LINES: usize = 5;
/// The parameter editor takes two fifths of the width, but no less and no more than these.
const NARROWEST_EDITOR: usize = 32;
const WIDEST_EDITOR: usize = 52;

pub(super) fn frame(app: &mut App, frame: &mut Frame<'_>) {
    let area = frame.area();
    let theme = app.theme.clone();
    let mut painter = Painter::new(frame.buffer_mut(), &theme, app.preferences.numbers);
    painter.clear(area);
    let text_cursor = if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        painter.write(area, "Too small", Tone::Dim);
        None
    } else {
        paint(app, &mut painter, area)
    };
    app.targets = painter.into_targets();
    if let Some(position) = text_cursor {
        frame.set_cursor_position(position);
    }
}

/// Gives the place of the text cursor, if there is one.
fn paint(app: &mut App, painter: &mut Painter<'_>, area: Rect) -> Option<Position> {
    let chrome = chrome_for(app, area);
    let above_footer = area.top_lines(area.lines() - 1);
    let mut body = header::draw(app, painter, above_footer, chrome);
    if app.editor.is_some() {
        let editor_width = (area.cells() * 2 / 5).clamp(NARROWEST_EDITOR, WIDEST_EDITOR);
        let page_width = area.cells().saturating_sub(editor_width);
        editor::draw(app, painter, body.after(page_width));
        body = body.span(0, page_width);
    }
    page::draw(app, painter, body.inset(1), chrome);
    let text_cursor = footer::draw(app, painter, area.last_line());
    overlay::draw(app, painter, above_footer);
    text_cursor
}

/// On a page that opens with a heat map, the whole of that comes before the title and the list of screens.
fn chrome_for(app: &App, area: Rect) -> Chrome {
    let first_panel = app
        .pane()
        .page
        .as_ref()
        .and_then(|page| page.panels.first());
    match first_panel.map(|panel| &panel.body) {
        Some(Body::HeatMap(map)) if heat_map::wanted_height(map) + CHROME_LINES > area.lines() => {
            Chrome::Compact
        }
        _ => Chrome::Full,
    }
}
