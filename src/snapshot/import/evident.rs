//! Columns whose title is not a known one, but whose title and cells together leave no doubt.

use std::collections::BTreeSet;

use super::{
    prepare::TitledSheet,
    sides::{FLAGS, flagged_side},
};
use crate::{
    domain::{Currency, Side, Word},
    snapshot::{
        read::{convert::word_position, header},
        schema::{ColumnSchema, InstrumentsTable, PricesTable, TradesTable, vocabulary},
    },
};

// Parts of folded titles.
const SIDE_STEMS: [&str; 12] = [
    "side",
    "direction",
    "richtung",
    "richting",
    "irany",
    "smer",
    "kierunek",
    "strona",
    "sens",
    "buysell",
    "kaufverkauf",
    "longshort",
];
const OTHER_PARTY_STEMS: [&str; 7] = [
    "counter", "contra", "gegen", "aggress", "initiat", "taker", "maker",
];
const CURRENCY_STEMS: [&str; 7] = ["cur", "ccy", "wahrung", "deviz", "devise", "walut", "mena"];
const OTHER_AMOUNT_STEMS: [&str; 13] = [
    "fee",
    "comm",
    "total",
    "base",
    "settle",
    "account",
    "konto",
    "abrechnung",
    "report",
    "cash",
    "result",
    "tax",
    "portfolio",
];

/// The place and the role of each such column.
pub(super) fn roles(sheet: &TitledSheet) -> Vec<(usize, &'static str)> {
    let columns = Columns {
        sheet,
        titles: sheet
            .titles()
            .into_iter()
            .map(|title| vocabulary::respelt(&title).map_or(title, String::from))
            .collect(),
    };
    let is_list = columns.place_of(TradesTable::QUANTITY.schema()).is_some();
    let has_closes = columns.place_of(PricesTable::CLOSE.schema()).is_some();
    let is_power = columns
        .titles
        .iter()
        .any(|title| header::folded(title).contains("wh"));
    let found = [
        (
            TradesTable::SIDE.schema(),
            columns.sides().filter(|_| is_list),
        ),
        (
            TradesTable::CURRENCY.schema(),
            columns
                .currencies()
                .filter(|_| (is_list || has_closes) && !is_power),
        ),
        (
            PricesTable::INSTRUMENT.schema(),
            columns.names().filter(|_| has_closes && !is_list),
        ),
    ];
    let untitled = found
        .into_iter()
        .filter(|(column, _)| columns.place_of(column).is_none());
    untitled
        .filter_map(|(column, place)| Some((place?, column.name)))
        .collect()
}

struct Columns<'a> {
    sheet: &'a TitledSheet,
    titles: Vec<String>,
}

impl Columns<'_> {
    fn place_of(&self, column: &ColumnSchema) -> Option<usize> {
        self.titles
            .iter()
            .position(|title| header::rank(column, title).is_some())
    }

    fn cells(&self, place: usize) -> impl Iterator<Item = String> {
        self.sheet
            .data_rows()
            .map(move |row| self.sheet.cells.cell(row, place).to_string())
    }

    fn title_has(&self, place: usize, stems: &[&str]) -> bool {
        let folded = header::folded(&self.titles[place]);
        stems.iter().any(|stem| folded.contains(stem))
    }

    fn only_place(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        let mut places = (0..self.titles.len()).filter(|place| test(*place));
        places.next().filter(|_| places.next().is_none())
    }

    /// The account's own side, and not its counterparty's.
    fn sides(&self) -> Option<usize> {
        self.only_place(|place| {
            let all_are = |words: &[&str]| {
                self.cells(place)
                    .all(|cell| word_position(&cell, words).is_some())
            };
            let is_worded = self.title_has(place, &SIDE_STEMS)
                && !self.title_has(place, &OTHER_PARTY_STEMS)
                && all_are(Side::WORDS);
            is_worded || (flagged_side(&self.titles[place]).is_some() && all_are(&FLAGS))
        })
    }

    /// The currency of the prices, which some brokers put to their right without a title.
    fn currencies(&self) -> Option<usize> {
        let holds_codes = |place: usize| {
            self.cells(place)
                .all(|cell| Currency::is_usual(&cell) || ["GBp", "GBX"].contains(&cell.as_str()))
        };
        let beside_price = self
            .place_of(TradesTable::PRICE.schema())
            .map(|place| place + 1);
        let untitled = beside_price.filter(|place| {
            self.titles.get(*place).is_none_or(String::is_empty) && holds_codes(*place)
        });
        untitled.or_else(|| {
            self.only_place(|place| {
                self.title_has(place, &CURRENCY_STEMS)
                    && !self.title_has(place, &OTHER_AMOUNT_STEMS)
                    && holds_codes(place)
            })
        })
    }

    /// Names that tell the rows of one day apart are all the ids that a file has.
    fn names(&self) -> Option<usize> {
        let place = self.place_of(InstrumentsTable::NAME.schema())?;
        let days: BTreeSet<String> = self
            .cells(self.place_of(PricesTable::DATE.schema())?)
            .collect();
        let names: BTreeSet<String> = self.cells(place).collect();
        (names.len() > 1 && days.len() < self.sheet.data_rows().len()).then_some(place)
    }
}
