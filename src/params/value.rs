//! Checking, stepping and showing the value of a parameter.

use toml::{Table, Value};

use super::{Spec, Type};
use crate::domain::{Day, decimal, float, text};

/// The word that takes away the value of a parameter that has no default.
pub(crate) const UNSET: &str = "unset";

pub(super) fn is_unset(value: &Value) -> bool {
    value
        .as_str()
        .is_some_and(|word| word.eq_ignore_ascii_case(UNSET))
}

pub(super) fn as_number(value: &Value) -> Option<f64> {
    value
        .as_float()
        .or(value.as_integer().map(|whole| whole as f64))
}

fn plain(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), |word| word.trim().to_owned())
}

impl Spec {
    pub(super) fn check(&self, value: &Value) -> Result<Value, String> {
        if is_unset(value) && self.default.is_none() {
            return Ok(UNSET.into());
        }
        let refusal = || format!("found `{}`, expected {}", plain(value), self.expected());
        if matches!(self.kind, Type::Sets | Type::Buckets) {
            return value
                .as_array()
                .ok_or_else(refusal)?
                .iter()
                .map(|row| self.check_row(row))
                .collect::<Result<_, _>>()
                .map(Value::Array);
        }
        let Some([shortest, longest]) = self.list else {
            return self.check_one(value)?.ok_or_else(refusal);
        };
        let entries = match value {
            Value::Array(entries) => entries.clone(),
            Value::String(text) => text
                .split([',', ';', ' ', '[', ']'])
                .filter(|word| !word.is_empty())
                .map(Value::from)
                .collect(),
            other => vec![other.clone()],
        };
        if !(shortest..=longest).contains(&entries.len()) {
            return Err(refusal());
        }
        entries
            .iter()
            .map(|entry| self.check_one(entry)?.ok_or_else(refusal))
            .collect::<Result<_, _>>()
            .map(Value::Array)
    }

    /// One row of a list of tables.
    fn check_row(&self, row: &Value) -> Result<Value, String> {
        let fields = match self.kind {
            Type::Sets => [
                ("lookback", Type::Whole, [2.0, 20_000.0]),
                ("holding_days", Type::Whole, [1.0, 60.0]),
                ("confidence", Type::Rate, [0.5, 0.9999]),
            ],
            _ => [
                ("rating", Type::Text, [0.0; 2]),
                ("years", Type::Number, [0.0, 300.0]),
                ("vol", Type::Rate, [0.0, 10.0]),
            ],
        };
        let refusal = || format!("found `{row}`, expected {}", self.expected());
        let table = row
            .as_table()
            .filter(|table| table.len() == fields.len())
            .ok_or_else(refusal)?;
        let mut checked = Table::new();
        for (name, kind, range) in fields {
            let (spec, value) = (
                Self {
                    kind,
                    range,
                    ..self.clone()
                },
                table.get(name).ok_or_else(refusal)?,
            );
            let out_of_range =
                || format!("{name}: found `{value}`, expected {}", spec.range_text());
            checked.insert(
                name.into(),
                spec.check_one(value)?.ok_or_else(out_of_range)?,
            );
        }
        Ok(checked.into())
    }

    fn check_one(&self, value: &Value) -> Result<Option<Value>, String> {
        let word = plain(value);
        Ok(match self.kind {
            Type::Text => Some(word.into()),
            Type::Date => Day::from_iso(&word).map(|_| word.into()),
            Type::Choice => self
                .choices
                .iter()
                .find(|choice| choice.eq_ignore_ascii_case(&word))
                .map(|choice| choice.as_str().into()),
            Type::Flag => match word.to_lowercase().as_str() {
                "true" | "yes" | "on" => Some(true.into()),
                "false" | "no" | "off" => Some(false.into()),
                _ => None,
            },
            _ => {
                let number = if value.is_str() {
                    self.read_number(&word)?
                } else {
                    as_number(value)
                };
                let number =
                    number.filter(|number| (self.range[0]..=self.range[1]).contains(number));
                match self.kind {
                    Type::Whole => number
                        .filter(|number| number.fract() == 0.0)
                        .map(|number| Value::Integer(number as i64)),
                    _ => number.map(|number| Value::Float(number + 0.0)),
                }
            }
        })
    }

    /// A price is shown as `1,750`, so typed like that it must not become 1.75; nor is `10%` of something 0.1 points.
    pub(super) fn refuse_ambiguous(&self, text: &str) -> Result<(), String> {
        let grouped = text
            .split_once(',')
            .is_some_and(|(whole, rest)| rest.len() == 3 && !whole.starts_with('0'));
        match self.unit.as_str() {
            "points" | "per MWh" if grouped => Err(format!(
                "`{text}` could be a decimal or thousands; write {} or {}",
                text.replace(',', "."),
                text.replace(',', "")
            )),
            "points" | "per MWh" if text.ends_with('%') => Err(format!(
                "found `{text}`, expected a price ({}), not a percentage",
                self.unit
            )),
            _ => Ok(()),
        }
    }

