//! The values that users give to parameters.

use std::collections::BTreeMap;

use toml::{Table, Value};

use super::{Key, ParameterError, Params, value::is_unset};

/// Checked values that differ from the built-in ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overrides(BTreeMap<Key, Value>);

impl Overrides {
    /// Sets a value that `Key::check` or `Key::read` returned.
    pub fn set(&mut self, key: Key, value: Value) {
        self.0.insert(key, value);
    }

    /// These values with others on top.
    pub fn with(mut self, others: &Self) -> Self {
        self.0.extend(others.0.clone());
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a value was given to the key, be it the built-in one.
    pub fn has(&self, key: &Key) -> bool {
        self.0.contains_key(key)
    }

    /// The keys whose value in force is another than in `other`.
    pub fn differences(&self, other: &Self) -> Vec<Key> {
        let mut keys = self.clone().with(other).0.into_keys().collect::<Vec<Key>>();
        keys.retain(|key| self.get(key) != other.get(key));
        keys
    }

    /// The value in force; none if the parameter is unset.
    pub fn get(&self, key: &Key) -> Option<&Value> {
        self.0
            .get(key)
            .or(key.spec().default.as_ref())
            .filter(|value| !is_unset(value))
    }

    /// The values that were set, in the order of the table.
    pub fn iter(&self) -> impl Iterator<Item = (&Key, &Value)> {
        self.0.iter()
    }

    /// The amounts of money that still have their built-in values.
    pub fn default_amounts(&self) -> impl Iterator<Item = Key> {
        Key::general().filter(|key| {
            let spec = key.spec();
            spec.kind == super::ValueType::Amount
                && spec.default.is_some()
                && !self.0.contains_key(key)
        })
    }

    /// Every general parameter, and those per id that have a value.
    pub fn keys(&self) -> Vec<Key> {
        let with_id = self.0.keys().filter(|key| key.id().is_some()).cloned();
        let mut keys: Vec<Key> = Key::general().chain(with_id).collect();
        keys.sort();
        keys
    }

    /// Every value in force, as text that is equal exactly when the parameters are. The fingerprint hashes it.
    pub fn canonical(&self) -> String {
        let mut text = String::new();
        for key in self.keys() {
            if let Some(value) = self.get(&key) {
                text += &format!("{key}={value}\n");
            }
        }
        text
    }

    /// Every value in force, as the models read them.
    pub fn typed(&self) -> Result<Params, ParameterError> {
        let mut root = Table::new();
        for key in self.keys() {
            if let Some(value) = self.get(&key) {
                insert_nested(&mut root, &key.path(), value.clone());
            }
        }
        let params: Params = root
            .try_into()
            .map_err(|error| ParameterError::Unchecked(Box::new(error)))?;
        if !params.runs.are_in_order() {
            return Err(ParameterError::RunsOutOfOrder(params.runs));
        }
        Ok(params)
    }
}

/// Puts a value at the end of `path`, and makes the tables on the way there.
fn insert_nested(table: &mut Table, path: &[&str], value: Value) {
    match path {
        [] => {}
        [name] => {
            table.insert((*name).into(), value);
        }
        [name, rest @ ..] => {
            let inner = table.entry(*name).or_insert_with(|| Table::new().into());
            if let Value::Table(inner) = inner {
                insert_nested(inner, rest, value);
            }
        }
    }
}
