//! The series of a dated sheet: which columns hold whose values, and those as a long table.

use std::collections::BTreeSet;

use super::{
    Conventions, FileSource, Frame,
    frame::RowLines,
    header::{self, normalise, rank},
    layout::{self, is_note},
    sheet::{RawCell, RawSheet},
    wide::{DatedSheet, names},
};
use crate::{
    domain::{Currency, Notice},
    snapshot::{
        Problem,
        schema::{FxTable, PricesTable, SnapshotTable, TableColumn, TableSchema},
    },
};

/// How a Bloomberg ticker ends.
const MARKET_SECTORS: [&str; 6] = [" Equity", " Index", " Comdty", " Curncy", " Corp", " Govt"];
const DATASTREAM_CURRENCIES: [(&str, &str); 8] = [
    ("E", "EUR"),
    ("SF", "CHF"),
    ("U$", "USD"),
    ("Y", "JPY"),
    ("HF", "HUF"),
    ("CK", "CZK"),
    ("PZ", "PLN"),
    ("SK", "SEK"),
];
/// From this many columns on, a title in capitals such as `LAST` or `CODE` is a ticker rather than a field.
const FEWEST_COLUMNS_OF_TICKERS: usize = 9;
/// A shorter one is a ticker among any number of columns.
const SHORTEST_FIELD: usize = 4;

/// The values of one instrument or currency in a dated sheet.
#[derive(Clone, Debug)]
pub(crate) struct SheetSeries {
    /// None where the sheet does not say whose values they are.
    pub id: Option<String>,
    /// The title of the column of values.
    pub title: String,
    pub value_place: usize,
    pub volume_place: Option<usize>,
}

/// What one column holds, and for whom.
struct Heading {
    place: usize,
    ticker: Option<String>,
    field: String,
}

/// Why a row is taken for tickers, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum TickerEvidence {
    Label,
    Sector,
    OneForEachClose,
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

