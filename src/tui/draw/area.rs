//! Cutting parts out of a rectangle of the screen. What does not fit is cut short or comes out empty, never a panic.

use ratatui::layout::Rect;

/// The parts of a rectangle, in `usize` as the widths of texts are.
pub(super) trait Slices {
    /// Its width.
    fn cells(self) -> usize;
    /// Its height.
    fn lines(self) -> usize;
    /// One of its lines; empty if it has no such line.
    fn line(self, offset: usize) -> Rect;
    fn last_line(self) -> Rect;
    /// Its first lines.
    fn top_lines(self, lines: usize) -> Rect;
    /// Its last lines.
    fn bottom_lines(self, lines: usize) -> Rect;
    /// All but its first lines.
    fn below(self, lines: usize) -> Rect;
    /// A stretch of its width.
    fn span(self, offset: usize, width: usize) -> Rect;
    /// All but its first cells.
    fn after(self, offset: usize) -> Rect;
    /// All but a margin at the left and at the right.
    fn inset(self, margin: usize) -> Rect;
}

impl Slices for Rect {
    fn cells(self) -> usize {
        self.width.into()
    }

    fn lines(self) -> usize {
        self.height.into()
    }

    fn line(self, offset: usize) -> Rect {
        if offset < self.lines() {
            self.below(offset).top_lines(1)
        } else {
            Rect::default()
        }
    }

    fn last_line(self) -> Rect {
        self.line(self.lines().saturating_sub(1))
    }

    fn top_lines(self, lines: usize) -> Rect {
        Rect {
            height: lines.min(self.lines()) as u16,
            ..self
        }
    }

    fn bottom_lines(self, lines: usize) -> Rect {
        self.below(self.lines().saturating_sub(lines))
    }

    fn below(self, lines: usize) -> Rect {
        let lines = lines.min(self.lines()) as u16;
        Rect {
            y: self.y + lines,
            height: self.height - lines,
            ..self
        }
    }

    fn span(self, offset: usize, width: usize) -> Rect {
        let rest = self.after(offset);
        Rect {
            width: width.min(rest.cells()) as u16,
            ..rest
        }
    }

    fn after(self, offset: usize) -> Rect {
        let offset = offset.min(self.cells()) as u16;
        Rect {
            x: self.x + offset,
            width: self.width - offset,
            ..self
        }
    }

    fn inset(self, margin: usize) -> Rect {
        self.span(margin, self.cells().saturating_sub(2 * margin))
    }
}
