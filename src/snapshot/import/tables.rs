//! Which of the snapshot's own tables a sheet has the columns of.

use super::{prepare::TitledSheet, recognise::Recogniser};
use crate::{
    domain::text,
    snapshot::{
        Problem,
        read::{
            header::{self, FileHeader, role_title},
            layout::{self, HeadedSheet},
            sheet::RawSheet,
            wide::DatedSheet,
        },
        schema::*,
    },
};

/// The tables that are recognised by their columns alone, in the order in which they are tried.
const USUAL_TABLES: [&TableSchema; 8] = [
    TradesTable::SCHEMA,
    PowerQuartersTable::SCHEMA,
    PowerPricesTable::SCHEMA,
    PricesTable::SCHEMA,
    FxTable::SCHEMA,
    ActionsTable::SCHEMA,
    OfficialMarginsTable::SCHEMA,
    OfficialFactorsTable::SCHEMA,
];
/// Tables that look like trades but for one column, each with the titles that tell it apart.
const TELLING_COLUMNS: [(&TableSchema, &str); 3] = [
    (CollateralTable::SCHEMA, "haircut"),
    (CollateralTable::SCHEMA, "asset"),
    (PowerTradesTable::SCHEMA, "mwh"),
];

impl Recogniser<'_> {
    /// The table that lacks the fewest columns, and then has the most, with its header.
    pub fn nearest_header<'s>(
        &self,
        sheet: &'s RawSheet,
    ) -> Option<(&'static TableSchema, HeadedSheet<'s>)> {
        let wanted = self.wanted().ok().flatten();
        let tables = USUAL_TABLES
            .into_iter()
            .filter(|_| wanted.is_none())
            .chain(wanted);
        let headers = tables
            .filter_map(|table| Some((table, layout::find_header(self.source(table), sheet)?)));
        headers.min_by_key(|(_, found)| {
            (
                !found.header.is_complete(),
                std::cmp::Reverse(found.header.columns().count()),
            )
        })
    }

    /// The table that the user named.
    pub fn wanted(&self) -> Result<Option<&'static TableSchema>, Problem> {
        let Some(name) = &self.hints.table else {
            return Ok(None);
        };
        let names: Vec<&str> = TABLES.iter().map(|table| table.name).collect();
        let unknown = || {
            Problem::new(
                self.name,
                format!(
                    "there is no table `{name}`; expected {}",
                    text::one_of(&names)
                ),
            )
        };
        TableSchema::named(name).ok_or_else(unknown).map(Some)
    }

    /// The table that the sheet has all the columns of.
    pub fn table_of(
        &self,
        sheet: &RawSheet,
        wanted: Option<&'static TableSchema>,
    ) -> Option<&'static TableSchema> {
        let picks_a_series = self.hints.instrument.is_some() || self.hints.column.is_some();
        let header_of = |table: &'static TableSchema| {
            let header = layout::find_header(self.source(table), sheet)?.header;
            (header.is_complete() && !(table.is_market_data() && picks_a_series)).then_some(header)
        };
        if let Some(table) = wanted {
            // A table that the user named has no other reading, so the reader is left to say what it lacks.
            return (!table.is_market_data() || header_of(table).is_some()).then_some(table);
        }
        let by_name = TableSchema::named(&self.stem().to_lowercase())
            .filter(|table| !table.is::<PositionsTable>());
        if let Some(table) = by_name.filter(|table| header_of(table).is_some()) {
            return Some(table);
        }
        for (table, title) in TELLING_COLUMNS {
            let is_told = |header: FileHeader| {
                header
                    .place_of(title)
                    .is_some_and(|place| header::folded(&header.titles[place]) == title)
            };
            if header_of(table).is_some_and(is_told) {
                return Some(table);
            }
        }
        let has_trade_dates = header_of(TradesTable::SCHEMA)
            .is_some_and(|header| header.place_of(TradesTable::TRADE_DATE.name()).is_some());
        if let Some(header) = header_of(PositionsTable::SCHEMA) {
            let date = header.place_of(PositionsTable::DATE.name());
            let is_dated_list = date.is_some_and(|place| {
                vocabulary::dates_a_list(&header::folded(&header.titles[place]))
            });
            let is_dated_part = self
                .given
                .iter()
                .any(|(title, _)| vocabulary::dates_a_list(&header::folded(title)));
            if self.hints.date.is_some() || ((is_dated_list || is_dated_part) && !has_trade_dates) {
                return Some(PositionsTable::SCHEMA);
            }
        }
        USUAL_TABLES
            .into_iter()
            .find(|table| header_of(table).is_some())
    }

    /// A sheet with accounts and instruments is a list, whatever else it has.
    pub fn lacking_only_quantities(&self, sheet: &RawSheet) -> Option<&'static TableSchema> {
        let header = layout::find_header(self.source(TradesTable::SCHEMA), sheet)?.header;
        let has_accounts = header.place_of(TradesTable::ACCOUNT.name()).is_some();
        (self.hints.table.is_none()
            && has_accounts
            && header.missing() == [TradesTable::QUANTITY.name()])
        .then_some(TradesTable::SCHEMA)
    }

    /// A long table of prices whose dates stand under an unknown title.
    pub fn with_date_titled(
        &self,
        sheet: &TitledSheet,
        dated: &DatedSheet<'_>,
    ) -> Option<TitledSheet> {
        let has_column_of_ids = dated
            .columns()
            .any(|(_, title)| header::rank(PricesTable::INSTRUMENT.schema(), title).is_some());
        if !has_column_of_ids || dated.title_row != sheet.title_row || self.hints.table.is_some() {
            return None;
        }
        let renamed = sheet.retitled(&[(dated.date_place, role_title(PricesTable::DATE.name()))]);
        self.table_of(&renamed.cells, Some(PricesTable::SCHEMA))
            .map(|_| renamed)
    }

    /// A long table of prices or rates, with the column that `--column` names as its values.
    pub fn with_chosen_column(
        &self,
        sheet: &TitledSheet,
        wanted: Option<&'static TableSchema>,
    ) -> Option<(&'static TableSchema, TitledSheet)> {
        let column = self
            .hints
            .column
            .as_ref()
            .filter(|_| self.hints.instrument.is_none())?;
        let place = sheet.place_of(self.name, column).ok()?;
        let tables = [
            (PricesTable::SCHEMA, PricesTable::CLOSE.name()),
            (FxTable::SCHEMA, FxTable::RATE.name()),
        ];
        let mut allowed = tables.into_iter().filter(|(table, _)| {
            wanted.map_or(table.is::<PricesTable>(), |wanted| {
                wanted.name == table.name
            })
        });
        allowed.find_map(|(table, role)| {
            let renamed = sheet.retitled(&[(place, role_title(role))]);
            let is_complete = layout::find_header(self.source(table), &renamed.cells)?
                .header
                .is_complete();
            is_complete.then_some((table, renamed))
        })
    }
}
