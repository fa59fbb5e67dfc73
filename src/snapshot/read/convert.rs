//! Raw cells → a typed, checked column.

use std::borrow::Cow;

use polars::prelude::{self as pl, IntoColumn, NewChunkedArray};

use super::{
    Conventions, Frame, Source,
    date::{self, Order},
    frame::Lines,
    number::{self, Mark},
    sheet::Raw,
};
use crate::{
    domain::{Day, text},
    snapshot::{
        Problem, Problems,
        schema::{Column, Need, SYNONYMS, Type},
    },
};

/// Builds one frame, column by column.
pub(crate) struct Builder<'a> {
    source: Source<'a>,
    lines: Lines,
    height: usize,
    columns: Vec<pl::Column>,
    problems: Problems,
}

impl<'a> Builder<'a> {
    pub fn new(source: Source<'a>, lines: Lines, height: usize) -> Self {
        Self {
            source,
            lines,
            height,
            columns: Vec::new(),
            problems: Problems::default(),
        }
    }

    /// Adds a column that is already typed and checked.
    pub fn add_checked(&mut self, column: &Column, values: pl::Column) {
        self.columns.push(values.with_name(column.name.into()));
    }

    pub fn add<'c>(&mut self, column: &Column, cells: impl Iterator<Item = Raw<'c>>) {
        let (conventions, name) = (self.source.conventions, column.name.into());
        let values = match column.kind {
            Type::Text => {
                let texts = self.read(column, cells, to_text);
                pl::StringChunked::from_iter_options(name, texts.into_iter()).into_column()
            }
            Type::Number(..) | Type::Price | Type::Rate(..) => {
                let numbers = self.read(column, cells, |cell| {
                    to_number(cell, column.kind, conventions)
                });
                pl::Float64Chunked::from_iter_options(name, numbers.into_iter()).into_column()
            }
            _ => {
                let wholes = self.read(column, cells, |cell| {
                    to_whole(cell, column.kind, conventions)
                });
                pl::Int32Chunked::from_iter_options(name, wholes.into_iter()).into_column()
            }
        };
        self.columns.push(values);
    }

    fn read<'c, T>(
        &mut self,
        column: &Column,
        cells: impl Iterator<Item = Raw<'c>>,
        parse: impl Fn(Raw<'c>) -> Option<T>,
    ) -> Vec<Option<T>> {
        let may_be_missing = self.source.table.is_market_data() && column.need != Need::Required;
        let read = |(row, cell): (usize, Raw<'c>)| {
            let value = parse(cell);
            let excused = || match cell {
                Raw::Blank => column.need != Need::Required,
                Raw::Text(text) => may_be_missing && number::is_missing(text),
                Raw::Number(number) => may_be_missing && number.is_nan(),
                Raw::Moment(..) => false,
            };
            if value.is_none() && !excused() {
                let (file, line) = (self.source.name, self.lines.of(row));
                let expected = || expected(column.kind, cell, self.source.conventions);
                self.problems.push_with(|| {
                    Problem::cell(file, line, column.name, &cell.to_string(), &expected())
                });
            }
            value
        };
        cells.enumerate().map(read).collect()
    }

    pub fn finish(mut self) -> Result<Frame, Problem> {
        let Source {
            name, index, table, ..
        } = self.source;
        let data = pl::DataFrame::new(self.height, self.columns)
            .map_err(|error| Problem::new(name, error.to_string()))?;
        // The span is of the days that the rows are about, which a contract's end is not.
        let dates = || {
            table
                .columns
                .iter()
                .filter(|column| column.kind == Type::Date)
                .map(|column| column.name)
        };
        let span_of = |name: &str| pl::ChunkAgg::min_max(data.column(name).ok()?.i32().ok()?);
        let own = dates()
            .filter(|name| !["maturity", "expiry"].contains(name))
            .find_map(span_of);
        let spans = own
            .into_iter()
            .chain(dates().filter(|name| *name == "to").filter_map(span_of));
        let span = spans
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .map(|(first, last)| (Day(first), Day(last)));
        self.problems.listed.sort_by_key(|problem| problem.line);
        Ok(Frame {
            file_rows: 0,
            file: name.into(),
            index,
            table,
            lines: self.lines,
            data,
            span,
            problems: self.problems,
        })
    }
}

