//! The mouse: it scrolls, selects and sorts. A click on what is selected already opens it.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{cursor, navigation};
use crate::{
    report::page::Spot,
    tui::state::{App, MouseTarget, PanelPart},
};

/// How many lines one notch of the wheel scrolls.
const LINES_PER_NOTCH: isize = 3;

/// What the mouse did.
#[derive(Clone, Copy)]
enum Gesture {
    Click,
    /// The wheel turned down by so many notches.
    Wheel(isize),
}

pub(super) fn point(app: &mut App, mouse: MouseEvent) {
    let gesture = match mouse.kind {
        MouseEventKind::Down(MouseButton::Left) => Gesture::Click,
        MouseEventKind::ScrollUp => Gesture::Wheel(-1),
        MouseEventKind::ScrollDown => Gesture::Wheel(1),
        _ => return,
    };
    if let Some(top) = &mut app.help_top {
        if let Gesture::Wheel(notches) = gesture {
            *top = top.saturating_add_signed(notches * LINES_PER_NOTCH);
        }
        return;
    }
    if app.prompt.is_some() || app.question.is_some() {
        return;
    }
    let position = Position::new(mouse.column, mouse.row);
    let Some(&(_, target)) = app
        .targets
        .iter()
        .rfind(|(area, _)| area.contains(position))
    else {
        return;
    };
    match (target, gesture) {
        (MouseTarget::Screen(screen), Gesture::Click) => navigation::show_screen(app, screen),
        (MouseTarget::Screen(_), Gesture::Wheel(_)) => {}
        (MouseTarget::Editor, _) => point_at_editor(app, None, gesture),
        (MouseTarget::Parameter(place), _) => point_at_editor(app, Some(place), gesture),
        (MouseTarget::Panel(panel, part), _) => point_at_panel(app, panel, part, gesture),
    }
}

fn point_at_editor(app: &mut App, place: Option<usize>, gesture: Gesture) {
    let Some(editor) = &mut app.editor else {
        return;
    };
    editor.focused = true;
    match (gesture, place) {
        (Gesture::Wheel(notches), _) => editor.move_by(notches * LINES_PER_NOTCH),
        (Gesture::Click, Some(place)) => editor.select(place),
        (Gesture::Click, None) => {}
    }
}

fn point_at_panel(app: &mut App, panel: usize, part: PanelPart, gesture: Gesture) {
    if !app.pane().is_stop(panel) {
        return;
    }
    let had_focus = app.pane().focus == panel && !app.in_editor();
    app.pane_mut().focus = panel;
    app.focus_editor(false);
    match gesture {
        Gesture::Wheel(notches) => scroll(app, part, notches),
        Gesture::Click if had_focus && is_selected(app, part) => {
            app.attempt(navigation::open_selected)
        }
        Gesture::Click => select(app, part),
    }
}

/// Moves the focused panel's cursor: a few rows of a table, or one of a heat map.
fn scroll(app: &mut App, part: PanelPart, notches: isize) {
    if let Some((_, list)) = app.pane_mut().table_mut() {
        list.move_by(notches * LINES_PER_NOTCH);
    } else if let (PanelPart::Cell(_), Some((_, spot))) = (part, app.pane().heat_map()) {
        let row = spot.row.saturating_add_signed(notches);
        cursor::move_spot(app, Spot { row, ..spot });
    }
}

/// Whether the focused panel's cursor is on a part.
fn is_selected(app: &App, part: PanelPart) -> bool {
    match part {
        PanelPart::Row(place) => app
            .pane()
            .table()
            .is_some_and(|(_, list)| list.cursor() == place),
        PanelPart::Cell(spot) => app
            .pane()
            .heat_map()
            .is_some_and(|(_, cursor)| cursor == spot),
        PanelPart::Whole | PanelPart::Header(_) => false,
    }
}

/// Puts the focused panel's cursor on a part; or, if that is a column's title, sorts by it.
fn select(app: &mut App, part: PanelPart) {
    match (part, app.pane_mut().table_mut()) {
        (PanelPart::Cell(spot), _) => cursor::move_spot(app, spot),
        (PanelPart::Row(place), Some((_, list))) => list.select(place),
        (PanelPart::Header(column), Some((table, list)))
            if table
                .columns
                .get(column)
                .is_some_and(|column| column.is_written()) =>
        {
            list.sort_by(table, column);
        }
        _ => {}
    }
}
