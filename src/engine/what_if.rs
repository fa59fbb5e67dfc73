//! A what-if: a named list of edits on top of a snapshot, and its TOML file.

use std::{fmt, path::Path};

use serde::{Deserialize, Serialize};
use toml::Value;

use crate::{
    domain::text,
    params::{Key, Overrides},
    snapshot::{FORMAT, Problems, TomlFile},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Change {
    Parameter {
        key: Key,
        value: Value,
    },
    /// A relative shock to the day's price of an instrument, a kind, or `*`.
    Price {
        target: String,
        shock: f64,
    },
    /// Without a price, at the day's.
    Trade {
        account: String,
        instrument: String,
        quantity: f64,
        price: Option<f64>,
    },
    /// An account's open trades in an instrument, or only the one on `line`.
    Remove {
        account: String,
        instrument: String,
        line: Option<u32>,
    },
    Rating {
        member: String,
        rating: usize,
    },
    PowerRating {
        member: String,
        rating: usize,
    },
    /// Cash in the base currency: added, or taken away.
    Collateral {
        account: String,
        amount: f64,
    },
}

impl Change {
    /// Whether `other` sets the same thing, and so takes this one's place.
    fn is_replaced_by(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Parameter { key, .. }, Self::Parameter { key: other, .. }) => key == other,
            (Self::Price { target: one, .. }, Self::Price { target: other, .. })
            | (Self::Rating { member: one, .. }, Self::Rating { member: other, .. })
            | (Self::PowerRating { member: one, .. }, Self::PowerRating { member: other, .. })
            | (Self::Collateral { account: one, .. }, Self::Collateral { account: other, .. }) => {
                one == other
            }
            (Self::Remove { .. }, _) => self == other,
            _ => false,
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parameter { key, value } => write!(f, "{key} = {}", key.show(Some(value))),
            Self::Price { target, shock } => {
                write!(f, "price of {target} {}", text::signed(text::rate(*shock)))
            }
            Self::Trade {
                account,
                instrument,
                quantity,
                price,
            } => {
                let (verb, at) = (
                    if *quantity < 0.0 { "sells" } else { "buys" },
                    price.map(|price| format!(" at {price}")),
                );
                write!(
                    f,
                    "{account} {verb} {} {instrument}{}",
                    text::number(quantity.abs()),
                    at.unwrap_or_default()
                )
            }
            Self::Remove {
                account,
                instrument,
                line,
            } => write!(
                f,
                "{account} without {instrument}{}",
                line.map(|line| format!(" of line {line}"))
                    .unwrap_or_default()
            ),
            Self::Rating { member, rating } => write!(f, "rating of {member} = {rating}"),
            Self::PowerRating { member, rating } => {
                write!(f, "power rating of {member} = {rating}")
            }
            Self::Collateral { account, amount } => {
                write!(
                    f,
                    "collateral of {account} {}",
                    text::signed(text::number(*amount))
                )
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edit {
    #[serde(flatten)]
    pub change: Change,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct WhatIf {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, rename = "edit", skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<Edit>,
}

impl WhatIf {
    /// Reads a saved what-if, a plain parameter file, or a mix of the two.
    pub fn open(path: &Path) -> Result<Self, Problems> {
        let file = TomlFile::open(path)?;
        let saved: Self = file.parse()?;
        let mut what_if = Self {
            name: saved.name,
            edits: Vec::new(),
        };
        for (key, value) in file.overrides(&["name", "edit"])?.iter() {
            what_if.push(Change::Parameter {
                key: key.clone(),
                value: value.clone(),
            });
        }
        for mut edit in saved.edits {
            if let Change::Parameter { key, value } = &mut edit.change {
                *value = key
                    .check(value)
                    .map_err(|message| file.problem_at("value", message))?;
            }
            // A file's amounts for one account add up, so that none is lost.
            if let Change::Collateral { account, amount } = &mut edit.change {
                let earlier = |edit: &Edit| match &edit.change {
                    Change::Collateral {
                        account: other,
                        amount,
                    } if other == account => Some(*amount),
                    _ => None,
                };
                *amount += what_if.edits.iter().find_map(earlier).unwrap_or(0.0);
            }
            what_if.push(edit.change).reason = edit.reason;
        }
        Ok(what_if)
    }

    pub fn to_toml(&self) -> Result<String, String> {
        toml::to_string(self)
            .map(|body| format!("format = {FORMAT}\n{body}"))
            .map_err(|error| error.to_string())
    }

    /// Adds a change, or puts it in the place of an earlier one to the same thing, whose reason stays.
    pub fn push(&mut self, change: Change) -> &mut Edit {
        let at = self
            .edits
            .iter()
            .position(|edit| edit.change.is_replaced_by(&change))
            .unwrap_or(self.edits.len());
        match self.edits.get_mut(at) {
            Some(edit) => edit.change = change,
            None => self.edits.push(Edit {
                change,
                reason: None,
            }),
        }
        &mut self.edits[at]
    }

    /// Sets a parameter. Back at its baseline value it is no edit any more.
    pub fn set(&mut self, baseline: &Overrides, key: Key, value: Value) {
        let mut edited = baseline.clone();
        edited.set(key.clone(), value.clone());
        if edited.get(&key) == baseline.get(&key) {
            self.reset(&key);
        } else {
            self.push(Change::Parameter { key, value });
        }
    }

    /// The reason noted with an edit to an instrument's own parameters.
    pub fn reason_for(&self, id: &str) -> Option<&str> {
        self.edits
            .iter()
            .filter(|edit| {
                edit.parameter()
                    .is_some_and(|(key, _)| key.id() == Some(id))
            })
            .find_map(|edit| edit.reason.as_deref())
    }

    /// The place of the edit to a parameter.
    pub fn find(&self, key: &Key) -> Option<usize> {
        self.edits
            .iter()
            .position(|edit| edit.parameter().is_some_and(|(edited, _)| edited == key))
    }

    pub fn reset(&mut self, key: &Key) {
        self.edits
            .retain(|edit| edit.parameter().is_none_or(|(edited, _)| edited != key));
    }

    /// The baseline's parameters with this what-if's on top.
    pub fn overrides(&self, baseline: &Overrides) -> Overrides {
        let mut overrides = baseline.clone();
        self.edits
            .iter()
            .filter_map(Edit::parameter)
            .for_each(|(key, value)| overrides.set(key.clone(), value.clone()));
        overrides
    }
}

impl Edit {
    pub fn parameter(&self) -> Option<(&Key, &Value)> {
        match &self.change {
            Change::Parameter { key, value } => Some((key, value)),
            _ => None,
        }
    }
}