impl DatedSheet<'_> {
    /// The series of a sheet that says whose each one is; none if it does not.
    pub fn named_series(&self) -> Vec<SheetSeries> {
        let downloaded = self.downloaded_series(None);
        if downloaded.iter().any(|series| series.id.is_some()) {
            downloaded
        } else {
            self.wide_series()
        }
    }

    /// One series for each instrument that has a column of closes. `close_title` names another title to take for it.
    pub fn downloaded_series(&self, close_title: Option<&str>) -> Vec<SheetSeries> {
        let headings = self.headings();
        let tickers: BTreeSet<&Option<String>> =
            headings.iter().map(|heading| &heading.ticker).collect();
        let mut series = Vec::new();
        for ticker in tickers {
            let own: Vec<&Heading> = headings
                .iter()
                .filter(|heading| heading.ticker == *ticker)
                .collect();
            let value = match close_title {
                Some(wanted) => own
                    .iter()
                    .copied()
                    .find(|heading| normalise(&heading.field) == normalise(wanted)),
                None => best_heading(&own, PricesTable::CLOSE),
            };
            if let Some(value) = value {
                series.push(SheetSeries {
                    id: ticker.clone(),
                    title: value.field.clone(),
                    value_place: value.place,
                    volume_place: best_heading(&own, PricesTable::VOLUME)
                        .map(|heading| heading.place),
                });
            }
        }
        series
    }

    fn headings(&self) -> Vec<Heading> {
        if let Some(joined) = self.joined_headings() {
            return joined;
        }
        let tickers = self.tickers();
        let heading = |(place, title): (usize, &str)| Heading {
            place,
            ticker: ticker_at(&tickers, place).cloned(),
            field: title.into(),
        };
        self.columns().map(heading).collect()
    }

    /// Titles such as `SAP.Close` or `Close_SAP`; none unless all are like that, and some are closes.
    fn joined_headings(&self) -> Option<Vec<Heading>> {
        let mut headings = Vec::new();
        for (place, title) in self.columns() {
            let (ticker, field) = split_ticker(title)?;
            headings.push(Heading {
                place,
                ticker: Some(ticker.into()),
                field: field.into(),
            });
        }
        headings
            .iter()
            .any(|heading| names(PricesTable::CLOSE, &heading.field))
            .then_some(headings)
    }

    /// The cells, with their places, of the row that says which instrument each column is of.
    fn tickers(&self) -> Vec<(usize, String)> {
        let closes = self.close_places();
        let rows = (0..self.rows.start).filter(|row| *row != self.title_row);
        let candidates = rows.filter_map(|row| self.as_tickers(row, &closes));
        let best = candidates.min_by_key(|(evidence, _)| *evidence);
        best.map(|(_, cells)| cells).unwrap_or_default()
    }

    /// The places of the titles that name a close best.
    fn close_places(&self) -> Vec<usize> {
        let rank_of = |title: &str| rank(PricesTable::CLOSE.schema(), title);
        let best = self.columns().filter_map(|(_, title)| rank_of(title)).min();
        let closes = self
            .columns()
            .filter(|(_, title)| best.is_some() && rank_of(title) == best);
        closes.map(|(place, _)| place).collect()
    }

    /// A row's cells with their places, if something says that they are tickers.
    fn as_tickers(
        &self,
        row: usize,
        closes: &[usize],
    ) -> Option<(TickerEvidence, Vec<(usize, String)>)> {
        let cells = self.sheet.titles(row).into_iter().enumerate();
        let mut cells: Vec<(usize, String)> = cells.filter(|(_, cell)| !cell.is_empty()).collect();
        let label = self.sheet.cell(row, self.date_place).to_string();
        let is_labelled = names(PricesTable::INSTRUMENT, &label);
        if is_labelled || distinct(&cells) > closes.len() {
            cells.retain(|(place, _)| *place > self.date_place);
        }
        let has_sector = cells
            .iter()
            .any(|(_, cell)| MARKET_SECTORS.iter().any(|sector| cell.ends_with(sector)));
        let above_closes: BTreeSet<&String> = closes
            .iter()
            .filter_map(|place| ticker_at(&cells, *place))
            .collect();
        let evidence = if is_labelled && !cells.is_empty() {
            TickerEvidence::Label
        } else if has_sector && !closes.is_empty() {
            TickerEvidence::Sector
        } else if closes.len() > 1
            && distinct(&cells) == closes.len()
            && above_closes.len() == closes.len()
        {
            TickerEvidence::OneForEachClose
        } else {
            return None;
        };
        Some((evidence, cells))
    }

    /// One series for each column, named by its title; none if the titles name a day's fields instead.
    pub fn wide_series(&self) -> Vec<SheetSeries> {
        if self.names_fields() {
            return Vec::new();
        }
        self.every_column()
    }

    /// One series for each column, whatever its title.
    pub fn every_column(&self) -> Vec<SheetSeries> {
        let columns = self
            .columns()
            .filter(|(_, title)| !title.to_lowercase().ends_with("_flags"));
        columns
            .filter(|(_, title)| *title != header::role_title(header::IGNORE))
            .map(|(place, title)| SheetSeries {
                id: Some(title.into()),
                title: title.into(),
                value_place: place,
                volume_place: None,
            })
            .collect()
    }

    /// Whether the titles say what the columns hold, rather than whose values.
    fn names_fields(&self) -> bool {
        let ignored = header::role_title(header::IGNORE);
        let titles = self
            .columns()
            .map(|(_, title)| title)
            .filter(|title| *title != ignored);
        let count = titles.clone().count();
        let fields: Vec<&str> = titles.filter(|title| is_field(title)).collect();
        let is_sure = |title: &&str| {
            let could_be_ticker = title.bytes().all(|byte| byte.is_ascii_uppercase());
            !could_be_ticker
                || (count < FEWEST_COLUMNS_OF_TICKERS
                    && title.len() >= SHORTEST_FIELD
                    && is_role(title))
        };
        2 * fields.len() > count || fields.iter().any(is_sure)
    }

    /// The currency that the heading of a column states, as in `Close (USD)` or a row `unit, USD`, or else its format.
    pub fn stated_currency(&self, place: usize) -> Option<&str> {
        let in_title = header::split_currency(self.title(place)).filter(|(name, _)| is_field(name));
        let mut below = (self.title_row + 1..self.rows.start)
            .filter_map(|row| self.sheet.cell(row, place).text());
        in_title
            .map(|(_, code)| code)
            .or_else(|| below.find(|cell| Currency::is_usual(cell)))
            .or_else(|| (0..self.rows.start).find_map(|row| self.labelled_currency(row, place)))
            .or_else(|| self.currency_above())
            .or_else(|| {
                self.rows
                    .clone()
                    .find_map(|row| self.sheet.shown_currency(row, place))
            })
    }

    /// From the only line above the titles that ends like `Swiss Franc (CHF)` or `Currency in USD`.
    fn currency_above(&self) -> Option<&str> {
        let lines = (0..self.title_row).filter_map(|row| self.sheet.first_filled(row).text());
        let mut codes = lines.filter_map(|line| {
            let (_, code) = line.rsplit_once('(').or_else(|| line.rsplit_once(" in "))?;
            Some(code.trim_end_matches(')')).filter(|code| Currency::is_usual(code))
        });
        codes
            .next()
            .filter(|first| codes.all(|other| other == *first))
    }

    /// From a row such as `Currency, EUR, GBp` or `Currency: CHF`.
    fn labelled_currency(&self, row: usize, place: usize) -> Option<&str> {
        let first = self.sheet.first_filled(row).text()?;
        let (label, rest) = first.split_once(':').unwrap_or((first, ""));
        if row == self.title_row || !names(PricesTable::CURRENCY, label) {
            return None;
        }
        let mut leftwards = (1..=place)
            .rev()
            .filter_map(|other| self.sheet.cell(row, other).text());
        let word = leftwards.next().unwrap_or(rest.trim());
        let code = DATASTREAM_CURRENCIES
            .iter()
            .find(|(sign, _)| *sign == word)
            .map_or(word, |(_, code)| code);
        Currency::of_word(code).map(|_| code)
    }

    /// The series as a long table of `prices` or `fx`, each row on its own line of the file.
    pub fn to_long(
        &self,
        source: FileSource<'_>,
        series: &[SheetSeries],
        notices: &mut Vec<Notice>,
    ) -> Result<LongSheet, Problem> {
        let sheet = self.sheet;
        let places: Vec<usize> = series
            .iter()
            .flat_map(|one| [Some(one.value_place), one.volume_place])
            .flatten()
            .collect();
        let conventions = self.conventions(source.name, source.conventions, &places)?;
        let titled = places.iter().map(|place| (*place, self.title(*place)));
        notices.extend(layout::odd_cells(
            source,
            sheet,
            titled,
            &RowLines::From(sheet.line(self.rows.start)),
        ));

        let has_terms = !source.table.is::<FxTable>();
        let date_places: Vec<usize> = series
            .iter()
            .map(|one| self.date_place_of(one.value_place))
            .collect();
        let currencies: Vec<Option<&str>> = series
            .iter()
            .map(|one| self.stated_currency(one.value_place).filter(|_| has_terms))
            .collect();
        let mut cells = RawSheet::default();
        cells.counts_from_1904 = sheet.counts_from_1904;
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
            for (position, one) in series.iter().enumerate() {
                let value = sheet.cell(row, one.value_place);
                if !value.is_blank() {
                    let date = sheet.cell(row, date_places[position]);
                    let id = RawCell::of(one.id.as_deref().unwrap_or_default());
                    let volume = one
                        .volume_place
                        .filter(|_| has_terms)
                        .map_or(RawCell::Blank, |place| sheet.cell(row, place));
                    let currency = RawCell::of(currencies[position].unwrap_or_default());
                    cells.push_row(line, [date, id, value, volume, currency]);
                }
            }
        }
        Ok(LongSheet { cells, conventions })
    }

    /// The nearest dates to the left of a column.
    fn date_place_of(&self, place: usize) -> usize {
        (0..place)
            .rfind(|other| self.is_date_place(*other))
            .unwrap_or(self.date_place)
    }
}

