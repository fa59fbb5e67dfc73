//! Files that have a table's columns and hold something else: returns, dividend advices, the prices of other markets.

use super::{
    recognise::{Download, Recogniser},
    survey::ColumnUse,
};
use crate::{
    domain::{Side, Word},
    snapshot::{
        Problem,
        read::header::with_words_apart,
        schema::{PricesTable, TradesTable, vocabulary::sign_of_other_data},
    },
};

/// A future can close below zero. Where more than this share of all closes do, they are changes.
const MOST_NEGATIVE_CLOSES: f64 = 0.1;
/// Words in the title of a power price that say it is an auction's, whatever stands beside it.
const AUCTION_WORDS: [&str; 4] = ["ahead", "auction", "auktion", "sequence"];
/// What `--sell` takes for a list that has no sides.
pub(super) const ALL_ROWS: &str = "all";
pub(super) const NO_ROW: &str = "none";

impl Recogniser<'_> {
    /// Naming the table says that the file is what it is read as.
    pub fn check_is_no_other_data(&self, download: &Download) -> Result<(), Problem> {
        self.check_is_no_list_of_sales(download)?;
        match self
            .sign_of_other_data(download)
            .filter(|_| self.hints.table.is_none())
        {
            Some(sign) => {
                let table = download.frame.table.name;
                let message = format!(
                    "{sign}, so it may hold something other than {table}; --table {table} reads it all the same"
                );
                Err(Problem::new(self.name, message))
            }
            None => Ok(()),
        }
    }

    fn sign_of_other_data(&self, download: &Download) -> Option<String> {
        let table = download.frame.table;
        if table.is::<PricesTable>() {
            let in_name = sign_of_other_data("name_of_prices", &self.stem())
                .map(|word| format!("its name says `{word}`"));
            in_name
                .or_else(|| self.sign_in_unused_columns("beside_prices"))
                .or_else(|| self.many_negative_closes(download))
        } else if table.is::<TradesTable>() {
            self.sign_in_unused_columns("beside_trades")
        } else if table.name.ends_with("_prices")
            && !AUCTION_WORDS
                .iter()
                .any(|word| download.column.to_lowercase().contains(word))
        {
            self.sign_in_unused_columns("beside_power_prices")
        } else {
            None
        }
    }

    /// A column of figures such as `Dividend Yield` is a fact about an instrument, and says nothing of its row.
    fn sign_in_unused_columns(&self, list: &str) -> Option<String> {
        let columns = self.survey.columns.iter().enumerate();
        let mut unused = columns.filter(|(_, column)| {
            matches!(column.used_as, ColumnUse::Unused | ColumnUse::Harmless)
                && !is_free_text(&column.title)
        });
        unused.find_map(|(place, column)| {
            let cells = self
                .survey
                .rows
                .iter()
                .filter_map(|(_, cells)| cells.get(place));
            let is_telling_title =
                list != "beside_trades" || column.title.to_lowercase().contains("date");
            let mut texts = cells.chain(is_telling_title.then_some(&column.title));
            let word = texts.find_map(|text| sign_of_other_data(list, &with_words_apart(text)))?;
            Some(format!(
                "the column `{}` says `{}`",
                column.title,
                word.replace('_', " ")
            ))
        })
    }

    fn many_negative_closes(&self, download: &Download) -> Option<String> {
        let prices = download.frame.of::<PricesTable>()?;
        let rows = prices
            .texts(PricesTable::INSTRUMENT)?
            .iter()
            .zip(prices.numbers(PricesTable::CLOSE)?.iter());
        let is_new = |id: Option<&str>| id.is_some_and(|id| !self.house.instruments.contains(id));
        let negative = rows
            .filter(|(id, close)| is_new(*id) && close.is_some_and(|close| close < 0.0))
            .count();
        (negative as f64 > MOST_NEGATIVE_CLOSES * download.frame.height as f64)
            .then(|| format!("{negative} of its closes are below zero"))
    }

    /// A sheet called `Short positions` may leave the sign to its name.
    fn check_is_no_list_of_sales(&self, download: &Download) -> Result<(), Problem> {
        let frame = &download.frame;
        let name = format!("{} {}", self.stem(), self.sheet_name).to_lowercase();
        let says = |word: &str| {
            name.split(|letter: char| !letter.is_alphabetic())
                .any(|own| own.trim_end_matches('s') == word)
        };
        if !frame.table.holds_instruments()
            || self.hints.sell.is_some()
            || !says("short")
            || says("long") && self.sheet_name.is_empty()
        {
            return Ok(());
        }
        let cell = |row: usize, name: &str| {
            frame
                .table
                .column(name)
                .map(|column| frame.written(row, column))
                .unwrap_or_default()
        };
        let is_sale = |row: usize| {
            cell(row, TradesTable::QUANTITY.name()).starts_with('-')
                || cell(row, TradesTable::SIDE.name()) == Side::Sell.word()
        };
        if (0..frame.height).any(is_sale) || self.sheet_name.to_lowercase().contains("long") {
            return Ok(());
        }
        let message = format!(
            "is called short, but no row is a sale; give --sell {ALL_ROWS} or --sell {NO_ROW}"
        );
        Err(Problem::new(self.name, message))
    }
}

/// A name or a comment can have any word.
fn is_free_text(title: &str) -> bool {
    let lower = title.to_lowercase();
    ["security", "description", "comment", "note", "bezeichnung"]
        .iter()
        .any(|stem| lower.contains(stem))
        || lower == "name"
}
