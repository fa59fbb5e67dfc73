//! The limits that Regulation (EU) 153/2013 sets on parameters. A value past one runs, with a warning.

use serde::Deserialize;
use toml::Value;

use super::{Key, Spec, ValueType, rule::as_number};

/// The fields of an extra PAMP set that have the limit of the parameter of the same name.
const LIMITED_SET_FIELDS: [&str; 2] = ["confidence", "holding_days"];

/// A limit, and the article that sets it.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LegalLimit {
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub article: u32,
}

impl LegalLimit {
    /// On a list the limit applies to the largest entry.
    fn is_broken_by(self, value: &Value) -> bool {
        let largest = match value {
            Value::Array(entries) => entries.iter().filter_map(as_number).reduce(f64::max),
            single => as_number(single),
        };
        let Some(largest) = largest else {
            return false;
        };
        self.min.is_some_and(|min| largest < min) || self.max.is_some_and(|max| largest > max)
    }
}

impl Spec {
    /// What the regulation asks of this parameter, as a sentence; empty if nothing.
    pub fn legal_text(&self) -> String {
        match self.legal_bound() {
            Some((article, bound)) => {
                format!("Regulation (EU) 153/2013, article {article}, asks for {bound}.")
            }
            None => String::new(),
        }
    }

    /// The article, and its limit in words such as `at least 99%`.
    pub fn legal_bound(&self) -> Option<(u32, String)> {
        let legal = self.legal?;
        let bound = match legal.min {
            Some(min) => format!("at least {}", self.show(Some(&min.into()))),
            None => format!("at most {}", self.show(Some(&legal.max?.into()))),
        };
        Some((legal.article, bound))
    }

    /// `1 days. Regulation (EU) 153/2013, article 26, asks for at least 2 days.`, if the value is past the limit.
    fn breach(&self, value: &Value) -> Option<String> {
        if !self.legal?.is_broken_by(value) {
            return None;
        }
        Some(format!("{}. {}", self.show(Some(value)), self.legal_text()))
    }
}

impl Key {
    /// The warning for a value that is past this parameter's limit.
    pub fn legal_warning(&self, value: &Value) -> Option<String> {
        if self.spec().kind == ValueType::Sets {
            let mut sets = value.as_array()?.iter();
            return sets.find_map(|set| self.warning_for_set(set));
        }
        let breach = self.spec().breach(value)?;
        Some(format!("{self} is {breach}"))
    }

    fn warning_for_set(&self, set: &Value) -> Option<String> {
        LIMITED_SET_FIELDS.into_iter().find_map(|field| {
            let namesake = Self::parse(&format!("{}.{field}", self.spec().section())).ok()?;
            let breach = namesake.spec().breach(set.get(field)?)?;
            Some(format!("In {self}, {field} is {breach}"))
        })
    }
}
