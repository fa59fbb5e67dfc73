//! Matching a row of titles to a table's columns.

use super::{FileSource, stamp::zone_in_title};
use crate::{
    domain::{Currency, TimeZone, text},
    snapshot::{
        Problem,
        schema::{
            CellType, ColumnSchema, Need, PricesTable, TableSchema,
            vocabulary::{self, TitleMeaning, fold},
        },
    },
};

/// The role of a column that is to be left out.
pub(crate) const IGNORE: &str = "ignore";
/// What stands before a role in the place of a title.
const ROLE_MARK: char = '=';
/// The ranks from here on are beyond those of any list of titles.
const LAST_RANKS: usize = 1000;
/// Units in a title that leave its numbers as they are, besides currency codes.
const PLAIN_UNITS: [&str; 14] = [
    "kč", "zł", "ft", "stück", "db", "ks", "szt", "€", "$", "£", "mwh", "units", "shares", "stk",
];
/// Three capitals that are no currency but a scale, which must not be dropped.
const SCALE_WORDS: [&str; 3] = ["MIO", "TSD", "MRD"];

/// Currencies that a title may state, although a column of them is more likely one of tickers.
const RARE_CURRENCIES: [&str; 24] = [
    "AED", "ARS", "BAM", "CLP", "CNH", "COP", "EGP", "ILA", "KES", "KWD", "KZT", "MAD", "MKD",
    "NGN", "PEN", "PKR", "QAR", "RSD", "SAR", "TWD", "UAH", "VND", "GEL", "LKR",
];

/// How many titles a problem lists, and how much of each.
const LISTED_TITLES: usize = 12;
const LISTED_TITLE_CHARS: usize = 30;

