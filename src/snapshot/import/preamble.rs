//! What a list's headings say against the way in which it would be read.

use super::{prepare::TitledSheet, recognise::Recogniser};
use crate::{
    domain::Day,
    snapshot::{
        Problem,
        read::{Frame, date, header},
        schema::{PositionsTable, TradesTable, columns, vocabulary},
    },
};

/// In lower case.
const SCALES: [&str; 7] = [
    "in thousand",
    "in million",
    "in tausend",
    "in tsd",
    "in mio",
    "000s",
    "in '000",
];
const LIST_DATE_OPENINGS: [&str; 5] = ["as of ", "as at ", "per ", "stichtag ", "report date "];

impl Recogniser<'_> {
    /// Refuses a list whose heading gives it a scale, or another account or day than the flags do.
    pub fn check_preamble(&self, sheet: &TitledSheet) -> Result<(), Problem> {
        for row in 0..sheet.title_row {
            let line = sheet.cells.titles(row).join(" ");
            let lower = line.to_lowercase();
            let has_scale = SCALES.iter().any(|scale| lower.contains(scale));
            if has_scale || self.names_another_account(&line) || self.names_another_day(&lower) {
                let message = format!(
                    "says `{}` above its titles, which is not how it would be read; --header-row {} reads it all the same",
                    line.trim(),
                    sheet.cells.line(sheet.title_row)
                );
                return Err(Problem::new(self.name, message).at(sheet.cells.line(row)));
            }
        }
        Ok(())
    }

    fn names_another_account(&self, line: &str) -> bool {
        let (Some(given), Some((label, stated))) = (&self.hints.account, line.split_once(':'))
        else {
            return false;
        };
        header::rank(TradesTable::ACCOUNT.schema(), label).is_some()
            && !stated.contains(given.as_str())
    }

    fn names_another_day(&self, lower: &str) -> bool {
        let lower = lower.replace(':', " ");
        let stated = LIST_DATE_OPENINGS
            .iter()
            .find_map(|opening| lower.split_once(opening)?.1.split_whitespace().next());
        let readings = [date::DateOrder::Dmy, date::DateOrder::Mdy]
            .map(|order| date::parse(stated?, Some(order)));
        let days: Vec<Day> = readings.into_iter().flatten().collect();
        self.hints
            .date
            .is_some_and(|given| !days.is_empty() && !days.contains(&given))
    }

    /// Positions under a plain `Date` would add up from day to day, were they taken for trades.
    pub fn check_trades_are_no_lists(&self, trades: &Frame) -> Result<(), Problem> {
        let title_of = |name: &str| {
            let (place, _) = trades
                .used_places
                .iter()
                .find(|(_, column)| column.name == name)?;
            self.header.get(*place)
        };
        let is_dated_by_folder = self
            .given
            .iter()
            .any(|(title, _)| title == PositionsTable::DATE.name());
        let of_trades_only = columns![TradesTable: TRADE_DATE, PRICE, SIDE, TRADE_ID];
        if is_dated_by_folder
            && self.hints.table.is_none()
            && of_trades_only
                .iter()
                .all(|column| title_of(column.name()).is_none())
        {
            let message = "has only quantities, in a folder for each day, which would add up as trades; give --table positions, or --table trades";
            return Err(Problem::new(self.name, message));
        }
        let (Some(date), Some(quantity)) = (
            title_of(TradesTable::TRADE_DATE.name()),
            title_of(TradesTable::QUANTITY.name()),
        ) else {
            return Ok(());
        };
        let could_date_lists = header::rank(PositionsTable::DATE.schema(), date).is_some();
        let day = |row: usize| trades.written(row, TradesTable::TRADE_DATE.schema());
        let has_several_days = (1..trades.height).any(|row| day(row) != day(0));
        if self.hints.table.is_none()
            && could_date_lists
            && has_several_days
            && vocabulary::is_a_balance(&header::folded(quantity))
        {
            let message = format!(
                "has `{quantity}` on several days, which would add up as trades; give --table positions, or --table trades"
            );
            return Err(Problem::new(self.name, message));
        }
        Ok(())
    }
}
