//! What lies over the page: messages, completions, questions and the help.

use ratatui::{
    layout::{Constraint, Margin, Rect},
    widgets::{Block, BorderType, Widget},
};
use unicode_width::UnicodeWidthStr;

use super::paint::{Painter, below, line, span};
use crate::{
    report::page::{Cell, Tone},
    tui::{app::App, list::sentence_lines, prompt::Prompt},
};

const CHOICES_SHOWN: usize = 8;

pub(super) fn draw(app: &mut App, painter: &mut Painter<'_>, mut area: Rect) {
    if let Some(top) = &mut app.help {
        help(painter, area, top);
    }
    if let Some(question) = &app.question {
        let width = area.width.min(64);
        let words = [Cell::from(question.text.as_str()).tone(Tone::Strong)];
        let lines = sentence_lines(&words, usize::from(width).saturating_sub(4));
        let inner = frame(painter, area, (width, lines as u16 + 4), "");
        painter.sentence(inner, &words);
        painter.left(
            line(inner, usize::from(inner.height).saturating_sub(1)),
            question.deed.keys(),
            painter.theme.tone(Tone::Accent),
        );
    }
    if let Some((message, tone)) = &app.message {
        let words = [Cell::from(message.as_str()).tone(*tone)];
        let lines = sentence_lines(&words, usize::from(area.width) - 2).min(3);
        let place = strip(painter, &mut area, lines);
        painter.sentence(span(place, 1, usize::from(place.width) - 2), &words);
    }
    if let Some(prompt) = app
        .prompt
        .as_ref()
        .filter(|prompt| !prompt.choices.is_empty())
    {
        let place = strip(
            painter,
            &mut area,
            prompt.choices.len().min(CHOICES_SHOWN) + 1,
        );
        choices(painter, place, prompt);
    }
}

/// Clears some lines at the bottom of `area`, and takes them off it.
fn strip(painter: &mut Painter<'_>, area: &mut Rect, lines: usize) -> Rect {
    let place = below(*area, usize::from(area.height).saturating_sub(lines));
    area.height -= place.height;
    painter.clear(place);
    painter.tint(place, painter.theme.bar());
    place
}

fn choices(painter: &mut Painter<'_>, area: Rect, prompt: &Prompt) {
    painter.heading(
        area,
        "",
        &[Cell::from(" ↑↓ pick · Tab complete · Enter run · Esc close ").tone(Tone::Dim)],
        false,
    );
    let first = (prompt.picked.unwrap_or(0) + 1).saturating_sub(CHOICES_SHOWN);
    let width = prompt
        .choices
        .iter()
        .map(|choice| choice.word.width())
        .max()
        .unwrap_or(0)
        .min(usize::from(area.width) * 2 / 3);
    for (y, (at, choice)) in (1..).zip(prompt.choices.iter().enumerate().skip(first)) {
        let place = line(area, y);
        painter.left(
            span(place, 2, width),
            &choice.word,
            painter.theme.tone(Tone::Strong),
        );
        painter.left(
            span(place, width + 4, usize::MAX),
            &choice.about,
            painter.theme.tone(Tone::Dim),
        );
        if prompt.picked == Some(at) {
            painter.left(place, "▶", painter.theme.tone(Tone::Accent));
            painter.tint(place, painter.theme.cursor());
        }
    }
}

/// A box in the middle of `area`. Gives its inside.
fn frame(painter: &mut Painter<'_>, area: Rect, (width, height): (u16, u16), title: &str) -> Rect {
    let place = area.centered(Constraint::Length(width), Constraint::Length(height));
    painter.clear(place);
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(painter.theme.tone(Tone::Accent));
    block.title(title).render(place, painter.buffer);
    place.inner(Margin::new(2, 1))
}

fn help(painter: &mut Painter<'_>, area: Rect, top: &mut usize) {
    const COLUMN: usize = 76;
    const KEYS: usize = 18;
    let mut lines: Vec<(String, &str, Tone)> = Vec::new();
    for (heading, entries) in crate::tui::help::sections() {
        lines.push((heading.into(), "", Tone::Strong));
        for (keys, help) in entries {
            let own_line = keys.width() >= KEYS;
            lines.push((keys, if own_line { "" } else { help }, Tone::Accent));
            lines.extend(own_line.then(|| (String::new(), help, Tone::Accent)));
        }
        lines.push(Default::default());
    }
    let columns = (usize::from(area.width) / (COLUMN + 4)).clamp(1, 2);
    let height = lines.len().div_ceil(columns);
    let inner = frame(
        painter,
        area,
        (((COLUMN + 4) * columns) as u16, height as u16 + 2),
        " Help · ↑↓ scroll · Esc closes ",
    );
    *top = (*top).min(height.saturating_sub(inner.height.into()));
    for (column, lines) in lines.chunks(height).enumerate() {
        for (y, (keys, help, tone)) in lines.iter().skip(*top).enumerate() {
            let place = span(line(inner, y), column * (COLUMN + 4), COLUMN);
            painter.left(place, keys, painter.theme.tone(*tone));
            if !help.is_empty() {
                painter.left(
                    span(place, KEYS, usize::MAX),
                    help,
                    painter.theme.tone(Tone::Plain),
                );
            }
        }
    }
}
