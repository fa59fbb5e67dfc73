//! Sheets with a date column and one column of values per series: wide tables, and price downloads.

use std::{cmp::Reverse, collections::BTreeSet, ops::Range};

use super::{
    Conventions, FileSource, Frame,
    conventions::{self, PlacedText, Witnesses},
    date,
    header::{normalise, rank},
    layout::{self, TITLE_ROWS, is_note},
    sheet::{RawCell, RawSheet},
};
use crate::{
    domain::Notice,
    snapshot::{
        Problem,
        schema::{FxTable, PricesTable, TableColumn, TableSchema},
    },
};

/// Titles that show a sheet to be one instrument's download, not one column per instrument.
const DAY_FIELDS: [&str; 11] = [
    "open",
    "high",
    "low",
    "eröffnung",
    "eröffn",
    "erster",
    "hoch",
    "tief",
    "otwarcie",
    "ouverture",
    "apertura",
];
/// From this many columns on, a title in capitals such as `LOW` or `OPEN` is a ticker rather than a field.
const FEWEST_COLUMNS_OF_TICKERS: usize = 9;

/// The dates are looked for in this many columns from the left.
const DATE_PLACES: usize = 4;
/// A number above this that reads as a date is `YYYYMMDD`. A smaller one, like Excel's 45657, could be any figure.
const SMALLEST_COMPACT_DATE: f64 = 1e7;
/// Text shorter than `31.12.24` could be a figure too.
const SHORTEST_SURE_DATE: usize = 8;

/// The places in a sheet that [`DatedSheet::to_long`] makes.
pub(crate) const LONG_DATE: usize = 0;
pub(crate) const LONG_ID: usize = 1;
pub(crate) const LONG_VALUE: usize = 2;

/// How well a title names a column of `prices`.
fn rank_in_prices<V>(column: TableColumn<PricesTable, V>, title: &str) -> Option<usize> {
    rank(column.schema(), &normalise(title))
}

fn names<V>(column: TableColumn<PricesTable, V>, title: &str) -> bool {
    rank_in_prices(column, title).is_some()
}

/// The values of one instrument or currency in a dated sheet.
#[derive(Clone, Debug)]
pub(crate) struct SheetSeries {
    /// None where the sheet does not say whose values they are.
    pub id: Option<String>,
    /// The title of the column of values.
    pub title: String,
    value_place: usize,
    volume_place: Option<usize>,
}

/// A sheet in which the dates and the titles have been found.
pub(crate) struct DatedSheet<'a> {
    pub sheet: &'a RawSheet,
    pub date_place: usize,
    /// The rows of data.
    pub rows: Range<usize>,
    /// The row that names the columns.
    pub titles: Vec<String>,
}

/// Series as rows of a date, an id and a value, with the conventions of the sheet that they come from.
pub(crate) struct LongSheet {
    pub cells: RawSheet,
    pub conventions: Conventions,
}

impl LongSheet {
    pub fn to_frame(
        &self,
        source: FileSource<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Frame>, Problem> {
        layout::to_frame(
            source.with_conventions(self.conventions),
            &self.cells,
            notices,
        )
    }
}

impl<'a> DatedSheet<'a> {
    /// The table starts at the first row that has a date with something beside it, under a row of titles.
    pub fn find(sheet: &'a RawSheet) -> Option<Self> {
        let (first_dated, date_place) = (1..sheet.height().min(TITLE_ROWS))
            .flat_map(|row| (0..DATE_PLACES).map(move |place| (row, place)))
            .find(|(row, place)| starts_table(sheet, *row, *place))?;
        let title_row =
            (0..first_dated).max_by_key(|row| fitness_as_titles(sheet, *row, date_place))?;
        // A damaged first row of data must be refused, not taken for a title.
        let first = (title_row + 1..first_dated)
            .find(|row| {
                has_figures(sheet, *row, date_place) && !is_ticker_row(sheet, *row, date_place)
            })
            .unwrap_or(first_dated);
        Some(Self {
            sheet,
            date_place,
            rows: first..sheet.height(),
            titles: sheet.titles(title_row),
        })
    }

    /// The place and the title of each column beside the dates that has one.
    pub fn columns(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        let titles = self.titles.iter().map(String::as_str).enumerate();
        titles.filter(|(place, title)| *place != self.date_place && !title.is_empty())
    }

    /// One series for each instrument that has a column of closes. `close_title` names another title to take for it.
    pub fn downloaded_series(&self, close_title: Option<&str>) -> Vec<SheetSeries> {
        let ticker_row =
            (0..self.rows.start).find(|row| is_ticker_row(self.sheet, *row, self.date_place));
        let ticker_at = |place: usize| {
            Some(self.sheet.cell(ticker_row?, place).to_string()).filter(|id| !id.is_empty())
        };
        let ids: BTreeSet<Option<String>> =
            self.columns().map(|(place, _)| ticker_at(place)).collect();
        let mut series = Vec::new();
        for id in ids {
            let own: Vec<_> = self
                .columns()
                .filter(|(place, _)| ticker_at(*place) == id)
                .collect();
            let value_place = match close_title {
                Some(wanted) => own
                    .iter()
                    .find(|(_, title)| normalise(title) == normalise(wanted))
                    .map(|(place, _)| *place),
                None => best_place(&own, PricesTable::CLOSE),
            };
            if let Some(value_place) = value_place {
                series.push(SheetSeries {
                    id,
                    title: self.titles[value_place].clone(),
                    value_place,
                    volume_place: best_place(&own, PricesTable::VOLUME),
                });
            }
        }
        series
    }

