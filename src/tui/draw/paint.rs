//! Writing on the screen: clipped, safe from control characters, and in the user's number style.

use std::borrow::Cow;

use ratatui::{buffer::Buffer, layout::Rect, style::Style};
use unicode_width::UnicodeWidthStr;

use super::area::Slices;
use crate::{
    domain::text::printable,
    report::page::{Cell, Tone, Value},
    tui::{
        state::{MouseTarget, PanelPart},
        store::NumberStyle,
        theme::Theme,
    },
};

/// The sign of the cursor.
pub(super) const CURSOR: &str = "▶";

/// A panel's room on the screen, and what drawing it needs to know besides its body.
#[derive(Clone, Copy)]
pub(super) struct PanelFrame<'a> {
    pub area: Rect,
    /// The panel's position on its page.
    pub position: usize,
    pub title: &'a str,
    pub focused: bool,
}

impl PanelFrame<'_> {
    pub fn target(&self, part: PanelPart) -> MouseTarget {
        MouseTarget::Panel(self.position, part)
    }
}

/// Writes one frame.
pub(super) struct Painter<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    numbers: NumberStyle,
    targets: Vec<(Rect, MouseTarget)>,
}

impl<'a> Painter<'a> {
    pub fn new(buffer: &'a mut Buffer, theme: &'a Theme, numbers: NumberStyle) -> Self {
        Self {
            buffer,
            theme,
            numbers,
            targets: Vec::new(),
        }
    }

    /// Notes what an area is to the mouse. It lies over all that was noted before.
    pub fn add_target(&mut self, area: Rect, target: MouseTarget) {
        self.targets.push((area, target));
    }

    pub fn into_targets(self) -> Vec<(Rect, MouseTarget)> {
        self.targets
    }

    /// Writes at the start of an area's first line, ending in `…` if it is cut. Gives the rest of the line.
    pub fn left(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let line = area.intersection(self.buffer.area).line(0);
        if line.is_empty() {
            return line;
        }
        let text = printable(text);
        let end = if text.width() > line.cells() {
            let cut = self.put(line, &text, line.cells() - 1, style);
            self.put(line.after(cut), "…", 1, style) + cut
        } else {
            self.put(line, &text, line.cells(), style)
        };
        line.after(end)
    }

    /// Writes as much of a text as fits a width, and gives the width that it took.
    fn put(&mut self, line: Rect, text: &str, width: usize, style: Style) -> usize {
        let (end, _) = self.buffer.set_stringn(line.x, line.y, text, width, style);
        (end - line.x).into()
    }

    /// Writes at the end of the line, whole or not at all. Gives what is left of the line.
    pub fn right(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let Some(start) = area.cells().checked_sub(printable(text).width()) else {
            return area;
        };
        self.left(area.after(start), text, style);
        area.span(0, start)
    }

    /// [`left`](Self::left), in a tone.
    pub fn write(&mut self, area: Rect, text: &str, tone: Tone) -> Rect {
        self.left(area, text, self.theme.tone(tone))
    }

    /// [`right`](Self::right), in a tone.
    pub fn write_right(&mut self, area: Rect, text: &str, tone: Tone) -> Rect {
        self.right(area, text, self.theme.tone(tone))
    }

