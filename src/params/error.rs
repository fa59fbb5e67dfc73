//! Why a parameter is refused.

use toml::Value;

use super::{Key, value::RowField};
use crate::domain::{RunTimes, typed_number::NumberError};

/// Why a parameter's key or value is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ParameterError {
    #[error("unknown parameter `{found}`; the nearest is `{nearest}`")]
    UnknownKey {
        found: String,
        nearest: &'static str,
    },
    #[error("found `{found}`, expected KEY=VALUE")]
    NotASetting { found: String },
    #[error("{key}: {}", .fault.explain(.key))]
    BadValue { key: Key, fault: ValueFault },
    #[error("runs.im01, runs.im02 and runs.final have to be in this order, but are {}, {} and {}", .0.im01, .0.im02, .0.last)]
    RunsOutOfOrder(RunTimes),
    /// A value that was set without being checked does not fit its field of [`Params`](super::Params).
    #[error("{}", .0.message())]
    Unchecked(Box<toml::de::Error>),
}

/// What is wrong with a value. What was expected instead follows from its key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ValueFault {
    /// It has the wrong type, range or length.
    Unfit { found: String },
    /// One field of a row in a list of tables has the wrong type or range.
    UnfitField {
        field: &'static RowField,
        found: Box<Value>,
    },
    /// It could be read as two numbers.
    Ambiguous(NumberError),
    /// In a list of rates, `2,5%` could be one rate or two.
    CutPercentage { whole: String, decimals: String },
    /// It is a percentage, where `10%` of something must not become a price of 0.1.
    PercentageForPrice { found: String },
}

impl ValueFault {
    fn explain(&self, key: &Key) -> String {
        let spec = key.spec();
        match self {
            Self::Unfit { found } => format!("found `{found}`, expected {}", spec.expected()),
            Self::UnfitField { field, found } => format!(
                "{}: found `{found}`, expected {}",
                field.name,
                field.rule.range_text()
            ),
            Self::Ambiguous(error) => error.to_string(),
            Self::CutPercentage { whole, decimals } => format!(
                "`{whole},{decimals}` could be one rate or two; write {whole}.{decimals} for one, \
                 or put a space after the comma"
            ),
            Self::PercentageForPrice { found } => format!(
                "found `{found}`, expected a price ({}), not a percentage",
                spec.unit
            ),
        }
    }
}
