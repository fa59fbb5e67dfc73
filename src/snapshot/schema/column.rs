//! What a column is, and the functions that declare one.

use std::marker::PhantomData;

use crate::{
    domain::{self, Currency, Day, Time, Word},
    snapshot::limits,
};

/// A bound nearer to zero than this is shown with an exponent, since a shown number has only six decimals.
const SMALLEST_PLAIN_BOUND: f64 = 1e-6;

/// What the cells of a column hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CellType {
    Text,
    /// One of a list of words, stored as its position.
    Word(&'static [&'static str]),
    /// A number between two bounds.
    Number(f64, f64),
    /// A number whose percent sign is only a label, as on a bond's price.
    Price,
    /// A fraction between two bounds, which may be written as a percentage.
    Rate(f64, f64),
    /// A whole number between two bounds.
    Whole(i32, i32),
    Date,
    Time,
    /// An hour of a delivery day, as a number or a label such as `H03B`.
    Hour,
}

impl CellType {
    /// The least and the greatest value; none for a type that is not a number.
    pub fn bounds(self) -> Option<(f64, f64)> {
        match self {
            Self::Number(low, high) | Self::Rate(low, high) => Some((low, high)),
            Self::Price => Some((-limits::PRICE, limits::PRICE)),
            Self::Whole(low, high) => Some((low.into(), high.into())),
            Self::Text | Self::Word(_) | Self::Date | Self::Time | Self::Hour => None,
        }
    }

    pub fn is_numeric(self) -> bool {
        self.bounds().is_some()
    }

    pub fn is_date(self) -> bool {
        self == Self::Date
    }

    /// The bounds of a numeric type, such as `0 to 0.5`.
    pub fn range_text(self) -> String {
        let (low, high) = self.bounds().unwrap_or_default();
        format!("{} to {}", bound_text(low), bound_text(high))
    }
}

fn bound_text(bound: f64) -> String {
    if bound != 0.0 && bound.abs() < SMALLEST_PLAIN_BOUND {
        format!("{bound:e}")
    } else {
        domain::text::number(bound)
    }
}

/// Whether a file must have a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Need {
    Optional,
    /// The column must be there, and no cell of it blank.
    Required,
    /// Market data: one such column of the table must be there, but a cell may be a missing value.
    Observed,
    /// Optional, and no cell is refused: what cannot be read counts as blank.
    FreeText,
    /// As free text. It is only checked against another table, so it is no part of the fingerprint.
    Stated,
}

/// One column of a table.
#[derive(Debug)]
pub(crate) struct ColumnSchema {
    pub table: &'static str,
    pub name: &'static str,
    /// Its place among the columns of its table.
    pub position: usize,
    pub kind: CellType,
    pub need: Need,
    /// What a blank cell stands for. Only docs/tables.md reads it.
    #[cfg_attr(not(test), expect(dead_code))]
    pub blank: &'static str,
    /// What a cell says, as docs/tables.md has it.
    pub meaning: &'static str,
}

impl ColumnSchema {
    pub fn is_needed(&self) -> bool {
        matches!(self.need, Need::Required | Need::Observed)
    }
}

/// The type of a column of ids or names.
pub(crate) enum Text {}

/// A column that is being declared, whose cells hold a `V`. It is required until it says what a blank means.
pub(super) struct Declaration<V> {
    name: &'static str,
    kind: CellType,
    need: Need,
    blank: &'static str,
    value: PhantomData<V>,
}

impl<V> Declaration<V> {
    const fn new(name: &'static str, kind: CellType) -> Self {
        Self {
            name,
            kind,
            need: Need::Required,
            blank: "",
            value: PhantomData,
        }
    }

    /// Makes the column optional. `blank` says what holds without a value.
    pub const fn or(self, blank: &'static str) -> Self {
        let need = Need::Optional;
        Self {
            need,
            blank,
            ..self
        }
    }

    /// Makes the column one of market data.
    pub const fn observed(self) -> Self {
        Self {
            need: Need::Observed,
            blank: "missing",
            ..self
        }
    }

    /// Lets an optional column hold anything.
    pub const fn free_text(self) -> Self {
        let need = Need::FreeText;
        Self { need, ..self }
    }

    /// Makes an optional column one that only repeats what another table says.
    pub const fn stated(self) -> Self {
        let need = Need::Stated;
        Self { need, ..self }
    }

    pub const fn finish(
        self,
        table: &'static str,
        position: usize,
        meaning: &'static str,
    ) -> ColumnSchema {
        ColumnSchema {
            name: self.name,
            position,
            kind: self.kind,
            need: self.need,
            table,
            blank: self.blank,
            meaning,
        }
    }
}

/// The words of a flag, at the positions 0 and 1.
const FLAG_WORDS: &[&str] = &["false", "true"];

pub(super) const fn text(name: &'static str) -> Declaration<Text> {
    Declaration::new(name, CellType::Text)
}

/// Text that is checked as a currency code when its row is read.
pub(super) const fn currency(name: &'static str) -> Declaration<Currency> {
    Declaration::new(name, CellType::Text)
}

pub(super) const fn word<W: Word>(name: &'static str) -> Declaration<W> {
    Declaration::new(name, CellType::Word(W::WORDS))
}

pub(super) const fn flag(name: &'static str) -> Declaration<bool> {
    Declaration::new(name, CellType::Word(FLAG_WORDS))
}

pub(super) const fn number(name: &'static str, low: f64, high: f64) -> Declaration<f64> {
    Declaration::new(name, CellType::Number(low, high))
}

pub(super) const fn price(name: &'static str) -> Declaration<f64> {
    Declaration::new(name, CellType::Price)
}

pub(super) const fn rate(name: &'static str, low: f64, high: f64) -> Declaration<f64> {
    Declaration::new(name, CellType::Rate(low, high))
}

pub(super) const fn whole(name: &'static str, low: i32, high: i32) -> Declaration<i32> {
    Declaration::new(name, CellType::Whole(low, high))
}

pub(super) const fn date(name: &'static str) -> Declaration<Day> {
    Declaration::new(name, CellType::Date)
}

pub(super) const fn time(name: &'static str) -> Declaration<Time> {
    Declaration::new(name, CellType::Time)
}

pub(super) const fn hour(name: &'static str) -> Declaration<i32> {
    Declaration::new(name, CellType::Hour)
}
