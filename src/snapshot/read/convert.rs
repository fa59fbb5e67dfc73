//! One raw cell → its value.

use std::borrow::Cow;

use super::{
    Conventions,
    date::DateOrder,
    number::{self, DecimalMark},
    period::PeriodLabel,
    sheet::{RawCell, as_percentage},
    stamp::Stamp,
};
use crate::{
    domain::{Day, text},
    snapshot::schema::{
        CellType,
        vocabulary::{fold, synonyms},
    },
};

pub(super) fn to_text(cell: RawCell<'_>) -> Option<Cow<'_, str>> {
    match cell {
        RawCell::Blank => None,
        RawCell::Text(text) if number::is_spreadsheet_error(text) => None,
        RawCell::Text(text) => Some(without_text_formula(text)),
        _ => Some(cell.to_string().into()),
    }
}

/// `="007"` is how people stop Excel from dropping an id's zeros.
fn without_text_formula(text: &str) -> Cow<'_, str> {
    match text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) => inner.replace("\"\"", "\"").into(),
        None => text.into(),
    }
}

/// None for a cell that is no number, or is outside the bounds of its type.
pub(crate) fn to_number(
    cell: RawCell<'_>,
    kind: CellType,
    conventions: Conventions,
) -> Option<f64> {
    let value = match cell {
        RawCell::Number(value) => value,
        RawCell::Text(text) => {
            let number = number::parse(text, conventions.decimal.unwrap_or(DecimalMark::Point))?;
            match (number.fraction, kind) {
                (None, _) | (Some(_), CellType::Price) => number.value,
                (Some(fraction), CellType::Rate(..)) => fraction,
                (Some(_), _) => return None,
            }
        }
        RawCell::Percent(fraction) if kind == CellType::Price => as_percentage(fraction),
        RawCell::Percent(fraction) => fraction,
        RawCell::Blank | RawCell::Moment(..) | RawCell::Instant(..) => return None,
    };
    let (low, high) = kind.bounds()?;
    // Adding zero turns a negative zero into a plain one.
    (low..=high).contains(&value).then_some(value + 0.0)
}

pub(crate) fn to_day(cell: RawCell<'_>, conventions: Conventions) -> Option<Day> {
    Stamp::of(cell, conventions)?.house_day(conventions)
}

/// A stamp in a column of times, where `093000` is one too.
pub(crate) fn to_time_stamp(cell: RawCell<'_>, conventions: Conventions) -> Option<Stamp> {
    match cell {
        RawCell::Text(digits)
            if digits.len() == "hhmmss".len()
                && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            let spelt = format!("{}:{}:{}", &digits[..2], &digits[2..4], &digits[4..]);
            Stamp::of(RawCell::Text(&spelt), conventions)
        }
        _ => Stamp::of(cell, conventions).filter(|stamp| stamp.time.is_some()),
    }
}

/// The whole number that a date, an hour, a word or a whole number is stored as.
pub(super) fn to_whole(cell: RawCell<'_>, kind: CellType, conventions: Conventions) -> Option<i32> {
    match (kind, cell) {
        (_, RawCell::Blank) => None,
        (CellType::Date, _) => Some(to_day(cell, conventions)?.0),
        (CellType::Hour, RawCell::Text(text)) => {
            Some(PeriodLabel::parse(text)?.whole_hour()? as i32)
        }
        (CellType::Hour, _) => Some(PeriodLabel::parse(&cell.to_string())?.whole_hour()? as i32),
        (CellType::Word(words), _) => Some(word_position(&to_text(cell)?, words)? as i32),
        _ => {
            let number = to_number(cell, kind, conventions)?;
            (number.fract() == 0.0).then_some(number as i32)
        }
    }
}

pub(crate) fn word_position(text: &str, words: &[&str]) -> Option<usize> {
    if let Some(position) = words
        .iter()
        .position(|word| word.eq_ignore_ascii_case(text))
    {
        return Some(position);
    }
    let text = text.to_lowercase().replace([' ', '_'], "");
    let is_spelling = |other: &String| *other == text || (!other.is_ascii() && fold(other) == text);
    words
        .iter()
        .position(|word| word.replace('_', "") == text || synonyms(word).iter().any(is_spelling))
}

/// What a problem says was expected in place of a cell.
pub(super) fn expected(kind: CellType, cell: RawCell<'_>, conventions: Conventions) -> String {
    if cell.text().is_some_and(number::is_spreadsheet_error) {
        return "a value, not a spreadsheet error".into();
    }
    match kind {
        CellType::Text => "an id".into(),
        CellType::Word(words) => text::one_of(words),
        CellType::Whole(low, high) => format!("a whole number from {low} to {high}"),
        CellType::Hour => "an hour from 1 to 24, or to 25 on the day that has so many".into(),
        CellType::Time => "a time such as 14:30".into(),
        CellType::Date => {
            let example = match conventions.date_order {
                Some(DateOrder::Mdy) => "12/31/2024",
                Some(DateOrder::Dmy) | None => "31.12.2024",
            };
            format!("a date from 1900 to 2199, such as 2024-12-31 or {example}")
        }
        CellType::Number(..) | CellType::Price | CellType::Rate(..) => {
            expected_number(kind, cell, conventions)
        }
    }
}

/// Names the range if the cell is a number, and else the form.
fn expected_number(kind: CellType, cell: RawCell<'_>, conventions: Conventions) -> String {
    let unbounded = CellType::Number(f64::NEG_INFINITY, f64::INFINITY);
    if matches!(cell, RawCell::Number(_)) || to_number(cell, unbounded, conventions).is_some() {
        let range = kind.range_text();
        return match kind {
            CellType::Rate(..) => format!("a fraction from {range} (5% is 0.05 or 5%)"),
            _ => format!("a number from {range}"),
        };
    }
    let has_mark = cell.text().is_some_and(|text| text.contains([',', '.']));
    if !has_mark {
        "a number".into()
    } else if conventions.decimal == Some(DecimalMark::Comma) {
        "a number with a decimal comma, like the file's others".into()
    } else {
        "a number with a decimal point, like the file's others".into()
    }
}