/// A title in lower case with underscores, without footnote marks or a plain unit in brackets.
pub(crate) fn normalise(title: &str) -> String {
    let title = title.trim().trim_start_matches('<').trim_end_matches('>');
    let name = match title.split_once(['(', '[']) {
        Some((name, bracketed)) if is_plain_unit(bracketed) => name,
        _ => title,
    };
    let name = name.to_lowercase();
    let words: Vec<&str> = name
        .split(|c: char| c.is_whitespace() || "_-.*:".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    words.join("_")
}

/// `SpotPriceEUR` as `Spot Price EUR`. Units such as `kWh` stay whole.
pub(crate) fn with_words_apart(title: &str) -> String {
    let mut apart = String::new();
    let mut small_letters = 0;
    for letter in title.chars() {
        if letter.is_uppercase() && small_letters > 1 {
            apart.push(' ');
        }
        small_letters = if letter.is_lowercase() {
            small_letters + 1
        } else {
            0
        };
        apart.push(letter);
    }
    apart
}

/// `bracketed` is what follows an opening bracket, such as `EUR/MWh]`.
fn is_plain_unit(bracketed: &str) -> bool {
    let inner = bracketed.trim_end_matches([')', ']']);
    let unit = inner.split_once('/').map_or(inner, |(unit, _)| unit).trim();
    let is_currency = Currency::parse(unit).is_some()
        && unit == unit.to_uppercase()
        && !SCALE_WORDS.contains(&unit);
    is_currency
        || inner.parse::<TimeZone>().is_ok()
        || PLAIN_UNITS.contains(&unit.to_lowercase().as_str())
}

/// The title that stands for a role which the user has given a column. It wins over any other.
pub(crate) fn role_title(role: &str) -> String {
    format!("{ROLE_MARK}{role}")
}

/// The column of a table that a title names. A rank of 0 is the user's own word.
pub(crate) fn meaning(table: &str, title: &str) -> Option<TitleMeaning> {
    if let Some(role) = title.strip_prefix(ROLE_MARK) {
        let found = vocabulary::meaning(table, &folded(role))?;
        return Some(TitleMeaning {
            rank: 0,
            is_loose: false,
            ..found
        });
    }
    if let Some(found) = vocabulary::meaning(table, &folded(title)) {
        return Some(TitleMeaning {
            rank: found.rank + 1,
            ..found
        });
    }
    // `Stück/Nominale` says the same twice.
    if let Some((one, other)) = title.split_once('/')
        && let [Some(one), Some(other)] =
            [one, other].map(|part| vocabulary::meaning(table, &folded(part)))
        && one.column == other.column
    {
        return Some(TitleMeaning {
            rank: one.rank + LAST_RANKS,
            is_loose: true,
            ..one
        });
    }
    // `Price EUR` is a price, but gives way to `Price`.
    let (name, _) = split_currency(title)?;
    let found = vocabulary::meaning(table, &folded(name))?;
    Some(TitleMeaning {
        rank: found.rank + LAST_RANKS,
        is_loose: true,
        ..found
    })
}

/// A title as the vocabulary has it.
pub(crate) fn folded(title: &str) -> String {
    let mut folded = fold(&normalise(title));
    // `Stückumsatz1` carries a footnote.
    if folded.ends_with("umsatz1") {
        folded.pop();
    }
    folded
}

/// How well a title names a column; the lowest is the best.
pub(crate) fn rank(column: &ColumnSchema, title: &str) -> Option<usize> {
    let found = meaning(column.table, title)?;
    (found.column == column.position).then_some(found.rank)
}

/// Whether a table can do without the column of this title: it is known to be harmless, or the user has said so.
pub(crate) fn is_harmless(table: &TableSchema, title: &str) -> bool {
    let name = split_currency(title).map_or(title, |(name, _)| name);
    title == role_title(IGNORE)
        || title.to_lowercase().ends_with("_flags")
        || vocabulary::is_harmless(table.name, &folded(name))
}

/// Splits `Close (USD)`, `Kurs in €` or `price_usd` into the name and the currency's code, or `$` for any dollar.
pub(crate) fn split_currency(title: &str) -> Option<(&str, &str)> {
    let (name, unit) = match title.split_once(['(', '[']) {
        Some((name, bracketed)) => (name, bracketed.split(['/', ')', ']']).next()?.trim()),
        None => title.rsplit_once([' ', '_'])?,
    };
    let code = match unit.trim_start_matches("in ") {
        "€" => "EUR",
        "£" => "GBP",
        "$" => "$",
        "US$" => "USD",
        "Kč" | "Kè" => "CZK",
        "zł" | "z³" => "PLN",
        "Ft" => "HUF",
        "Fr." | "sFr" => "CHF",
        "GBp" | "GBX" | "GBx" | "p" | "pence" => "GBX",
        "ZAc" | "ZAC" => "ZAC",
        "USc" | "USd" | "USX" => "USX",
        unit if RARE_CURRENCIES.contains(&unit) => unit,
        unit => Currency::usual_code(unit)?,
    };
    let name = name.trim_end_matches([' ', '_']);
    Some((name.strip_suffix(" in").unwrap_or(name), code))
}

/// Where each of a table's columns stands in a file. A place is a position among the file's own columns.
pub(crate) struct FileHeader {
    table: &'static TableSchema,
    /// The title at each place, as it is written.
    pub titles: Vec<String>,
    /// The place of each of the table's columns.
    places: Vec<Option<usize>>,
    /// The positions of the columns whose value is given from outside the file.
    given: Vec<usize>,
}

/// A title that could name a column. The best match sorts first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TitleMatch {
    rank: usize,
    column: usize,
    place: usize,
}

impl FileHeader {
    pub fn new(source: FileSource<'_>, titles: Vec<String>) -> Self {
        let table = source.table;
        let mut matches = Vec::new();
        for (place, title) in titles.iter().enumerate() {
            if title.contains(char::is_alphabetic)
                && let Some(TitleMeaning { rank, column, .. }) = meaning(table.name, title)
            {
                matches.push(TitleMatch {
                    rank,
                    column,
                    place,
                });
            }
        }
        matches.sort_unstable();
        let mut places = vec![None; table.columns.len()];
        for TitleMatch { column, place, .. } in matches {
            places[column].get_or_insert(place);
        }
        let given = source
            .given_columns()
            .map(|(column, _)| column.position)
            .collect();
        let mut header = Self {
            table,
            titles,
            places,
            given,
        };
        header.take_times_as_dates();
        header
    }

    /// In prices without any date, `time` holds whole stamps.
    fn take_times_as_dates(&mut self) {
        let date = PricesTable::DATE.position();
        if self.table.is::<PricesTable>()
            && self.places[date].is_none()
            && !self.given.contains(&date)
        {
            self.places[date] = self.places[PricesTable::TIME.position()].take();
        }
    }

