//! Doubts that do not stop a run.

use super::{AccountId, InstrumentId, Origin, ProductId};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notice {
    /// A stable name for programs, such as `stale_price`.
    pub code: &'static str,
    pub message: String,
    pub subject: Subject,
}

/// What a notice leads to in the workstation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    None,
    Instrument(InstrumentId),
    Account(AccountId),
    Product(ProductId),
    Line(Origin),
}

impl Notice {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            subject: Subject::None,
        }
    }

    pub fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }
}