    fn read_number(&self, word: &str) -> Result<Option<f64>, String> {
        let word = word
            .strip_suffix(&self.unit)
            .unwrap_or(word)
            .replace(['_', ' ', '\''], "")
            .replace('−', "-");
        if let Some(percent) = word.strip_suffix('%') {
            let allowed = matches!(self.kind, Type::Rate | Type::Number);
            return Ok(format!("{}e-2", percent.replace(',', "."))
                .parse()
                .ok()
                .filter(|_| allowed));
        }
        if matches!(self.kind, Type::Amount | Type::Whole) {
            for mark in [',', '.'] {
                let groups: Vec<&str> = word.split(mark).collect();
                if groups.len() > 1
                    && !word.starts_with('0')
                    && groups[1..].iter().all(|group| group.len() == 3)
                {
                    if mark == '.' && groups.len() == 2 {
                        return Err(format!(
                            "`{word}` could be a decimal or thousands; write {} for the latter",
                            groups.concat()
                        ));
                    }
                    return Ok(groups.concat().parse().ok());
                }
            }
        }
        Ok(word.replace(',', ".").parse().ok())
    }

    pub(super) fn step(&self, value: Option<&Value>, steps: i32) -> Option<Value> {
        match (self.kind, value) {
            (Type::Flag, Some(Value::Boolean(flag))) => Some((!flag).into()),
            (Type::Choice, _) => {
                let at = self
                    .choices
                    .iter()
                    .position(|choice| Some(choice.as_str()) == value.and_then(Value::as_str))?;
                Some(
                    self.choices
                        [(at as i32 + steps).rem_euclid(self.choices.len() as i32) as usize]
                        .as_str()
                        .into(),
                )
            }
            (_, Some(Value::Array(entries))) if !entries.is_empty() => entries
                .iter()
                .map(|entry| self.step(Some(entry), steps))
                .collect::<Option<_>>()
                .map(Value::Array),
            (Type::Rate | Type::Number | Type::Whole | Type::Amount, Some(value)) => {
                let moved = decimal(as_number(value)?)
                    + decimal(self.step.unwrap_or(1.0)) * decimal(steps.into());
                self.check_one(&float(moved).clamp(self.range[0], self.range[1]).into())
                    .ok()?
            }
            _ => None,
        }
    }

    pub fn show(&self, value: Option<&Value>) -> String {
        match value.filter(|value| !is_unset(value)) {
            None => UNSET.into(),
            Some(Value::Array(entries)) if entries.is_empty() => "none".into(),
            Some(value @ Value::Array(_)) if self.list.is_none() => value.to_string(),
            Some(Value::Array(entries)) => entries
                .iter()
                .map(|entry| self.show_one(entry))
                .collect::<Vec<_>>()
                .join(", "),
            Some(value) if matches!(self.unit.as_str(), "days" | "σ") => {
                format!("{} {}", self.show_one(value), self.unit)
            }
            Some(value) => self.show_one(value),
        }
    }

    fn show_one(&self, value: &Value) -> String {
        match (self.kind, as_number(value)) {
            (Type::Rate, Some(number)) => text::rate(number),
            (Type::Whole, Some(number)) => number.to_string(),
            (_, Some(number)) => text::number(number),
            (_, None) => plain(value),
        }
    }

    /// The values that one entry may take.
    pub fn range_text(&self) -> String {
        match self.kind {
            Type::Flag => "true or false".into(),
            Type::Choice => text::one_of(&self.choices),
            Type::Date => "YYYY-MM-DD".into(),
            Type::Text => "any text".into(),
            Type::Buckets => "a list of {rating, years, vol}".into(),
            Type::Sets => "a list of {lookback, holding_days, confidence}".into(),
            _ => format!(
                "{} to {}",
                self.show_one(&self.range[0].into()),
                self.show_one(&self.range[1].into())
            ),
        }
    }

    fn expected(&self) -> String {
        let entry = match self.kind {
            Type::Whole => format!("a whole number from {}", self.range_text()),
            Type::Rate => format!("{} (a fraction, or with a % sign)", self.range_text()),
            _ => self.range_text(),
        };
        match self.list {
            Some([shortest, longest]) if shortest == longest => {
                format!("{shortest} values, each {entry}")
            }
            Some([shortest, longest]) => format!("{shortest} to {longest} values, each {entry}"),
            None => entry,
        }
    }

    /// What Regulation (EU) 153/2013 asks of this parameter; empty if nothing.
    pub fn legal_text(&self) -> String {
        let text = |(article, bound)| {
            format!("Regulation (EU) 153/2013, article {article}, asks for {bound}.")
        };
        self.legal_bound().map(text).unwrap_or_default()
    }

    /// The article, and its limit in words such as `at least 99%`.
    pub fn legal_bound(&self) -> Option<(u32, String)> {
        let legal = self.legal?;
        let (side, limit) = legal
            .min
            .map_or(("at most", legal.max.unwrap_or_default()), |min| {
                ("at least", min)
            });
        Some((
            legal.article,
            format!("{side} {}", self.show(Some(&limit.into()))),
        ))
    }
}
