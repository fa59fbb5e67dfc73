//! Making a decision of a what-if.

use super::{case::Case, halt::Reason, what_if::WhatIf};
use crate::{
    domain::Day,
    params::{Decision, Overrides},
};

/// Why a what-if is not recorded.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NotAdopted {
    #[error("only parameters can be adopted; take these out of the what-if: {}", .0.join("; "))]
    OtherEdits(Vec<String>),
    #[error("there is nothing to adopt; change a parameter, or name those that were reviewed")]
    Nothing,
    #[error(
        "{effective} is before the snapshot's day, {as_of}, so margins that were called would change; --backdate records it all the same"
    )]
    Backdated { effective: Day, as_of: Day },
    #[error("the last day, {until}, is before the first, {effective}")]
    EndsFirst { effective: Day, until: Day },
    #[error("a decision needs its author and its reason")]
    Unsigned,
}

impl Reason for NotAdopted {}

impl WhatIf {
    /// Its values. Refuses any edit that is not to a parameter.
    pub fn adoptable(&self) -> Result<Overrides, NotAdopted> {
        let others = self.data_changes();
        if !others.is_empty() {
            return Err(NotAdopted::OtherEdits(
                others.iter().map(ToString::to_string).collect(),
            ));
        }
        Ok(self.overrides(&Overrides::default()))
    }
}

impl Decision {
    /// A day before `as_of` has had its margins called.
    pub fn check_days(&self, as_of: Day, may_backdate: bool) -> Result<(), NotAdopted> {
        let effective = self.effective;
        match self.until {
            Some(until) if until < effective => Err(NotAdopted::EndsFirst { effective, until }),
            _ if effective < as_of && !may_backdate => {
                Err(NotAdopted::Backdated { effective, as_of })
            }
            _ => Ok(()),
        }
    }
}

impl Case {
    /// `terms` with this case's values, and the fingerprint that they were judged on.
    pub fn decision(&self, terms: Decision) -> Result<Decision, NotAdopted> {
        let values = self.what_if.adoptable()?;
        if values.is_empty() && terms.reviewed.is_empty() {
            return Err(NotAdopted::Nothing);
        }
        if terms.by.trim().is_empty() || terms.reason.trim().is_empty() {
            return Err(NotAdopted::Unsigned);
        }
        let snapshot = self.snapshot();
        Ok(Decision {
            set: snapshot.restated(&values, snapshot.as_of, terms.effective),
            fingerprint: Some(self.fingerprint_text()),
            ..terms
        })
    }
}
