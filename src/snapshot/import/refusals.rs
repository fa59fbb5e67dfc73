//! Refusing a sheet that comes near to a table, with the flag that would complete it.

use super::recognise::{Download, Recogniser};
use crate::snapshot::{
    Problem, Problems,
    read::{
        header::{self, FileHeader},
        layout::{self, HeadedSheet},
        sheet::RawSheet,
        wide::DatedSheet,
    },
    schema::{PricesTable, SnapshotTable, TableSchema, TradesTable},
};

impl Recogniser<'_> {
    /// Quantities of instruments without an account are a list of someone's trades or positions, and no prices.
    pub fn refuse_list_without_account(
        &mut self,
        sheet: &RawSheet,
        wanted: Option<&TableSchema>,
    ) -> Result<(), Problem> {
        let Some(HeadedSheet { header, .. }) =
            layout::find_header(self.source(TradesTable::SCHEMA), sheet)
        else {
            return Ok(());
        };
        let is_dated = DatedSheet::find(sheet).is_some();
        if wanted.is_none()
            && header.missing() == [TradesTable::ACCOUNT.name()]
            && (!is_dated || looks_like_trades(&header))
        {
            self.show_roles(TradesTable::SCHEMA, &header);
            let message = "has trades or positions, but no column of accounts; give one with --account ID or --map account=COLUMN";
            return Err(Problem::new(self.name, message));
        }
        Ok(())
    }

    /// For a sheet without dates that comes near to a table, says what it lacks.
    pub fn refuse_what_is_lacking(&mut self, sheet: &RawSheet) -> Result<Vec<Download>, Problems> {
        match self.nearest_header(sheet) {
            Some((table, found))
                if found.header.columns().count() >= 2 && found.header.missing().len() == 1 =>
            {
                self.survey.table = Some(table.name);
                Err(self.lacking(table, &found.header).into())
            }
            _ => Ok(Vec::new()),
        }
    }

    pub fn lacking(&self, table: &TableSchema, header: &FileHeader) -> Problem {
        let missing = header.missing();
        let flags: Vec<String> = missing
            .iter()
            .map(|&name| match name {
                "account" | "date" => format!("--map {name}=COLUMN or --{name}"),
                _ => format!("--map {name}=COLUMN"),
            })
            .collect();
        let message = format!(
            "as {}, the header lacks the column {}; give {}",
            table.name,
            missing.join(" and the column "),
            flags.join(", and ")
        );
        Problem::new(self.name, message)
    }

    pub fn refuse_trades_as_prices(&mut self, sheet: &RawSheet) -> Result<(), Problem> {
        let wanted = self.wanted()?;
        self.refuse_list_without_account(sheet, wanted)
    }
}

/// It has a side, or else a price and a quantity whose title no volume has.
fn looks_like_trades(header: &FileHeader) -> bool {
    let is_volume =
        |place: usize| header::rank(PricesTable::VOLUME.schema(), &header.titles[place]).is_some();
    let side = header.place_of(TradesTable::SIDE.name());
    let is_sure_side = |place: usize| {
        header::meaning(TradesTable::SCHEMA.name, &header.titles[place])
            .is_some_and(|found| !found.is_loose)
    };
    let has_close = header.titles.iter().any(|title| {
        header::rank(PricesTable::CLOSE.schema(), title).is_some()
            && header::rank(TradesTable::PRICE.schema(), title).is_none()
    });
    side.is_some_and(is_sure_side)
        || (!has_close
            && header
                .place_of(TradesTable::QUANTITY.name())
                .is_some_and(|place| !is_volume(place)))
}
