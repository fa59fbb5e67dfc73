//! Rows that were read, but look as if they were not meant so.

use foldhash::HashMap;

use super::Frame;
use crate::domain::Origin;

/// What is odd about a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RowQuestion {
    /// It has no side, although other rows of its file have one.
    BlankSide,
    /// It equals an earlier row in every cell.
    CopyOf(Origin),
    /// A later row equals it in every cell.
    CopiedTo(Origin),
    /// Its asset is both an instrument and a currency.
    AmbiguousAsset,
    /// Its status is a word that has no meaning here.
    UnknownStatus,
    /// Its quantity is the sum of the other rows of its instrument in its list.
    TotalOfLots,
}

/// The odd rows of all files.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowQuestions(HashMap<Origin, Vec<RowQuestion>>);

impl RowQuestions {
    pub fn add(&mut self, row: Origin, question: RowQuestion) {
        self.0.entry(row).or_default().push(question);
    }

    /// `other` is about the rows of other files.
    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn of(&self, row: Origin) -> &[RowQuestion] {
        self.0.get(&row).map_or(&[], Vec::as_slice)
    }
}

/// Finds the rows of one table that stand twice, by their hashes.
pub(super) struct CopyFinder {
    first_with_hash: HashMap<u64, Origin>,
}

impl CopyFinder {
    pub fn new(rows: usize) -> Self {
        let mut first_with_hash = HashMap::default();
        first_with_hash.reserve(rows);
        Self { first_with_hash }
    }

    /// `hashes` has one entry for each row of `frame`.
    pub fn visit(&mut self, frame: &Frame, hashes: &[u64], questions: &mut RowQuestions) {
        for (row, hash) in hashes.iter().enumerate() {
            let origin = frame.origin(row);
            let first = *self.first_with_hash.entry(*hash).or_insert(origin);
            if first != origin {
                questions.add(origin, RowQuestion::CopyOf(first));
                questions.add(first, RowQuestion::CopiedTo(origin));
            }
        }
    }
}
