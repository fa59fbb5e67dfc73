//! Columns that polars has typed already: kept as they are where they pass, else read cell by cell.

use chrono::{DateTime, FixedOffset};
use polars::prelude::{
    AnyValue, Column as PolarsColumn, DataFrame, DataType, Float64Chunked, Int32Chunked,
    PolarsResult, StringChunked, TimeUnit,
};

use super::{
    Conventions, FileSource, Frame,
    conventions::{self, PlacedText, Witnesses},
    convert::FrameBuilder,
    frame::{Cells, RowLines},
    header::FileHeader,
    number,
    sheet::{RawCell, RawSheet},
};
use crate::{
    domain::{Day, Time, day_and_time},
    snapshot::{
        Problem,
        schema::{CellType, ColumnSchema, Need},
    },
};

/// Stands for a date that is not there. It is outside the accepted range, so it never passes for one.
const NO_DAY: Day = Day(i32::MIN);
const NANOSECONDS_PER_SECOND: i64 = 1_000_000_000;

/// `data` holds the columns that `header` uses, under their titles.
pub(super) fn to_frame(
    source: FileSource<'_>,
    header: &FileHeader,
    data: &DataFrame,
    first_line: u32,
) -> Result<Frame, Problem> {
    let mut builder = FrameBuilder::new(source, RowLines::From(first_line), data.height());
    for (column, place) in header.columns() {
        let values = plain_column(data, &header.titles[place])
            .map_err(|error| Problem::new(source.name, error.to_string()))?;
        if let Some(checked) = already_checked(column, &values) {
            builder.add_checked(column, checked);
        } else if let Ok(texts) = values.str() {
            builder.add(
                column,
                texts
                    .iter()
                    .map(|text| RawCell::of(text.unwrap_or_default())),
            );
        } else {
            let series = values.as_materialized_series();
            let cells =
                (0..series.len()).map(|row| series.get(row).map_or(RawCell::Blank, raw_cell));
            builder.add(column, cells);
        }
    }
    Ok(builder.finish())
}

/// A column in one chunk, with every encoding of text turned into strings.
fn plain_column(data: &DataFrame, title: &str) -> PolarsResult<PolarsColumn> {
    let values = data.column(title)?.rechunk();
    let dtype = values.dtype();
    if dtype.is_categorical() || dtype.is_enum() || dtype.is_binary() {
        values.cast(&DataType::String)
    } else {
        Ok(values)
    }
}

/// A wide Parquet file as rows of raw cells, with its date column first.
pub(super) fn to_sheet(data: &DataFrame) -> PolarsResult<RawSheet> {
    let mut columns: Vec<&PolarsColumn> = data.columns().iter().collect();
    columns.sort_by_key(|column| !column.dtype().is_temporal());
    let mut sheet = RawSheet::default();
    sheet.push_row(0, columns.iter().map(|column| RawCell::of(column.name())));
    for row in 0..data.height() {
        let mut cells = Vec::with_capacity(columns.len());
        for column in &columns {
            cells.push(raw_cell(column.get(row)?));
        }
        sheet.push_row(row as u32 + 1, cells);
    }
    Ok(sheet)
}

/// The conventions of a Parquet file that keeps numbers or dates as text.
pub(super) fn conventions(
    source: FileSource<'_>,
    header: &FileHeader,
    data: &DataFrame,
) -> Result<Conventions, Problem> {
    let witnesses = Witnesses {
        numbers: texts(header, data, CellType::is_numeric),
        others: std::iter::empty(),
        dates: texts(header, data, CellType::is_date),
        // A lone point is the clean form here too.
        comma_separated: true,
    };
    conventions::decide(source.name, source.conventions, witnesses)
}

/// The cells of text in the columns whose type is `wanted`.
fn texts<'a>(
    header: &'a FileHeader,
    data: &'a DataFrame,
    wanted: fn(CellType) -> bool,
) -> impl Iterator<Item = PlacedText<'a>> {
    header
        .columns()
        .filter(move |(column, _)| wanted(column.kind))
        .filter_map(|(column, place)| {
            Some((
                column.name,
                data.column(&header.titles[place]).ok()?.str().ok()?,
            ))
        })
        .flat_map(|(column, texts)| {
            (1..).zip(texts.iter()).filter_map(move |(line, text)| {
                Some(PlacedText {
                    line,
                    column,
                    text: text?.trim(),
                })
            })
        })
}

