//! How wide a table's columns are, and which of them fit.

use unicode_width::UnicodeWidthStr;

use crate::report::page::{Cell, Rank, Table, Value};

/// The room for the cursor's arrow, left of the first column.
pub(in crate::tui) const GUTTER: usize = 2;
/// The room between two columns, and that where space is short.
const GAP: usize = 2;
const NARROW_GAP: usize = 1;
/// The room for the arrow after the title of the sorted column.
const SORT_ARROW: usize = 2;

/// Text is cut no shorter than the one, and given no more than the other. The first column gets twice as much.
const SHORTEST_TEXT: usize = 14;
const LONGEST_TEXT: usize = 28;
const SHORTEST_BAR: usize = 4;
const LONGEST_BAR: usize = 24;
/// Bars to both sides of a line are a table's chart, and need room.
const SHORTEST_SWING: usize = 17;
const LONGEST_SWING: usize = 41;

/// What a table asks of the layout for text that wraps, for any column, and for bars. It uses more if it gets more.
const WRAPPING_WANTS_AT_LEAST: usize = 40;
const COLUMN_WANTS_AT_MOST: usize = 90;
const BAR_WANTS_AT_MOST: usize = 12;
/// A table with a divider narrows its gaps until its bars have this much room to grow.
const ROOM_FOR_BARS: usize = 12;

/// In a table of more rows, only the extreme numbers are formatted to find a column's width.
const MOST_ROWS_MEASURED: usize = 500;

/// The least, and the most, that something can use of a width or a height.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::tui) struct Want {
    pub least: usize,
    pub most: usize,
}

impl Want {
    pub const fn new(least: usize, most: usize) -> Self {
        Self { least, most }
    }

    pub const fn exactly(size: usize) -> Self {
        Self::new(size, size)
    }

    /// What serves both, where they share the same room.
    pub fn max(self, other: Self) -> Self {
        Self::new(self.least.max(other.least), self.most.max(other.most))
    }

    pub fn at_most(self, limit: usize) -> Self {
        Self::new(self.least.min(limit), self.most.min(limit))
    }
}

/// What a column holds, which decides how it is aligned and whether it may be cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum Shape {
    Number,
    Text,
    Wrapping,
    Bar,
    /// No row has anything in it, so it is not shown.
    Blank,
}

impl Shape {
    fn of(table: &Table, column: usize) -> Self {
        let may_be_hidden = column > 0 && !table.rows.is_empty();
        if may_be_hidden && table.rows.iter().all(|row| row.cells[column].is_blank()) {
            Self::Blank
        } else if table.columns[column].wraps {
            Self::Wrapping
        } else if table.is_bar(column) {
            Self::Bar
        } else if table.is_numeric(column) {
            Self::Number
        } else {
            Self::Text
        }
    }

    /// Whether it is worth scrolling to, or sorting by.
    pub fn has_content(self) -> bool {
        !matches!(self, Self::Bar | Self::Blank)
    }
}

/// A column that is on the screen.
#[derive(Clone, Copy, Debug)]
pub(in crate::tui) struct ShownColumn {
    /// Its position in the table.
    pub column: usize,
    pub shape: Shape,
    /// How far from the panel's left edge it starts.
    pub offset: usize,
    pub width: usize,
}

/// One column, measured.
#[derive(Clone, Copy, Debug)]
struct Measured {
    shape: Shape,
    rank: Rank,
    /// The width that shows all of every cell.
    full: usize,
    /// The widths between which it is shown.
    bounds: Want,
}

impl Measured {
    fn new(table: &Table, column: usize, full: usize) -> Self {
        let shape = Shape::of(table, column);
        let bounds = match shape {
            Shape::Number => Want::exactly(full),
            Shape::Text if column == 0 => Want::new(LONGEST_TEXT, 2 * LONGEST_TEXT).at_most(full),
            Shape::Text => Want::new(SHORTEST_TEXT, LONGEST_TEXT).at_most(full),
            Shape::Wrapping => Want::new(full.min(LONGEST_TEXT), full),
            Shape::Bar if table.is_swing(column) => Want::new(SHORTEST_SWING, LONGEST_SWING),
            Shape::Bar => Want::new(SHORTEST_BAR, LONGEST_BAR),
            Shape::Blank => Want::exactly(0),
        };
        Self {
            shape,
            rank: table.columns[column].rank,
            full,
            bounds,
        }
    }

