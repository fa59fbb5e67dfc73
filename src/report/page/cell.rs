//! One value on a page, with its meaning kept, so that each output can format it.

use std::{borrow::Cow, cmp::Ordering};

use crate::domain::{self, Day, Name, Status, text};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Value {
    #[default]
    Empty,
    Pending,
    Text(Name),
    /// Our own words with numbers in them, which follow the user's number style.
    Formula(String),
    /// Shown in whole units where space is short.
    Money(f64),
    /// Always shown to the cent.
    Cents(f64),
    /// A fraction, shown in percent with so many decimals.
    Rate(f64, usize),
    Number(f64, usize),
    Day(Day),
    /// From 0 to 1.
    Bar(f64),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Tone {
    #[default]
    Plain,
    Dim,
    Strong,
    Good,
    Warn,
    Bad,
    Accent,
    /// It differs from the baseline.
    Changed,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    pub value: Value,
    pub tone: Tone,
    /// A positive number gets a plus.
    pub signed: bool,
}

impl Cell {
    pub fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    pub fn tone_if(self, condition: bool, tone: Tone) -> Self {
        if condition { self.tone(tone) } else { self }
    }

    pub fn signed(self) -> Self {
        Self {
            signed: true,
            ..self
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Money(number)
            | Value::Cents(number)
            | Value::Rate(number, _)
            | Value::Number(number, _) => Some(number),
            _ => None,
        }
    }

    /// Another number in the same format.
    pub fn with_number(&self, number: f64) -> Self {
        let value = match self.value {
            Value::Money(_) => Value::Money(number),
            Value::Cents(_) => Value::Cents(number),
            Value::Rate(_, decimals) => Value::Rate(number, decimals),
            Value::Number(_, decimals) => Value::Number(number, decimals),
            _ => Value::Empty,
        };
        Self { value, ..*self }
    }

    /// As a person reads it. `exact` shows all money to the cent.
    pub fn text(&self, exact: bool) -> Cow<'_, str> {
        let number = match &self.value {
            Value::Empty | Value::Bar(_) => return "".into(),
            Value::Pending => return "…".into(),
            Value::Text(words) => return text::printable(words),
            Value::Formula(words) => return text::printable(words),
            Value::Day(day) => return day.to_string().into(),
            // A call of 30 cents must not read as 0.
            Value::Money(amount) if !exact && !(0.005..0.5).contains(&amount.abs()) => {
                text::fixed(*amount, 0)
            }
            Value::Money(amount) | Value::Cents(amount) => text::cents(*amount),
            Value::Rate(fraction, decimals) => text::fixed(fraction * 100.0, *decimals) + "%",
            Value::Number(number, decimals) => text::fixed(*number, *decimals),
        };
        if self.signed {
            text::signed(number)
        } else {
            number
        }
        .into()
    }

    /// The number as a program or a spreadsheet takes it: money to the cent, a rate as a fraction.
    pub fn exported(&self) -> Option<f64> {
        let decimals = if matches!(self.value, Value::Money(_) | Value::Cents(_)) {
            2
        } else {
            10
        };
        self.number()
            .map(|number| domain::round_to(number, decimals))
    }

    /// Against an earlier figure; none if there is no difference to be seen.
    pub fn difference(&self, before: &Self) -> Option<Self> {
        let shown = self
            .with_number(self.exported()? - before.exported()?)
            .signed()
            .tone(Tone::Changed);
        let visible = shown
            .text(true)
            .bytes()
            .any(|digit| matches!(digit, b'1'..=b'9'));
        visible.then_some(shown)
    }

    pub fn is_blank(&self) -> bool {
        match &self.value {
            Value::Empty => true,
            Value::Text(words) => words.is_empty(),
            Value::Formula(words) => words.is_empty(),
            _ => false,
        }
    }

    /// Numbers by size, text without regard to case.
    pub fn order(&self, other: &Self) -> Ordering {
        match (&self.value, &other.value) {
            (Value::Day(a), Value::Day(b)) => a.cmp(b),
            (Value::Bar(a), Value::Bar(b)) => a.total_cmp(b),
            _ => match (self.number(), other.number()) {
                (Some(a), Some(b)) => a.total_cmp(&b),
                (None, None) => self
                    .text(true)
                    .chars()
                    .flat_map(char::to_lowercase)
                    .cmp(other.text(true).chars().flat_map(char::to_lowercase)),
                (a, b) => a.is_some().cmp(&b.is_some()),
            },
        }
    }
}

