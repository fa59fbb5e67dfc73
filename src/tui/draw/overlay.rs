//! What lies over the page: the help, a question, a message and the palette's completions.

use ratatui::{
    layout::{Constraint, Margin, Rect, Size},
    widgets::{Block, BorderType, Widget},
};
use unicode_width::UnicodeWidthStr;

use super::{area::Slices, paint::Painter};
use crate::{
    report::page::{Cell, Tone, dim},
    tui::{
        help,
        prose::sentence_lines,
        state::{App, GUTTER, Prompt, Question},
    },
};

/// A box's border with the space inside it, on each side.
const BOX_MARGIN: Margin = Margin::new(2, 1);
/// What those take of its width and of its height.
const BOX_EXTRA_WIDTH: usize = 2 * BOX_MARGIN.horizontal as usize;
const BOX_EXTRA_LINES: usize = 2 * BOX_MARGIN.vertical as usize;

const QUESTION_WIDTH: usize = 64;
/// A blank line, and the keys that answer.
const LINES_UNDER_QUESTION: usize = 2;
const MOST_MESSAGE_LINES: usize = 3;
const CHOICES_SHOWN: usize = 8;
const CHOICE_GAP: usize = 2;

const HELP_COLUMN_WIDTH: usize = 76;
const MOST_HELP_COLUMNS: usize = 2;
/// Where the meanings start. Keys or a command that reach this far get a line to themselves.
const HELP_MEANING_OFFSET: usize = 18;

pub(super) fn draw(app: &mut App, painter: &mut Painter<'_>, mut area: Rect) {
    if let Some(top) = &mut app.help_top {
        help_box(painter, area, top);
    }
    if let Some(question) = &app.question {
        question_box(painter, area, question);
    }
    if let Some(message) = &app.message {
        let words = std::slice::from_ref(message);
        let lines = sentence_lines(words, area.inset(1).cells()).min(MOST_MESSAGE_LINES);
        let strip = take_strip(painter, &mut area, lines);
        painter.sentence(strip.inset(1), words);
    }
    if let Some(prompt) = &app.prompt
        && !prompt.choices.is_empty()
    {
        let strip = take_strip(
            painter,
            &mut area,
            1 + prompt.choices.len().min(CHOICES_SHOWN),
        );
        choices(painter, strip, prompt);
    }
}

/// Clears some lines at the bottom of `area`, and takes them off it.
fn take_strip(painter: &mut Painter<'_>, area: &mut Rect, lines: usize) -> Rect {
    let strip = area.bottom_lines(lines);
    area.height -= strip.height;
    painter.clear(strip);
    painter.tint(strip, painter.theme.bar());
    strip
}

fn choices(painter: &mut Painter<'_>, area: Rect, prompt: &Prompt) {
    painter.heading(
        area,
        "",
        &[dim(" ↑↓ pick · Tab complete · Enter run · Esc close ")],
        false,
    );
    let first = (prompt.picked.unwrap_or(0) + 1).saturating_sub(CHOICES_SHOWN);
    let widest = prompt
        .choices
        .iter()
        .map(|choice| choice.word.width())
        .max()
        .unwrap_or(0);
    let word_width = widest.min(area.cells() * 2 / 3);
    for (row, (place, choice)) in area
        .below(1)
        .rows()
        .zip(prompt.choices.iter().enumerate().skip(first))
    {
        painter.write(row.span(GUTTER, word_width), &choice.word, Tone::Strong);
        painter.write(
            row.after(GUTTER + word_width + CHOICE_GAP),
            &choice.about,
            Tone::Dim,
        );
        if prompt.picked == Some(place) {
            painter.highlight(row);
        }
    }
}

/// Draws a box in the middle of `area`, around an inside of this size if there is room. Gives its inside.
fn centred_box(painter: &mut Painter<'_>, area: Rect, inside: Size, title: &str) -> Rect {
    let width = Constraint::Length(inside.width.saturating_add(BOX_EXTRA_WIDTH as u16));
    let height = Constraint::Length(inside.height.saturating_add(BOX_EXTRA_LINES as u16));
    let place = area.centered(width, height);
    painter.clear(place);
    Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(painter.theme.tone(Tone::Accent))
        .title(title)
        .render(place, painter.buffer);
    place.inner(BOX_MARGIN)
}

fn question_box(painter: &mut Painter<'_>, area: Rect, question: &Question) {
    let words = [Cell::from(question.text()).tone(Tone::Strong)];
    let width = area
        .cells()
        .min(QUESTION_WIDTH)
        .saturating_sub(BOX_EXTRA_WIDTH);
    let lines = sentence_lines(&words, width) + LINES_UNDER_QUESTION;
    let inside = centred_box(painter, area, Size::new(width as u16, lines as u16), "");
    painter.sentence(inside, &words);
    painter.write(inside.last_line(), question.keys(), Tone::Accent);
}

/// One line of the help. By default it is blank.
#[derive(Default)]
struct HelpLine {
    subject: Cell,
    meaning: &'static str,
}

fn help_lines() -> Vec<HelpLine> {
    let mut lines = Vec::new();
    for topic in help::topics() {
        lines.push(HelpLine {
            subject: Cell::from(topic.heading).tone(Tone::Strong),
            meaning: "",
        });
        for entry in topic.entries {
            let needs_own_line = entry.subject.width() >= HELP_MEANING_OFFSET;
            let mut subject = Cell::from(entry.subject).tone(Tone::Accent);
            if needs_own_line {
                lines.push(HelpLine {
                    subject: std::mem::take(&mut subject),
                    meaning: "",
                });
            }
            lines.push(HelpLine {
                subject,
                meaning: entry.meaning,
            });
        }
        lines.push(HelpLine::default());
    }
    lines
}

/// Draws the help from line `top` on, which is lowered if that would leave the box's end empty.
fn help_box(painter: &mut Painter<'_>, area: Rect, top: &mut usize) {
    const COLUMN_PITCH: usize = HELP_COLUMN_WIDTH + BOX_EXTRA_WIDTH;
    let lines = help_lines();
    let columns = (area.cells() / COLUMN_PITCH).clamp(1, MOST_HELP_COLUMNS);
    let height = lines.len().div_ceil(columns);
    let size = Size::new(
        (COLUMN_PITCH * columns - BOX_EXTRA_WIDTH) as u16,
        height as u16,
    );
    let inside = centred_box(painter, area, size, " Help · ↑↓ scroll · Esc closes ");
    *top = (*top).min(height.saturating_sub(inside.lines()));
    for (column, lines) in lines.chunks(height).enumerate() {
        let rows = inside.span(column * COLUMN_PITCH, HELP_COLUMN_WIDTH).rows();
        for (row, line) in rows.zip(lines.iter().skip(*top)) {
            painter.cell(row, &line.subject);
            painter.write(row.after(HELP_MEANING_OFFSET), line.meaning, Tone::Plain);
        }
    }
}
