//! Checking, stepping and showing the value of a parameter.

use rust_decimal::Decimal;
use toml::{Table, Value};

use super::{
    Spec, ValueType,
    error::ValueFault,
    list::{self, ListOf},
    rule::{ValueRule, as_number, unquoted},
};
use crate::domain::{
    Time, decimal, float,
    typed_number::{self, NumberError},
};

/// The word that takes away the value of a parameter that has no default.
const UNSET: &str = "unset";

/// The units of the parameters that are prices.
const PRICE_UNITS: [&str; 2] = ["points", "per MWh"];
/// The units that are shown after a value.
const SHOWN_UNITS: [&str; 4] = ["days", "minutes", "months", "σ"];

/// One field of the rows of a parameter that is a list of tables.
#[derive(Debug, PartialEq)]
pub(crate) struct RowField {
    pub name: &'static str,
    pub rule: ValueRule<'static>,
}

impl RowField {
    const fn new(name: &'static str, kind: ValueType, range: [f64; 2]) -> Self {
        let rule = ValueRule {
            kind,
            range,
            choices: &[],
            unit: "",
        };
        Self { name, rule }
    }
}

/// The fields of a [`PampSet`](super::PampSet).
static SET_FIELDS: [RowField; 3] = [
    RowField::new("lookback", ValueType::Whole, [2.0, 20_000.0]),
    RowField::new("holding_days", ValueType::Whole, [1.0, 60.0]),
    RowField::new("confidence", ValueType::Rate, [0.5, 0.9999]),
];

/// The fields of a [`Bucket`](super::Bucket).
static BUCKET_FIELDS: [RowField; 3] = [
    RowField::new("rating", ValueType::Text, [0.0, 0.0]),
    RowField::new("years", ValueType::Number, [0.0, 300.0]),
    RowField::new("vol", ValueType::Rate, [0.0, 10.0]),
];

/// The fields of an [`ExpiryPair`](super::ExpiryPair).
static PAIR_FIELDS: [RowField; 3] = [
    RowField::new("first", ValueType::Date, [0.0, 0.0]),
    RowField::new("second", ValueType::Date, [0.0, 0.0]),
    RowField::new("charge", ValueType::Number, [0.0, 1e10]),
];

/// What one arrow key adds to a time of day.
const TIME_STEP: Time = Time::at(0, 15);

pub(super) fn is_unset(value: &Value) -> bool {
    value
        .as_str()
        .is_some_and(|word| word.eq_ignore_ascii_case(UNSET))
}

fn unfit(value: &Value) -> ValueFault {
    ValueFault::Unfit {
        found: unquoted(value),
    }
}