    /// What it asks of the layout.
    fn want(&self) -> Want {
        let Want { least, most } = self.bounds;
        match self.shape {
            Shape::Wrapping => Want::new(
                self.full.min(WRAPPING_WANTS_AT_LEAST),
                most.min(COLUMN_WANTS_AT_MOST),
            ),
            Shape::Bar => Want::new(least, BAR_WANTS_AT_MOST.max(least)),
            _ => Want::new(least, most.min(COLUMN_WANTS_AT_MOST)),
        }
    }
}

/// A table's columns, measured when its figures, order or filter change, and not for each frame.
#[derive(Clone, Debug, Default)]
pub(in crate::tui) struct Columns {
    measured: Vec<Measured>,
    /// What narrower gaps save in a table with a divider, whose bars are the point of it; 0 in any other.
    squeeze: usize,
}

impl Columns {
    pub(super) fn measure(
        table: &Table,
        total: Option<&[Cell]>,
        sorted_column: Option<usize>,
    ) -> Self {
        let mut measured = Vec::new();
        for column in 0..table.columns.len() {
            let rows = table.rows.iter().map(|row| row.cells.as_slice());
            let cells = rows.chain(total).map(|cells| &cells[column]);
            let mut full = if table.rows.len() > MOST_ROWS_MEASURED {
                widest_of_many(cells)
            } else {
                cells.map(width_of).max().unwrap_or(0)
            };
            if !table.is_terms() {
                let arrow = if sorted_column == Some(column) {
                    SORT_ARROW
                } else {
                    0
                };
                full = full.max(table.columns[column].title.width() + arrow);
            }
            measured.push(Measured::new(table, column, full));
        }
        let squeeze = match table.divider {
            Some(_) => (table.columns.len() - 1) * (GAP - NARROW_GAP),
            None => 0,
        };
        Self { measured, squeeze }
    }

    pub fn shape(&self, column: usize) -> Shape {
        self.measured[column].shape
    }

    /// The width at which all but the extra columns fit, and the width that shows everything.
    pub fn wanted_width(&self) -> Want {
        let mut want = Want::exactly(GUTTER);
        for column in self
            .measured
            .iter()
            .filter(|column| column.shape != Shape::Blank)
        {
            if column.rank != Rank::Extra {
                want.least += column.want().least + GAP;
            }
            want.most += column.want().most + GAP;
        }
        // No gap follows the last column.
        Want::new(
            (want.least - GAP).saturating_sub(self.squeeze),
            want.most - GAP,
        )
    }

    /// The columns that fit into a width. A number is shown whole or not at all.
    ///
    /// The first column always shows. The others come by their rank, unless the table has been scrolled: then they
    /// come in plain order from `scrolled_to` on.
    pub fn fit(&self, width: usize, scrolled_to: usize) -> Vec<ShownColumn> {
        let gap = self.gap(width);
        let mut fitting = Fitting {
            columns: &self.measured,
            widths: vec![0; self.measured.len()],
            room: (width + gap).saturating_sub(GUTTER),
            gap,
        };
        fitting.admit_first(width);
        if scrolled_to > 0 {
            fitting.admit_in_order_from(scrolled_to);
        } else {
            fitting.admit_all_of(Rank::Main);
            fitting.admit_all_of(Rank::Normal);
            // Whole names are worth more than extra columns.
            fitting.grow(Shape::Text);
            fitting.admit_all_of(Rank::Extra);
        }
        for shape in [Shape::Text, Shape::Wrapping, Shape::Bar] {
            fitting.grow(shape);
        }
        fitting.shown()
    }

