//! The parameter editor: each parameter's baseline and what-if value, and the meaning of the selected one.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{area::Slices, impact, paint::Painter};
use crate::{
    domain::text,
    engine::WhatIf,
    params::{Key, Overrides},
    report::page::{Cell, Tone, dim, formula},
    tui::{
        prose::sentence_lines,
        state::{App, Editor, MouseTarget},
        work::BeforeAndAfter,
    },
};

/// An editor of fewer lines has no room for the what-if's impact.
const LEAST_LINES_FOR_IMPACT: usize = 16;
/// The meaning has two fifths of the height, up to this many lines, so that the list above it keeps still.
const USUAL_MEANING_LINES: usize = 9;
/// A longer meaning takes more, but leaves this many to the title and the list.
const LEAST_LIST_LINES: usize = 6;
/// A value up to this wide is shown whole even if its name has to be cut.
const WIDEST_SHORT_VALUE: usize = 14;
const ARROW: &str = " → ";

pub(super) fn draw(app: &mut App, painter: &mut Painter<'_>, area: Rect) {
    let parameters = app.parameters();
    let Some(editor) = &mut app.editor else {
        return;
    };
    painter.add_target(area, MouseTarget::Editor);
    painter.fill(area.span(0, 1), "│", painter.theme.rule());
    let mut area = area.after(1).inset(1);
    let remark = match editor.filter() {
        "" => dim(" baseline → what-if"),
        filter => Cell::from(format!(" /{filter}")).tone(Tone::Warn),
    };
    painter.heading(area, "Parameters", &[remark], editor.focused);
    if area.lines() >= LEAST_LINES_FOR_IMPACT {
        impact::draw(
            painter,
            area.bottom_lines(impact::LINES),
            app.totals,
            &app.impact,
        );
        area = area.top_lines(area.lines() - impact::LINES);
    }

    let paragraphs = match editor.selected() {
        Some(key) => meaning(key, &parameters.baseline, app.edits.current()),
        None => Vec::new(),
    };
    let under_title = area.below(1);
    let list_lines = under_title
        .lines()
        .saturating_sub(meaning_lines(&paragraphs, area));
    list(
        painter,
        under_title.top_lines(list_lines),
        editor,
        &parameters,
    );
    let mut rest = under_title.below(list_lines);
    painter.heading(rest, "", &[], false);
    rest = rest.below(1);
    for paragraph in paragraphs.chunks(1) {
        painter.sentence(rest, paragraph);
        rest = rest.below(sentence_lines(paragraph, rest.cells()));
    }
}

/// What a parameter means, its limits, and the reason for its edit, each as a paragraph.
fn meaning(key: &Key, baseline: &Overrides, what_if: &WhatIf) -> Vec<Cell> {
    let spec = key.spec();
    let mut facts = String::new();
    if let Some((article, bound)) = spec.legal_bound() {
        facts += &format!("{} (article {article}). ", text::title(&bound));
    }
    facts += &format!(
        "Baseline {}; range {}",
        key.show(baseline.get(key)),
        spec.range_text()
    );
    if !spec.unit.is_empty() {
        facts += &format!(" {}", spec.unit);
    }
    let mut paragraphs = vec![formula(spec.meaning.as_str()), dim(formula(facts + "."))];
    if let Some(place) = what_if.find(key)
        && let Some(reason) = &what_if.edits[place].reason
    {
        paragraphs.push(Cell::from(format!("Reason: {reason}")).tone(Tone::Changed));
    }
    paragraphs
}

/// How many of an area's lines go to the meaning, with the rule above it.
fn meaning_lines(paragraphs: &[Cell], area: Rect) -> usize {
    let text_lines: usize = paragraphs
        .chunks(1)
        .map(|paragraph| sentence_lines(paragraph, area.cells()))
        .sum();
    let needed = (1 + text_lines).min(area.lines().saturating_sub(LEAST_LIST_LINES));
    let usual = (area.lines() * 2 / 5).min(USUAL_MEANING_LINES);
    usual.max(needed)
}

/// One line of the list.
#[derive(PartialEq)]
enum ListLine {
    Section(String),
    /// The parameter at this place among the editor's keys.
    Parameter(usize),
}

fn list_lines(keys: &[Key]) -> Vec<ListLine> {
    let mut lines = Vec::new();
    let mut section = String::new();
    for (place, key) in keys.iter().enumerate() {
        let title = key.section_title();
        if title != section {
            section.clone_from(&title);
            lines.push(ListLine::Section(title));
        }
        lines.push(ListLine::Parameter(place));
    }
    lines
}

/// The line to start with, so that the cursor and the line above it are in sight. At first that is its section's title.
fn top_for_cursor(lines: &[ListLine], editor: &Editor, room: usize) -> usize {
    let cursor = ListLine::Parameter(editor.cursor());
    let selected = lines.iter().position(|line| *line == cursor).unwrap_or(0);
    let section = lines[..selected]
        .iter()
        .rposition(|line| matches!(line, ListLine::Section(_)));
    let wanted = editor.top.or(section).unwrap_or(0);
    wanted
        .min(selected.saturating_sub(1))
        .max((selected + 1).saturating_sub(room))
}

fn list(
    painter: &mut Painter<'_>,
    area: Rect,
    editor: &mut Editor,
    parameters: &BeforeAndAfter<Overrides>,
) {
    let lines = list_lines(editor.keys());
    let top = top_for_cursor(&lines, editor, area.lines());
    editor.top = Some(top);
    for (row, line) in area.rows().zip(lines.iter().skip(top)) {
        let place = match line {
            ListLine::Parameter(place) => *place,
            ListLine::Section(title) => {
                painter.write(row, title, Tone::Accent);
                continue;
            }
        };
        parameter(painter, row.after(1), &editor.keys()[place], parameters);
        if place == editor.cursor() && editor.focused {
            painter.highlight(row);
        } else if place == editor.cursor() {
            painter.write(row, "▷", Tone::Accent);
        }
        painter.add_target(row, MouseTarget::Parameter(place));
    }
}

/// A parameter's name, and at the right its value, after the baseline's if that differs and there is room.
fn parameter(
    painter: &mut Painter<'_>,
    line: Rect,
    key: &Key,
    parameters: &BeforeAndAfter<Overrides>,
) {
    let name = text::title(key.path().last().unwrap_or(&""));
    let before = painter.styled(key.show(parameters.baseline.get(key)));
    let now = painter.styled(key.show(parameters.what_if.get(key)));
    let style = if before == now {
        painter.theme.tone(Tone::Plain)
    } else {
        painter.theme.tone(Tone::Changed).bold()
    };
    let room = line.cells().saturating_sub(name.width() + 1);
    if now.width() > room.max(WIDEST_SHORT_VALUE) {
        // A long list is cut, rather than its name.
        let rest = painter.write(line, &format!("{name} "), Tone::Plain);
        painter.left(rest, &now, style);
        return;
    }
    let mut rest = painter.right(line, &now, style);
    if before != now && before.width() + ARROW.width() + now.width() <= room {
        rest = painter.write_right(rest, &format!("{before}{ARROW}"), Tone::Dim);
    }
    painter.write(
        rest.span(0, rest.cells().saturating_sub(1)),
        &name,
        Tone::Plain,
    );
}