    pub fn fill(&mut self, area: Rect, symbol: &str, style: Style) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_symbol(symbol).set_style(style);
        }
    }

    /// Restyles an area, and leaves its text.
    pub fn tint(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    pub fn clear(&mut self, area: Rect) {
        self.fill(area, " ", self.theme.base());
    }

    /// Shows that the cursor is on a row.
    pub fn highlight(&mut self, row: Rect) {
        self.write(row, CURSOR, Tone::Accent);
        self.tint(row, self.theme.cursor());
    }

    /// Our own words, with their numbers in the user's style.
    pub fn styled<'t>(&self, text: impl Into<Cow<'t, str>>) -> Cow<'t, str> {
        let text = text.into();
        match self.numbers {
            NumberStyle::Commas => text,
            NumberStyle::Points => swap_marks(&text).into(),
        }
    }

    /// A cell's text. The user's own words stay as they are.
    pub fn text_of<'c>(&self, cell: &'c Cell) -> Cow<'c, str> {
        match cell.value {
            Value::Text(_) => cell.text(false),
            _ => self.styled(cell.text(false)),
        }
    }

    /// Writes a cell from the left; a number only if it fits whole. Gives the rest of the line.
    pub fn cell(&mut self, area: Rect, cell: &Cell) -> Rect {
        let text = self.text_of(cell);
        if cell.number().is_some() && text.width() > area.cells() {
            return area;
        }
        self.write(area, &text, cell.tone)
    }

    /// Writes cells one after the other, running on into further lines.
    pub fn sentence(&mut self, area: Rect, cells: &[Cell]) {
        let mut line = 0;
        let mut rest = area.line(line);
        for cell in cells {
            for word in self.text_of(cell).split_inclusive(' ') {
                if word.trim_end().width() > rest.cells() && line + 1 < area.lines() {
                    line += 1;
                    rest = area.line(line);
                }
                let word = if word.width() > rest.cells() {
                    word.trim_end()
                } else {
                    word
                };
                rest = self.write(rest, word, cell.tone);
            }
        }
    }

    /// Draws a bar across a fraction of an area, to half a cell.
    pub fn bar(&mut self, area: Rect, fraction: f64, tone: Tone) {
        let halves = (fraction.clamp(0.0, 1.0) * f64::from(area.width) * 2.0).round() as usize;
        let text = "━".repeat(halves / 2) + &"╸".repeat(halves % 2);
        self.left(area, &text, Style::new().fg(self.theme.tone_colour(tone)));
    }

    /// Draws two bars from a line in the middle of an area. The shorter lies on top, and any but 0 takes a cell.
    pub fn swing(&mut self, area: Rect, down: f64, up: f64) {
        let middle = area.cells().saturating_sub(1) / 2;
        let mut bars = [(down, "═", Tone::Warn), (up, "━", Tone::Accent)];
        bars.sort_by(|one, other| other.0.abs().total_cmp(&one.0.abs()));
        for (share, sign, tone) in bars {
            let length = (share.abs().min(1.0) * middle as f64).ceil() as usize;
            let start = if share < 0.0 {
                middle - length
            } else {
                middle + 1
            };
            self.left(
                area.span(start, length),
                &sign.repeat(length),
                Style::new().fg(self.theme.tone_colour(tone)),
            );
        }
        self.left(area.span(middle, 1), "│", self.theme.rule());
    }

    /// A panel's first line: its title, a rule, and at the right a remark, if all of that fits.
    pub fn heading(&mut self, area: Rect, title: &str, remark: &[Cell], focused: bool) {
        let mut rest = area.line(0);
        self.fill(rest, "─", self.theme.rule());
        if !title.is_empty() {
            let tone = if focused { Tone::Accent } else { Tone::Plain };
            rest = self.left(rest, &format!("{title} "), self.theme.tone(tone).bold());
        }
        if width_of(remark) < rest.cells() {
            for cell in remark.iter().rev() {
                rest = self.write_right(rest, &self.text_of(cell), cell.tone);
            }
        }
    }
}

/// The width of some cells, one after the other.
pub(super) fn width_of(cells: &[Cell]) -> usize {
    cells.iter().map(|cell| cell.text(false).width()).sum()
}

/// Turns `1,234.5` into `1.234,5`. Only a mark between two digits is swapped.
fn swap_marks(text: &str) -> String {
    let mut swapped = String::with_capacity(text.len());
    let mut follows_digit = false;
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        let is_in_number = follows_digit && letters.peek().is_some_and(char::is_ascii_digit);
        swapped.push(match letter {
            ',' if is_in_number => '.',
            '.' if is_in_number => ',',
            _ => letter,
        });
        follows_digit = letter.is_ascii_digit();
    }
    swapped
}
