//! Moving within a page: from row to row, across a heat map, and from panel to panel.

use super::requests;
use crate::{
    report::page::{Spot, Table},
    tui::{
        complaint::Complaint,
        keys::{Direction, Motion},
        state::{App, List},
    },
};

/// How many rows of a heat map PgUp and PgDn move.
const HEAT_MAP_PAGE: usize = 5;

/// Goes to the next panel that Tab stops at. The parameter editor, while it is open, is one stop of the round.
pub(super) fn next_panel(app: &mut App, direction: Direction) {
    if app.in_editor() {
        app.focus_editor(false);
        return;
    }
    let pane = app.pane_mut();
    if let Some(neighbour) = pane.neighbour(direction) {
        pane.focus = neighbour.panel;
        return;
    }
    let other_end = match direction {
        Direction::Forward => pane.stops.first(),
        Direction::Backward => pane.stops.last(),
    };
    pane.focus = other_end.map_or(0, |stop| stop.panel);
    app.focus_editor(true);
}

/// Moves up or down. Past a panel's end an arrow goes on into the next one that is in sight.
pub(super) fn move_along(app: &mut App, motion: Motion) {
    if let Some((_, cursor)) = app.pane().heat_map() {
        let row = cursor.row.saturating_add_signed(motion.rows(HEAT_MAP_PAGE));
        move_spot(app, Spot { row, ..cursor });
        return;
    }
    let pane = app.pane_mut();
    if let Some((_, list)) = pane.table_mut()
        && list.move_by(motion.rows(list.rows_in_sight.max(1)))
    {
        return;
    }
    match motion {
        Motion::Up => pane.focus_neighbour_in_sight(Direction::Backward),
        Motion::Down => pane.focus_neighbour_in_sight(Direction::Forward),
        Motion::PageUp | Motion::PageDown | Motion::Home | Motion::End => {}
    }
}

/// Moves across a heat map, or to further columns of a table, and past the last of those into the next panel.
pub(super) fn move_across(app: &mut App, direction: Direction) {
    if let Some((_, cursor)) = app.pane().heat_map() {
        let column = match direction {
            Direction::Forward => cursor.column + 1,
            Direction::Backward => cursor.column.saturating_sub(1),
        };
        move_spot(app, Spot { column, ..cursor });
        return;
    }
    let pane = app.pane_mut();
    let has_scrolled = match (pane.table_mut(), direction) {
        (Some((table, list)), Direction::Forward) => list.scroll_right(table),
        (Some((_, list)), Direction::Backward) => list.scroll_left(),
        (None, _) => false,
    };
    if !has_scrolled {
        pane.focus_neighbour_in_sight(direction);
    }
}

/// Puts the focused heat map's cursor on the cell nearest to a spot, and asks for the page about that cell.
pub(super) fn move_spot(app: &mut App, wanted: Spot) {
    if let Some((map, cursor)) = app.pane().heat_map()
        && let Some(spot) = map.nearest(wanted)
        && spot != cursor
    {
        app.pane_mut().spot = Some(spot);
        requests::refresh(app);
    }
}

/// Changes the order of the focused table.
pub(super) fn sort(app: &mut App, reorder: fn(&mut List, &Table)) -> Result<(), Complaint> {
    match app.pane_mut().table_mut() {
        Some((table, list)) if !table.is_terms() => {
            reorder(list, table);
            Ok(())
        }
        _ => Err(Complaint::NotSortable),
    }
}
