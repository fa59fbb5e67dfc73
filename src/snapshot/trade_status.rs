//! The column `trades.status`. Back offices have words of their own there, so no word is refused.

use std::collections::BTreeSet;

use super::{
    read::{Reader, RowQuestion, TableRow},
    schema::TradesTable,
};
use crate::domain::{Name, NoticeCode, Origin, Word, text, words};

/// Words for a trade that was made or has settled, which say nothing beyond its dates.
const HARMLESS: [&str; 8] = [
    "settled",
    "delivered",
    "done",
    "complete",
    "completed",
    "filled",
    "executed",
    "abgewickelt",
];

words!(
    /// Why a trade is still open, whatever its settlement date says.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 3.1: a run takes in the pending positions.
    TradeStatus { Pending = "pending", Failed = "failed", Open = "open" }
);

impl TradeStatus {
    /// Reads a word in any letter case; none for any other word.
    pub(in crate::snapshot) fn of(word: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|status| status.word().eq_ignore_ascii_case(word))
    }
}

/// Reads the statuses of a table, and keeps account of the words that mean nothing here.
#[derive(Default)]
pub(super) struct StatusReader {
    unknown_words: BTreeSet<Name>,
    unknown_rows: Vec<Origin>,
}

impl StatusReader {
    #[inline]
    pub fn read(&mut self, row: &TableRow<'_, TradesTable>) -> Option<TradeStatus> {
        let word = row.text(TradesTable::STATUS)?;
        let status = TradeStatus::of(word);
        if status.is_none()
            && !HARMLESS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(word))
        {
            if !self.unknown_words.contains(word) {
                self.unknown_words.insert(word.into());
            }
            self.unknown_rows.push(row.origin());
        }
        status
    }

    /// An unknown word may be meant to keep a trade open.
    pub fn question_unknown_words(self, reader: &mut Reader<'_>) {
        let Some(&first) = self.unknown_rows.first() else {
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
        for row in self.unknown_rows {
            reader.questions.add(row, RowQuestion::UnknownStatus);
        }
    }
}
