//! One value on a page, with its meaning kept, so that each output can format it.

use std::{borrow::Cow, cmp::Ordering, ops::Range};

use crate::domain::{self, Certainty, Day, Name, Status, Word, text};

/// What stands before a figure that is not firm, so that it shows without colour too.
pub(crate) const DOUBT_MARK: char = '?';

/// Amounts of money that are neither nothing nor, when rounded, a whole unit.
const SMALL_CHANGE: Range<f64> = 0.005..0.5;
const CENT_DECIMALS: usize = 2;
/// The decimals that a file gives of any number but money.
const EXPORTED_DECIMALS: usize = 10;
const MOST_QUANTITY_DECIMALS: usize = 6;

/// What a cell holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Value {
    #[default]
    Empty,
    /// Long work will fill this in.
    Pending,
    /// Words that are shown as they are, such as a name.
    Text(Name),
    /// Our own words with numbers in them, which follow the user's number style.
    Formula(String),
    /// An amount that is shown in whole units where space is short.
    Money(f64),
    /// An amount that is always shown to the cent.
    Cents(f64),
    /// An amount that is shown to three digits, as it is said.
    Round(f64),
    /// An amount that is not to be paid out. It counts in no sum, and only a CSV file has its number.
    HeldBack(f64),
    /// A fraction, shown in percent with so many decimals.
    Rate(f64, usize),
    /// A number, shown with so many decimals.
    Number(f64, usize),
    Day(Day),
    /// A bar, whose length is from 0 to 1.
    Bar(f64),
    /// Two bars from a middle line, each from −1 to 1: what a step down does, and what a step up does.
    Swing(f64, f64),
}

/// How much a cell stands out, and why. Each output chooses its own colour for it.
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

/// A value, and how it is shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cell {
    pub value: Value,
    pub tone: Tone,
    /// A positive number gets a plus.
    pub signed: bool,
    /// A number gets the [`DOUBT_MARK`].
    pub is_doubtful: bool,
    /// The number leaves out an account that is incomplete.
    pub is_partial: bool,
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

    /// Marks a number as doubtful, unless it is firm.
    pub fn certain_as(self, certainty: Certainty) -> Self {
        if certainty.is_firm() || self.number().is_none() {
            return self;
        }
        let is_uncoloured = matches!(self.tone, Tone::Plain | Tone::Strong | Tone::Good);
        Self {
            is_doubtful: true,
            is_partial: certainty == Certainty::Incomplete,
            ..self.tone_if(is_uncoloured, Tone::Warn)
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Money(number)
            | Value::Cents(number)
            | Value::Round(number)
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
            Value::Round(_) => Value::Round(number),
            Value::Rate(_, decimals) => Value::Rate(number, decimals),
            Value::Number(_, decimals) => Value::Number(number, decimals),
            _ => Value::Empty,
        };
        Self { value, ..*self }
    }

    /// As a person reads it. `exact` shows all money to the cent.
    pub fn text(&self, exact: bool) -> Cow<'_, str> {
        let number = match &self.value {
            Value::Empty | Value::Bar(_) | Value::Swing(..) => return "".into(),
            Value::Pending => return "…".into(),
            Value::HeldBack(_) => return "held back".into(),
            Value::Text(words) => return text::printable(words),
            Value::Formula(words) => return text::printable(words),
            Value::Day(day) => return day.to_string().into(),
            // A call of 30 cents must not read as 0.
            Value::Money(amount) if !exact && !SMALL_CHANGE.contains(&amount.abs()) => {
                text::fixed(*amount, 0)
            }
            Value::Money(amount) | Value::Cents(amount) => text::cents(*amount),
            Value::Round(amount) => text::round_amount(*amount),
            Value::Rate(fraction, decimals) => text::fixed(fraction * 100.0, *decimals) + "%",
            Value::Number(number, decimals) => text::fixed(*number, *decimals),
        };
        let number = if self.signed {
            text::signed(number)
        } else {
            number
        };
        if self.is_doubtful {
            format!("{DOUBT_MARK} {number}").into()
        } else {
            number.into()
        }
    }

    /// The number as a program or a spreadsheet takes it: money to the cent, a rate as a fraction.
    pub fn exported(&self) -> Option<f64> {
        let decimals = match self.value {
            Value::Money(_) | Value::Cents(_) | Value::Round(_) => CENT_DECIMALS,
            _ => EXPORTED_DECIMALS,
        };
        self.number()
            .map(|number| domain::round_to(number, decimals))
    }

    /// The change from an earlier figure; none if there is no difference to be seen.
    pub fn difference(&self, before: &Self) -> Option<Self> {
        // An account that has lost its figure is no saving.
        if self.is_partial && !before.is_partial {
            return Some(Certainty::Incomplete.into());
        }
        let change = self.with_number(self.exported()? - before.exported()?);
        let reads_as_zero = !change
            .text(true)
            .contains(|digit| matches!(digit, '1'..='9'));
        if reads_as_zero {
            return None;
        }
        // The figure that it stands beside has the mark.
        let change = Self {
            is_doubtful: false,
            ..change
        };
        Some(change.signed().tone(Tone::Changed))
    }

    pub fn is_pending(&self) -> bool {
        self.value == Value::Pending
    }

    pub fn is_blank(&self) -> bool {
        match &self.value {
            Value::Empty => true,
            Value::Text(words) => words.is_empty(),
            Value::Formula(words) => words.is_empty(),
            _ => false,
        }
    }

    /// Orders numbers by size, and text without regard to case. Text comes before numbers.
    pub fn order(&self, other: &Self) -> Ordering {
        match (&self.value, &other.value) {
            (Value::Day(a), Value::Day(b)) => a.cmp(b),
            (Value::Bar(a), Value::Bar(b)) => a.total_cmp(b),
            _ => match (self.number(), other.number()) {
                (Some(a), Some(b)) => a.total_cmp(&b),
                (Some(_), None) => Ordering::Greater,
                (None, Some(_)) => Ordering::Less,
                (None, None) => lower_case(&self.text(true)).cmp(lower_case(&other.text(true))),
            },
        }
    }
}

