//! Sheets with a column of dates and columns of values beside it: finding the dates, and the titles above them.

use std::{cmp::Reverse, ops::Range};

use super::{
    Conventions,
    conventions::{self, PlacedText, Witnesses},
    date,
    header::{folded, rank, role_title},
    number,
    sheet::{RawCell, RawSheet},
    stamp::{Stamp, zone_in_title},
};
use crate::snapshot::{
    Problem,
    schema::{PowerPricesTable, PricesTable, TableColumn},
};

/// The dates are looked for in this many columns from the left, and this many rows from the top.
const DATE_PLACES: usize = 8;
const DATE_ROWS: usize = 100;
/// So many dates in a row are a table, and fewer may be statistics above one.
const SURE_RUN: usize = 8;
/// Numbers of this size that read as a date are `YYYYMMDD`. Any other, like Excel's 45657, could be a figure.
const COMPACT_DATES: Range<f64> = 1e7..1e8;
/// Text shorter than `31.12.24` could be a figure too.
const SHORTEST_SURE_DATE: usize = 8;

/// Parts of the folded titles of Unix times.
const STAMP_STEMS: [&str; 3] = ["timestamp", "unix", "epoch"];
/// The folded labels of the rows that repeat the titles below Narodowy Bank Polski's rates.
const LEGEND_LABELS: [&str; 3] = ["kodiso", "nazwawaluty", "liczbajednostek"];

/// Whether a title names a column of `prices`.
pub(crate) fn names<V>(column: TableColumn<PricesTable, V>, title: &str) -> bool {
    rank(column.schema(), title).is_some()
}

/// A sheet in which the dates and the titles have been found.
pub(crate) struct DatedSheet<'a> {
    pub sheet: &'a RawSheet,
    pub date_place: usize,
    /// The rows of data.
    pub rows: Range<usize>,
    /// The row that names the columns, and its cells.
    pub title_row: usize,
    pub titles: Vec<String>,
}

impl<'a> DatedSheet<'a> {
    /// The table starts with the longest run of dates that have something beside them, under a row of titles.
    pub fn find(sheet: &'a RawSheet) -> Option<Self> {
        let rows = 1..sheet.height().min(DATE_ROWS);
        let cells = rows.flat_map(|row| (0..DATE_PLACES).map(move |place| (row, place)));
        let starts = cells.filter(|(row, place)| starts_table(sheet, *row, *place));
        let (first_dated, date_place) =
            starts.max_by_key(|(row, place)| fitness_as_start(sheet, *row, *place))?;
        let title_row =
            (0..first_dated).max_by_key(|row| fitness_as_titles(sheet, *row, date_place))?;
        // A damaged first row of data must be refused, not taken for a title.
        let first = (title_row + 1..first_dated)
            .find(|row| {
                has_figures(sheet, *row, date_place) && !is_label(sheet.cell(*row, date_place))
            })
            .unwrap_or(first_dated);
        let is_legend = |row: &usize| {
            LEGEND_LABELS.contains(&folded(&sheet.cell(*row, date_place).to_string()).as_str())
        };
        let legend = (first..sheet.height()).rev().take_while(is_legend);
        Some(Self {
            sheet,
            date_place,
            rows: first..legend.last().unwrap_or(sheet.height()),
            title_row,
            titles: sheet.titles(title_row),
        })
    }

    /// The place and the title of each column beside the dates that has one.
    pub fn columns(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        let titles = self.titles.iter().map(String::as_str).enumerate();
        titles.filter(|(place, title)| !self.is_date_place(*place) && !title.is_empty())
    }

    pub fn title(&self, place: usize) -> &str {
        self.titles.get(place).map_or("", String::as_str)
    }

    /// Blocks that stand side by side each have their own dates, under the same title.
    pub(super) fn is_date_place(&self, place: usize) -> bool {
        place == self.date_place
            || ((self.title(place) == self.title(self.date_place)
                || names(PricesTable::DATE, self.title(place)))
                && is_sure_date(self.sheet.cell(self.rows.start, place)))
    }

    /// A column's title, followed by what stands between it and the data, such as its unit.
    pub fn heading(&self, place: usize) -> String {
        let cells =
            (self.title_row..self.rows.start).map(|row| self.sheet.cell(row, place).to_string());
        cells.collect::<Vec<String>>().join(" ").trim().into()
    }

    /// All that stands above the titles.
    pub fn preamble(&self) -> String {
        let rows = (0..self.title_row).map(|row| self.sheet.titles(row).join(" "));
        rows.collect::<Vec<String>>().join(" ")
    }

    /// Decides from the dates, and from the columns at `places` before all other cells.
    pub fn conventions(
        &self,
        file: &str,
        given: Conventions,
        places: &[usize],
    ) -> Result<Conventions, Problem> {
        let witnesses = Witnesses {
            numbers: places.iter().flat_map(|place| self.texts(*place)),
            others: self
                .columns()
                .flat_map(|(place, _)| self.texts(place))
                .map(|cell| cell.text),
            dates: self.texts(self.date_place),
            comma_separated: self.sheet.is_comma_separated(),
        };
        let given = Conventions {
            time_zone: given
                .time_zone
                .or_else(|| zone_in_title(&self.heading(self.date_place))),
            counts_from_1904: self.sheet.counts_from_1904,
            ..given
        };
        conventions::decide(file, given, witnesses)
    }

