//! The name of one parameter.

use std::fmt;

use toml::Value;

use super::{
    ParameterError,
    error::ValueFault,
    list::{self, ListOf},
    table::{ID_PLACEHOLDER, Spec, ValueType, specs},
};
use crate::domain::{text, typed_number};

/// A row of the table of parameters, with the user's id where the row has a place for one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    row: usize,
    id: Option<String>,
}

/// What the id in a key names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum KeySubject<'a> {
    Instrument(&'a str),
    /// The instruments with this `category`.
    Category(&'a str),
    Product(&'a str),
    /// A block of delivery hours, which the key itself defines.
    PowerBlock(&'a str),
}

impl Key {
    /// The keys that take no id.
    pub fn general() -> impl Iterator<Item = Self> {
        (0..specs().len())
            .map(|row| Self { row, id: None })
            .filter(|key| !key.spec().takes_id())
    }

    /// The keys under `prefix` that take an id, for that id.
    pub fn for_id(prefix: &str, id: &str) -> Vec<Self> {
        let mut keys = Vec::new();
        for (row, spec) in specs().iter().enumerate() {
            if spec.key.starts_with(prefix) && spec.takes_id() {
                let id = Some(id.to_owned());
                keys.push(Self { row, id });
            }
        }
        keys
    }

    /// An id may stand with or without quotes, since a shell removes them.
    pub fn parse(text: &str) -> Result<Self, ParameterError> {
        let text = text.trim();
        (0..specs().len())
            .find_map(|row| Self::parse_as_row(text, row))
            .ok_or_else(|| ParameterError::UnknownKey {
                found: text.into(),
                nearest: nearest_key(text),
            })
    }

    fn parse_as_row(text: &str, row: usize) -> Option<Self> {
        let pattern = &specs()[row].key;
        let id = match pattern.split_once(ID_PLACEHOLDER) {
            Some((before, after)) => {
                let id = text.strip_prefix(before)?.strip_suffix(after)?;
                Some(without_quotes(id).to_owned())
            }
            None if pattern == text => None,
            None => return None,
        };
        Some(Self { row, id })
    }

    /// Reads `KEY=VALUE`, as `--set` takes it.
    pub fn read_setting(setting: &str) -> Result<(Self, Value), ParameterError> {
        let Some((key, value)) = setting.split_once('=') else {
            let found = setting.into();
            return Err(ParameterError::NotASetting { found });
        };
        let key = Self::parse(key)?;
        let value = key.read(value)?;
        Ok((key, value))
    }

    pub fn spec(&self) -> &'static Spec {
        &specs()[self.row]
    }

    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// What it is called after "the" in a sentence, such as `floor under the risk factors of equities`.
    pub fn name(&self) -> String {
        let name = &self.spec().name;
        self.id()
            .map_or_else(|| name.clone(), |id| name.replace("ID", id))
    }

    /// None for a key without an id.
    pub fn subject(&self) -> Option<KeySubject<'_>> {
        let id = self.id()?;
        match self.spec().key.split_once(ID_PLACEHOLDER)?.0 {
            "pamp.instrument." => Some(KeySubject::Instrument(id)),
            "pamp.category." => Some(KeySubject::Category(id)),
            "derivatives.product." => Some(KeySubject::Product(id)),
            "power.blocks." => Some(KeySubject::PowerBlock(id)),
            _ => None,
        }
    }

    /// Sorts the keys of one section, and of one id, together.
    pub fn section_order(&self) -> impl Ord + use<> {
        let section = self.spec().section();
        let first_row = specs().iter().position(|spec| spec.section() == section);
        (first_row, self.id.clone())
    }

    /// The heading that the key is listed under, such as `PAMP · equity`.
    pub fn section_title(&self) -> String {
        let path = self.path();
        let mut words = vec![text::title(path[0])];
        for &word in &path[1..path.len() - 1] {
            if Some(word) == self.id() {
                words.push(word.into());
            } else {
                words.push(word.replace('_', " "));
            }
        }
        words.join(" · ")
    }

    /// The words of the key, of which an id is one even if it holds a dot.
    pub fn path(&self) -> Vec<&str> {
        let words = self.spec().key.split('.');
        words
            .map(|word| match self.id() {
                Some(id) if word == ID_PLACEHOLDER => id,
                _ => word,
            })
            .collect()
    }

    /// The value in its normal form.
    pub fn check(&self, value: &Value) -> Result<Value, ParameterError> {
        self.spec().check(value).map_err(|fault| self.refuse(fault))
    }

    /// Reads TOML, a bare word or a percentage.
    pub fn read(&self, text: &str) -> Result<Value, ParameterError> {
        let text = text.trim();
        let spec = self.spec();
        spec.check_typed_price(text)
            .map_err(|fault| self.refuse(fault))?;
        let value = match text.parse::<Value>() {
            Ok(quoted @ Value::String(_)) => quoted,
            Ok(list @ Value::Array(_)) if spec.kind != ValueType::Text => list,
            // A lone number goes the way of text, where `50.000` is caught as ambiguous.
            _ => text.into(),
        };
        self.check(&value)
    }

    /// Reads what was typed into the workstation, where a rate is shown in percent.
    pub fn read_typed(&self, text: &str) -> Result<Value, ParameterError> {
        let spec = self.spec();
        if spec.kind == ValueType::Rate && spec.list.is_none() {
            self.read(&typed_number::rate_in_percent(text))
        } else {
            self.read(text)
        }
    }

    /// Reads the values `A,B,…`, each as [`Self::read`] does. A comma inside brackets belongs to its value.
    pub fn read_values(&self, text: &str) -> Result<Vec<Value>, ParameterError> {
        let items = self.split_values(text)?;
        items.into_iter().map(|item| self.read(item)).collect()
    }

    /// Reads the values `A,B,…`, each as [`Self::read_typed`] does.
    pub fn read_typed_values(&self, text: &str) -> Result<Vec<Value>, ParameterError> {
        let items = self.split_values(text)?;
        items
            .into_iter()
            .map(|item| self.read_typed(item))
            .collect()
    }

    fn split_values<'a>(&self, text: &'a str) -> Result<Vec<&'a str>, ParameterError> {
        list::split(text, ListOf::Values, self.spec().kind).map_err(|fault| self.refuse(fault))
    }

    fn refuse(&self, fault: ValueFault) -> ParameterError {
        let key = self.clone();
        ParameterError::BadValue { key, fault }
    }

    /// The value `steps` arrow keys away; none if this parameter has to be typed.
    pub fn step(&self, value: Option<&Value>, steps: i32) -> Option<Value> {
        self.spec().step(value?, steps)
    }

    /// The value as people read it.
    pub fn show(&self, value: Option<&Value>) -> String {
        self.spec().show(value)
    }
}

