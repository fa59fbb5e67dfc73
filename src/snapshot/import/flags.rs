//! A flag that contradicts a file, or has no effect on it, is refused.

use super::{
    recognise::{Download, Recogniser},
    survey::ColumnUse,
};
use crate::snapshot::{
    Problem,
    read::{
        Frame,
        header::{self, IGNORE},
    },
    schema::{FxTable, PowerPricesTable, PowerQuartersTable, TableSchema},
};

impl Recogniser<'_> {
    /// Where the file has the column that a flag gives, the two have to agree.
    pub fn check_given(&self, frame: &Frame) -> Result<(), Problem> {
        let flags = [
            ("account", self.hints.account.clone()),
            ("date", self.hints.date.map(|day| day.to_string())),
        ];
        for (flag, value) in flags
            .into_iter()
            .filter_map(|(flag, value)| Some((flag, value?)))
        {
            let Some(found) = header::meaning(frame.table.name, flag) else {
                return Err(Problem::new(
                    self.name,
                    format!(
                        "is read as {}, which has no {flag}; leave out --{flag}, or give --table",
                        frame.table.name
                    ),
                ));
            };
            let column = &frame.table.columns[found.column];
            if let Some(row) = (0..frame.height).find(|row| frame.written(*row, column) != value) {
                let expected = format!(
                    "{value}, as --{flag} says; leave out the flag, or the column with --map {IGNORE}=COLUMN"
                );
                return Err(Problem::cell(
                    self.name,
                    frame.lines.of(row),
                    column.name,
                    &frame.written(row, column),
                    &expected,
                ));
            }
        }
        Ok(())
    }

    pub fn check_roles_are_used(
        &self,
        roles: &[(usize, String)],
        table: &TableSchema,
    ) -> Result<(), Problem> {
        for (place, role) in roles.iter().filter(|(_, role)| role != IGNORE) {
            if !matches!(self.survey.columns[*place].used_as, ColumnUse::Role(_)) {
                let names: Vec<&str> = table.columns.iter().map(|column| column.name).collect();
                let message = format!(
                    "is read as {}, which has no role `{role}`; give --table, or one of {}, {IGNORE}",
                    table.name,
                    names.join(", ")
                );
                return Err(Problem::new(self.name, message));
            }
        }
        Ok(())
    }

    /// A flag that does not apply to what the file was read as says that it is something else.
    pub fn check_flags_apply(&self, download: &Download) -> Result<(), Problem> {
        let table = download.frame.table;
        let is_power_prices = table.is::<PowerPricesTable>() || table.is::<PowerQuartersTable>();
        let hints = self.hints;
        let unused = [
            (
                "--instrument",
                hints.instrument.is_some() && !table.may_be_wide(),
            ),
            (
                "--column",
                hints.column.is_some() && !table.is_market_data(),
            ),
            (
                "--sell",
                hints.sell.is_some() && table.column("side").is_none(),
            ),
            ("--zone", hints.zone.is_some() && !is_power_prices),
            ("--auction", hints.auction.is_some() && !is_power_prices),
            (
                "--account",
                hints.account.is_some() && table.column("account").is_none(),
            ),
            ("--rates", hints.rates.is_some() && !table.is::<FxTable>()),
        ];
        match unused.into_iter().find(|(_, is_unused)| *is_unused) {
            Some((flag, _)) => Err(Problem::new(
                self.name,
                format!(
                    "is read as {}, where {flag} has no effect; leave it out, or give --table",
                    table.name
                ),
            )),
            None => Ok(()),
        }
    }
}
