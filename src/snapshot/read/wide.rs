//! Sheets with a date column and one column of values per series: wide tables, and price downloads.

use std::ops::Range;

use super::{
    Conventions, conventions,
    date::{self, Order},
    header::{normalise, rank},
    layout::{TITLE_ROWS, is_note},
    sheet::{Raw, Sheet},
};
use crate::snapshot::{
    Problem,
    schema::{PRICES, Table},
};

/// Titles that show a sheet to be one instrument's download, not one column per instrument.
const DAY_FIELDS: &str =
    "open high low eröffnung eröffn erster hoch tief otwarcie ouverture apertura";

/// How well a title names a column of `prices`.
pub(crate) fn field_rank(name: &str, title: &str) -> Option<usize> {
    rank(
        PRICES.columns.iter().find(|column| column.name == name)?,
        &normalise(title),
    )
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// None where the sheet does not say whose values they are.
    pub id: Option<String>,
    pub title: String,
    pub values: usize,
    pub volumes: Option<usize>,
}

/// Where the dates and the titles are.
pub(crate) struct DatedSheet<'a> {
    pub sheet: &'a Sheet,
    pub dates: usize,
    pub rows: Range<usize>,
    /// The row that names the columns.
    pub titles: Vec<String>,
}

impl<'a> DatedSheet<'a> {
    /// The table starts at the first row that has a date with something beside it, under a row of titles.
    pub fn find(sheet: &'a Sheet) -> Option<Self> {
        let titled = |row: usize, column: usize| {
            (0..row)
                .any(|above| field_rank("date", &sheet.cell(above, column).to_string()).is_some())
        };
        let is_date = |row: usize, column: usize| match sheet.cell(row, column) {
            Raw::Moment(..) => true,
            Raw::Number(number) => {
                date::from_number(number).is_some() && (number > 1e7 || titled(row, column))
            }
            Raw::Text(text) => {
                [Order::Dmy, Order::Mdy]
                    .iter()
                    .any(|order| date::parse(text, Some(*order)).is_some())
                    && (text.len() >= 8 && text.parse::<f64>().map_or(true, |number| number > 1e7)
                        || titled(row, column))
            }
            Raw::Blank => false,
        };
        let starts = |(row, column): &(usize, usize)| {
            is_date(*row, *column)
                && sheet.width(*row) > column + 1
                && (0..*row).any(|above| sheet.width(above) > column + 1)
        };
        let (first, dates) = (1..sheet.height().min(TITLE_ROWS))
            .flat_map(|row| (0..4).map(move |column| (row, column)))
            .find(starts)?;
        let score = |row: &usize| {
            let titles = sheet.titles(*row);
            let names_close = titles
                .iter()
                .enumerate()
                .any(|(at, title)| at != dates && field_rank("close", title).is_some());
            (
                titles.len() > dates + 1,
                names_close,
                titles
                    .get(dates)
                    .is_some_and(|title| field_rank("date", title).is_some()),
                titles.len(),
                usize::MAX - row,
            )
        };
        let titles = (0..first).max_by_key(score)?;
        // A damaged first row of data must be refused, not taken for a title.
        let has_figures = |row: &usize| {
            sheet.row(*row).skip(dates + 1).any(|cell| {
                cell.to_string()
                    .replace([',', '.'], "")
                    .parse::<f64>()
                    .is_ok()
            })
        };
        let is_ticker_row =
            |row: &usize| field_rank("instrument", &sheet.cell(*row, dates).to_string()).is_some();
        let first = (titles + 1..first)
            .find(|row| has_figures(row) && !is_ticker_row(row))
            .unwrap_or(first);
        Some(Self {
            sheet,
            dates,
            rows: first..sheet.height(),
            titles: sheet.titles(titles),
        })
    }

    /// The columns beside the dates that have a title.
    pub fn columns(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.titles
            .iter()
            .map(String::as_str)
            .enumerate()
            .filter(|(at, title)| *at != self.dates && !title.is_empty())
    }