/// A key, or the first words of some keys, such as `pamp.equity`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KeyPrefix(String);

impl KeyPrefix {
    pub fn of(key: &Key) -> Self {
        Self(key.path().join("."))
    }

    /// That of all keys that are listed with `key`.
    pub fn of_section(key: &Key) -> Self {
        let path = key.path();
        Self(path[..path.len() - 1].join("."))
    }

    /// Refuses words that no key starts with.
    pub fn parse(text: &str) -> Result<Self, ParameterError> {
        let words = text.trim().replace(['"', '\''], "");
        let prefix = Self(words.trim_end_matches(".*").into());
        let has_an_id = |spec: &Spec| {
            spec.key
                .split_once(ID_PLACEHOLDER)
                .is_some_and(|(before, _)| prefix.0.starts_with(before))
        };
        if specs()
            .iter()
            .any(|spec| prefix.starts(&spec.key) || has_an_id(spec))
        {
            return Ok(prefix);
        }
        let sections = specs()
            .iter()
            .flat_map(|spec| [spec.section(), spec.key.as_str()]);
        let nearest = text::closest(&prefix.0, sections).map_or("", |(_, nearest)| nearest);
        Err(ParameterError::UnknownKey {
            found: text.into(),
            nearest,
        })
    }

    pub fn covers(&self, key: &Key) -> bool {
        self.starts(&key.path().join("."))
    }

    fn starts(&self, key: &str) -> bool {
        key.strip_prefix(&self.0)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

impl fmt::Display for KeyPrefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn without_quotes(id: &str) -> &str {
    ['"', '\'']
        .into_iter()
        .find_map(|quote| id.strip_prefix(quote)?.strip_suffix(quote))
        .unwrap_or(id)
}

/// The first key that ends in `text`, or else the one that is spelt most like it.
fn nearest_key(text: &str) -> &'static str {
    let keys = specs().iter().map(|spec| spec.key.as_str());
    let ending = format!(".{text}");
    keys.clone()
        .find(|key| key.ends_with(&ending))
        .or_else(|| text::closest(text, keys).map(|(_, key)| key))
        .unwrap_or_default()
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pattern = &self.spec().key;
        match &self.id {
            None => f.write_str(pattern),
            Some(id) => f.write_str(&pattern.replace(ID_PLACEHOLDER, &format!("\"{id}\""))),
        }
    }
}

impl serde::Serialize for Key {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Key {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