/// A ticker holds for the columns to its right, up to the next.
fn ticker_at(tickers: &[(usize, String)], place: usize) -> Option<&String> {
    let (_, ticker) = tickers.iter().rfind(|(start, _)| *start <= place)?;
    Some(ticker)
}

fn distinct(cells: &[(usize, String)]) -> usize {
    cells
        .iter()
        .map(|(_, cell)| cell)
        .collect::<BTreeSet<_>>()
        .len()
}

fn is_role(title: &str) -> bool {
    [PricesTable::SCHEMA, FxTable::SCHEMA]
        .iter()
        .any(|table| header::meaning(table.name, title).is_some())
}

/// Whether a title says what a column holds.
fn is_field(title: &str) -> bool {
    let before_unit = title.split_once(['(', '[']).map(|(name, _)| name);
    is_role(title)
        || before_unit.is_some_and(|name| name.contains(char::is_lowercase) && is_role(name))
        || (header::is_harmless(PricesTable::SCHEMA, title)
            && !title.to_lowercase().ends_with("_flags"))
}

/// Splits a title into a ticker in capitals and a field, which stand in either order.
fn split_ticker(title: &str) -> Option<(&str, &str)> {
    if is_field(title) {
        return None;
    }
    let is_ticker = |text: &str| !text.is_empty() && !text.contains(char::is_lowercase);
    let cuts = title
        .match_indices([' ', '_', '.'])
        .map(|(at, _)| (&title[..at], &title[at + 1..]));
    let both_orders = cuts.flat_map(|(before, after)| [(before, after), (after, before)]);
    let fitting = both_orders.filter(|(ticker, field)| {
        is_ticker(ticker)
            && field.contains(char::is_lowercase)
            && (is_field(field) || field.eq_ignore_ascii_case("adjusted"))
    });
    fitting.max_by_key(|(_, field)| field.len())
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
            PricesTable::CURRENCY.name(),
        ]
    }
}

/// Of some headings, the one that names a column best.
fn best_heading<'a>(
    candidates: &[&'a Heading],
    column: TableColumn<PricesTable, f64>,
) -> Option<&'a Heading> {
    let ranked = candidates
        .iter()
        .filter_map(|heading| Some((rank(column.schema(), &heading.field)?, *heading)));
    ranked
        .min_by_key(|(rank, _)| *rank)
        .map(|(_, heading)| heading)
}
