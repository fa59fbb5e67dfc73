//! The last line: the prompt, or else the keys that matter now.

use ratatui::layout::{Position, Rect};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{area::Slices, paint::Painter};
use crate::{
    report::page::{Body, ImportStep, Link, Tone},
    tui::{
        keys::{Action, BINDINGS, Binding, Hint, Scope},
        state::{App, Freshness, Prompt},
    },
};

const CANCEL_HINT: &str = " Esc cancels ";
/// The cells kept free after the typed text: before the hint to cancel is shown, and before the text scrolls.
const ROOM_BEFORE_HINT: usize = 3;
const ROOM_FOR_CURSOR: usize = 2;

/// The room between two hints, and that where there is plenty.
const NARROW_GAP: usize = 2;
const WIDE_GAP: usize = 3;
/// The last hints, which are help and quit, always stay.
const HINTS_THAT_STAY: usize = 2;

/// Gives the place of the text cursor, if there is one.
pub(super) fn draw(app: &App, painter: &mut Painter<'_>, area: Rect) -> Option<Position> {
    painter.tint(area, painter.theme.bar());
    match &app.prompt {
        Some(prompt) => Some(prompt_line(painter, area.after(1), prompt)),
        None => {
            hints(app, painter, area);
            None
        }
    }
}

/// Gives the place of the text cursor.
fn prompt_line(painter: &mut Painter<'_>, area: Rect, prompt: &Prompt) -> Position {
    let room_for_label = area.cells() * 2 / 3;
    let label_style = painter.theme.tone(Tone::Accent).bold();
    let unused = painter.left(area.span(0, room_for_label), &prompt.label(), label_style);
    let mut field = area.after(room_for_label - unused.cells());

    let text = prompt.input.value();
    if text.width() + ROOM_BEFORE_HINT + CANCEL_HINT.width() < field.cells() {
        field = painter.write_right(field, CANCEL_HINT, Tone::Dim);
    }
    let scrolled = prompt
        .input
        .visual_scroll(field.cells().saturating_sub(ROOM_FOR_CURSOR));
    painter.write(field, without_first_cells(text, scrolled), Tone::Strong);
    if let (Some(from), 0) = (prompt.offered_from, scrolled) {
        let (kept, offered) = text.split_at(from);
        painter.tint(
            field.span(kept.width(), offered.width()),
            painter.theme.cursor(),
        );
    }
    field
        .after(prompt.input.visual_cursor().saturating_sub(scrolled))
        .as_position()
}

/// A text from its first letter on that starts at or after so many cells.
fn without_first_cells(text: &str, cells: usize) -> &str {
    let mut passed = 0;
    for (byte, letter) in text.char_indices() {
        if passed >= cells {
            return &text[byte..];
        }
        passed += letter.width().unwrap_or(0);
    }
    ""
}

/// Where they do not all fit, the later hints give way.
fn hints(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let mut hints: Vec<Hint> = BINDINGS
        .iter()
        .filter_map(|binding| hint(app, binding))
        .collect();
    while hints.len() > HINTS_THAT_STAY && width_of(&hints, NARROW_GAP) > area.cells() {
        hints.remove(hints.len() - HINTS_THAT_STAY - 1);
    }
    let gap = if width_of(&hints, WIDE_GAP) < area.cells() {
        WIDE_GAP
    } else {
        NARROW_GAP
    };
    let mut rest = area.after(1);
    for hint in hints {
        rest = painter.left(rest, hint.key, painter.theme.tone(Tone::Accent).bold());
        rest = painter
            .write(rest, &format!(" {}", hint.word), Tone::Dim)
            .after(gap);
    }
}

fn width_of(hints: &[Hint], gap: usize) -> usize {
    hints
        .iter()
        .map(|hint| hint.key.width() + 1 + hint.word.width() + gap)
        .sum()
}

/// A binding's hint, worded for what the key would do now; none if that is nothing.
fn hint(app: &App, binding: &Binding) -> Option<Hint> {
    let hint = binding.hint?;
    if !binding.applies(app.in_editor()) || !is_useful(app, binding) {
        return None;
    }
    let word = match (binding.action, app.pane().target()) {
        (Action::Open, Some(Link::Parameter(_))) => "parameter",
        (Action::Open, Some(Link::Try(_) | Link::Propose(_) | Link::TakeRemedy(..))) => "try",
        (Action::Open, Some(Link::Reason(_))) => "reason",
        (Action::Open, Some(Link::Confirm(_) | Link::AcceptSplit(_))) => "settle",
        (Action::Open, Some(Link::Import(ImportStep::Apply(_)))) => "import",
        (Action::Open, Some(Link::Import(_))) => "choose",
        (Action::Back, _) if app.freshness == Freshness::Loading => "cancel",
        _ => hint.word,
    };
    Some(Hint { word, ..hint })
}

fn is_useful(app: &App, binding: &Binding) -> bool {
    let pane = app.pane();
    let in_editor = app.in_editor();
    let in_list = pane.table().is_some_and(|(table, _)| !table.is_terms());
    match binding.action {
        Action::Open => pane.target().is_some(),
        Action::Back => {
            let can_cancel = matches!(app.freshness, Freshness::Loading | Freshness::Working);
            in_editor || !app.trail().is_at_top() || can_cancel
        }
        Action::ToggleParameters => !in_editor,
        Action::Panel(_) => pane.stops.len() > 1 || app.editor.is_some(),
        Action::Remedy => pane.tested().is_some(),
        Action::ExcludeTick => app.suspected_tick().is_some(),
        Action::ConfirmDoubt => app
            .open_doubt()
            .is_some_and(|doubt| doubt.can_be_confirmed()),
        Action::AcceptSplit => app.open_doubt().is_some_and(|doubt| doubt.offer.is_some()),
        Action::Export | Action::CopyRow => matches!(
            pane.body(),
            Some(Body::Table(_) | Body::Chart(_) | Body::HeatMap(_))
        ),
        Action::Sort => in_list,
        Action::Filter => in_list || in_editor,
        Action::Undo => app.edits.can_undo(),
        Action::Redo => app.edits.can_redo(),
        Action::Save => app.edits.is_unsaved(),
        _ => binding.scope != Scope::WhatIf || !app.edits.is_empty(),
    }
}
