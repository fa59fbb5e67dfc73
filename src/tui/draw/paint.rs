//! Writing on the screen: clipped, safe from control characters, and in the user's number style.

use std::borrow::Cow;

use ratatui::{buffer::Buffer, layout::Rect, style::Style};
use unicode_width::UnicodeWidthStr;

use crate::{
    domain::text::printable,
    report::page::{Cell, Tone, Value},
    tui::{mouse::Target, store::NumberStyle, theme::Theme},
};

pub(super) struct Painter<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    pub numbers: NumberStyle,
    pub targets: Vec<(Rect, Target)>,
}

/// One line of an area; empty if it has no such line.
pub(super) fn line(area: Rect, offset: usize) -> Rect {
    if offset < area.height.into() {
        Rect {
            y: area.y + offset as u16,
            height: 1,
            ..area
        }
    } else {
        Rect::default()
    }
}

/// A stretch of an area's width.
pub(super) fn span(area: Rect, offset: usize, width: usize) -> Rect {
    let offset = offset.min(area.width.into()) as u16;
    Rect {
        x: area.x + offset,
        width: width.min((area.width - offset).into()) as u16,
        ..area
    }
}

/// An area without its first lines.
pub(super) fn below(area: Rect, lines: usize) -> Rect {
    let lines = lines.min(area.height.into()) as u16;
    Rect {
        y: area.y + lines,
        height: area.height - lines,
        ..area
    }
}

impl Painter<'_> {
    /// Writes at the start of an area's first line, ending in `…` if it is cut. Gives the rest of the line.
    pub fn left(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let (area, text) = (
            line(area.intersection(self.buffer.area), 0),
            printable(text),
        );
        if area.is_empty() {
            return area;
        }
        let (room, cut) = (usize::from(area.width), text.width() > area.width.into());
        let (mut end, _) =
            self.buffer
                .set_stringn(area.x, area.y, &text, room - usize::from(cut), style);
        if cut {
            (end, _) = self.buffer.set_stringn(end, area.y, "…", 1, style);
        }
        span(area, (end - area.x).into(), room)
    }

    /// Writes at the end of the line, whole or not at all. Gives what is left of the line.
    pub fn right(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let Some(start) = usize::from(area.width).checked_sub(printable(text).width()) else {
            return area;
        };
        self.left(span(area, start, usize::MAX), text, style);
        span(area, 0, start)
    }

    pub fn fill(&mut self, area: Rect, symbol: &str, style: Style) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_symbol(symbol).set_style(style);
        }
    }

    pub fn tint(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    pub fn clear(&mut self, area: Rect) {
        self.fill(area, " ", self.theme.base());
    }

    /// Our own words with numbers in them, in the user's style.
    pub fn styled<'t>(&self, text: impl Into<Cow<'t, str>>) -> Cow<'t, str> {
        let text = text.into();
        if self.numbers == NumberStyle::Commas {
            return text;
        }
        let digit_at = |at: Option<usize>| {
            at.and_then(|at| text.as_bytes().get(at))
                .is_some_and(u8::is_ascii_digit)
        };
        let swap =
            |(at, letter): (usize, char)| match letter {
                ',' | '.' if digit_at(at.checked_sub(1)) && digit_at(Some(at + 1)) => {
                    if letter == ',' { '.' } else { ',' }
                }
                _ => letter,
            };
        text.char_indices().map(swap).collect::<String>().into()
    }

    pub fn text_of<'c>(&self, cell: &'c Cell) -> Cow<'c, str> {
        if matches!(cell.value, Value::Text(_)) {
            cell.text(false)
        } else {
            self.styled(cell.text(false))
        }
    }

    /// Writes a cell from the left; a number only if it fits whole.
    pub fn cell(&mut self, area: Rect, cell: &Cell) -> Rect {
        let text = self.text_of(cell);
        if cell.number().is_some() && text.width() > area.width.into() {
            area
        } else {
            self.left(area, &text, self.theme.tone(cell.tone))
        }
    }

    /// Writes cells one after the other, running on into further lines.
    pub fn sentence(&mut self, area: Rect, cells: &[Cell]) {
        let (mut row, mut rest) = (0, line(area, 0));
        for cell in cells {
            for word in self.text_of(cell).split_inclusive(' ') {
                if word.trim_end().width() > rest.width.into() && row + 1 < area.height.into() {
                    row += 1;
                    rest = line(area, row);
                }
                rest = self.left(
                    rest,
                    if word.width() > rest.width.into() {
                        word.trim_end()
                    } else {
                        word
                    },
                    self.theme.tone(cell.tone),
                );
            }
        }
    }

    /// A bar, in halves of a cell.
    pub fn bar(&mut self, area: Rect, fraction: f64, tone: Tone) {
        let halves = (fraction.clamp(0.0, 1.0) * f64::from(area.width) * 2.0).round() as usize;
        let text = "━".repeat(halves / 2) + if halves % 2 == 1 { "╸" } else { "" };
        self.left(area, &text, Style::new().fg(self.theme.tone_colour(tone)));
    }

    /// A panel's first line: its title, a rule, and a remark at the right.
    pub fn heading(&mut self, area: Rect, title: &str, remark: &[Cell], focused: bool) {
        let area = line(area, 0);
        self.fill(area, "─", self.theme.rule());
        let style = self
            .theme
            .tone(if focused { Tone::Accent } else { Tone::Plain })
            .bold();
        let mut rest = if title.is_empty() {
            area
        } else {
            self.left(area, &format!("{title} "), style)
        };
        if remark
            .iter()
            .map(|cell| cell.text(false).width())
            .sum::<usize>()
            < rest.width.into()
        {
            for cell in remark.iter().rev() {
                rest = self.right(rest, &self.text_of(cell), self.theme.tone(cell.tone));
            }
        }
    }
}
