//! A what-if: a named list of edits on top of a snapshot.

use std::fmt;

use serde::{Deserialize, Serialize};
use toml::Value;

use crate::{
    domain::{Model, text},
    params::{Key, Overrides},
    snapshot::FORMAT,
};

/// Stands for all prices, or for all cash accounts.
pub(crate) const EVERYTHING: &str = "*";

/// One thing that a what-if does.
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
    /// A further trade. Without a price it is made at the day's.
    Trade {
        account: String,
        instrument: String,
        quantity: f64,
        price: Option<f64>,
    },
    /// Takes out an account's open trades in an instrument, or only the one on `line`.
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
    /// Margins a cash account, or with `*` all of them, under another model of that market.
    Model {
        account: String,
        model: Model,
    },
}

impl Change {
    /// A text that is equal exactly when the changes are. It orders them.
    ///
    /// It also goes into the fingerprint, which stands on filed reports, so it has to stay as it is.
    pub fn canonical(&self) -> String {
        match self {
            Self::Parameter { key, value } => format!("Parameter {{ key: {key}, value: {value} }}"),
            Self::Price { target, shock } => {
                format!("Price {{ target: {target:?}, shock: {shock:?} }}")
            }
            Self::Trade {
                account,
                instrument,
                quantity,
                price,
            } => format!(
                "Trade {{ account: {account:?}, instrument: {instrument:?}, quantity: {quantity:?}, price: {price:?} }}"
            ),
            Self::Remove {
                account,
                instrument,
                line,
            } => {
                format!(
                    "Remove {{ account: {account:?}, instrument: {instrument:?}, line: {line:?} }}"
                )
            }
            Self::Rating { member, rating } => {
                format!("Rating {{ member: {member:?}, rating: {rating} }}")
            }
            Self::PowerRating { member, rating } => {
                format!("PowerRating {{ member: {member:?}, rating: {rating} }}")
            }
            Self::Collateral { account, amount } => {
                format!("Collateral {{ account: {account:?}, amount: {amount:?} }}")
            }
            Self::Model { account, model } => {
                format!("Model {{ account: {account:?}, model: {model} }}")
            }
        }
    }

    /// Whether `other` sets the same thing, and so takes this one's place.
    fn is_replaced_by(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Parameter { key, .. }, Self::Parameter { key: other, .. }) => key == other,
            (Self::Price { target: one, .. }, Self::Price { target: other, .. })
            | (Self::Rating { member: one, .. }, Self::Rating { member: other, .. })
            | (Self::PowerRating { member: one, .. }, Self::PowerRating { member: other, .. })
            | (Self::Model { account: one, .. }, Self::Model { account: other, .. })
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
                let verb = if *quantity < 0.0 { "sells" } else { "buys" };
                write!(
                    f,
                    "{account} {verb} {} {instrument}",
                    text::number(quantity.abs())
                )?;
                price.map_or(Ok(()), |price| write!(f, " at {price}"))
            }
            Self::Remove {
                account,
                instrument,
                line,
            } => {
                write!(f, "{account} without {instrument}")?;
                line.map_or(Ok(()), |line| write!(f, " of line {line}"))
            }
            Self::Model { account, model } if account == EVERYTHING => {
                write!(f, "all cash accounts under {model}")
            }
            Self::Model { account, model } => write!(f, "{account} under {model}"),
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

/// A change, with the reason that the user noted for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edit {
    #[serde(flatten)]
    pub change: Change,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Edit {
    /// Its key and value, if it changes a parameter.
    pub fn parameter(&self) -> Option<(&Key, &Value)> {
        match &self.change {
            Change::Parameter { key, value } => Some((key, value)),
            _ => None,
        }
    }

    fn sets(&self, key: &Key) -> bool {
        self.parameter().is_some_and(|(edited, _)| edited == key)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct WhatIf {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, rename = "edit", skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<Edit>,
    /// The search that its values came from, which its committee pack repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<SearchNote>,
}

/// A search for a remedy, as a file has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SearchNote {
    pub keys: Vec<Key>,
    /// The code of the back-test.
    pub test: String,
    pub coverage: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_to_trough: Option<f64>,
}

impl WhatIf {
    /// The text of its file.
    pub fn to_toml(&self) -> Result<String, toml::ser::Error> {
        Ok(format!("format = {FORMAT}\n{}", toml::to_string(self)?))
    }

    /// Adds a change, or puts it in the place of an earlier one to the same thing, whose reason stays.
    pub fn push(&mut self, change: Change) -> &mut Edit {
        let earlier = self
            .edits
            .iter()
            .position(|edit| edit.change.is_replaced_by(&change));
        let place = earlier.unwrap_or(self.edits.len());
        match self.edits.get_mut(place) {
            Some(edit) => edit.change = change,
            None => self.edits.push(Edit {
                change,
                reason: None,
            }),
        }
        &mut self.edits[place]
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

    /// Drops the edit to a parameter.
    pub fn reset(&mut self, key: &Key) {
        self.edits.retain(|edit| !edit.sets(key));
    }

    /// The place of the edit to a parameter.
    pub fn find(&self, key: &Key) -> Option<usize> {
        self.edits.iter().position(|edit| edit.sets(key))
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

    /// The baseline's parameters with this what-if's on top.
    pub fn overrides(&self, baseline: &Overrides) -> Overrides {
        let mut overrides = baseline.clone();
        for (key, value) in self.edits.iter().filter_map(Edit::parameter) {
            overrides.set(key.clone(), value.clone());
        }
        overrides
    }

    /// The changes to anything but parameters, in an order that does not depend on when they were made.
    pub(super) fn data_changes(&self) -> Vec<&Change> {
        let edits = self.edits.iter().filter(|edit| edit.parameter().is_none());
        let mut changes: Vec<&Change> = edits.map(|edit| &edit.change).collect();
        changes.sort_by_cached_key(|change| change.canonical());
        changes
    }
}
