//! Matching a row of titles to a table's columns.

use crate::{
    domain::{Currency, Notice, NoticeCode, text},
    snapshot::{
        Problem,
        schema::{CellType, ColumnSchema, Need, TableSchema},
    },
};

/// The columns that no margin depends on.
const LABEL_COLUMNS: [&str; 3] = ["name", "category", "trade_id"];
/// Units in a title that leave its numbers as they are, besides currency codes.
const PLAIN_UNITS: [&str; 7] = ["€", "$", "£", "mwh", "units", "shares", "stk"];
/// Three capitals that are no currency but a scale, which must not be dropped.
const SCALE_WORDS: [&str; 3] = ["MIO", "TSD", "MRD"];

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

/// `bracketed` is what follows an opening bracket, such as `EUR/MWh]`.
fn is_plain_unit(bracketed: &str) -> bool {
    let inner = bracketed.trim_end_matches([')', ']']);
    let unit = inner.split_once('/').map_or(inner, |(unit, _)| unit).trim();
    let is_currency = Currency::parse(unit).is_some()
        && unit == unit.to_uppercase()
        && !SCALE_WORDS.contains(&unit);
    is_currency || PLAIN_UNITS.contains(&unit.to_lowercase().as_str())
}

/// How well a normalised title names a column: 0 for its own name, then its aliases in order.
pub(super) fn rank(column: &ColumnSchema, title: &str) -> Option<usize> {
    // `Stückumsatz1` carries a footnote.
    let title = match title.strip_suffix(['1', '¹']) {
        Some(rest) if rest.ends_with("umsatz") => rest,
        _ => title,
    };
    column
        .titles()
        .position(|known| without_underscores(known).eq(without_underscores(title)))
}

fn without_underscores(title: &str) -> impl Iterator<Item = u8> {
    title.bytes().filter(|byte| *byte != b'_')
}

/// Where each of a table's columns stands in a file. A place is a position among the file's own columns.
pub(crate) struct FileHeader {
    table: &'static TableSchema,
    /// The title at each place, as it is written.
    pub titles: Vec<String>,
    normalised: Vec<String>,
    /// The place of each of the table's columns.
    places: Vec<Option<usize>>,
}

/// A title that could name a column. The best match sorts first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TitleMatch {
    rank: usize,
    column: usize,
    place: usize,
}

impl FileHeader {
    pub fn new(table: &'static TableSchema, titles: Vec<String>) -> Self {
        let mut normalised = vec![String::new(); titles.len()];
        let mut matches = Vec::new();
        for (place, title) in titles.iter().enumerate() {
            if !title.contains(char::is_alphabetic) {
                continue;
            }
            normalised[place] = normalise(title);
            for column in table.columns {
                if let Some(rank) = rank(column, &normalised[place]) {
                    matches.push(TitleMatch {
                        rank,
                        column: column.position,
                        place,
                    });
                }
            }
        }
        matches.sort_unstable();
        let mut places = vec![None; table.columns.len()];
        for TitleMatch { column, place, .. } in matches {
            if places[column].is_none() && !places.contains(&Some(place)) {
                places[column] = Some(place);
            }
        }
        Self {
            table,
            titles,
            normalised,
            places,
        }
    }

    /// The columns that the file has, each with its place.
    pub fn columns(&self) -> impl Iterator<Item = (&'static ColumnSchema, usize)> + Clone {
        let columns = self.table.columns.iter();
        columns.filter_map(|column| Some((column, self.places[column.position]?)))
    }

    fn absent_columns(&self) -> impl Iterator<Item = &'static ColumnSchema> {
        let columns = self.table.columns.iter();
        columns.filter(|column| self.places[column.position].is_none())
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
                Need::Optional | Need::FreeText => false,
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

    /// Refuses a header that lacks a column or is ambiguous, and notes titles that look misspelt.
    pub fn check(&self, file: &str, line: u32, notices: &mut Vec<Notice>) -> Result<(), Problem> {
        let refusal = |message: String| Problem::new(file, message).at(line);
        if !self.is_complete() {
            return Err(refusal(self.describe_missing()));
        }
        for place in self.unused_places() {
            let written = &self.titles[place];
            let title = &self.normalised[place];
            if self
                .columns()
                .any(|(_, used)| self.normalised[used] == *title)
            {
                return Err(refusal(format!(
                    "the column `{written}` stands twice in the header; remove one"
                )));
            }
            let Some(ColumnSchema { name, kind, .. }) = self.absent_column_like(title) else {
                continue;
            };
            if title.contains('%') && matches!(kind, CellType::Rate(..)) {
                return Err(refusal(format!(
                    "`{written}` leaves open whether 0.5 is 50% or 0.5%; call it `{name}` and write 0.005 or 0.5%"
                )));
            }
            let message =
                format!("{file}: the column `{written}` is ignored; did you mean `{name}`?");
            let mut notice = Notice::new(NoticeCode::UnknownColumn, message);
            if !LABEL_COLUMNS.contains(name) {
                notice = notice.doubting(&format!("{file}: {written}"), Some(self.table.name));
            }
            notices.push(notice);
        }
        Ok(())
    }

    fn describe_missing(&self) -> String {
        let listed = self.titles.iter().take(LISTED_TITLES);
        let found: Vec<&str> = listed
            .map(|title| text::first_chars(title, LISTED_TITLE_CHARS))
            .collect();
        format!(
            "the header lacks the column {}; found {}",
            self.missing().join(" and the column "),
            found.join(", ")
        )
    }

    /// The absent column that a title misspells, or names with a unit such as `(in thousands)` or `in %`.
    fn absent_column_like(&self, title: &str) -> Option<&'static ColumnSchema> {
        let before_unit = title
            .split_once(['(', '[', '%'])
            .map_or(title, |(name, _)| name);
        let bare = normalise(before_unit.trim_end_matches("_in_"));
        self.absent_columns().find(|column| {
            rank(column, &bare).is_some() || text::nearest(title, [column.name]).is_some()
        })
    }
}
