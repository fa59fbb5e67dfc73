//! Matching a row of titles to a table's columns.

use crate::{
    domain::{Currency, Notice, NoticeCode, text},
    snapshot::{
        Problem,
        schema::{Column, Need, Table, Type},
    },
};

/// A title in lower case with underscores, without footnote marks or a plain unit in brackets.
pub(crate) fn normalise(title: &str) -> String {
    let title = title.trim().trim_start_matches('<').trim_end_matches('>');
    let unit = |inner: &str| {
        let first = inner
            .trim_end_matches([')', ']'])
            .split('/')
            .next()
            .unwrap_or_default()
            .trim();
        let coded = Currency::parse(first).is_some()
            && first == first.to_uppercase()
            && !["MIO", "TSD", "MRD"].contains(&first);
        coded
            || ["€", "$", "£", "mwh", "units", "shares", "stk"]
                .contains(&first.to_lowercase().as_str())
    };
    let title = title
        .split_once(['(', '['])
        .filter(|(_, inner)| unit(inner))
        .map_or(title, |(name, _)| name)
        .to_lowercase();
    let words: Vec<&str> = title
        .split(|c: char| c.is_whitespace() || "_-.*:".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    words.join("_")
}

/// How well a normalised title names a column: 0 for its own name, then its aliases in order.
pub(crate) fn rank(column: &Column, title: &str) -> Option<usize> {
    // `Stückumsatz1` carries a footnote.
    let title = title
        .strip_suffix(['1', '¹'])
        .filter(|rest| rest.ends_with("umsatz"))
        .unwrap_or(title);
    let same = |name: &str| {
        name.bytes()
            .filter(|byte| *byte != b'_')
            .eq(title.bytes().filter(|byte| *byte != b'_'))
    };
    std::iter::once(column.name)
        .chain(column.aliases.split_whitespace())
        .position(same)
}

/// Where each of a table's columns stands in a file.
pub(crate) struct Header {
    table: &'static Table,
    pub titles: Vec<String>,
    normalised: Vec<String>,
    places: Vec<Option<usize>>,
}

impl Header {
    pub fn new(table: &'static Table, titles: Vec<String>) -> Self {
        let normalised: Vec<String> = titles
            .iter()
            .map(|title| {
                if title.contains(char::is_alphabetic) {
                    normalise(title)
                } else {
                    String::new()
                }
            })
            .collect();
        let mut matches = Vec::new();
        for (at, column) in table.columns.iter().enumerate() {
            matches.extend(
                normalised
                    .iter()
                    .enumerate()
                    .filter(|(_, title)| !title.is_empty())
                    .filter_map(|(place, title)| Some((rank(column, title)?, at, place))),
            );
        }
        matches.sort_unstable();
        let mut places = vec![None; table.columns.len()];
        for (_, at, place) in matches {
            if places[at].is_none() && !places.contains(&Some(place)) {
                places[at] = Some(place);
            }
        }
        Self {
            table,
            titles,
            normalised,
            places,
        }
    }

    /// The columns that the file has, with their positions in it.
    pub fn columns(&self) -> impl Iterator<Item = (&'static Column, usize)> + Clone + '_ {
        self.table
            .columns
            .iter()
            .zip(&self.places)
            .filter_map(|(column, place)| Some((column, (*place)?)))
    }

    pub fn missing(&self) -> Vec<&'static str> {
        let lacking = self
            .table
            .columns
            .iter()
            .zip(&self.places)
            .filter(|(column, place)| column.need != Need::Optional && place.is_none());
        // One auction's prices are enough for a table that has a column for each.
        let observed = self
            .columns()
            .any(|(column, _)| column.need == Need::Header);
        lacking
            .filter(|(column, _)| column.need == Need::Required || !observed)
            .map(|(column, _)| column.name)
            .collect()
    }

    pub fn is_used(&self, place: usize) -> bool {
        self.places.contains(&Some(place))
    }

    /// Refuses a header that lacks a column or is ambiguous, and notes titles that look misspelt.
    pub fn check(&self, file: &str, line: u32, notices: &mut Vec<Notice>) -> Result<(), Problem> {
        let refuse = |message: String| Err(Problem::new(file, message).at(line));
        if let missing @ [_, ..] = self.missing().as_slice() {
            let found: Vec<String> = self
                .titles
                .iter()
                .take(12)
                .map(|title| title.chars().take(30).collect())
                .collect();
            return refuse(format!(
                "the header lacks the column {}; found {}",
                missing.join(" and the column "),
                found.join(", ")
            ));
        }
        let absent = || {
            self.table
                .columns
                .iter()
                .zip(&self.places)
                .filter(|(_, place)| place.is_none())
                .map(|(column, _)| column)
        };
        for (place, title) in self
            .normalised
            .iter()
            .enumerate()
            .filter(|(place, _)| !self.is_used(*place))
        {
            let written = &self.titles[place];
            if self
                .columns()
                .any(|(_, used)| self.normalised[used] == *title)
            {
                return refuse(format!(
                    "the column `{written}` stands twice in the header; remove one"
                ));
            }
            let bare = normalise(
                title
                    .split(['(', '[', '%'])
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches("_in_"),
            );
            let Some(column) = absent().find(|column| {
                rank(column, &bare).is_some() || text::nearest(title, [column.name]).is_some()
            }) else {
                continue;
            };
            if title.contains('%') && matches!(column.kind, Type::Rate(..)) {
                let name = column.name;
                return refuse(format!(
                    "`{written}` leaves open whether 0.5 is 50% or 0.5%; call it `{name}` and write 0.005 or 0.5%"
                ));
            }
            let message = format!(
                "{file}: the column `{written}` is ignored; did you mean `{}`?",
                column.name
            );
            notices.push(Notice::new(NoticeCode::UnknownColumn, message));
        }
        Ok(())
    }
}
