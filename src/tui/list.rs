//! A table on the screen: its cursor, order, filter, and which columns fit.

use unicode_width::UnicodeWidthStr;

use crate::report::page::{Cell, Divider, Rank, Row, Table, Value};

pub(super) const GAP: usize = 2;
/// The cursor's arrow stands left of the first column.
pub(super) const GUTTER: usize = 2;
const LONGEST_TEXT: usize = 28;
const SHORTEST_TEXT: usize = 14;
const LONGEST_BAR: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Number,
    Text,
    Wrapping,
    Bar,
    /// No row has anything in it, so it is not shown.
    Blank,
}

impl Shape {
    /// Whether it is worth scrolling to, or sorting by.
    pub fn has_content(self) -> bool {
        !matches!(self, Self::Bar | Self::Blank)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct List {
    /// The rows on show, by their place in the table.
    pub order: Vec<usize>,
    /// Places in `order`.
    pub cursor: usize,
    pub top: usize,
    /// Once above 0, the columns from this one on are shown in plain order.
    pub first_column: usize,
    /// A column's title, and whether the largest comes first.
    pub sort: Option<(String, bool)>,
    pub filter: String,
    pub total: Option<Vec<Cell>>,
    pub shapes: Vec<Shape>,
    widths: Vec<usize>,
    /// From the last frame: how many rows fit, and the columns shown.
    pub height: usize,
    pub shown: Vec<usize>,
}

impl List {
    /// Takes in new figures, keeping the order, the filter, and the cursor on the same row if it is still there.
    pub fn adopt(&mut self, table: &Table, earlier: Option<&Table>) {
        let selected = earlier
            .and_then(|earlier| self.selected(earlier))
            .map(|row| row.identity.clone());
        self.arrange(table);
        let same = |row: &usize| Some(&table.rows[*row].identity) == selected.as_ref();
        if earlier.is_none_or(|earlier| earlier.start != table.start) {
            self.cursor = self
                .order
                .iter()
                .position(|row| *row == table.start)
                .unwrap_or(0);
        } else if !self.order.get(self.cursor).is_some_and(same) {
            self.cursor = self.order.iter().position(same).unwrap_or(self.cursor);
        }
    }

    pub fn arrange(&mut self, table: &Table) {
        let words: Vec<String> = self
            .filter
            .to_lowercase()
            .split_whitespace()
            .map(str::to_owned)
            .collect();
        let matches = |row: &Row| {
            let has = |word: &String| {
                row.cells
                    .iter()
                    .any(|cell| cell.text(false).to_lowercase().contains(word))
            };
            words.iter().all(has)
        };
        self.order = (0..table.rows.len())
            .filter(|row| matches(&table.rows[*row]))
            .collect();
        if let Some((column, largest_first)) = self.sorted_column(table) {
            let cell = |row: &usize| &table.rows[*row].cells[column];
            let by_value = |a, b| {
                if largest_first {
                    cell(&b).order(cell(&a))
                } else {
                    cell(&a).order(cell(&b))
                }
            };
            self.order.sort_by(|a, b| {
                (cell(a).value == Value::Empty)
                    .cmp(&(cell(b).value == Value::Empty))
                    .then_with(|| by_value(*a, *b))
            });
        }
        self.cursor = self.cursor.min(self.order.len().saturating_sub(1));
        self.first_column = self.first_column.min(table.columns.len() - 1);
        self.total = table
            .total(self.rows(table))
            .filter(|_| self.order.len() > 1);
        self.shapes = (0..table.columns.len())
            .map(|column| shape(table, column))
            .collect();
        self.widths = (0..table.columns.len())
            .map(|column| self.measure(table, column))
            .collect();
    }

    pub fn sorted_column(&self, table: &Table) -> Option<(usize, bool)> {
        let (title, largest_first) = self.sort.as_ref()?;
        Some((
            table
                .columns
                .iter()
                .position(|column| column.title == *title)?,
            *largest_first,
        ))
    }

    /// Sorts by a column, or reverses it if it is the sorted one. None restores the table's own order.
    pub fn sort_by(&mut self, table: &Table, column: Option<usize>) {
        let reversed = self
            .sorted_column(table)
            .filter(|(sorted, _)| Some(*sorted) == column)
            .map(|(_, largest_first)| !largest_first);
        self.sort = column.map(|at| {
            (
                table.columns[at].title.clone(),
                reversed.unwrap_or(self.shapes[at] == Shape::Number),
            )
        });
        self.cursor = 0;
        self.arrange(table);
    }

    pub fn rows<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = &'a Row> + Clone {
        self.order.iter().map(|row| &table.rows[*row])
    }

    pub fn selected<'a>(&self, table: &'a Table) -> Option<&'a Row> {
        table.rows.get(*self.order.get(self.cursor)?)
    }

    /// The cut means something only in the table's own order.
    pub fn cut<'a>(&self, table: &'a Table) -> Option<&'a Divider> {
        table
            .divider
            .as_ref()
            .filter(|_| self.sort.is_none() && self.filter.is_empty())
    }

    /// A column's full width. In a long table only the extreme numbers are formatted.
    fn measure(&self, table: &Table, column: usize) -> usize {
        let (mut width, mut extremes) = (0, None::<[&Cell; 2]>);
        let mut decimals = 0;
        for cell in table
            .rows
            .iter()
            .map(|row| &row.cells[column])
            .chain(self.total.iter().map(|total| &total[column]))
        {
            match (cell.number(), &cell.value, &mut extremes) {
                (Some(_), Value::Number(_, more), _) if *more > decimals => decimals = *more,
                (Some(number), _, Some([low, high])) if table.rows.len() > 500 => {
                    *low = if Some(number) < low.number() {
                        cell
                    } else {
                        low
                    };
                    *high = if Some(number) > high.number() {
                        cell
                    } else {
                        high
                    };
                    continue;
                }
                (Some(_), _, None) => extremes = Some([cell; 2]),
                _ => {}
            }
            width = width.max(cell.text(false).width());
        }
        for cell in extremes
            .into_iter()
            .flatten()
            .filter(|_| table.rows.len() > 500)
        {
            let widest = if let Value::Number(number, _) = cell.value {
                Cell {
                    value: Value::Number(number, decimals),
                    ..*cell
                }
            } else {
                cell.clone()
            };
            width = width.max(widest.text(false).width());
        }
        let sorted = self
            .sorted_column(table)
            .is_some_and(|(sorted, _)| sorted == column);
        width.max(if table.is_terms() {
            0
        } else {
            table.columns[column].title.width() + if sorted { 2 } else { 0 }
        })
    }

    /// The least and the most that a column takes.
    fn bounds(&self, column: usize) -> (usize, usize) {
        let full = self.widths[column];
        match self.shapes[column] {
            Shape::Number => (full, full),
            Shape::Text if column == 0 => (full.min(LONGEST_TEXT), full.min(2 * LONGEST_TEXT)),
            Shape::Text => (full.min(SHORTEST_TEXT), full.min(LONGEST_TEXT)),
            Shape::Wrapping => (full.min(LONGEST_TEXT), full),
            Shape::Bar => (4, LONGEST_BAR),
            Shape::Blank => (0, 0),
        }
    }

    /// The width at which all but the extra columns fit, and the width that shows everything.
    pub fn wanted_width(&self, table: &Table) -> (usize, usize) {
        let columns = || (0..table.columns.len()).filter(|at| self.shapes[*at] != Shape::Blank);
        let least = |at: usize| {
            if self.shapes[at] == Shape::Wrapping {
                self.widths[at].min(40)
            } else {
                self.bounds(at).0
            }
        };
        let normal = columns()
            .filter(|at| table.columns[*at].rank != Rank::Extra)
            .map(|at| least(at) + GAP);
        (
            normal.sum::<usize>() + GUTTER - GAP - self.squeeze(table),
            columns()
                .map(|at| {
                    self.bounds(at).1.min(if self.shapes[at] == Shape::Bar {
                        12
                    } else {
                        90
                    }) + GAP
                })
                .sum::<usize>()
                + GUTTER
                - GAP,
        )
    }

    /// What narrower gaps save in a table whose bars are the point of it.
    fn squeeze(&self, table: &Table) -> usize {
        if table.divider.is_some() {
            table.columns.len() - 1
        } else {
            0
        }
    }

    /// The gap between columns, and the columns that fit with their widths. A number is shown whole or not at all.
    pub fn fit(&self, table: &Table, width: usize) -> (usize, Vec<(usize, usize)>) {
        let main =
            (0..table.columns.len()).filter(|at| *at == 0 || table.columns[*at].rank == Rank::Main);
        let tight = main.map(|at| self.bounds(at).0 + GAP).sum::<usize>() > width;
        let gap = if tight || (self.squeeze(table) > 0 && width < self.wanted_width(table).0 + 12) {
            1
        } else {
            GAP
        };
        let mut room = (width + gap).saturating_sub(GUTTER);
        let mut widths = vec![0; table.columns.len()];
        let admit = |widths: &mut [usize], room: &mut usize, at: usize| {
            if self.shapes[at] == Shape::Blank {
                return true;
            }
            let least = self.bounds(at).0.max(1);
            let least = if at == 0 && self.shapes[0] != Shape::Number {
                least.min(room.saturating_sub(gap)).min(width / 2 + 2)
            } else {
                least
            };
            let fits = least + gap <= *room;
            (widths[at], *room) = if fits {
                (least, *room - least - gap)
            } else {
                (0, *room)
            };
            fits
        };
        let grow = |widths: &mut [usize], room: &mut usize, shape: Shape| {
            for (at, width) in widths
                .iter_mut()
                .enumerate()
                .filter(|(at, width)| self.shapes[*at] == shape && **width > 0)
            {
                let more = self.bounds(at).1.saturating_sub(*width).min(*room);
                (*width, *room) = (*width + more, *room - more);
            }
        };
        admit(&mut widths, &mut room, 0);
        if self.first_column > 0 {
            (self.first_column..widths.len()).all(|at| admit(&mut widths, &mut room, at));
        } else {
            for rank in [Rank::Main, Rank::Normal, Rank::Extra] {
                if rank == Rank::Extra {
                    grow(&mut widths, &mut room, Shape::Text);
                }
                for at in (1..widths.len()).filter(|at| table.columns[*at].rank == rank) {
                    admit(&mut widths, &mut room, at);
                }
            }
        }
        for shape in [Shape::Text, Shape::Wrapping, Shape::Bar] {
            grow(&mut widths, &mut room, shape);
        }
        (
            gap,
            widths
                .into_iter()
                .enumerate()
                .filter(|(_, width)| *width > 0)
                .collect(),
        )
    }

    /// How many lines a row takes in these columns.
    pub fn lines(&self, row: &Row, columns: &[(usize, usize)]) -> usize {
        let wrapping = columns
            .iter()
            .filter(|(at, _)| self.shapes[*at] == Shape::Wrapping);
        wrapping
            .map(|(at, width)| wrap(&row.cells[*at].text(false), *at, *width).len())
            .max()
            .unwrap_or(1)
            .max(1)
    }

    /// The height that shows everything at a width, without the panel's title.
    pub fn wanted_height(&self, table: &Table, width: usize) -> usize {
        let (_, columns) = self.fit(table, width);
        let rows: usize = table
            .rows
            .iter()
            .take(200)
            .map(|row| self.lines(row, &columns))
            .sum();
        let extras = [
            table.has_header(),
            self.total.is_some(),
            table.divider.is_some(),
        ];
        rows.max(1)
            + extras.into_iter().filter(|extra| *extra).count()
            + sentence_lines(&table.note, width.saturating_sub(GUTTER))
    }
}

/// How many lines some cells take, written one after the other.
pub(super) fn sentence_lines(cells: &[Cell], width: usize) -> usize {
    let words: String = cells.iter().map(|cell| cell.text(false)).collect();
    let options =
        textwrap::Options::new(width.max(1)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    if words.is_empty() {
        0
    } else {
        textwrap::wrap(&words, options).len()
    }
}

/// In the first column further lines are indented, so that it is clear where a row starts.
pub(super) fn wrap(text: &str, column: usize, width: usize) -> Vec<std::borrow::Cow<'_, str>> {
    textwrap::wrap(
        text,
        textwrap::Options::new(width).subsequent_indent(if column == 0 && width > 8 {
            "  "
        } else {
            ""
        }),
    )
}

fn shape(table: &Table, column: usize) -> Shape {
    match () {
        () if column > 0
            && !table.rows.is_empty()
            && table.rows.iter().all(|row| row.cells[column].is_blank()) =>
        {
            Shape::Blank
        }
        () if table.columns[column].wraps => Shape::Wrapping,
        () if table.is_bar(column) => Shape::Bar,
        () if table.is_numeric(column) => Shape::Number,
        () => Shape::Text,
    }
}