    /// One series per instrument that has a close column; `column` names another title to take for it.
    pub fn downloads(&self, column: Option<&str>) -> Vec<Series> {
        let tickers = (0..self.rows.start).find(|row| {
            field_rank("instrument", &self.sheet.cell(*row, self.dates).to_string()).is_some()
        });
        let id = |at: usize| {
            tickers
                .map(|row| self.sheet.cell(row, at).to_string())
                .filter(|id| !id.is_empty())
        };
        let ids: std::collections::BTreeSet<Option<String>> =
            self.columns().map(|(at, _)| id(at)).collect();
        let best = |owner: &Option<String>, rank: &dyn Fn(&str) -> Option<usize>| {
            self.columns()
                .filter(|(at, _)| id(*at) == *owner)
                .filter_map(|(at, title)| Some((rank(title)?, at)))
                .min()
                .map(|(_, at)| at)
        };
        let close = |title: &str| {
            column.map_or_else(
                || field_rank("close", title),
                |wanted| (normalise(wanted) == normalise(title)).then_some(0),
            )
        };
        let series = |id: Option<String>| {
            let (values, volumes) = (
                best(&id, &close)?,
                best(&id, &|title| field_rank("volume", title)),
            );
            Some(Series {
                id,
                title: self.titles[values].clone(),
                values,
                volumes,
            })
        };
        ids.into_iter().filter_map(series).collect()
    }

    /// One series per column, named by its title; none if the titles name a day's fields instead.
    pub fn wide(&self) -> Vec<Series> {
        let is_field = |title: &str| {
            let known = ["instrument", "close", "volume"]
                .iter()
                .any(|name| field_rank(name, title).is_some())
                || ["currency", "rate"].contains(&normalise(title).as_str());
            // `LOW` and `OPEN` are tickers; a field is rarely alone in capitals.
            (known || DAY_FIELDS.split(' ').any(|field| field == normalise(title)))
                && (self.titles.len() < 9 || title != title.to_uppercase())
        };
        let series = self.columns().map(|(at, title)| Series {
            id: Some(title.into()),
            title: title.into(),
            values: at,
            volumes: None,
        });
        if self.columns().any(|(_, title)| is_field(title)) {
            Vec::new()
        } else {
            series.collect()
        }
    }

    /// From the dates, and from `columns` first and all other cells after them.
    pub fn conventions(
        &self,
        file: &str,
        given: Conventions,
        columns: &[usize],
    ) -> Result<Conventions, Problem> {
        let cells = |at: usize| {
            let title = self.titles.get(at).map_or("date", String::as_str);
            self.rows.clone().filter_map(move |row| {
                Some((
                    self.sheet.line(row),
                    title,
                    self.sheet.cell(row, at).text()?,
                ))
            })
        };
        let others = self
            .columns()
            .flat_map(|(at, _)| cells(at))
            .map(|(.., text)| text);
        conventions::decide(
            file,
            given,
            self.sheet.separator == Some(b','),
            (columns.iter().flat_map(|at| cells(*at)), others),
            cells(self.dates),
        )
    }

    /// The series as a long table of `prices` or `fx`, each row on its own line of the file.
    pub fn to_long(
        &self,
        file: &str,
        table: &Table,
        series: &[Series],
        given: Conventions,
    ) -> Result<(Sheet, Conventions), Problem> {
        let taken: Vec<usize> = series
            .iter()
            .flat_map(|one| [Some(one.values), one.volumes])
            .flatten()
            .collect();
        let (conventions, mut long) = (self.conventions(file, given, &taken)?, Sheet::default());
        long.push_row(
            1,
            table
                .columns
                .iter()
                .take(4)
                .map(|column| Raw::Text(column.name)),
        );
        for row in self.rows.clone() {
            let (line, cell) = (self.sheet.line(row), |at: usize| self.sheet.cell(row, at));
            if is_note(self.sheet, row) {
                long.push_row(line, self.sheet.row(row).find(|cell| *cell != Raw::Blank));
                continue;
            }
            if self.sheet.separator.is_some() && self.sheet.width(row) > self.titles.len() {
                return Err(Problem::new(
                    file,
                    format!(
                        "found {} cells, expected {}",
                        self.sheet.width(row),
                        self.titles.len()
                    ),
                )
                .at(line));
            }
            for one in series.iter().filter(|one| cell(one.values) != Raw::Blank) {
                long.push_row(
                    line,
                    [
                        cell(self.dates),
                        Raw::of(one.id.as_deref().unwrap_or_default()),
                        cell(one.values),
                        one.volumes.map_or(Raw::Blank, cell),
                    ],
                );
            }
        }
        Ok((long, conventions))
    }
}
