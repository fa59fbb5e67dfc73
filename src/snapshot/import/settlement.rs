//! The rows that settle a doubt.

use std::fmt;

use super::append::append_rows;
use crate::{
    domain::{Doubt, DoubtName, Name, SplitOffer},
    snapshot::{
        Folder, Problems,
        schema::{ActionsTable, ConfirmedTable, columns},
    },
};

/// The variables that hold the login name, on Unix and on Windows.
const LOGIN_VARIABLES: [&str; 3] = ["USER", "LOGNAME", "USERNAME"];

/// What someone has found out about a doubt.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Settlement {
    /// The data of one or more doubts is right.
    Confirmed {
        doubts: Vec<DoubtName>,
        reason: String,
        by: String,
    },
    /// The jump is the split that it looks like.
    Split { instrument: Name, offer: SplitOffer },
}

impl Settlement {
    /// Without `by` it is in the login name, where the environment has one.
    pub fn confirming(doubts: Vec<DoubtName>, reason: &str, by: Option<&str>) -> Self {
        Self::Confirmed {
            doubts,
            reason: reason.into(),
            by: by.map_or_else(login, String::from),
        }
    }

    /// None if the doubt offers no split.
    pub fn accepting(doubt: &Doubt) -> Option<Self> {
        Some(Self::Split {
            instrument: doubt.subject.clone(),
            offer: doubt.offer?,
        })
    }

    /// Adds its rows to a snapshot on disk.
    pub fn write(&self, folder: &Folder) -> Result<(), Problems> {
        match self {
            Self::Confirmed { doubts, reason, by } => {
                let mut rows = Vec::new();
                for doubt in doubts {
                    rows.push(vec![
                        doubt.code.to_string(),
                        doubt.subject.to_string(),
                        doubt.date.to_string(),
                        reason.clone(),
                        by.clone(),
                    ]);
                }
                append_rows(
                    folder,
                    &columns![ConfirmedTable: CODE, SUBJECT, DATE, REASON, BY],
                    &rows,
                )
            }
            Self::Split { instrument, offer } => {
                let row = vec![
                    instrument.to_string(),
                    offer.ex_date.to_string(),
                    offer.ratio.to_string(),
                ];
                append_rows(
                    folder,
                    &columns![ActionsTable: INSTRUMENT, EX_DATE, RATIO],
                    &[row],
                )
            }
        }
    }
}

/// What was written, and to which table.
impl fmt::Display for Settlement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Confirmed { doubts, .. } => match doubts.as_slice() {
                [doubt] => write!(
                    f,
                    "Added to confirmed: {} of {} on {}",
                    doubt.code, doubt.subject, doubt.date
                ),
                several => write!(f, "Added to confirmed: {} doubts", several.len()),
            },
            Self::Split { instrument, offer } => {
                write!(f, "Added to actions: {instrument}, {}", offer.in_words())
            }
        }
    }
}

/// Empty where the environment has none.
pub(crate) fn login() -> String {
    let mut names = LOGIN_VARIABLES.iter();
    names
        .find_map(|name| std::env::var(name).ok())
        .unwrap_or_default()
}
