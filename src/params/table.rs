//! The table of parameters, read from `assets/parameters.toml`.

use std::sync::LazyLock;

use serde::Deserialize;
use toml::{Table, Value};

/// Stands for an id of the user's in a key of the table.
pub(super) const ID: &str = "\"ID\"";

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Type {
    /// A fraction, shown as a percentage.
    Rate,
    Number,
    Whole,
    /// Money in the base currency.
    Amount,
    Flag,
    Choice,
    Date,
    Text,
    /// PAMP parameter sets.
    Sets,
    /// Bottom volatilities of bonds.
    Buckets,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Legal {
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub article: u32,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Spec {
    #[serde(skip)]
    pub key: String,
    #[serde(rename = "type")]
    pub kind: Type,
    pub default: Option<Value>,
    #[serde(default)]
    pub(super) each: Table,
    /// For a list: its least and greatest length.
    pub list: Option<[usize; 2]>,
    #[serde(default)]
    pub unit: String,
    #[serde(default)]
    pub range: [f64; 2],
    pub step: Option<f64>,
    #[serde(default)]
    pub choices: Vec<String>,
    pub legal: Option<Legal>,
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
            Type::Rate => "fraction",
            Type::Amount => "base currency",
            Type::Date => "date",
            _ => "",
        };
        format!("{kind} {}", self.unit).trim().to_owned()
    }
}

/// All parameters, section by section.
pub(crate) fn specs() -> &'static [Spec] {
    static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| load().unwrap_or_default());
    &SPECS
}

fn load() -> Option<Vec<Spec>> {
    let mut specs = Vec::new();
    for (key, entry) in include_str!("../../assets/parameters.toml")
        .parse::<Table>()
        .ok()?
    {
        let spec: Spec = entry.try_into().ok()?;
        let named = |key: String, default: Option<&Value>| Spec {
            key,
            default: default.map(|value| spec.check(value).unwrap_or_else(|_| value.clone())),
            ..spec.clone()
        };
        if spec.each.is_empty() {
            specs.push(named(key.clone(), spec.default.as_ref()));
        }
        specs.extend(
            spec.each
                .iter()
                .map(|(name, default)| named(key.replace('*', name), Some(default))),
        );
    }
    let sections: Vec<String> = specs.iter().map(|spec| spec.section().to_owned()).collect();
    specs.sort_by_cached_key(|spec| {
        sections
            .iter()
            .position(|section| section == spec.section())
    });
    Some(specs)
}
