//! Unused columns that say that some rows are not what they are read as.

use std::collections::{BTreeMap, BTreeSet};

use super::{Evidence, SHORT_STEMS, UNIT_TITLES, UnusedColumn};
use crate::snapshot::{
    read::{build::FileColumns, convert, header},
    schema::{
        CellType, InstrumentsTable, MembersTable, PricesTable, TradesTable, vocabulary::fold,
    },
};

// Parts of folded titles and cells.
const CONTRACT_STEMS: [&str; 7] = [
    "month", "monat", "maturity", "expir", "series", "putcall", "callput",
];
const CANCEL_STEMS: [&str; 5] = ["cancel", "storn", "deleted", "void", "reversed"];
const SELLER_STEMS: [&str; 2] = ["seller", "verkaufer"];
const VALUE_STEMS: [&str; 3] = ["marketvalue", "marktwert", "kurswert"];
pub(crate) const FIELD_TITLES: [&str; 5] =
    ["field", "pricetype", "quotetype", "datatype", "kursart"];
const NO_PRICE_STEMS: [&str; 4] = ["yield", "rendite", "volume", "turnover"];
const ZONE_TITLES: [&str; 3] = ["timezone", "tz", "zeitzone"];
/// Debit and credit, which are a sale and a purchase or the reverse, by whose books they are.
const BOOKING_CODES: [&str; 6] = ["debit", "credit", "soll", "haben", "terheles", "jovairas"];
const SIDE_STEMS: [&str; 11] = [
    "buy",
    "long",
    "kauf",
    "side",
    "sign",
    "direct",
    "indicator",
    "kennz",
    "richtung",
    "movement",
    "debit",
];
/// A longer code is taken for a side only under a title that suggests one.
const LONGEST_SIDE_CODE: usize = 2;

impl<C: FileColumns> UnusedColumn<'_, C> {
    /// It holds whether or not the title is a harmless one.
    pub(super) fn other_meaning(&self) -> Option<Evidence> {
        let table = self.source.table;
        let folded = fold(self.title);
        let holds =
            if ZONE_TITLES.iter().any(|stem| folded.starts_with(stem)) && self.has_other_zone() {
                "time zones, which --time-zone or `time_zone` has to give"
            } else if table.holds_instruments() {
                self.meaning_among_holdings()?
            } else if table.is::<PricesTable>()
                && FIELD_TITLES.contains(&folded.as_str())
                && self.has_cell_with(&NO_PRICE_STEMS)
            {
                "kinds of figures that are no prices"
            } else if table.name.starts_with("power")
                && UNIT_TITLES.contains(&folded.as_str())
                && self.has_cell_with(&["kwh", "gwh"])
            {
                "units other than MWh"
            } else {
                return None;
            };
        Evidence::new(holds, None)
    }

    fn meaning_among_holdings(&self) -> Option<&'static str> {
        let account = TradesTable::ACCOUNT.name();
        let instrument = TradesTable::INSTRUMENT.name();
        let terms = [
            InstrumentsTable::EXPIRY.schema(),
            InstrumentsTable::STRIKE.schema(),
            InstrumentsTable::RIGHT.schema(),
        ];
        let is_term = terms
            .into_iter()
            .any(|column| header::rank(column, self.title).is_some())
            || (self.title_has(&CONTRACT_STEMS) && !self.is_harmless());
        if is_term && self.varies_within(&[instrument]) {
            Some("the terms of several contracts under one id")
        } else if header::rank(MembersTable::MEMBER.schema(), self.title).is_some()
            && self.varies_within(&[account])
        {
            Some("several members for one account id")
        } else if self.title_has(&CANCEL_STEMS) && self.has_yes() {
            Some("marks of cancelled rows")
        } else if self.lacks(TradesTable::SIDE.name()) && self.marks_sales() && self.are_all_long()
        {
            Some("marks of sales, while no quantity is negative")
        } else {
            None
        }
    }

    fn marks_sales(&self) -> bool {
        if self.title_has(&VALUE_STEMS) {
            let mut values = self.cells().filter_map(|(_, cell)| {
                convert::to_number(cell, CellType::Price, self.source.conventions)
            });
            return values.any(|value| value < 0.0);
        }
        self.title_has(&SHORT_STEMS) && (self.title_has(&SELLER_STEMS) || self.has_yes())
    }

    pub(super) fn has_side_codes(&self) -> bool {
        let mut codes = BTreeSet::new();
        for (_, cell) in self.cells() {
            codes.insert(cell.to_string().to_lowercase());
            if codes.len() > 2 {
                return false;
            }
        }
        let is_booking = |code: &String| BOOKING_CODES.contains(&fold(code).as_str());
        let is_short =
            |code: &String| code.len() <= LONGEST_SIDE_CODE && code.contains(char::is_alphabetic);
        let is_flag = |code: &String| convert::word_position(code, &["true", "false"]).is_some();
        let look_like_sides = self.title_has(&SIDE_STEMS)
            || codes.iter().all(is_booking)
            || (codes.iter().all(is_short) && !codes.iter().all(is_flag));
        codes.len() == 2
            && look_like_sides
            && !self.follows(TradesTable::ACCOUNT.name())
            && self.are_all_long()
    }

    /// Whether it is an attribute of what another column names, which shows only if some id there stands twice.
    fn follows(&self, name: &str) -> bool {
        let ids: BTreeSet<String> = self
            .cells()
            .map(|(row, _)| self.written(row, name))
            .collect();
        ids.len() < self.cells().count()
            && !self.varies_within(&[name])
            && !self.title_has(&SIDE_STEMS)
    }

    fn written(&self, row: usize, name: &str) -> String {
        let column = self.source.table.column(name);
        column
            .map(|column| self.frame.written(row, column))
            .unwrap_or_default()
    }

    fn are_all_long(&self) -> bool {
        (0..self.frame.height).all(|row| {
            !self
                .written(row, TradesTable::QUANTITY.name())
                .starts_with('-')
        })
    }

    /// Whether two rows that agree in the columns `key` differ in this one.
    pub(super) fn varies_within(&self, key: &[&str]) -> bool {
        let mut first = BTreeMap::new();
        self.cells().any(|(row, cell)| {
            let key: Vec<String> = key.iter().map(|name| self.written(row, name)).collect();
            *first.entry(key).or_insert(cell) != cell
        })
    }

    fn has_yes(&self) -> bool {
        let mut cells = self.cells();
        cells.any(|(_, cell)| convert::word_position(&cell.to_string(), &["true"]).is_some())
    }

    fn has_cell_with(&self, stems: &[&str]) -> bool {
        self.texts()
            .map(fold)
            .any(|text| stems.iter().any(|stem| text.contains(stem)))
    }

    fn has_other_zone(&self) -> bool {
        let conventions = self.source.conventions;
        let taken = conventions.time_zone.unwrap_or(conventions.house_zone);
        self.texts().any(|text| text.parse().ok() != Some(taken))
    }
}
