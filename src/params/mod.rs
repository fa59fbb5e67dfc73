//! Parameters: the one table of keys, the values that users give them, and the typed form that the models read.

mod key;
mod table;
mod typed;
mod value;

use std::collections::BTreeMap;

pub(crate) use key::Key;
#[cfg(test)]
pub(crate) use table::specs;
pub(crate) use table::{Spec, Type};
use toml::{Table, Value};
pub(crate) use typed::*;

use crate::domain::{Notice, NoticeCode};

/// Checked values that differ from the built-in ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overrides(BTreeMap<Key, Value>);

impl Overrides {
    /// Reads the nested tables of a parameter file. Each error comes with the last word of its key.
    pub fn from_table(table: &Table) -> Result<Self, Vec<(String, String)>> {
        let (mut overrides, mut errors) = (Self::default(), Vec::new());
        let mut pending: Vec<(Vec<&str>, &Table)> = vec![(Vec::new(), table)];
        while let Some((parents, table)) = pending.pop() {
            for (name, value) in table {
                let path = [parents.as_slice(), &[name.as_str()]].concat();
                if let Value::Table(inner) = value {
                    pending.push((path, inner));
                    continue;
                }
                match Key::parse(&path.join(".")).and_then(|key| Ok((key.check(value)?, key))) {
                    Ok((value, key)) => overrides.set(key, value),
                    Err(error) => errors.push((name.clone(), error)),
                }
            }
        }
        if errors.is_empty() {
            Ok(overrides)
        } else {
            Err(errors)
        }
    }

    /// Sets a value that `Key::check` or `Key::read` returned.
    pub fn set(&mut self, key: Key, value: Value) {
        self.0.insert(key, value);
    }

    /// The value in force; none if the parameter is unset.
    pub fn get(&self, key: &Key) -> Option<&Value> {
        self.0
            .get(key)
            .or(key.spec().default.as_ref())
            .filter(|value| !value::is_unset(value))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Key, &Value)> {
        self.0.iter()
    }

    /// Every general parameter, and those per id that have a value.
    pub fn keys(&self) -> Vec<Key> {
        let mut keys: Vec<Key> = Key::general()
            .chain(self.0.keys().filter(|key| key.id().is_some()).cloned())
            .collect();
        keys.sort();
        keys
    }

    /// Every value in force, as text that is equal exactly when the parameters are.
    pub fn canonical(&self) -> String {
        self.keys()
            .iter()
            .filter_map(|key| Some(format!("{key}={}\n", self.get(key)?)))
            .collect()
    }

