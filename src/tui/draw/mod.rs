//! Painting a frame.

mod chart;
mod chrome;
mod editor;
pub(super) mod heat;
mod overlay;
mod page;
mod paint;
mod table;

use paint::{Painter, below, line, span};
use ratatui::{Frame, layout::Rect};

use super::app::App;
use crate::report::page::{Body, Tone};

/// Title, screens, breadcrumb, tabs and footer.
const CHROME_LINES: usize = 5;

pub(super) fn frame(app: &mut App, frame: &mut Frame<'_>) {
    let (area, theme) = (frame.area(), std::mem::take(&mut app.theme));
    let mut painter = Painter {
        buffer: frame.buffer_mut(),
        theme: &theme,
        numbers: app.settings.numbers,
        targets: Vec::new(),
    };
    painter.clear(area);
    let cursor = if area.width < 20 || area.height < 5 {
        painter.left(area, "Too small", theme.tone(Tone::Dim));
        None
    } else {
        paint(app, &mut painter, area)
    };
    app.targets = painter.targets;
    app.theme = theme;
    cursor
        .into_iter()
        .for_each(|cursor| frame.set_cursor_position(cursor));
}

/// Gives the place of the text cursor, if there is one.
fn paint(app: &mut App, painter: &mut Painter<'_>, area: Rect) -> Option<(u16, u16)> {
    // A whole grid comes before the title and the list of screens.
    let first = app
        .pane()
        .page
        .as_ref()
        .and_then(|page| page.panels.first());
    let compact = first.is_some_and(
        |panel| matches!(&panel.body, Body::HeatMap(heat) if heat.rows.len() + 2 + CHROME_LINES > area.height.into()),
    );
    let mut body = Rect {
        height: area.height - 1,
        ..area
    };
    body = below(body, chrome::header(app, painter, body, compact));
    if app.editor.is_some() {
        let width = usize::from(area.width * 2 / 5)
            .clamp(32, 52)
            .min(area.width.into());
        let split = usize::from(area.width) - width;
        editor::draw(app, painter, span(body, split, width));
        body = span(body, 0, split);
    }
    page::draw(
        app,
        painter,
        span(body, 1, usize::from(body.width).saturating_sub(2)),
        compact,
    );
    let footer = line(area, usize::from(area.height) - 1);
    let cursor = chrome::footer(app, painter, footer);
    overlay::draw(
        app,
        painter,
        Rect {
            height: area.height - 1,
            ..area
        },
    );
    cursor
}
