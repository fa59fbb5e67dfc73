//! The limits that Regulation (EU) 153/2013 sets on parameters. A value past one runs, with a warning.

use serde::Deserialize;
use toml::Value;

use super::{Key, Spec, ValueType, rule::as_number};

pub(crate) const REGULATION: &str = "Regulation (EU) 153/2013";

/// The fields of an extra PAMP set that have the limit of the parameter of the same name.
const LIMITED_SET_FIELDS: [&str; 2] = ["confidence", "holding_days"];

/// One thing that the regulation asks for, and that a program can check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LegalRule {
    Confidence,
    Lookback,
    Liquidation,
    Offset,
    Buffer,
    TenYears,
    StressWeight,
    OwnResources,
    Backtest,
}

impl LegalRule {
    pub fn article(self) -> u32 {
        match self {
            Self::Confidence => 24,
            Self::Lookback => 25,
            Self::Liquidation => 26,
            Self::Offset => 27,
            Self::Buffer | Self::TenYears | Self::StressWeight => 28,
            Self::OwnResources => 35,
            Self::Backtest => 60,
        }
    }

    /// What it asks for.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Confidence => "a confidence of at least 99%",
            Self::Lookback => "a look-back of at least the latest 12 months",
            Self::Liquidation => "a liquidation period of at least 2 days",
            Self::Offset => "offsets of at most 80%",
            Self::Buffer => {
                "one of three tools against procyclicality, such as a buffer of at least 25%"
            }
            Self::TenYears => {
                "one of three tools against procyclicality, such as a floor from ten years"
            }
            Self::StressWeight => {
                "one of three tools against procyclicality, such as a weight of at least 25% on stress"
            }
            Self::OwnResources => "dedicated own resources of at least 25% of the minimum capital",
            Self::Backtest => "back-tests over at least the latest year",
        }
    }

    /// `Regulation (EU) 153/2013, article 24, asks for …`
    pub fn asks_for(self, what: &str) -> String {
        format!("{REGULATION}, article {}, asks for {what}.", self.article())
    }
}

/// A limit, and the rule that sets it.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LegalLimit {
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub rule: LegalRule,
}

impl LegalLimit {
    /// On a list the limit applies to the largest entry. A flag counts as 1 while it is on.
    fn is_broken_by(self, value: &Value) -> bool {
        let largest = match value {
            Value::Array(entries) => entries.iter().filter_map(as_number).reduce(f64::max),
            Value::Boolean(flag) => Some(f64::from(*flag)),
            single => as_number(single),
        };
        let Some(largest) = largest else {
            return false;
        };
        self.min.is_some_and(|min| largest < min) || self.max.is_some_and(|max| largest > max)
    }
}

impl Spec {
    /// What the regulation asks of this parameter, in sentences; empty if nothing.
    pub fn legal_text(&self) -> String {
        let (Some(LegalLimit { rule, .. }), Some((_, bound))) = (self.legal, self.legal_bound())
        else {
            return String::new();
        };
        match rule {
            LegalRule::Confidence
            | LegalRule::Liquidation
            | LegalRule::Offset
            | LegalRule::OwnResources => rule.asks_for(&bound),
            LegalRule::StressWeight => rule.asks_for(rule.in_words()),
            LegalRule::Buffer => {
                rule.asks_for(rule.in_words())
                    + " It lets a buffer be used up for a time, while margins rise significantly."
            }
            LegalRule::Lookback | LegalRule::TenYears | LegalRule::Backtest => {
                rule.asks_for(&format!("{}, which we take as {bound}", rule.in_words()))
            }
        }
    }

    /// The article, and its limit in words such as `at least 99%`.
    pub fn legal_bound(&self) -> Option<(u32, String)> {
        let legal = self.legal?;
        let bound = match legal.min {
            _ if self.kind == ValueType::Flag => "only for a time".into(),
            Some(min) => format!("at least {}", self.show(Some(&min.into()))),
            None => format!("at most {}", self.show(Some(&legal.max?.into()))),
        };
        Some((legal.rule.article(), bound))
    }

    /// `1 day. Regulation (EU) 153/2013, article 26, asks for at least 2 days.`, if the value is past the limit.
    pub(super) fn breach(&self, value: &Value) -> Option<String> {
        if !self.legal?.is_broken_by(value) {
            return None;
        }
        Some(format!("{}. {}", self.show(Some(value)), self.legal_text()))
    }
}

/// A value that has a legal limit: a parameter's own, or one field of an extra PAMP set.
pub(super) struct LimitedValue<'a> {
    /// The parameter whose limit applies.
    pub spec: &'static Spec,
    pub value: &'a Value,
    pub field: Option<&'static str>,
}

impl LimitedValue<'_> {
    /// None unless it is past its limit. It is a value of `key`.
    pub fn warning(&self, key: &Key) -> Option<String> {
        let breach = self.spec.breach(self.value)?;
        Some(match self.field {
            Some(field) => format!("In {key}, {field} is {breach}"),
            None => format!("{key} is {breach}"),
        })
    }
}

impl Key {
    /// The warning for a value that is past this parameter's own limit.
    pub fn legal_warning(&self, value: &Value) -> Option<String> {
        let limited = self.limited_values(value);
        limited.iter().find_map(|limited| limited.warning(self))
    }

    pub(super) fn limited_values<'a>(&self, value: &'a Value) -> Vec<LimitedValue<'a>> {
        let spec = self.spec();
        if spec.legal.is_some() {
            return vec![LimitedValue {
                spec,
                value,
                field: None,
            }];
        }
        let sets = value.as_array().filter(|_| spec.kind == ValueType::Sets);
        let mut limited = Vec::new();
        for set in sets.into_iter().flatten() {
            for field in LIMITED_SET_FIELDS {
                if let (Ok(namesake), Some(value)) = (
                    Self::parse(&format!("{}.{field}", spec.section())),
                    set.get(field),
                ) {
                    limited.push(LimitedValue {
                        spec: namesake.spec(),
                        value,
                        field: Some(field),
                    });
                }
            }
        }
        limited
    }
}
