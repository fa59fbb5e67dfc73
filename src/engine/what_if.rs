//! A what-if: a named list of edits on top of a snapshot, and its TOML file.

use std::{fmt, path::Path};

use serde::{Deserialize, Serialize};
use toml::Value;

use crate::{
    params::{Key, Overrides},
    snapshot::{FORMAT, Problems, TomlFile},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Change {
    Parameter { key: Key, value: Value },
}

impl Change {
    /// Whether `other` sets the same thing, and so takes this one's place.
    fn is_replaced_by(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Parameter { key, .. }, Self::Parameter { key: other, .. }) => key == other,
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parameter { key, value } => write!(f, "{key} = {}", key.show(Some(value))),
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
        let mut what_if = Self { name: saved.name, edits: Vec::new() };
        for (key, value) in file.overrides(&["name", "edit"])?.iter() {
            what_if.push(Change::Parameter { key: key.clone(), value: value.clone() });
        }
        for mut edit in saved.edits {
            let Change::Parameter { key, value } = &mut edit.change;
            *value = key.check(value).map_err(|message| file.problem_at("value", message))?;
            what_if.push(edit.change).reason = edit.reason;
        }
        Ok(what_if)
    }

    pub fn to_toml(&self) -> Result<String, String> {
        toml::to_string(self).map(|body| format!("format = {FORMAT}\n{body}")).map_err(|error| error.to_string())
    }

    /// Adds a change, or puts it in the place of an earlier one to the same thing, whose reason stays.
    pub fn push(&mut self, change: Change) -> &mut Edit {
        let at = self.edits.iter().position(|edit| edit.change.is_replaced_by(&change)).unwrap_or(self.edits.len());
        match self.edits.get_mut(at) {
            Some(edit) => edit.change = change,
            None => self.edits.push(Edit { change, reason: None }),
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

    pub fn reset(&mut self, key: &Key) {
        self.edits.retain(|edit| edit.parameter().is_none_or(|(edited, _)| edited != key));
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
        }
    }
}
