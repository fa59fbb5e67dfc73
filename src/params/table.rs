//! The table of parameters, read from `assets/parameters.toml`.

use std::sync::LazyLock;

use serde::Deserialize;
use toml::{Table, Value};

use super::legal::LegalLimit;

/// Stands for an id of the user's in a key of the table.
pub(super) const ID_PLACEHOLDER: &str = "\"ID\"";
/// Stands for each name under `each` in a key of the table.
const EACH_PLACEHOLDER: char = '*';

/// What a parameter's value is.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ValueType {
    /// A fraction, shown as a percentage.
    Rate,
    Number,
    Whole,
    /// Money in the base currency.
    Amount,
    Flag,
    /// One of a list of words.
    Choice,
    Date,
    /// A time of day.
    Time,
    Text,
    /// A list of PAMP parameter sets.
    Sets,
    /// A list of bottom volatilities of bonds.
    Buckets,
    /// A list of calendar charges by pair of expiries.
    Pairs,
}

impl ValueType {
    /// Whether a value of this type is a number.
    pub(super) fn is_numeric(self) -> bool {
        matches!(self, Self::Rate | Self::Number | Self::Whole | Self::Amount)
    }
}

/// One row of the table: all that is known of a parameter, apart from the value in force.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Spec {
    #[serde(skip)]
    pub key: String,
    /// What it is called after "the" in a sentence. `ID` stands for the user's id.
    pub(super) name: String,
    /// A larger value lowers no day's margin.
    #[serde(default)]
    pub monotonic: bool,
    #[serde(rename = "type")]
    pub kind: ValueType,
    /// A parameter without a default is unset.
    pub default: Option<Value>,
    /// The names that `*` stands for in the key, each with its default.
    #[serde(default)]
    each: Table,
    /// The least and the greatest length, if the value is a list.
    pub list: Option<[usize; 2]>,
    #[serde(default)]
    pub unit: String,
    /// The least and the greatest value of a number.
    #[serde(default)]
    pub range: [f64; 2],
    /// What one arrow key adds in the editor, if not 1.
    pub step: Option<f64>,
    #[serde(default)]
    pub choices: Vec<String>,
    pub legal: Option<LegalLimit>,
    pub meaning: String,
}

impl Spec {
    /// The key without its last word: the heading that the parameter is listed under.
    pub fn section(&self) -> &str {
        self.key.rsplit_once('.').map_or("", |(section, _)| section)
    }

    /// The unit as the `params` command names it.
    pub fn unit_name(&self) -> String {
        let kind = match self.kind {
            ValueType::Rate => "fraction",
            ValueType::Amount => "base currency",
            ValueType::Date => "date",
            ValueType::Time => "time",
            _ => "",
        };
        format!("{kind} {}", self.unit).trim().to_owned()
    }

    /// Whether the key has a place for an id of the user's.
    pub(super) fn takes_id(&self) -> bool {
        self.key.contains(ID_PLACEHOLDER)
    }

    /// This entry of the file as the parameter `key`, with its default in the normal form.
    fn named(&self, key: String, default: Option<&Value>) -> Self {
        let default = default.map(|value| self.check(value).unwrap_or_else(|_| value.clone()));
        Self {
            key,
            default,
            ..self.clone()
        }
    }
}

/// All parameters, section by section.
pub(crate) fn specs() -> &'static [Spec] {
    // The file is part of the program, and a test fails if it does not parse.
    static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| read_specs().unwrap_or_default());
    &SPECS
}

/// What a name under `each` stands for, in a sentence.
fn in_the_plural(name: &str) -> String {
    match name {
        "equity" => "equities".into(),
        "currency" => "currencies".into(),
        "fixed_income" | "bond" => "bonds".into(),
        "certificate" | "warrant" => format!("{name}s"),
        model => format!("{model} accounts"),
    }
}

fn read_specs() -> Result<Vec<Spec>, toml::de::Error> {
    let entries: Table = include_str!("../../assets/parameters.toml").parse()?;
    let mut specs = Vec::new();
    for (key, entry) in entries {
        let entry: Spec = entry.try_into()?;
        for (name, default) in &entry.each {
            specs.push(Spec {
                name: entry.name.replace(EACH_PLACEHOLDER, &in_the_plural(name)),
                ..entry.named(key.replace(EACH_PLACEHOLDER, name), Some(default))
            });
        }
        if entry.each.is_empty() {
            specs.push(entry.named(key, entry.default.as_ref()));
        }
    }
    // An entry with `each` adds to several sections, so each section is gathered where it first appears.
    let sections: Vec<String> = specs.iter().map(|spec| spec.section().to_owned()).collect();
    specs.sort_by_cached_key(|spec| {
        sections
            .iter()
            .position(|section| section == spec.section())
    });
    Ok(specs)
}
