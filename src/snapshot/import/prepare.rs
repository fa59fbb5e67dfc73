//! A sheet as the user has described it: under the header that was named, with each mapped title replaced by its role.

use std::ops::Range;

use super::{Hints, Mapping, evident};
use crate::{
    domain::{Side, Word},
    snapshot::{
        Problem,
        read::{
            header::{self, IGNORE, normalise, role_title},
            layout::TITLE_ROWS,
            sheet::{RawCell, RawSheet},
        },
        schema::{TradesTable, vocabulary},
    },
};

/// The roles of two columns that together give a quantity.
pub(crate) const LONG: &str = "long";
pub(crate) const SHORT: &str = "short";
/// The folded words that give a title of quantities one of those roles.
const LONG_WORDS: [&str; 6] = ["long", "buy", "bought", "acheteuse", "kauf", "vetel"];
const SHORT_WORDS: [&str; 6] = ["short", "sell", "sold", "vendeuse", "verkauf", "eladas"];

/// A shorter title in capitals may be a ticker.
const SHORTEST_RESPELT: usize = 5;

/// A sheet with its row of titles.
pub(super) struct TitledSheet {
    pub cells: RawSheet,
    pub title_row: usize,
}

impl TitledSheet {
    /// The sheet from the line that the user names. Without titles, its columns are numbered.
    pub fn from_line(file: &str, sheet: &RawSheet, line: u32) -> Result<Self, Problem> {
        let cells = if line == 0 {
            let width = (0..sheet.height())
                .map(|row| sheet.width(row))
                .max()
                .unwrap_or(0);
            let titles: Vec<String> = (1..=width)
                .map(|number| format!("column {number}"))
                .collect();
            sheet.under_titles(&titles, 0, 0)
        } else {
            let row = (0..sheet.height()).find(|row| sheet.line(*row) == line);
            let row = row.ok_or_else(|| {
                Problem::new(file, "is blank, so it cannot be the --header-row").at(line)
            })?;
            sheet.under_titles(&sheet.titles(row), line, row + 1)
        };
        Ok(Self {
            cells,
            title_row: 0,
        })
    }

    pub fn titles(&self) -> Vec<String> {
        self.cells.titles(self.title_row)
    }

    /// The same with other titles at some places.
    pub fn retitled(&self, titles: &[(usize, String)]) -> Self {
        let mut all = self.titles();
        for (place, title) in titles {
            all.resize(all.len().max(place + 1), String::new());
            all[*place].clone_from(title);
        }
        let mut cells = self.cells.emptied();
        for row in 0..self.cells.height() {
            if row == self.title_row {
                cells.push_row(
                    self.cells.line(row),
                    all.iter().map(|title| RawCell::of(title)),
                );
            } else {
                cells.push_row(self.cells.line(row), self.cells.row(row));
            }
        }
        Self {
            cells,
            title_row: self.title_row,
        }
    }

    /// The same with known titles in the place of those that have their words. Tickers are left as they are.
    pub fn respelt(self) -> Self {
        let titles = self.titles();
        let mut taken: Vec<String> = titles.iter().map(|title| header::folded(title)).collect();
        let mut changes = Vec::new();
        for (place, title) in titles.iter().enumerate() {
            let could_be_ticker =
                title.len() < SHORTEST_RESPELT && !title.contains(char::is_lowercase);
            if let Some(known) = vocabulary::respelt(title)
                && !could_be_ticker
                && !title.starts_with(&role_title(""))
                && !taken.contains(&header::folded(known))
            {
                taken.push(header::folded(known));
                changes.push((place, known.to_owned()));
            }
        }
        if changes.is_empty() {
            self
        } else {
            self.retitled(&changes)
        }
    }

