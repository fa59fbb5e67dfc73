//! Rows within a list that add up others, and are no position.

use std::collections::BTreeSet;

use super::{prepare::TitledSheet, recognise::Recogniser};
use crate::{
    domain::{Notice, NoticeCode, text},
    snapshot::{
        Problem,
        read::{header::FileHeader, sheet::RawCell},
        schema::{TradesTable, vocabulary::fold},
    },
};

/// Folded words that name a sum.
const SUM_WORDS: [&str; 14] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "zwischensumme",
    "gesamt",
    "gesamtsumme",
    "osszesen",
    "totaal",
    "subtotaal",
    "celkem",
    "razem",
    "soustotal",
];
/// What stands beside those, besides the id of an account.
const QUALIFIERS: [&str; 8] = [
    "grand",
    "sub",
    "for",
    "account",
    "konto",
    "depot",
    "portfolio",
    "general",
];

impl Recogniser<'_> {
    /// None if the sheet has no such row. A share called Total is told from one by its price, or by the snapshot.
    pub fn without_subtotals(
        &mut self,
        sheet: &TitledSheet,
        header: &FileHeader,
    ) -> Result<Option<TitledSheet>, Problem> {
        let cell = |row: usize, name: &str| {
            header
                .place_of(name)
                .map_or(RawCell::Blank, |place| sheet.cells.cell(row, place))
        };
        let accounts: BTreeSet<String> = sheet
            .data_rows()
            .map(|row| fold(&cell(row, TradesTable::ACCOUNT.name()).to_string()))
            .collect();
        let mut sums = BTreeSet::new();
        for row in sheet.data_rows() {
            let id = cell(row, TradesTable::INSTRUMENT.name());
            let label = if id.is_blank() {
                sheet.cells.first_filled(row)
            } else {
                id
            };
            let Some(label) = label.text().filter(|label| {
                is_sum(label, &accounts) && !self.house.instruments.contains(*label)
            }) else {
                continue;
            };
            let is_filled = |name: &str| !cell(row, name).is_blank();
            if !id.is_blank()
                && (is_filled(TradesTable::PRICE.name()) || is_filled(TradesTable::SIDE.name()))
            {
                continue;
            }
            if !id.is_blank()
                && fold(label) == "total"
                && is_filled(TradesTable::ACCOUNT.name())
                && is_filled(TradesTable::QUANTITY.name())
            {
                let quantity = |row: usize| cell(row, TradesTable::QUANTITY.name());
                let above = (sums.last().unwrap_or(&sheet.title_row) + 1..row).map(quantity);
                if above.filter_map(digits).sum::<f64>()
                    != digits(quantity(row)).unwrap_or(f64::NAN)
                {
                    let message = "`Total` may be a share or a sum; import the share's prices first, or delete the row";
                    return Err(Problem::new(self.name, message).at(sheet.cells.line(row)));
                }
            }
            sums.insert(row);
        }
        let Some(first) = sums.first() else {
            return Ok(None);
        };
        let message = format!(
            "{}: skipped {} of totals (the first: line {})",
            self.name,
            text::count(sums.len(), "row"),
            sheet.cells.line(*first)
        );
        self.notices
            .push(Notice::new(NoticeCode::SkippedRow, message));
        Ok(Some(sheet.with_rows(|row| !sums.contains(&row))))
    }
}

/// `Subtotal`, `Grand total` or `Total A1`, but not `Total Produce`.
fn is_sum(label: &str, accounts: &BTreeSet<String>) -> bool {
    let words: Vec<String> = label
        .split(' ')
        .map(fold)
        .filter(|word| !word.is_empty())
        .collect();
    let is_sum_word = |word: &String| SUM_WORDS.contains(&word.as_str());
    words.iter().any(is_sum_word)
        && words.iter().all(|word| {
            is_sum_word(word) || QUALIFIERS.contains(&word.as_str()) || accounts.contains(word)
        })
}

/// A whole quantity, whatever marks its thousands.
fn digits(cell: RawCell<'_>) -> Option<f64> {
    cell.to_string()
        .replace([',', '.', ' ', '\''], "")
        .parse()
        .ok()
}