fn lower_case(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase)
}

/// A missing or infinite figure, or NaN, is an empty cell.
fn finite(number: impl Into<Option<f64>>, value: impl FnOnce(f64) -> Value) -> Cell {
    match number.into() {
        Some(number) if number.is_finite() => value(number).into(),
        _ => Cell::default(),
    }
}

pub(crate) fn money(amount: impl Into<Option<f64>>) -> Cell {
    finite(amount, Value::Money)
}

pub(crate) fn cents(amount: impl Into<Option<f64>>) -> Cell {
    finite(amount, Value::Cents)
}

pub(crate) fn round_money(amount: domain::Money) -> Cell {
    Value::Round(amount.to_f64()).into()
}

pub(crate) fn percent(fraction: impl Into<Option<f64>>, decimals: usize) -> Cell {
    finite(fraction, |fraction| Value::Rate(fraction, decimals))
}

pub(crate) fn fixed(number: impl Into<Option<f64>>, decimals: usize) -> Cell {
    finite(number, |number| Value::Number(number, decimals))
}

/// How many decimals a number has, up to `most`.
fn decimals_of(number: f64, most: usize) -> usize {
    const TOLERANCE: f64 = 1e-9;
    (0..most)
        .find(|decimals| (domain::round_to(number, *decimals) - number).abs() < TOLERANCE)
        .unwrap_or(most)
}

/// A quantity, with as many decimals as it has.
pub(crate) fn quantity(number: impl Into<Option<f64>>) -> Cell {
    finite(number, |number| {
        Value::Number(number, decimals_of(number, MOST_QUANTITY_DECIMALS))
    })
}

/// A price, with two decimals, or up to four where it has them. One below 0.1 has up to six.
pub(crate) fn price(number: impl Into<Option<f64>>) -> Cell {
    finite(number, |number| {
        let most = if number.abs() < 0.1 { 6 } else { 4 };
        Value::Number(number, decimals_of(number, most).max(CENT_DECIMALS))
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

impl From<&str> for Cell {
    fn from(words: &str) -> Self {
        Value::Text(words.into()).into()
    }
}

impl From<String> for Cell {
    fn from(words: String) -> Self {
        Value::Text(words.into()).into()
    }
}

impl From<Name> for Cell {
    fn from(name: Name) -> Self {
        Value::Text(name).into()
    }
}

impl From<&Name> for Cell {
    fn from(name: &Name) -> Self {
        name.clone().into()
    }
}

impl From<Day> for Cell {
    fn from(day: Day) -> Self {
        Value::Day(day).into()
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Value::Number(count as f64, 0).into()
    }
}

impl From<domain::Money> for Cell {
    fn from(amount: domain::Money) -> Self {
        Value::Money(amount.to_f64()).into()
    }
}

impl From<Certainty> for Cell {
    fn from(certainty: Certainty) -> Self {
        let tone = match certainty {
            Certainty::Firm => Tone::Dim,
            Certainty::Doubtful => Tone::Warn,
            Certainty::Incomplete => Tone::Bad,
        };
        Self::from(certainty.word()).tone(tone)
    }
}

impl From<Status> for Cell {
    fn from(status: Status) -> Self {
        let (word, tone) = match status {
            Status::Call => ("CALL", Tone::Bad),
            Status::PreliminaryCall => ("prelim. call", Tone::Warn),
            Status::Incomplete => ("INCOMPLETE", Tone::Bad),
            Status::Deficit => ("deficit", Tone::Warn),
            Status::Surplus => ("surplus", Tone::Good),
        };
        Self::from(word).tone(tone)
    }
}

/// A row of anything that converts to cells.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($crate::report::page::Cell::from($cell)),*] };
}
pub(crate) use cells;