    /// One series for each column, named by its title; none if the titles name a day's fields instead.
    pub fn wide_series(&self) -> Vec<SheetSeries> {
        if self.columns().any(|(_, title)| self.is_field(title)) {
            return Vec::new();
        }
        self.columns()
            .map(|(place, title)| SheetSeries {
                id: Some(title.into()),
                title: title.into(),
                value_place: place,
                volume_place: None,
            })
            .collect()
    }

    /// Whether a title says what a column holds, rather than whose values.
    fn is_field(&self, title: &str) -> bool {
        if self.titles.len() >= FEWEST_COLUMNS_OF_TICKERS && title == title.to_uppercase() {
            return false;
        }
        let normal = normalise(title);
        names(PricesTable::INSTRUMENT, title)
            || names(PricesTable::CLOSE, title)
            || names(PricesTable::VOLUME, title)
            || normal == FxTable::CURRENCY.name()
            || normal == FxTable::RATE.name()
            || DAY_FIELDS.contains(&normal.as_str())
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

    /// Every column as a series of the source's table.
    pub(super) fn wide_to_frame(
        &self,
        source: FileSource<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Frame>, Problem> {
        self.to_long(source, &self.wide_series())?
            .to_frame(source, notices)
    }

    /// The series as a long table of `prices` or `fx`, each row on its own line of the file.
    pub fn to_long(
        &self,
        source: FileSource<'_>,
        series: &[SheetSeries],
    ) -> Result<LongSheet, Problem> {
        let places: Vec<usize> = series
            .iter()
            .flat_map(|one| [Some(one.value_place), one.volume_place])
            .flatten()
            .collect();
        let conventions = self.conventions(source.name, source.conventions, &places)?;
        let sheet = self.sheet;
        let mut cells = RawSheet::default();
        cells.push_row(1, long_titles(source.table).into_iter().map(RawCell::Text));
        for row in self.rows.clone() {
            let line = sheet.line(row);
            if is_note(sheet, row) {
                cells.push_row(line, [sheet.first_filled(row)]);
                continue;
            }
            if sheet.is_overlong(row, self.titles.len()) {
                let message = format!(
                    "found {} cells, expected {}",
                    sheet.width(row),
                    self.titles.len()
                );
                return Err(Problem::new(source.name, message).at(line));
            }
            let date = sheet.cell(row, self.date_place);
            for one in series {
                let value = sheet.cell(row, one.value_place);
                if !value.is_blank() {
                    let id = RawCell::of(one.id.as_deref().unwrap_or_default());
                    let volume = one
                        .volume_place
                        .map_or(RawCell::Blank, |place| sheet.cell(row, place));
                    cells.push_row(line, [date, id, value, volume]);
                }
            }
        }
        Ok(LongSheet { cells, conventions })
    }
}

fn long_titles(table: &TableSchema) -> Vec<&'static str> {
    if table.is::<FxTable>() {
        vec![
            FxTable::DATE.name(),
            FxTable::CURRENCY.name(),
            FxTable::RATE.name(),
        ]
    } else {
        vec![
            PricesTable::DATE.name(),
            PricesTable::INSTRUMENT.name(),
            PricesTable::CLOSE.name(),
            PricesTable::VOLUME.name(),
        ]
    }
}

/// Of some places with their titles, the one that names a column best.
fn best_place(
    candidates: &[(usize, &str)],
    column: TableColumn<PricesTable, f64>,
) -> Option<usize> {
    let ranked = candidates
        .iter()
        .filter_map(|(place, title)| Some((rank_in_prices(column, title)?, *place)));
    ranked.min().map(|(_, place)| place)
}

/// Whether a cell is a date with something to its right, as some row above it has too.
fn starts_table(sheet: &RawSheet, row: usize, place: usize) -> bool {
    let goes_on = |row: usize| sheet.width(row) > place + 1;
    is_date(sheet, row, place) && goes_on(row) && (0..row).any(goes_on)
}

/// A date that could as well be a figure counts only under a title such as `Date`.
fn is_date(sheet: &RawSheet, row: usize, place: usize) -> bool {
    let is_sure = match sheet.cell(row, place) {
        RawCell::Moment(..) => true,
        RawCell::Number(number) if date::from_number(number).is_some() => {
            number > SMALLEST_COMPACT_DATE
        }
        RawCell::Text(text) if date::is_date(text) => {
            let number = text.parse::<f64>().ok();
            text.len() >= SHORTEST_SURE_DATE
                && number.is_none_or(|number| number > SMALLEST_COMPACT_DATE)
        }
        _ => return false,
    };
    is_sure || (0..row).any(|above| names(PricesTable::DATE, &sheet.cell(above, place).to_string()))
}

/// Sorts the likeliest row of titles last.
fn fitness_as_titles(sheet: &RawSheet, row: usize, date_place: usize) -> impl Ord + use<> {
    let titles = sheet.titles(row);
    let reaches_values = titles.len() > date_place + 1;
    let names_close = titles
        .iter()
        .enumerate()
        .any(|(place, title)| place != date_place && names(PricesTable::CLOSE, title));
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

/// Whether a row says which instrument each column is of.
fn is_ticker_row(sheet: &RawSheet, row: usize, date_place: usize) -> bool {
    names(
        PricesTable::INSTRUMENT,
        &sheet.cell(row, date_place).to_string(),
    )
}
