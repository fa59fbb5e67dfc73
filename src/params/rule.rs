//! What one value may be: a parameter's own, an entry of its list, or a field of one of its rows.

use toml::Value;

use super::{ValueType, error::ValueFault};
use crate::domain::{
    Day, Time, text,
    typed_number::{self, NumberError},
};

/// The type and the limits of a single value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRule<'a> {
    pub kind: ValueType,
    /// The least and the greatest number allowed.
    pub range: [f64; 2],
    /// The words allowed for a choice.
    pub choices: &'a [String],
    /// The unit, which may be typed after a number.
    pub unit: &'a str,
}

impl ValueRule<'_> {
    /// The value in its normal form; none if it does not fit.
    pub(super) fn normalise(&self, value: &Value) -> Result<Option<Value>, ValueFault> {
        let word = unquoted(value);
        let normal = match self.kind {
            ValueType::Text => Some(word.into()),
            ValueType::Date => Day::from_iso(&word).map(|_| word.into()),
            ValueType::Time => Time::from_clock(&word).map(|time| time.to_string().into()),
            ValueType::Choice => self.choice(&word).map(Value::from),
            ValueType::Flag => flag(&word).map(Value::from),
            ValueType::Rate | ValueType::Number | ValueType::Whole | ValueType::Amount => {
                let number = if value.is_str() {
                    self.read_number(&word)?
                } else {
                    as_number(value)
                };
                number.and_then(|number| self.normalise_number(number))
            }
            ValueType::Sets | ValueType::Buckets | ValueType::Pairs => None,
        };
        Ok(normal)
    }

    /// The number as a value of this type; none if it is out of range, or should be whole and is not.
    pub(super) fn normalise_number(&self, number: f64) -> Option<Value> {
        let [least, greatest] = self.range;
        if !(least..=greatest).contains(&number) {
            None
        } else if self.kind != ValueType::Whole {
            // Adding zero turns a negative zero into a plain one.
            Some(Value::Float(number + 0.0))
        } else if number.fract() == 0.0 {
            Some(Value::Integer(number as i64))
        } else {
            None
        }
    }

    fn choice(&self, word: &str) -> Option<&str> {
        let mut choices = self.choices.iter().map(String::as_str);
        choices.find(|choice| choice.eq_ignore_ascii_case(word))
    }

    /// None if the word is no number at all.
    fn read_number(&self, word: &str) -> Result<Option<f64>, ValueFault> {
        let word = word.strip_suffix(self.unit).unwrap_or(word);
        let number = if matches!(self.kind, ValueType::Amount | ValueType::Whole) {
            typed_number::amount(word)
        } else {
            typed_number::ratio(word)
        };
        match number {
            Ok(number) => Ok(Some(number)),
            Err(error @ NumberError::Ambiguous { .. }) => Err(ValueFault::Ambiguous(error)),
            Err(_) => Ok(None),
        }
    }

    /// The value as people read it, without its unit.
    pub(super) fn show(&self, value: &Value) -> String {
        match (self.kind, as_number(value)) {
            (ValueType::Rate, Some(number)) => text::rate(number),
            (ValueType::Whole, Some(number)) => number.to_string(),
            (_, Some(number)) => text::number(number),
            (_, None) => unquoted(value),
        }
    }

    /// The values that are allowed, in words.
    pub(super) fn range_text(&self) -> String {
        match self.kind {
            ValueType::Flag => "true or false".into(),
            ValueType::Choice => text::one_of(self.choices),
            ValueType::Date => "YYYY-MM-DD".into(),
            ValueType::Time => "a time such as 14:30".into(),
            ValueType::Pairs => "a list of {first, second, charge}".into(),
            ValueType::Text => "any text".into(),
            ValueType::Buckets => "a list of {rating, years, vol}".into(),
            ValueType::Sets => "a list of {lookback, holding_days, confidence}".into(),
            ValueType::Rate | ValueType::Number | ValueType::Whole | ValueType::Amount => {
                let [least, greatest] = self.range.map(|limit| self.show(&limit.into()));
                format!("{least} to {greatest}")
            }
        }
    }
}

fn flag(word: &str) -> Option<bool> {
    match word.to_lowercase().as_str() {
        "true" | "yes" | "on" => Some(true),
        "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

/// A TOML float or integer as a number.
pub(super) fn as_number(value: &Value) -> Option<f64> {
    match value {
        Value::Float(number) => Some(*number),
        Value::Integer(whole) => Some(*whole as f64),
        _ => None,
    }
}

/// A value as TOML writes it, but a string without its quotes.
pub(super) fn unquoted(value: &Value) -> String {
    match value {
        Value::String(word) => word.trim().to_owned(),
        other => other.to_string(),
    }
}
