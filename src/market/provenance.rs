//! What a run knows about the files that it is from: which rows look odd, and which doubts are settled.

use std::path::PathBuf;

use super::view::Market;
use crate::{
    domain::*,
    params::{Decision, Key},
    snapshot::{Confirmation, FileInfo, RowQuestion},
};

impl Market {
    /// The market of the same moment as the files give it, without any edit of a what-if.
    pub fn as_loaded(&self) -> Self {
        Self::new(self.loaded.arc(), self.moment)
    }

    /// The row of `confirmed` that settles a doubt.
    pub fn confirmation(&self, doubt: &Doubt) -> Option<&Confirmation> {
        self.loaded.confirmed.of(doubt)
    }

    /// The decision that gives a parameter its value on the day.
    pub fn decision_behind(&self, key: &Key) -> Option<&Decision> {
        self.loaded.params.source(key, self.day())
    }

    /// None for a snapshot that is not on disk.
    pub fn folder(&self) -> Option<PathBuf> {
        self.loaded.folder.path("")
    }

    pub fn files(&self) -> &[FileInfo] {
        &self.loaded.files
    }

    /// What there was to say while the files were read.
    pub fn file_notices(&self) -> &[Notice] {
        &self.loaded.notices
    }

    pub fn row_questions(&self, row: Origin) -> &[RowQuestion] {
        self.loaded.questions.of(row)
    }

    /// Whether any instrument has a mark by the run's cut-off.
    pub fn has_marks(&self) -> bool {
        self.moment.cut_off.is_some() && self.instrument_ids().any(|id| self.mark(id).is_some())
    }

    /// Whether the files reach no later day, so that a row of a later day can only be a mistake.
    pub fn is_latest(&self) -> bool {
        let last_close = self.loaded.prices.days.last().copied();
        self.day() >= self.loaded.as_of && Some(self.day()) >= last_close
    }
}
