//! What the user says about a file.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{
    domain::{Auction, Currency, Day, Model, words},
    snapshot::{Conventions, read::RowChoice},
};

words!(
    /// Which way round FX rates are: units per one of the base currency, or the price of one unit in it.
    Quoting { PerBase = "per-base", InBase = "in-base" }
);

/// What the user says about the files, where they do not say it themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hints {
    /// The instrument whose prices a file holds.
    pub instrument: Option<String>,
    /// The account whose rows it holds.
    pub account: Option<String>,
    /// The day of all its rows.
    pub date: Option<Day>,
    /// The table that the files belong to.
    pub table: Option<String>,
    /// The title of the column to take.
    pub column: Option<String>,
    pub map: Vec<Mapping>,
    /// The name of the sheet to take.
    pub sheet: Option<String>,
    /// The line of the titles; 0 if there are none.
    pub header_row: Option<u32>,
    /// Each column is an instrument's prices, whatever its title looks like.
    pub is_wide: bool,
    pub rows: Option<RowChoice>,
    /// The code that stands for a sale in the column of sides.
    pub sell: Option<String>,
    pub rates: Option<Quoting>,
    /// The bidding zone of power prices.
    pub zone: Option<String>,
    /// The auction of power prices.
    pub auction: Option<Auction>,
    /// The currency of the prices, and of new instruments.
    pub currency: Option<Currency>,
    /// The model of new accounts.
    pub model: Option<Model>,
    pub conventions: Conventions,
    /// Whether a value that differs from the snapshot's takes its place, rather than stop the import.
    pub replace: bool,
}

impl Hints {
    pub fn maps(&self, role: &str) -> bool {
        self.map.iter().any(|mapping| mapping.role == role)
    }
}

/// The role that the user gives a column.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Mapping {
    pub role: String,
    /// Its title, or its number from 1.
    pub column: String,
}

#[derive(Debug, thiserror::Error)]
#[error("found `{0}`, expected ROLE=COLUMN, such as side=Action")]
pub(crate) struct NotAMapping(String);

impl FromStr for Mapping {
    type Err = NotAMapping;

    fn from_str(text: &str) -> Result<Self, NotAMapping> {
        match text.split_once('=') {
            Some((role, column)) if !role.trim().is_empty() && !column.trim().is_empty() => {
                Ok(Self {
                    role: role.trim().to_lowercase().replace('-', "_"),
                    column: column.trim().into(),
                })
            }
            _ => Err(NotAMapping(text.into())),
        }
    }
}

impl TryFrom<String> for Mapping {
    type Error = NotAMapping;

    fn try_from(text: String) -> Result<Self, NotAMapping> {
        text.parse()
    }
}

impl From<Mapping> for String {
    fn from(mapping: Mapping) -> Self {
        mapping.to_string()
    }
}

impl fmt::Display for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.role, self.column)
    }
}
