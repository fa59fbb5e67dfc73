//! Telling a column for each instrument from one instrument's figures under unknown titles.

use super::recognise::Recogniser;
use crate::{
    domain::text,
    snapshot::{
        Problem,
        read::{convert, number, series::SheetSeries, sheet::RawCell, wide::DatedSheet},
        schema::{CellType, PricesTable, SnapshotTable},
    },
};

/// So many rows say whether columns are instruments.
const SAMPLED_ROWS: usize = 60;
/// Two columns that are always within this factor are prices of one instrument, such as its high and its low.
const ALWAYS_NEAR: f64 = 1.12;
/// Whole numbers from this size on are volumes, if the column beside them has decimals.
const SMALLEST_VOLUME: f64 = 1000.0;

impl Recogniser<'_> {
    /// Titles that are neither ids nor known may be a day's fields in an unknown language. Their numbers show it.
    pub fn check_columns_are_instruments(
        &mut self,
        dated: &DatedSheet<'_>,
        series: &[SheetSeries],
    ) -> Result<(), Problem> {
        let is_id = |title: &str| {
            self.house.instruments.contains(title) || !title.contains(char::is_lowercase)
        };
        if series.iter().all(|one| is_id(&one.title)) {
            return Ok(());
        }
        let places: Vec<usize> = series.iter().map(|one| one.value_place).collect();
        let conventions = dated.conventions(self.name, self.conventions, &places)?;
        let numbers = |place: usize| -> Vec<Option<f64>> {
            let rows = dated.rows.clone().take(SAMPLED_ROWS);
            rows.map(|row| {
                convert::to_number(dated.sheet.cell(row, place), CellType::Price, conventions)
            })
            .collect()
        };
        let columns: Vec<Vec<Option<f64>>> =
            places.into_iter().take(SAMPLED_ROWS).map(numbers).collect();
        if !are_fields(&columns) {
            return Ok(());
        }
        self.survey.set_roles(
            PricesTable::SCHEMA,
            [(dated.date_place, PricesTable::DATE.name().into())],
        );
        let titles: Vec<&str> = series.iter().map(|one| one.title.as_str()).collect();
        let message = format!(
            "the columns {} look like one instrument's figures, under titles that are not known; name its close with --map close=COLUMN, or give --wide if each is an instrument",
            text::some_of(&titles)
        );
        Err(Problem::new(self.name, message))
    }
}

/// Whether a column has names, where a column of prices at most says that one is missing.
pub(super) fn holds_words(dated: &DatedSheet<'_>, place: usize) -> bool {
    let is_word = |cell: RawCell<'_>| {
        cell.text().is_some_and(|text| {
            text.starts_with(char::is_alphabetic)
                && !text.contains(char::is_numeric)
                && !number::is_missing(text)
        })
    };
    dated
        .rows
        .clone()
        .take(SAMPLED_ROWS)
        .all(|row| is_word(dated.sheet.cell(row, place)))
}

/// Whether some columns of numbers are one instrument's figures: two move together, or one is a volume or a change.
fn are_fields(columns: &[Vec<Option<f64>>]) -> bool {
    let is_near = |one: &[Option<f64>], other: &[Option<f64>]| {
        let mut ratios = one
            .iter()
            .zip(other)
            .filter_map(|(one, other)| Some((*one)? / (*other)?))
            .peekable();
        ratios.peek().is_some()
            && ratios.all(|ratio| (ALWAYS_NEAR.recip()..ALWAYS_NEAR).contains(&ratio))
    };
    let near_pairs = (0..columns.len())
        .filter(|place| {
            columns[..*place]
                .iter()
                .any(|other| is_near(&columns[*place], other))
        })
        .count();
    let numbers =
        |column: &[Option<f64>]| -> Vec<f64> { column.iter().flatten().copied().collect() };
    let is_volume = |values: &[f64]| {
        !values.is_empty()
            && values
                .iter()
                .all(|value| value.fract() == 0.0 && *value >= SMALLEST_VOLUME)
    };
    let has_decimals = columns
        .iter()
        .flatten()
        .flatten()
        .any(|value| value.fract() != 0.0);
    let has_odd_column = columns.iter().map(|column| numbers(column)).any(|values| {
        (has_decimals && is_volume(&values)) || values.iter().any(|value| *value < 0.0)
    });
    columns.len() > 1 && (3 * near_pairs >= columns.len() || has_odd_column)
}
