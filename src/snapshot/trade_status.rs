//! The column `trades.status`. Back offices have words of their own there, so no word is refused.

use std::collections::BTreeSet;

use super::{
    read::{Reader, TableRow},
    schema::TradesTable,
};
use crate::domain::{Name, NoticeCode, Origin, Word, text, words};

/// The word for a trade that has settled, which says nothing beyond its settlement date.
const SETTLED: &str = "settled";

words!(
    /// Why a trade is still open, whatever its settlement date says.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 3.1: a run takes in the pending positions.
    TradeStatus { Pending = "pending", Failed = "failed", Open = "open" }
);

impl TradeStatus {
    /// Reads a word in any letter case; none for any other word.
    pub(super) fn of(word: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|status| status.word().eq_ignore_ascii_case(word))
    }
}

/// Reads the statuses of a table, and keeps account of the words that mean nothing here.
#[derive(Default)]
pub(super) struct StatusReader {
    unknown_words: BTreeSet<Name>,
    first_unknown: Option<Origin>,
}

impl StatusReader {
    #[inline]
    pub fn read(&mut self, row: &TableRow<'_, TradesTable>) -> Option<TradeStatus> {
        let word = row.text(TradesTable::STATUS)?;
        let status = TradeStatus::of(word);
        if status.is_none()
            && !word.eq_ignore_ascii_case(SETTLED)
            && !self.unknown_words.contains(word)
        {
            self.unknown_words.insert(word.into());
            self.first_unknown.get_or_insert(row.origin());
        }
        status
    }

    /// An unknown word may be meant to keep a trade open.
    pub fn question_unknown_words(self, reader: &mut Reader<'_>) {
        let Some(first) = self.first_unknown else {
            return;
        };
        let words: Vec<&str> = self.unknown_words.iter().map(|word| &**word).collect();
        let message = format!(
            "a trade's status is ignored unless it is {}; found {} (the first: {})",
            text::one_of(TradeStatus::WORDS),
            text::some_of(&words),
            reader.place(first)
        );
        reader.note_line(NoticeCode::UnknownStatus, first, message);
    }
}