    /// The same for the keys that start with one of `prefixes`.
    pub fn canonical_of(&self, prefixes: &[&str]) -> String {
        self.canonical()
            .lines()
            .filter(|line| prefixes.iter().any(|prefix| line.starts_with(prefix)))
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub fn typed(&self) -> Result<Params, String> {
        let mut root = Table::new();
        for key in self.keys() {
            if let Some(value) = self.get(&key) {
                insert(&mut root, &key.path(), value.clone());
            }
        }
        root.try_into()
            .map_err(|error: toml::de::Error| error.message().to_owned())
    }

    /// Warnings for values past a limit of Regulation (EU) 153/2013.
    pub fn legal_warnings(&self) -> Vec<Notice> {
        let warning = |(key, value)| {
            Key::legal_warning(key, value).map(|text| Notice::new(NoticeCode::LegalMinimum, text))
        };
        self.0.iter().filter_map(warning).collect()
    }
}

fn insert(table: &mut Table, path: &[&str], value: Value) {
    match path {
        [] => {}
        [name] => drop(table.insert((*name).into(), value)),
        [name, rest @ ..] => {
            if let Value::Table(inner) = table.entry(*name).or_insert_with(|| Table::new().into()) {
                insert(inner, rest, value);
            }
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// The built-in parameters with some `KEY=VALUE` settings.
    pub(crate) fn with(settings: &[&str]) -> Overrides {
        let mut overrides = Overrides::default();
        for setting in settings {
            let (key, value) = Key::read_setting(setting).unwrap();
            overrides.set(key, value);
        }
        overrides
    }

    #[test]
    fn every_default_is_in_range_legal_and_has_a_typed_field() {
        assert!(specs().len() > 60, "the table of parameters did not parse");
        for key in Key::general() {
            if let Some(default) = &key.spec().default {
                assert_eq!(key.check(default).as_ref(), Ok(default), "{key}");
                assert_eq!(key.legal_warning(default), None);
            }
        }
        assert_eq!(
            Overrides::default().typed().unwrap().pamp.equity.lookbacks,
            [253, 600]
        );
    }

    #[test]
    fn values_are_toml_a_bare_word_or_a_percentage() {
        let params = with(&[
            "pamp.equity.confidence=99.5%",
            "rbm.buffer=0,3",
            "rbm.threshold_rule=Higher",
            "rbm.threshold_amount=1,500,000",
            "pamp.equity.lookbacks=120, 1000",
            "pamp.instrument.BRK.B.exclude=[2019-02-01]",
            "pamp.instrument.\"007\".floor=0.4",
        ]);
        let params = params.typed().unwrap();
        assert_eq!(
            (params.pamp.equity.confidence, params.rbm.buffer),
            (0.995, 0.3)
        );
        assert_eq!(
            (params.rbm.threshold_rule, params.rbm.threshold_amount),
            (ThresholdRule::Higher, 1_500_000.0)
        );
        assert_eq!(params.pamp.equity.lookbacks, [120, 1000]);
        assert_eq!(
            params.pamp.instrument["BRK.B"].exclude[0].to_string(),
            "2019-02-01"
        );
        assert_eq!(params.pamp.instrument["007"].floor, Some(0.4));
    }

    #[test]
    fn refusals_name_the_nearest_key_or_the_range() {
        let error = |setting: &str| Key::read_setting(setting).unwrap_err();
        assert!(error("pamp.equity.confidense=0.99").contains("`pamp.equity.confidence`"));
        assert!(error("pamp.equity.confidence=99").contains("50% to 99.99%"));
        assert!(error("pamp.equity.holding_days=2.5").contains("whole number"));
        assert!(error("coh.lambda=nan").contains("0.5 to 0.9999"));
        assert!(error("rbm.rating_surplus=[0.1]").contains("8 values"));
        assert!(error("rbm.buffer=unset").contains("expected"));
        assert!(error("rbm.threshold_amount=50.000").contains("50000"));
        assert!(
            error("pamp.equity.extra_sets=[{lookback=1,holding_days=2,confidence=0.99}]")
                .contains("lookback")
        );
    }

    #[test]
    fn legal_limits_warn_with_their_article() {
        for (setting, article) in [
            ("pamp.equity.confidence=0.975", "article 24"),
            ("pamp.equity.lookbacks=[100,200]", "article 25"),
            ("pamp.bond.holding_days=1", "article 26"),
            ("coh.max_offset=0.9", "article 27"),
            ("rbm.buffer=0", "article 28"),
        ] {
            assert!(
                with(&[setting]).legal_warnings()[0]
                    .message
                    .contains(article)
            );
        }
        assert_eq!(
            with(&["pamp.equity.lookbacks=[120,1000]"]).legal_warnings(),
            []
        );
    }

    #[test]
    fn typed_percentages_and_steps_give_round_values() {
        let key = Key::parse("pamp.equity.confidence").unwrap();
        for text in ["99.5%", "99,5", "99.5", "0.995", " 99,5 % "] {
            assert_eq!(key.read_typed(text), Ok(Value::Float(0.995)), "{text}");
        }
        let stepped = (0..5).fold(Value::Float(0.99), |value, _| {
            key.step(Some(&value), 1).unwrap()
        });
        assert_eq!(stepped, Value::Float(0.995));
        let floor = Key::parse("pamp.equity.floor").unwrap();
        assert_eq!(
            ["7", "0.07", "1"].map(|text| floor.read_typed(text).unwrap()),
            [0.07, 0.07, 0.01].map(Value::Float)
        );
    }
}