    /// The cells of text in one column.
    fn texts(&self, place: usize) -> impl Iterator<Item = PlacedText<'_>> {
        let title = self
            .titles
            .get(place)
            .map_or(PricesTable::DATE.name(), String::as_str);
        self.rows
            .clone()
            .filter_map(move |row| self.sheet.placed_text(row, place, title))
    }
}

/// Whether a cell is a date with something to its right, as some row above it has too. Titled dates may stand last.
fn starts_table(sheet: &RawSheet, row: usize, place: usize) -> bool {
    let may_be_last = place > 0 && is_under_date_title(sheet, row, place);
    let goes_on = |row: usize| sheet.width(row) > place + usize::from(!may_be_last);
    goes_on(row)
        && is_date(sheet, row, place)
        && !(is_date(sheet, row - 1, place) && goes_on(row - 1))
        && (0..row).any(goes_on)
}

/// Sorts the likeliest start of the dates last.
fn fitness_as_start(sheet: &RawSheet, row: usize, place: usize) -> impl Ord + use<> {
    let run = (row..sheet.height())
        .take(SURE_RUN)
        .take_while(|row| is_date(sheet, *row, place));
    (
        run.count(),
        (0..row).any(|above| is_mapped_date(sheet.cell(above, place))),
        is_under_date_title(sheet, row, place),
        Reverse(row),
        Reverse(place),
    )
}

/// A date that could as well be a figure counts only under a title such as `Date`.
fn is_date(sheet: &RawSheet, row: usize, place: usize) -> bool {
    let cell = sheet.cell(row, place);
    let is_dated =
        |conventions| Stamp::of(cell, conventions).is_some_and(|stamp| stamp.day.is_some());
    is_sure_date(cell)
        || (is_dated(Conventions::default()) || cell.text().is_some_and(date::is_date))
            && is_under_date_title(sheet, row, place)
}

pub(crate) fn is_sure_date(cell: RawCell<'_>) -> bool {
    match cell {
        RawCell::Moment(day, _) | RawCell::Instant(day, ..) => day.checked().is_some(),
        RawCell::Number(number) => {
            COMPACT_DATES.contains(&number) && date::from_number(number).is_some()
        }
        RawCell::Text(text) => {
            let figure = text.replace(',', ".").parse::<f64>().ok();
            text.len() >= SHORTEST_SURE_DATE
                && figure.is_none_or(|figure| COMPACT_DATES.contains(&figure))
                && date::is_date(&date::without_pass(date::start_of_period(text)).0)
        }
        RawCell::Blank | RawCell::Percent(_) => false,
    }
}

fn is_mapped_date(title: RawCell<'_>) -> bool {
    let roles = [
        PricesTable::DATE.name(),
        PowerPricesTable::DELIVERY_DATE.name(),
    ];
    title
        .text()
        .is_some_and(|title| roles.iter().any(|role| title == role_title(role)))
}

fn is_under_date_title(sheet: &RawSheet, row: usize, place: usize) -> bool {
    let mut titles = (0..row).filter_map(|above| sheet.cell(above, place).text());
    titles.any(|title| {
        title.contains(char::is_alphabetic)
            && (is_mapped_date(RawCell::Text(title))
                || names(PricesTable::DATE, title)
                || names(PricesTable::TIME, title)
                || STAMP_STEMS.iter().any(|stem| folded(title).contains(stem)))
    })
}

/// Sorts the likeliest row of titles last.
fn fitness_as_titles(sheet: &RawSheet, row: usize, date_place: usize) -> impl Ord + use<> {
    let titles = sheet.titles(row);
    let is_label = titles.first().is_some_and(|first| first.ends_with(':'));
    let reaches_values = titles.len() > date_place.max(1) && !is_label;
    let names_close = titles
        .iter()
        .enumerate()
        .filter(|(place, title)| *place != date_place && !title.to_lowercase().contains("/mwh"))
        .any(|(_, title)| names(PricesTable::CLOSE, title));
    let names_date = titles
        .get(date_place)
        .is_some_and(|title| names(PricesTable::DATE, title));
    (
        reaches_values,
        names_close,
        names_date,
        titles.len(),
        Reverse(row),
    )
}

/// Whether a row has a number to the right of the dates.
fn has_figures(sheet: &RawSheet, row: usize, date_place: usize) -> bool {
    let mut cells = sheet.row(row).skip(date_place + 1);
    cells.any(|cell| {
        cell.to_string()
            .replace([',', '.'], "")
            .parse::<f64>()
            .is_ok()
    })
}

/// Whether a cell among the dates names a row of metadata, like `unit` or `Decimals`.
fn is_label(cell: RawCell<'_>) -> bool {
    cell.text().is_some_and(|text| {
        text.contains(char::is_alphabetic)
            && !text.contains(|letter: char| letter.is_ascii_digit())
            && !number::is_missing(text)
    })
}
