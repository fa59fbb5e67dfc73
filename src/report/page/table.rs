//! The one table type behind every list, on screen and in files.

use super::{Cell, Link, Tone, Value, dim, formula};

/// Which columns give way first when space is short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Main,
    Normal,
    Extra,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub title: String,
    pub rank: Rank,
    /// A what-if adds a column with this one's difference from the baseline.
    pub tracked: bool,
    /// Long text runs over several lines.
    pub wraps: bool,
    /// The total row sums it.
    pub summed: bool,
}

pub(crate) fn col(title: impl Into<String>) -> Column {
    Column {
        title: title.into(),
        rank: Rank::Normal,
        tracked: false,
        wraps: false,
        summed: false,
    }
}

impl Column {
    pub fn main(self) -> Self {
        Self {
            rank: Rank::Main,
            ..self
        }
    }

    pub fn extra(self) -> Self {
        Self {
            rank: Rank::Extra,
            ..self
        }
    }

    pub fn tracked(self) -> Self {
        Self {
            tracked: true,
            ..self.main()
        }
    }

    pub fn wraps(self) -> Self {
        Self {
            wraps: true,
            ..self
        }
    }

    pub fn sum(self) -> Self {
        Self {
            summed: true,
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub cells: Vec<Cell>,
    /// Where Enter leads.
    pub link: Option<Link>,
}

/// The first column names each row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// A labelled line after so many rows.
    pub cut: Option<(usize, String)>,
    /// A line under the rows.
    pub note: Vec<Cell>,
    /// Steps of a calculation: no header, and no sorting.
    pub is_terms: bool,
    /// Some rows have no figure, so the total is too low.
    pub partial: bool,
    /// One row for each of many days. On paper its chart stands for it.
    pub is_daily: bool,
    /// The row that the cursor starts on.
    pub start: usize,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            columns: columns.into_iter().collect(),
            ..Self::default()
        }
    }

    /// A calculation: each row a term, its value, and its formula with the actual inputs.
    pub fn terms() -> Self {
        Self {
            is_terms: true,
            ..Self::new([col("Term"), col("Value").tracked(), col("From").wraps()])
        }
    }

    pub fn push(&mut self, cells: Vec<Cell>, link: impl Into<Option<Link>>) {
        self.rows.push(Row {
            cells,
            link: link.into(),
        });
    }

    pub fn term(
        &mut self,
        name: impl Into<Cell>,
        value: impl Into<Cell>,
        from: impl Into<String>,
        link: impl Into<Option<Link>>,
    ) {
        self.push(vec![name.into(), value.into(), dim(formula(from))], link);
    }

    /// A term that the ones above it add up to.
    pub fn result(
        &mut self,
        name: &str,
        value: impl Into<Cell>,
        from: impl Into<String>,
        link: impl Into<Option<Link>>,
    ) {
        self.term(
            Cell::from(name).tone(Tone::Strong),
            value.into().tone(Tone::Strong),
            from,
            link,
        );
    }

    fn position(&self, title: &str) -> usize {
        self.columns
            .iter()
            .position(|column| column.title == title)
            .unwrap_or(0)
    }

    /// Puts the largest of a column first.
    pub fn largest_first(mut self, title: &str) -> Self {
        let column = self.position(title);
        self.rows
            .sort_by(|a, b| b.cells[column].order(&a.cells[column]));
        self
    }

    /// Puts the largest of a column first, whatever its sign.
    pub fn furthest_first(mut self, title: &str) -> Self {
        let column = self.position(title);
        let size = |row: &Row| row.cells[column].number().map_or(0.0, f64::abs);
        self.rows.sort_by(|a, b| size(b).total_cmp(&size(a)));
        self
    }

    pub fn daily(self) -> Self {
        Self {
            is_daily: true,
            ..self
        }
    }

    /// A list of ways to other pages.
    pub fn menu<'a>(entries: impl IntoIterator<Item = (&'a str, Option<Link>)>) -> Self {
        let mut table = Self::new([col("Page")]);
        entries
            .into_iter()
            .filter(|(_, link)| link.is_some())
            .for_each(|(name, link)| table.push(vec![name.into()], link));
        table
    }

    /// Adds a last column of bars, in proportion to the size of another.
    pub fn with_bars(mut self, title: &str) -> Self {
        let column = self.position(title);
        let size = |row: &Row| row.cells[column].number().map_or(0.0, f64::abs);
        let largest = self.rows.iter().map(size).fold(0.0, f64::max);
        for row in &mut self.rows {
            let gain = row.cells[column]
                .number()
                .is_some_and(|number| number < 0.0);
            row.cells
                .push(super::bar(size(row) / largest).tone_if(gain, Tone::Dim));
        }
        self.columns.push(col("").extra());
        self
    }

    /// The total row over some rows; none if no column is summed.
    pub fn total<'a>(&self, rows: impl Iterator<Item = &'a Row> + Clone) -> Option<Vec<Cell>> {
        let sum = |(at, column): (usize, &Column)| {
            let cells = rows
                .clone()
                .map(|row| &row.cells[at])
                .filter(|cell| column.summed && cell.number().is_some());
            let total: f64 = cells.clone().filter_map(Cell::number).sum();
            cells
                .clone()
                .next()
                .map(|first| first.with_number(total).tone(Tone::Strong))
                .unwrap_or_default()
        };
        self.columns.iter().any(|column| column.summed).then(|| {
            let mut cells: Vec<Cell> = self.columns.iter().enumerate().map(sum).collect();
            cells[0] = if self.partial {
                Cell::from("Partial total").tone(Tone::Warn)
            } else {
                Cell::from("Total").tone(Tone::Strong)
            };
            cells
        })
    }

    fn first_value(&self, column: usize) -> Option<&Cell> {
        self.rows
            .iter()
            .map(|row| &row.cells[column])
            .find(|cell| cell.value != Value::Empty)
    }

    /// Only ways to other pages, which mean nothing in a file.
    pub fn is_menu(&self) -> bool {
        self.columns.len() == 1 && !self.columns[0].wraps
    }

    pub fn has_header(&self) -> bool {
        !self.is_terms && self.columns.len() > 1
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.first_value(column)
            .is_none_or(|cell| cell.number().is_some())
            || (self.is_terms && column == 1)
    }

    pub fn is_bar(&self, column: usize) -> bool {
        self.first_value(column)
            .is_some_and(|cell| matches!(cell.value, Value::Bar(_)))
    }

    /// The columns that belong in a file: all but the bars.
    pub fn written_columns(&self) -> Vec<usize> {
        (0..self.columns.len())
            .filter(|at| !self.columns[*at].title.is_empty())
            .collect()
    }
}