    /// The place of a column that the user names by its title or its number.
    pub fn place_of(&self, file: &str, column: &str) -> Result<usize, Problem> {
        let titles = self.titles();
        let width = (self.title_row..self.cells.height())
            .take(TITLE_ROWS)
            .map(|row| self.cells.width(row))
            .max()
            .unwrap_or(0);
        let number = column
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=width).contains(number));
        match (places_titled(&titles, column).as_slice(), number) {
            ([place], _) => Ok(*place),
            (_, Some(number)) => Ok(number - 1),
            ([], None) => {
                let titles: Vec<&str> = titles.iter().map(String::as_str).collect();
                Err(Problem::new(
                    file,
                    format!("has no column `{column}`; it has {}", titles.join(", ")),
                ))
            }
            (_, None) => Err(Problem::new(
                file,
                format!("has several columns `{column}`; name one by its number"),
            )),
        }
    }

    /// The place and the role of each mapped column. Titles such as `Long Qty` and `Short Qty` need no mapping.
    pub fn roles(&self, file: &str, hints: &Hints) -> Result<Vec<(usize, String)>, Problem> {
        let mut roles: Vec<(usize, String)> = Vec::new();
        for Mapping { role, column } in &hints.map {
            let place = self.place_of(file, column)?;
            if roles
                .iter()
                .any(|(known, other)| *known == place || (other == role && role != IGNORE))
            {
                return Err(Problem::new(
                    file,
                    format!("--map gives `{column}` two roles, or `{role}` two columns"),
                ));
            }
            roles.push((place, role.clone()));
        }
        let titles = self.titles();
        let has_quantity = titles
            .iter()
            .any(|title| header::rank(TradesTable::QUANTITY.schema(), title).is_some());
        let sided = [LONG_WORDS, SHORT_WORDS].map(|words| {
            titles
                .iter()
                .position(|title| is_quantity_of(&words, title))
        });
        if let [Some(long), Some(short)] = sided
            && !has_quantity
            && !hints.maps(TradesTable::QUANTITY.name())
            && roles
                .iter()
                .all(|(place, _)| *place != long && *place != short)
        {
            roles.extend([(long, LONG.into()), (short, SHORT.into())]);
        }
        for (place, role) in evident::roles(self) {
            if roles
                .iter()
                .all(|(known, other)| *known != place && other != role)
            {
                roles.push((place, role.into()));
            }
        }
        Ok(roles)
    }

    /// The sheet with each role in the place of its column's title.
    pub fn with_roles(&self, file: &str, roles: &[(usize, String)]) -> Result<Self, Problem> {
        let place_of = |wanted: &str| {
            roles
                .iter()
                .find(|(_, role)| role == wanted)
                .map(|(place, _)| *place)
        };
        let titles: Vec<(usize, String)> = roles
            .iter()
            .map(|(place, role)| (*place, role_title(role)))
            .collect();
        let retitled = self.retitled(&titles);
        match (place_of(LONG), place_of(SHORT)) {
            (None, None) => Ok(retitled),
            (Some(long), Some(short)) => Ok(retitled.with_a_row_for_each_side(long, short)),
            _ => Err(Problem::new(
                file,
                format!("--map needs both `{LONG}` and `{SHORT}`, or `quantity` alone"),
            )),
        }
    }

    /// Each row as a purchase of its long quantity and a sale of its short one. The two columns become quantity and side.
    fn with_a_row_for_each_side(&self, long: usize, short: usize) -> Self {
        let titles = [
            (long, role_title(TradesTable::QUANTITY.name())),
            (short, role_title(TradesTable::SIDE.name())),
        ];
        let old = self.retitled(&titles).cells;
        let mut cells = old.emptied();
        for row in 0..old.height() {
            let is_held = |place: usize| {
                old.cell(row, place)
                    .to_string()
                    .contains(|c: char| !"0.,-".contains(c))
            };
            let sides = [(long, Side::Buy), (short, Side::Sell)]
                .into_iter()
                .filter(|(place, _)| is_held(*place));
            let sides: Vec<(usize, Side)> = sides.collect();
            if row <= self.title_row || old.width(row) <= long.min(short) {
                cells.push_row(old.line(row), old.row(row));
                continue;
            }
            let held = sides
                .iter()
                .map(|(place, side)| (old.cell(row, *place), *side));
            let flat = sides
                .is_empty()
                .then_some((RawCell::Number(0.0), Side::Buy));
            for (quantity, side) in held.chain(flat) {
                let mut split: Vec<RawCell<'_>> = (0..old.width(row).max(long.max(short) + 1))
                    .map(|place| old.cell(row, place))
                    .collect();
                split[long] = quantity;
                split[short] = RawCell::Text(side.word());
                cells.push_row(old.line(row), split);
            }
        }
        Self {
            cells,
            title_row: self.title_row,
        }
    }

    /// The sheet with only those rows of data that pass a test.
    pub fn with_rows(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut cells = self.cells.emptied();
        for row in (0..self.cells.height()).filter(|row| *row <= self.title_row || is_kept(*row)) {
            cells.push_row(self.cells.line(row), self.cells.row(row));
        }
        Self {
            cells,
            title_row: self.title_row,
        }
    }

    /// The sheet with other text in one column. A row for which there is none keeps its cell.
    pub fn with_cells(&self, place: usize, text_of: impl Fn(usize) -> Option<String>) -> Self {
        let mut cells = self.cells.emptied();
        for row in 0..self.cells.height() {
            let text = (row > self.title_row).then(|| text_of(row)).flatten();
            let mut new: Vec<RawCell<'_>> = self.cells.row(row).collect();
            if let Some(text) = &text {
                new.resize(new.len().max(place + 1), RawCell::Blank);
                new[place] = RawCell::of(text);
            }
            cells.push_row(self.cells.line(row), new);
        }
        Self {
            cells,
            title_row: self.title_row,
        }
    }

    pub fn data_rows(&self) -> Range<usize> {
        self.title_row + 1..self.cells.height()
    }
}

/// Those with exactly this title, or else those that have it but for case and punctuation.
pub(super) fn places_titled(titles: &[String], wanted: &str) -> Vec<usize> {
    let places = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..titles.len())
            .filter(|place| test(&titles[*place]))
            .collect()
    };
    let exact = places(&|title| title == wanted);
    if exact.is_empty() {
        places(&|title| {
            normalise(title) == normalise(wanted) || vocabulary::respelt(title) == Some(wanted)
        })
    } else {
        exact
    }
}

fn is_quantity_of(side_words: &[&str], title: &str) -> bool {
    let folded = header::folded(title);
    let mut rests = side_words
        .iter()
        .filter_map(|word| folded.strip_prefix(word).or(folded.strip_suffix(word)));
    rests.any(|rest| {
        ["long", "short"].contains(&folded.as_str())
            || header::rank(TradesTable::QUANTITY.schema(), rest).is_some()
    })
}