/// No figure is an empty cell, never NaN.
fn finite(number: impl Into<Option<f64>>, value: impl FnOnce(f64) -> Value) -> Cell {
    number
        .into()
        .filter(|number| number.is_finite())
        .map(value)
        .unwrap_or_default()
        .into()
}

pub(crate) fn money(amount: impl Into<Option<f64>>) -> Cell {
    finite(amount, Value::Money)
}

pub(crate) fn cents(amount: impl Into<Option<f64>>) -> Cell {
    finite(amount, Value::Cents)
}

pub(crate) fn percent(fraction: impl Into<Option<f64>>, decimals: usize) -> Cell {
    finite(fraction, |fraction| Value::Rate(fraction, decimals))
}

pub(crate) fn fixed(number: impl Into<Option<f64>>, decimals: usize) -> Cell {
    finite(number, |number| Value::Number(number, decimals))
}

fn decimals_of(number: f64, most: usize) -> usize {
    (0..most)
        .find(|decimals| (domain::round_to(number, *decimals) - number).abs() < 1e-9)
        .unwrap_or(most)
}

/// A quantity, with as many decimals as it has.
pub(crate) fn quantity(number: impl Into<Option<f64>>) -> Cell {
    finite(number, |number| {
        Value::Number(number, decimals_of(number, 6))
    })
}

/// Two decimals, or up to four where the price has them.
pub(crate) fn price(number: impl Into<Option<f64>>) -> Cell {
    finite(number, |number| {
        Value::Number(
            number,
            decimals_of(number, if number.abs() < 0.1 { 6 } else { 4 }).max(2),
        )
    })
}

pub(crate) fn bar(fraction: f64) -> Cell {
    finite(fraction, |fraction| Value::Bar(fraction.clamp(0.0, 1.0))).tone(Tone::Accent)
}

pub(crate) fn formula(words: impl Into<String>) -> Cell {
    Value::Formula(words.into()).into()
}

pub(crate) fn dim(words: impl Into<Cell>) -> Cell {
    words.into().tone(Tone::Dim)
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        Self {
            value,
            ..Self::default()
        }
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

macro_rules! cells_from {
    ($($type:ty => |$value:ident| $cell:expr;)*) => {$(
        impl From<$type> for Cell {
            fn from($value: $type) -> Self {
                $cell.into()
            }
        }
    )*};
}

cells_from! {
    &str => |words| Value::Text(words.into());
    String => |words| Value::Text(words.into());
    Name => |name| Value::Text(name);
    &Name => |name| Value::Text(name.clone());
    Day => |day| Value::Day(day);
    usize => |count| Value::Number(count as f64, 0);
    domain::Money => |amount| Value::Money(amount.to_f64());
    Status => |status| match status {
        Status::Call => Cell::from("CALL").tone(Tone::Bad),
        Status::PreliminaryCall => Cell::from("prelim. call").tone(Tone::Warn),
        Status::Incomplete => Cell::from("INCOMPLETE").tone(Tone::Bad),
        Status::Deficit => Cell::from("deficit").tone(Tone::Warn),
        Status::Surplus => Cell::from("surplus").tone(Tone::Good),
    };
}

/// A row of anything that converts to cells.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($crate::report::page::Cell::from($cell)),*] };
}
pub(crate) use cells;