impl Spec {
    /// The rule for the value, or for each entry if it is a list.
    fn rule(&self) -> ValueRule<'_> {
        ValueRule {
            kind: self.kind,
            range: self.range,
            choices: &self.choices,
            unit: &self.unit,
        }
    }

    /// The value in its normal form.
    pub(super) fn check(&self, value: &Value) -> Result<Value, ValueFault> {
        if is_unset(value) && self.default.is_none() {
            return Ok(UNSET.into());
        }
        match (self.kind, self.list) {
            (ValueType::Sets, _) => check_rows(value, &SET_FIELDS),
            (ValueType::Buckets, _) => check_rows(value, &BUCKET_FIELDS),
            (ValueType::Pairs, _) => check_rows(value, &PAIR_FIELDS),
            (_, Some(lengths)) => self.check_list(value, lengths),
            (_, None) => self.rule().normalise(value)?.ok_or_else(|| unfit(value)),
        }
    }

    /// A list may be an array, text with separators, or its only entry.
    fn check_list(
        &self,
        list: &Value,
        [shortest, longest]: [usize; 2],
    ) -> Result<Value, ValueFault> {
        let entries = match list {
            Value::Array(entries) => entries.clone(),
            Value::String(text) => list::split(text, ListOf::Entries, self.kind)?
                .into_iter()
                .map(Value::from)
                .collect(),
            only => vec![only.clone()],
        };
        if !(shortest..=longest).contains(&entries.len()) {
            return Err(unfit(list));
        }
        let mut checked = Vec::new();
        for entry in &entries {
            checked.push(self.rule().normalise(entry)?.ok_or_else(|| unfit(list))?);
        }
        Ok(Value::Array(checked))
    }

    /// Refuses what is typed for a price if it is ambiguous or a percentage.
    pub(super) fn check_typed_price(&self, text: &str) -> Result<(), ValueFault> {
        if !PRICE_UNITS.contains(&self.unit.as_str()) {
            return Ok(());
        }
        if text.ends_with('%') {
            return Err(ValueFault::PercentageForPrice { found: text.into() });
        }
        match typed_number::price(text) {
            Err(error @ NumberError::AmbiguousPrice { .. }) => Err(ValueFault::Ambiguous(error)),
            _ => Ok(()),
        }
    }

    /// The value `steps` arrow keys away; none if this parameter has to be typed.
    pub(super) fn step(&self, value: &Value, steps: i32) -> Option<Value> {
        match (self.kind, value) {
            (ValueType::Flag, Value::Boolean(flag)) => Some(Value::Boolean(!flag)),
            (ValueType::Choice, _) => self.step_choice(value.as_str()?, steps),
            (ValueType::Time, _) => {
                let moved = Time::from_clock(value.as_str()?)?.0 + steps * TIME_STEP.0;
                Some(
                    Time(moved.rem_euclid(Time::SECONDS_PER_DAY))
                        .to_string()
                        .into(),
                )
            }
            (_, Value::Array(entries)) if !entries.is_empty() => {
                let stepped = entries.iter().map(|entry| self.step(entry, steps));
                stepped.collect::<Option<_>>().map(Value::Array)
            }
            (ValueType::Rate | ValueType::Number | ValueType::Whole | ValueType::Amount, _) => {
                self.step_number(as_number(value)?, steps)
            }
            _ => None,
        }
    }

    /// The choices go round in a circle.
    fn step_choice(&self, current: &str, steps: i32) -> Option<Value> {
        let position = self.choices.iter().position(|choice| choice == current)?;
        let next = (position as i32 + steps).rem_euclid(self.choices.len() as i32);
        Some(self.choices[next as usize].as_str().into())
    }

    fn step_number(&self, current: f64, steps: i32) -> Option<Value> {
        self.shift_number(
            current,
            decimal(self.step.unwrap_or(1.0)) * decimal(steps.into()),
        )
    }

    /// A number, or each number of a list, moved by `distance` and kept within the range.
    pub fn shifted(&self, value: &Value, distance: Decimal) -> Option<Value> {
        let Value::Array(entries) = value else {
            return self.shift_number(as_number(value)?, distance);
        };
        let shifted = entries.iter().map(|entry| self.shifted(entry, distance));
        shifted.collect::<Option<_>>().map(Value::Array)
    }

    /// The numbers in a value: itself, or the entries of a list. None for a parameter that is not numeric.
    pub fn numbers(&self, value: &Value) -> Vec<f64> {
        match value {
            _ if !self.kind.is_numeric() => Vec::new(),
            Value::Array(entries) => entries.iter().filter_map(as_number).collect(),
            single => as_number(single).into_iter().collect(),
        }
    }

    /// Adds in decimals, so that five steps of 0.001 from 0.99 give exactly 0.995.
    fn shift_number(&self, current: f64, distance: Decimal) -> Option<Value> {
        let moved = float(decimal(current) + distance);
        let [least, greatest] = self.range;
        self.rule().normalise_number(moved.clamp(least, greatest))
    }

    /// A value with its price points, if it has any, in other units.
    pub fn with_points(&self, value: &Value, convert: impl Fn(f64) -> f64) -> Value {
        let mut converted = value.clone();
        match &mut converted {
            Value::Float(points) if self.unit == "points" => *points = convert(*points),
            Value::Array(pairs) if self.kind == ValueType::Pairs => {
                for charge in pairs.iter_mut().filter_map(|pair| pair.get_mut("charge")) {
                    *charge = convert(as_number(charge).unwrap_or_default()).into();
                }
            }
            _ => {}
        }
        converted
    }

    /// The value as people read it.
    pub fn show(&self, value: Option<&Value>) -> String {
        let Some(value) = value.filter(|value| !is_unset(value)) else {
            return UNSET.into();
        };
        let rule = self.rule();
        match value {
            Value::Array(entries) if entries.is_empty() => "none".into(),
            Value::Array(_) if self.list.is_none() => value.to_string(),
            Value::Array(entries) => {
                let shown: Vec<String> = entries.iter().map(|entry| rule.show(entry)).collect();
                shown.join(", ")
            }
            _ if SHOWN_UNITS.contains(&self.unit.as_str()) => {
                format!("{} {}", rule.show(value), self.unit)
            }
            _ => rule.show(value),
        }
    }

    /// The values that one entry may take.
    pub fn range_text(&self) -> String {
        self.rule().range_text()
    }

    /// What a refusal says was expected.
    pub(super) fn expected(&self) -> String {
        let range = self.range_text();
        let entry = match self.kind {
            ValueType::Whole => format!("a whole number from {range}"),
            ValueType::Rate => format!("{range} (a fraction, or with a % sign)"),
            _ => range,
        };
        match self.list {
            Some([shortest, longest]) if shortest == longest => {
                format!("{shortest} values, each {entry}")
            }
            Some([shortest, longest]) => format!("{shortest} to {longest} values, each {entry}"),
            None => entry,
        }
    }
}

/// Checks a list of tables, each of which has exactly `fields`.
fn check_rows(list: &Value, fields: &'static [RowField]) -> Result<Value, ValueFault> {
    let rows = list.as_array().ok_or_else(|| unfit(list))?;
    let checked = rows.iter().map(|row| check_row(row, fields));
    checked.collect::<Result<_, _>>().map(Value::Array)
}

fn check_row(row: &Value, fields: &'static [RowField]) -> Result<Value, ValueFault> {
    let wrong_fields = || ValueFault::Unfit {
        found: row.to_string(),
    };
    let table = row
        .as_table()
        .filter(|table| table.len() == fields.len())
        .ok_or_else(wrong_fields)?;
    let mut checked = Table::new();
    for field in fields {
        let value = table.get(field.name).ok_or_else(wrong_fields)?;
        let Some(normal) = field.rule.normalise(value)? else {
            let found = Box::new(value.clone());
            return Err(ValueFault::UnfitField { field, found });
        };
        checked.insert(field.name.into(), normal);
    }
    Ok(checked.into())
}
