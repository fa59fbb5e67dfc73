//! What the lines above a sheet's titles say about all of its rows.

use std::collections::BTreeSet;

use super::{prepare::TitledSheet, recognise::Recogniser};
use crate::{
    domain::Day,
    snapshot::{
        read::{
            date,
            header::{self, role_title},
            sheet::{RawCell, RawSheet},
            wide::{DatedSheet, names},
        },
        schema::{PricesTable, TradesTable, vocabulary},
    },
};

/// A shorter word could be a figure.
const SHORTEST_DATE: usize = "1.1.2025".len();

impl Recogniser<'_> {
    /// A sheet of one day's figures, with that day in a column: the one of `--date`, or the only one above its titles.
    pub fn with_its_day(&self, sheet: &TitledSheet) -> Option<TitledSheet> {
        let mut days = BTreeSet::new();
        for cell in (0..sheet.title_row).flat_map(|row| sheet.cells.row(row)) {
            days.extend(self.days_in(&cell.to_string()));
        }
        days.extend(self.hints.date);
        let day = days.pop_first().filter(|_| days.is_empty())?;
        let mut cells: RawSheet = sheet.cells.emptied();
        let title = role_title(PricesTable::DATE.name());
        let width = sheet.cells.width(sheet.title_row);
        for row in 0..sheet.cells.height() {
            let mut new: Vec<RawCell<'_>> = sheet.cells.row(row).collect();
            if row >= sheet.title_row && new.len() > 1 {
                new.resize(new.len().max(width), RawCell::Blank);
                new.insert(
                    width,
                    if row == sheet.title_row {
                        RawCell::Text(&title)
                    } else {
                        RawCell::of_day(day)
                    },
                );
            }
            cells.push_row(sheet.cells.line(row), new);
        }
        Some(TitledSheet {
            cells,
            title_row: sheet.title_row,
        })
    }

    /// A statement's lines such as `Account: A1` and `Stichtag: 14.03.2025` hold for all rows, where no column has accounts.
    pub fn give_terms_of_heading(&mut self, sheet: &TitledSheet) {
        let is_account = |title: &str| header::rank(TradesTable::ACCOUNT.schema(), title).is_some();
        if self.header.iter().any(|title| is_account(title)) {
            return;
        }
        if let [(label, account)] = labelled(&sheet.cells, sheet.title_row, is_account).as_slice()
            && !account.contains(' ')
        {
            self.given.push((label.clone(), account.clone()));
        }
        let has_quantity = self
            .header
            .iter()
            .any(|title| header::rank(TradesTable::QUANTITY.schema(), title).is_some());
        let has_dates = self
            .header
            .iter()
            .any(|title| names(PricesTable::DATE, title));
        let dates_a_list = |label: &str| vocabulary::dates_a_list(&header::folded(label));
        if let [(label, stated)] = labelled(&sheet.cells, sheet.title_row, dates_a_list).as_slice()
            && let Some(day) = date::parse(stated, self.conventions.date_order)
            && has_quantity
            && !has_dates
        {
            self.given.push((label.clone(), day.to_string()));
        }
    }

    fn days_in(&self, text: &str) -> Vec<Day> {
        let order = self.hints.conventions.date_order;
        let words: Vec<&str> = text
            .split([' ', ',', '(', ')', ':'])
            .filter(|word| !word.is_empty())
            .collect();
        let single = words
            .iter()
            .filter(|word| word.len() >= SHORTEST_DATE)
            .filter_map(|word| date::parse(word, order));
        let spelt = words
            .windows(3)
            .filter_map(|parts| date::parse(&parts.join(" "), None));
        single.chain(spelt).collect()
    }
}

/// The instrument of a line such as `ISIN: AT0000743059` above the titles.
pub(super) fn stated_instrument(dated: &DatedSheet<'_>) -> Option<String> {
    let found = labelled(dated.sheet, dated.title_row, |label| {
        names(PricesTable::INSTRUMENT, label)
    });
    let mut ids = found.into_iter().map(|(_, id)| id);
    ids.find(|id| !id.contains(char::is_lowercase))
}

/// Each wanted label with a colon above the titles, and what follows it.
fn labelled(
    sheet: &RawSheet,
    title_row: usize,
    is_wanted: impl Fn(&str) -> bool,
) -> Vec<(String, String)> {
    let mut values = Vec::new();
    for row in 0..title_row {
        let cells = sheet.titles(row);
        for (place, cell) in cells.iter().enumerate() {
            let Some((label, rest)) = cell.split_once(':').filter(|(label, _)| is_wanted(label))
            else {
                continue;
            };
            let next = cells.get(place + 1).map_or("", String::as_str);
            values.extend(
                [rest.trim(), next]
                    .into_iter()
                    .find(|value| !value.is_empty())
                    .map(|value| (label.into(), value.into())),
            );
        }
    }
    values
}