fn to_text(cell: Raw<'_>) -> Option<Cow<'_, str>> {
    match cell {
        Raw::Blank => None,
        Raw::Text(text) if number::is_spreadsheet_error(text) => None,
        // `="007"` is how people stop Excel from dropping an id's zeros.
        Raw::Text(text) => Some(
            text.strip_prefix("=\"")
                .and_then(|inner| inner.strip_suffix('"'))
                .map_or(text.into(), |inner| inner.replace("\"\"", "\"").into()),
        ),
        other => Some(other.to_string().into()),
    }
}

pub(crate) fn to_number(cell: Raw<'_>, kind: Type, conventions: Conventions) -> Option<f64> {
    let value = match cell {
        Raw::Number(value) => value,
        Raw::Text(text) => {
            let number = number::parse(text, conventions.decimal.unwrap_or(Mark::Point))?;
            match (kind, number.fraction) {
                (Type::Rate(..), Some(fraction)) => fraction,
                (Type::Price, _) | (_, None) => number.value,
                _ => return None,
            }
        }
        _ => return None,
    };
    kind.bounds()
        .filter(|(low, high)| (*low..=*high).contains(&value))
        .map(|_| value + 0.0)
}

pub(crate) fn to_day(cell: Raw<'_>, conventions: Conventions) -> Option<Day> {
    match cell {
        Raw::Text(text) => date::parse(text, conventions.date_order),
        Raw::Number(number) => date::from_number(number),
        Raw::Moment(day, _) => day.checked(),
        Raw::Blank => None,
    }
}

fn to_whole(cell: Raw<'_>, kind: Type, conventions: Conventions) -> Option<i32> {
    match (kind, cell) {
        (_, Raw::Blank) => None,
        (Type::Date, _) => to_day(cell, conventions).map(|day| day.0),
        (Type::Time, Raw::Text(text)) => date::parse_time(text).map(|time| time.0),
        (Type::Time, Raw::Number(number)) => date::time_from_number(number).map(|time| time.0),
        (Type::Time, Raw::Moment(_, time)) => Some(time.0),
        (Type::Word(words), _) => to_word(&to_text(cell)?, words).map(|at| at as i32),
        _ => to_number(cell, kind, conventions)
            .filter(|number| number.fract() == 0.0)
            .map(|number| number as i32),
    }
}

fn to_word(text: &str, words: &[&str]) -> Option<usize> {
    words
        .iter()
        .position(|word| word.eq_ignore_ascii_case(text))
        .or_else(|| {
            let text = text.to_lowercase().replace(' ', "");
            let means = |word: &&str| {
                SYNONYMS.iter().any(|(known, others)| {
                    known == word && others.split(' ').any(|other| other == text)
                })
            };
            words.iter().position(|word| *word == text || means(word))
        })
}

fn expected(kind: Type, cell: Raw<'_>, conventions: Conventions) -> String {
    if cell.text().is_some_and(number::is_spreadsheet_error) {
        return "a value, not a spreadsheet error".into();
    }
    let (low, high) = kind.bounds().unwrap_or_default();
    let bound = |value: f64| {
        if value != 0.0 && value.abs() < 1e-6 {
            format!("{value:e}")
        } else {
            text::number(value)
        }
    };
    let readable = matches!(cell, Raw::Number(_))
        || to_number(
            cell,
            Type::Number(f64::NEG_INFINITY, f64::INFINITY),
            conventions,
        )
        .is_some();
    let marked = cell.text().is_some_and(|text| text.contains([',', '.']));
    match kind {
        Type::Text => "an id".into(),
        Type::Word(words) => text::one_of(words),
        Type::Whole(..) => format!("a whole number from {low} to {high}"),
        Type::Time => "a time such as 14:30".into(),
        Type::Date => {
            let like = if conventions.date_order == Some(Order::Mdy) {
                "12/31/2024"
            } else {
                "31.12.2024"
            };
            format!("a date from 1900 to 2199, such as 2024-12-31 or {like}")
        }
        Type::Rate(..) if readable => format!(
            "a fraction from {} to {} (5% is 0.05 or 5%)",
            bound(low),
            bound(high)
        ),
        _ if readable => format!("a number from {} to {}", bound(low), bound(high)),
        _ if marked && conventions.decimal == Some(Mark::Comma) => {
            "a number with a decimal comma, like the file's others".into()
        }
        _ if marked => "a number with a decimal point, like the file's others".into(),
        _ => "a number".into(),
    }
}