/// The column in its checked form, if no cell of it needs a closer look.
///
/// Every price of a large file passes through here. The checks fold over a whole column with `&`, rather than stop at
/// the first failure, so that they compile to vector instructions.
fn already_checked(column: &ColumnSchema, values: &PolarsColumn) -> Option<Cells> {
    let has_blanks = values.null_count() > 0;
    if column.need == Need::Required && has_blanks {
        return None;
    }
    match (column.kind, values.dtype()) {
        (CellType::Text, DataType::String) => {
            let texts = values.str().ok()?;
            let mut filled = texts.downcast_as_array().non_null_values_iter();
            filled
                .all(is_clean_text)
                .then(|| Cells::Text(texts.clone()))
        }
        (CellType::Number(..) | CellType::Price | CellType::Rate(..), dtype)
            if dtype.is_integer() || *dtype == DataType::Float64 =>
        {
            let floats = values.cast(&DataType::Float64).ok()?;
            let numbers = floats.f64().ok()?;
            all_within(numbers, column.kind.bounds()?).then(|| Cells::Number(numbers.clone()))
        }
        (CellType::Date, DataType::Date) => {
            let days = values.date().ok()?.physical();
            all_accepted_days(days).then(|| Cells::Whole(days.clone()))
        }
        (CellType::Date, DataType::String) if !has_blanks => {
            iso_days(values.str().ok()?).map(Cells::Whole)
        }
        _ => None,
    }
}

/// Whether the careful reader would take the text as it stands.
#[inline]
fn is_clean_text(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has_plain_ends = bytes.first().is_some_and(u8::is_ascii_alphanumeric)
        && bytes.last().is_some_and(u8::is_ascii_alphanumeric);
    if has_plain_ends && !text.starts_with("Err:") {
        return true;
    }
    RawCell::of(text) == RawCell::Text(text)
        && !text.starts_with('=')
        && !number::is_spreadsheet_error(text)
}

fn all_within(numbers: &Float64Chunked, (low, high): (f64, f64)) -> bool {
    let array = numbers.downcast_as_array();
    let and_within = |all: bool, value: f64| all & (value >= low) & (value <= high);
    if numbers.null_count() == 0 {
        array.values().iter().copied().fold(true, and_within)
    } else {
        array.non_null_values_iter().fold(true, and_within)
    }
}

fn all_accepted_days(days: &Int32Chunked) -> bool {
    let accepted = Day::FIRST.0..=Day::LAST.0;
    let days = days.downcast_as_array().values();
    days.iter()
        .fold(true, |all, day| all & accepted.contains(day))
}

/// None unless every text is exactly `YYYY-MM-DD`.
fn iso_days(texts: &StringChunked) -> Option<Int32Chunked> {
    let texts = texts.downcast_as_array().values_iter();
    let days: Vec<i32> = texts
        .map(|text| Day::from_iso(text).unwrap_or(NO_DAY).0)
        .collect();
    if days.contains(&NO_DAY.0) {
        return None;
    }
    Some(Int32Chunked::from_vec("".into(), days))
}

fn raw_cell(value: AnyValue<'_>) -> RawCell<'_> {
    match value {
        AnyValue::Null => RawCell::Blank,
        AnyValue::String(text) => RawCell::of(text),
        AnyValue::Boolean(flag) => RawCell::of_flag(flag),
        // By way of its shortest digits, so that 52.28 stays 52.28.
        AnyValue::Float32(number) => {
            RawCell::Number(number.to_string().parse().unwrap_or(f64::NAN))
        }
        AnyValue::Decimal(digits, _, scale) => {
            RawCell::Number(format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN))
        }
        AnyValue::Date(day) => RawCell::of_day(Day(day)),
        AnyValue::Time(nanoseconds) => {
            RawCell::Moment(NO_DAY, Time((nanoseconds / NANOSECONDS_PER_SECOND) as i32))
        }
        AnyValue::Datetime(ticks, unit, zone) => {
            local_moment(ticks, unit, zone.map(|zone| zone.as_str()))
                .unwrap_or(RawCell::Text("an unreadable time"))
        }
        number if number.dtype().is_primitive_numeric() => {
            number.extract().map_or(RawCell::Blank, RawCell::Number)
        }
        _ => RawCell::Text("#TYPE!"),
    }
}

/// Midnight in Vienna is stored as 23:00 of the day before, so the zone decides the date.
fn local_moment(ticks: i64, unit: TimeUnit, zone: Option<&str>) -> Option<RawCell<'static>> {
    let ticks_per_second = match unit {
        TimeUnit::Nanoseconds => NANOSECONDS_PER_SECOND,
        TimeUnit::Microseconds => 1_000_000,
        TimeUnit::Milliseconds => 1_000,
    };
    let instant = DateTime::from_timestamp(ticks.div_euclid(ticks_per_second), 0)?;
    // At the ends of chrono's range a change of zone would panic.
    Day::of(instant.date_naive()).checked()?;
    let local = match zone {
        None => instant.naive_utc(),
        Some(zone) => match zone.parse::<chrono_tz::Tz>() {
            Ok(named) => instant.with_timezone(&named).naive_local(),
            Err(_) => instant
                .with_timezone(&zone.parse::<FixedOffset>().ok()?)
                .naive_local(),
        },
    };
    let (day, time) = day_and_time(local);
    Some(RawCell::Moment(day, time))
}
