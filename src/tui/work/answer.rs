//! What a worker has to say.

use std::{path::PathBuf, sync::Arc};

use super::session::Session;
use crate::{
    domain::Money,
    engine::Halt,
    fault::Fault,
    params::Decision,
    report::{pack::PackError, page::Page},
    snapshot::{Folder, Problems},
};

/// The result of a task, or one part of it.
pub(in crate::tui) enum Answer {
    Loaded {
        folder: Folder,
        outcome: Result<Arc<Session>, Problems>,
        written: Option<Written>,
    },
    /// Nothing could be added, and the snapshot is as it was.
    NotWritten(Problems),
    ImportPage(Box<Page>),
    Page(Box<PageAnswer>),
    /// One of the back-tested figures at the foot of the parameter editor.
    Measured {
        measure: Measure,
        figure: BeforeAndAfter<Option<f64>>,
    },
    Reported(Result<WrittenReport, ReportFailure>),
    /// The worker panicked over a load or a page.
    Failed(Fault),
}

/// What was added to a snapshot just before it was loaded.
pub(in crate::tui) enum Written {
    /// In words.
    Rows(String),
    Decision(Box<Decision>),
}

/// A page, as far as it has been worked out.
pub(in crate::tui) struct PageAnswer {
    /// None if all of it takes long.
    pub page: Option<Page>,
    /// None if the runs themselves take long, or the what-if does not fit the snapshot.
    pub totals: Option<Totals>,
    /// No long work remains for the page.
    pub is_complete: bool,
}

/// A figure in the baseline and in the what-if.
#[derive(Clone, Copy, Debug)]
pub(in crate::tui) struct BeforeAndAfter<T> {
    pub baseline: T,
    pub what_if: T,
}

impl<T> BeforeAndAfter<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> BeforeAndAfter<U> {
        BeforeAndAfter {
            baseline: convert(self.baseline),
            what_if: convert(self.what_if),
        }
    }
}

/// The headline of a what-if.
#[derive(Clone, Copy, Debug)]
pub(in crate::tui) struct Totals {
    pub requirement: BeforeAndAfter<Money>,
    /// An account is left out on either side.
    pub is_partial: bool,
    pub is_past_legal_limit: bool,
}

/// What a what-if is judged by besides its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Measure {
    /// The coverage of whatever the selected parameter sets.
    OwnCoverage,
    /// The coverage of all accounts' margins.
    AccountsCoverage,
    PeakToTrough,
}

impl Measure {
    /// In the order in which they are worked out and shown.
    pub const ALL: [Self; 3] = [
        Self::OwnCoverage,
        Self::AccountsCoverage,
        Self::PeakToTrough,
    ];
}

/// A report that is on the disk.
pub(in crate::tui) struct WrittenReport {
    pub path: PathBuf,
    pub title: String,
}

/// Why a report was not written.
#[derive(Debug, thiserror::Error)]
pub(in crate::tui) enum ReportFailure {
    #[error(transparent)]
    Halted(#[from] Halt),
    #[error(transparent)]
    File(#[from] PackError),
    #[error(transparent)]
    Fault(Fault),
}
