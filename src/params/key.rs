//! The name of one parameter.

use std::fmt;

use toml::Value;

use super::table::{ID, Spec, Type, specs};
use crate::domain::text;

/// A row of the table of parameters, with the user's id where the row has a place for one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    row: usize,
    id: Option<String>,
}

impl Key {
    /// The keys that take no id.
    pub fn general() -> impl Iterator<Item = Self> {
        specs()
            .iter()
            .enumerate()
            .filter(|(_, spec)| !spec.key.contains(ID))
            .map(|(row, _)| Self { row, id: None })
    }

    /// The keys under `prefix` that take an id, for that id.
    pub fn for_id(prefix: &str, id: &str) -> Vec<Self> {
        let rows = specs()
            .iter()
            .enumerate()
            .filter(|(_, spec)| spec.key.starts_with(prefix) && spec.key.contains(ID));
        rows.map(|(row, _)| Self {
            row,
            id: Some(id.to_owned()),
        })
        .collect()
    }

    /// An id may stand with or without quotes, since a shell removes them.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let matches = |(row, spec): (usize, &Spec)| match spec.key.split_once(ID) {
            None => (spec.key == text).then_some(Self { row, id: None }),
            Some((before, after)) => {
                let id = text.strip_prefix(before)?.strip_suffix(after)?;
                let bare = ['"', '\'']
                    .iter()
                    .find_map(|quote| id.strip_prefix(*quote)?.strip_suffix(*quote));
                Some(Self {
                    row,
                    id: Some(bare.unwrap_or(id).to_owned()),
                })
            }
        };
        specs().iter().enumerate().find_map(matches).ok_or_else(|| {
            let keys = || specs().iter().map(|spec| spec.key.as_str());
            let by_ending = keys().find(|key| key.ends_with(&format!(".{text}")));
            let nearest = by_ending
                .or_else(|| Some(text::closest(text, keys())?.1))
                .unwrap_or_default();
            format!("unknown parameter `{text}`; the nearest is `{nearest}`")
        })
    }

    /// Reads `KEY=VALUE`, as `--set` takes it.
    pub fn read_setting(setting: &str) -> Result<(Self, Value), String> {
        let (key, value) = setting
            .split_once('=')
            .ok_or_else(|| format!("found `{setting}`, expected KEY=VALUE"))?;
        let key = Self::parse(key)?;
        Ok((key.clone(), key.read(value)?))
    }

    pub fn spec(&self) -> &'static Spec {
        &specs()[self.row]
    }

    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Sorts the keys of one section, and of one id, together.
    pub fn section_order(&self) -> (Option<usize>, Option<String>) {
        (
            specs()
                .iter()
                .position(|spec| spec.section() == self.spec().section()),
            self.id.clone(),
        )
    }

    /// `PAMP · equity`
    pub fn section_title(&self) -> String {
        let path = self.path();
        let first = text::title(path[0]);
        let rest = path[1..path.len() - 1].iter().map(|word| {
            if Some(*word) == self.id() {
                (*word).into()
            } else {
                word.replace('_', " ")
            }
        });
        std::iter::once(first)
            .chain(rest)
            .collect::<Vec<_>>()
            .join(" · ")
    }

    pub fn path(&self) -> Vec<&str> {
        self.spec()
            .key
            .split('.')
            .map(|word| {
                if word == ID {
                    self.id().unwrap_or(word)
                } else {
                    word
                }
            })
            .collect()
    }

    /// The value in its normal form, or why it is refused.
    pub fn check(&self, value: &Value) -> Result<Value, String> {
        self.spec()
            .check(value)
            .map_err(|why| format!("{self}: {why}"))
    }

    /// Reads TOML, a bare word or a percentage.
    pub fn read(&self, text: &str) -> Result<Value, String> {
        let text = text.trim();
        self.spec()
            .refuse_ambiguous(text)
            .map_err(|why| format!("{self}: {why}"))?;
        let parsed = text.parse::<Value>().ok();
        // A lone number goes the way of text, where `50.000` is caught as ambiguous.
        let structured = parsed
            .filter(|value| value.is_str() || (value.is_array() && self.spec().kind != Type::Text));
        self.check(&structured.unwrap_or_else(|| text.into()))
    }

    /// Reads what was typed into the editor, where a rate is shown in percent: a bare number from 1 up means percent.
    pub fn read_typed(&self, text: &str) -> Result<Value, String> {
        let spec = self.spec();
        let bare = text.trim().replace(',', ".").parse::<f64>();
        if spec.kind == Type::Rate && spec.list.is_none() && bare.is_ok_and(|number| number >= 1.0)
        {
            return self.read(&format!("{}%", text.trim()));
        }
        self.read(text)
    }

    /// The value `steps` arrow keys away; none if this parameter has to be typed.
    pub fn step(&self, value: Option<&Value>, steps: i32) -> Option<Value> {
        self.spec().step(value, steps)
    }

    pub fn show(&self, value: Option<&Value>) -> String {
        self.spec().show(value)
    }

    pub fn legal_warning(&self, value: &Value) -> Option<String> {
        let spec = self.spec();
        if spec.kind == Type::Sets {
            let field = |set: &Value, name: &str| {
                Self::parse(&format!("{}.{name}", spec.section()))
                    .ok()?
                    .legal_warning(set.get(name)?)
            };
            let warning = value
                .as_array()?
                .iter()
                .find_map(|set| field(set, "confidence").or_else(|| field(set, "holding_days")));
            return warning.map(|warning| {
                format!(
                    "In {self}, {}",
                    warning
                        .trim_start_matches(spec.section())
                        .trim_start_matches('.')
                )
            });
        }
        let legal = spec.legal?;
        let entries = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice);
        let largest = entries
            .iter()
            .filter_map(super::value::as_number)
            .reduce(f64::max)?;
        let past = legal.min.is_some_and(|min| largest < min)
            || legal.max.is_some_and(|max| largest > max);
        past.then(|| {
            format!(
                "{self} is {}. {}",
                spec.show(Some(value)),
                spec.legal_text()
            )
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.id {
            None => f.write_str(&self.spec().key),
            Some(id) => f.write_str(&self.spec().key.replace(ID, &format!("\"{id}\""))),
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