    fn gap(&self, width: usize) -> usize {
        let mut main_width = 0;
        for (position, column) in self.measured.iter().enumerate() {
            if position == 0 || column.rank == Rank::Main {
                main_width += column.bounds.least + GAP;
            }
        }
        let bars_are_short = self.squeeze > 0 && width < self.wanted_width().least + ROOM_FOR_BARS;
        if main_width > width || bars_are_short {
            NARROW_GAP
        } else {
            GAP
        }
    }
}

/// A width being handed out to columns.
struct Fitting<'a> {
    columns: &'a [Measured],
    /// What each column has got; 0 for one that is left out.
    widths: Vec<usize>,
    /// What is still to be had.
    room: usize,
    gap: usize,
}

impl Fitting<'_> {
    /// Text in the first column is cut as far as it must be, and starts with little more than half of the table.
    fn admit_first(&mut self, table_width: usize) {
        let first = &self.columns[0];
        let mut least = first.bounds.least.max(1);
        if first.shape != Shape::Number {
            least = least
                .min(self.room.saturating_sub(self.gap))
                .min(table_width / 2 + GUTTER);
        }
        self.give(0, least);
    }

    fn admit_in_order_from(&mut self, start: usize) {
        for column in start..self.columns.len() {
            if !self.admit(column) {
                break;
            }
        }
    }

    fn admit_all_of(&mut self, rank: Rank) {
        for column in 1..self.columns.len() {
            if self.columns[column].rank == rank {
                self.admit(column);
            }
        }
    }

    /// Gives a column its least width. False if there is no room for it.
    fn admit(&mut self, column: usize) -> bool {
        let measured = &self.columns[column];
        measured.shape == Shape::Blank || self.give(column, measured.bounds.least.max(1))
    }

    fn give(&mut self, column: usize, width: usize) -> bool {
        let fits = width + self.gap <= self.room;
        if fits {
            self.widths[column] = width;
            self.room -= width + self.gap;
        }
        fits
    }

    /// Widens the admitted columns of one shape, from the left, while there is room.
    fn grow(&mut self, shape: Shape) {
        for (column, width) in self.columns.iter().zip(&mut self.widths) {
            if column.shape == shape && *width > 0 {
                let more = column.bounds.most.saturating_sub(*width).min(self.room);
                *width += more;
                self.room -= more;
            }
        }
    }

    fn shown(&self) -> Vec<ShownColumn> {
        let mut shown = Vec::new();
        let mut offset = GUTTER;
        for (column, &width) in self.widths.iter().enumerate() {
            if width > 0 {
                let shape = self.columns[column].shape;
                shown.push(ShownColumn {
                    column,
                    shape,
                    offset,
                    width,
                });
                offset += width + self.gap;
            }
        }
        shown
    }
}

fn width_of(cell: &Cell) -> usize {
    cell.text(false).width()
}

/// The width of the widest among many cells. Of their numbers only the lowest and the highest are formatted, with the
/// most decimals that any has.
fn widest_of_many<'a>(cells: impl Iterator<Item = &'a Cell>) -> usize {
    let mut widest = 0;
    let mut lowest: Option<&Cell> = None;
    let mut highest: Option<&Cell> = None;
    let mut most_decimals = 0;
    for cell in cells {
        let number = cell.number();
        if number.is_none() {
            widest = widest.max(width_of(cell));
            continue;
        }
        if let Value::Number(_, decimals) = cell.value {
            most_decimals = most_decimals.max(decimals);
        }
        if lowest.is_none_or(|lowest| number < lowest.number()) {
            lowest = Some(cell);
        }
        if highest.is_none_or(|highest| number > highest.number()) {
            highest = Some(cell);
        }
    }
    for mut extreme in [lowest, highest].into_iter().flatten().cloned() {
        if let Value::Number(_, decimals) = &mut extreme.value {
            *decimals = most_decimals;
        }
        widest = widest.max(width_of(&extreme));
    }
    widest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::page::quantity;

    #[test]
    fn a_long_column_has_room_for_its_largest_number_with_its_most_decimals() {
        let cells = [
            quantity(5.0),
            quantity(0.125),
            quantity(-12_000.0),
            "none".into(),
        ];
        assert_eq!(widest_of_many(cells.iter()), "-12,000.000".len());
    }
}
