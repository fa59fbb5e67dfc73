//! A table's columns: what each is called on screen and in CSV, and how it behaves.

use std::borrow::Cow;

use super::Identity;
use crate::domain::text::printable;

/// Which columns give way first when space is short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Main,
    Normal,
    Extra,
}

/// One column of a table.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub identity: Identity,
    /// Its header in CSV. Programs read it, so it stays as released when the title changes. A column of bars has none.
    pub key: Option<Cow<'static, str>>,
    /// Its header for people.
    pub title: String,
    pub rank: Rank,
    /// A what-if adds a column with this one's difference from the baseline.
    pub tracked: bool,
    /// Long text runs over several lines.
    pub wraps: bool,
    /// The total row sums it.
    pub summed: bool,
    /// It was added after its table had been released, so in a file it follows the others.
    pub is_later: bool,
}

impl Column {
    pub(super) fn new(identity: Identity, key: Option<Cow<'static, str>>, title: String) -> Self {
        Self {
            identity,
            key,
            title,
            rank: Rank::Normal,
            tracked: false,
            wraps: false,
            summed: false,
            is_later: false,
        }
    }

    /// Whether it belongs in a file, as all but the bars do.
    pub fn is_written(&self) -> bool {
        self.key.is_some()
    }
}

/// Stands for a column in sorting, in bars and in picking a row's cell. Only adding the column to its table gives one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColumnHandle(pub(super) usize);

/// A column that has just been added to a table, to be described further.
pub(crate) struct NewColumn<'a> {
    pub(super) column: &'a mut Column,
    pub(super) handle: ColumnHandle,
}

impl NewColumn<'_> {
    /// It is among the last to give way.
    pub fn main(self) -> Self {
        self.column.rank = Rank::Main;
        self
    }

    /// It is among the first to give way.
    pub fn extra(self) -> Self {
        self.column.rank = Rank::Extra;
        self
    }

    /// It is the main column whose difference from the baseline a what-if shows.
    pub fn tracked(self) -> Self {
        self.column.tracked = true;
        self.main()
    }

    /// Its text may run over several lines.
    pub fn wraps(self) -> Self {
        self.column.wraps = true;
        self
    }

    /// The total row sums it.
    pub fn sum(self) -> Self {
        self.column.summed = true;
        self
    }

    /// In a file it follows the columns that were released before it.
    pub fn later(self) -> Self {
        self.column.is_later = true;
        self
    }

    pub fn handle(self) -> ColumnHandle {
        self.handle
    }
}

/// A name from the user's data as a CSV header: in lower case, with underscores for spaces.
pub(crate) fn key_of(name: &str) -> String {
    printable(name).to_lowercase().replace(' ', "_")
}