    /// The place of the table's column of this name.
    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.places[self.table.column(name)?.position]
    }

    /// The place of the closes that stand beside settlement prices.
    pub fn place_of_second_close(&self) -> Option<usize> {
        let close = PricesTable::CLOSE.schema();
        let is_settlement =
            |place: usize| vocabulary::is_settlement_price(&folded(&self.titles[place]));
        if !self.table.is::<PricesTable>() || !is_settlement(self.places[close.position]?) {
            return None;
        }
        let others = self.unused_places().filter(|place| !is_settlement(*place));
        let ranked = others.filter_map(|place| Some((rank(close, &self.titles[place])?, place)));
        ranked.min().map(|(_, place)| place)
    }

    /// The zone that the title of a column of dates or times states.
    pub fn time_zone(&self) -> Option<TimeZone> {
        let mut timed = self
            .columns()
            .filter(|(column, _)| matches!(column.kind, CellType::Date | CellType::Time));
        timed.find_map(|(_, place)| zone_in_title(&self.titles[place]))
    }

    /// The columns that the file has, each with its place.
    pub fn columns(&self) -> impl Iterator<Item = (&'static ColumnSchema, usize)> + Clone {
        let columns = self.table.columns.iter();
        columns.filter_map(|column| Some((column, self.places[column.position]?)))
    }

    fn absent_columns(&self) -> impl Iterator<Item = &'static ColumnSchema> {
        let columns = self.table.columns.iter();
        columns.filter(|column| {
            self.places[column.position].is_none() && !self.given.contains(&column.position)
        })
    }

    /// The names of the columns that the table needs and the file lacks.
    pub fn missing(&self) -> Vec<&'static str> {
        // One auction's prices are enough for a table that has a column for each.
        let has_observed = self
            .columns()
            .any(|(column, _)| column.need == Need::Observed);
        self.absent_columns()
            .filter(|column| match column.need {
                Need::Required => true,
                Need::Observed => !has_observed,
                Need::Optional | Need::FreeText | Need::Stated => false,
            })
            .map(|column| column.name)
            .collect()
    }

    pub fn is_complete(&self) -> bool {
        self.missing().is_empty()
    }

    /// The places that hold none of the table's columns.
    pub fn unused_places(&self) -> impl Iterator<Item = usize> {
        (0..self.titles.len()).filter(|place| !self.places.contains(&Some(*place)))
    }

    /// Refuses a header that lacks a column or is ambiguous.
    pub fn check(&self, file: &str, line: u32) -> Result<(), Problem> {
        let refusal = |message: String| Problem::new(file, message).at(line);
        if !self.is_complete() {
            return Err(refusal(self.describe_missing()));
        }
        for place in self.unused_places() {
            let written = &self.titles[place];
            let title = normalise(written);
            let mut used = self
                .columns()
                .filter(|(column, _)| column.need != Need::Stated);
            if used.any(|(_, used)| normalise(&self.titles[used]) == title) {
                return Err(refusal(format!(
                    "the column `{written}` stands twice in the header; remove one"
                )));
            }
            if let Some(ColumnSchema {
                name,
                kind: CellType::Rate(..),
                ..
            }) = self.absent_column_like(written)
                && title.contains('%')
            {
                return Err(refusal(format!(
                    "`{written}` leaves open whether 0.5 is 50% or 0.5%; call it `{name}` and write 0.005 or 0.5%"
                )));
            }
        }
        Ok(())
    }

    fn describe_missing(&self) -> String {
        let listed = self.titles.iter().take(LISTED_TITLES);
        let found: Vec<&str> = listed
            .map(|title| text::first_chars(title.trim_start_matches(ROLE_MARK), LISTED_TITLE_CHARS))
            .collect();
        format!(
            "the header lacks the column {}; found {}",
            self.missing().join(" and the column "),
            found.join(", ")
        )
    }

    /// The absent column that a title misspells, or names with a unit such as `(in thousands)` or `in %`.
    pub fn absent_column_like(&self, written: &str) -> Option<&'static ColumnSchema> {
        let title = &*normalise(written);
        let before_unit = title
            .split_once(['(', '[', '%'])
            .map_or(title, |(name, _)| name);
        let bare = normalise(before_unit.trim_end_matches("_in_"));
        let found = meaning(self.table.name, &bare).filter(|found| !found.is_loose);
        self.absent_columns()
            .filter(|column| column.need != Need::Stated)
            .find(|column| {
                found.is_some_and(|found| found.column == column.position)
                    || text::nearest(title, [column.name]).is_some()
            })
    }
}
