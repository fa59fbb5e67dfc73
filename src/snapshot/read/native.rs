//! Columns that polars has typed already: kept as they are where they pass, else read cell by cell.

use chrono::{DateTime, FixedOffset, Timelike};
use polars::prelude::{self as pl, AnyValue, DataFrame, DataType, IntoColumn, TimeUnit};

use super::{
    Conventions, Frame, Source, conventions,
    convert::Builder,
    frame::Lines,
    header::Header,
    number,
    sheet::{Raw, Sheet},
};
use crate::{
    domain::{Day, Time},
    snapshot::{
        Problem,
        schema::{Column, Need, Type},
    },
};

/// `data` holds the columns that `header` uses, under their titles.
pub(super) fn to_frame(
    source: Source<'_>,
    header: &Header,
    data: &DataFrame,
    first_line: u32,
) -> Result<Frame, Problem> {
    let failed = |error: pl::PolarsError| Problem::new(source.name, error.to_string());
    let mut builder = Builder::new(source, Lines::From(first_line), data.height());
    for (column, place) in header.columns() {
        let values = data
            .column(&header.titles[place])
            .map_err(failed)?
            .rechunk();
        let values = if values.dtype().is_categorical()
            || values.dtype().is_enum()
            || values.dtype().is_binary()
        {
            values.cast(&DataType::String).map_err(failed)?
        } else {
            values
        };
        if let Some(checked) = as_it_is(column, &values) {
            builder.add_checked(column, checked);
        } else if let Ok(texts) = values.str() {
            builder.add(
                column,
                texts.iter().map(|text| Raw::of(text.unwrap_or_default())),
            );
        } else {
            let series = values.as_materialized_series();
            builder.add(
                column,
                (0..series.len()).map(|row| series.get(row).map_or(Raw::Blank, raw)),
            );
        }
    }
    builder.finish()
}

/// A wide Parquet file as rows of raw cells, with its date column first.
pub(super) fn to_sheet(data: &DataFrame) -> pl::PolarsResult<Sheet> {
    let (mut sheet, mut columns) = (Sheet::default(), data.columns().iter().collect::<Vec<_>>());
    columns.sort_by_key(|column| !column.dtype().is_temporal());
    sheet.push_row(0, columns.iter().map(|column| Raw::of(column.name())));
    for row in 0..data.height() {
        let cells = columns.iter().map(|column| {
            column.get(row).map(|cell| {
                if let AnyValue::String(text) = cell {
                    Raw::of(text)
                } else {
                    raw(cell)
                }
            })
        });
        sheet.push_row(row as u32 + 1, cells.collect::<Result<Vec<_>, _>>()?);
    }
    Ok(sheet)
}

/// For a Parquet file that keeps numbers or dates as text.
pub(super) fn decide(
    source: Source<'_>,
    header: &Header,
    data: &DataFrame,
) -> Result<Conventions, Problem> {
    let cells = |wanted: fn(Type) -> bool| {
        let columns = header
            .columns()
            .filter(move |(column, _)| wanted(column.kind));
        let texts = columns.filter_map(|(column, place)| {
            Some((
                column.name,
                data.column(&header.titles[place]).ok()?.str().ok()?,
            ))
        });
        texts.flat_map(|(name, texts)| {
            (1..)
                .zip(texts.iter())
                .filter_map(move |(row, text)| Some((row, name, text?.trim())))
        })
    };
    let (numbers, dates) = (
        cells(|kind| kind.bounds().is_some()),
        cells(|kind| kind == Type::Date),
    );
    conventions::decide(
        source.name,
        source.conventions,
        true,
        (numbers, std::iter::empty()),
        dates,
    )
}

/// The column in its checked form, if no cell of it needs a closer look.
fn as_it_is(column: &Column, values: &pl::Column) -> Option<pl::Column> {
    if column.need == Need::Required && values.null_count() > 0 {
        return None;
    }
    match (column.kind, values.dtype()) {
        (Type::Text, DataType::String) => {
            let plain = |text: &str| {
                let ends = [text.as_bytes().first(), text.as_bytes().last()];
                let simple = ends
                    .iter()
                    .all(|end| end.is_some_and(u8::is_ascii_alphanumeric))
                    && !text.starts_with("Err:");
                simple
                    || (Raw::of(text) == Raw::Text(text)
                        && !text.starts_with('=')
                        && !number::is_spreadsheet_error(text))
            };
            values
                .str()
                .ok()?
                .downcast_as_array()
                .non_null_values_iter()
                .all(plain)
                .then(|| values.clone())
        }
        (Type::Number(..) | Type::Price | Type::Rate(..), kind)
            if kind.is_integer() || *kind == DataType::Float64 =>
        {
            let (numbers, (low, high)) =
                (values.cast(&DataType::Float64).ok()?, column.kind.bounds()?);
            let array = numbers.f64().ok()?.downcast_as_array();
            let inside = |all: bool, value: f64| all & (value >= low) & (value <= high);
            let passes = match values.null_count() {
                0 => array.values().iter().copied().fold(true, inside),
                _ => array.non_null_values_iter().fold(true, inside),
            };
            passes.then_some(numbers)
        }
        (Type::Date, DataType::Date) => {
            let days = values.date().ok()?.physical();
            let inside = |all: bool, day: &i32| all & (Day::FIRST.0..=Day::LAST.0).contains(day);
            days.downcast_as_array()
                .values()
                .iter()
                .fold(true, inside)
                .then(|| days.clone().into_column())
        }
        (Type::Date, DataType::String) if values.null_count() == 0 => {
            let texts = values.str().ok()?.downcast_as_array().values_iter();
            let days: Vec<i32> = texts
                .map(|text| Day::from_iso(text).map_or(i32::MIN, |day| day.0))
                .collect();
            (!days.contains(&i32::MIN))
                .then(|| pl::Int32Chunked::from_vec("".into(), days).into_column())
        }
        _ => None,
    }
}

fn raw(value: AnyValue<'_>) -> Raw<'static> {
    match value {
        AnyValue::Null => Raw::Blank,
        AnyValue::Boolean(flag) => Raw::Text(if flag { "true" } else { "false" }),
        // By way of its shortest digits, so that 52.28 stays 52.28.
        AnyValue::Float32(number) => Raw::Number(number.to_string().parse().unwrap_or(f64::NAN)),
        AnyValue::Decimal(digits, _, scale) => {
            Raw::Number(format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN))
        }
        AnyValue::Date(day) => Raw::Moment(Day(day), Time(0)),
        AnyValue::Time(nanoseconds) => {
            Raw::Moment(Day(i32::MIN), Time((nanoseconds / 1_000_000_000) as i32))
        }
        AnyValue::Datetime(ticks, unit, zone) => local(ticks, unit, zone.map(|zone| zone.as_str()))
            .unwrap_or(Raw::Text("an unreadable time")),
        number if number.dtype().is_primitive_numeric() => {
            number.extract().map_or(Raw::Blank, Raw::Number)
        }
        _ => Raw::Text("#TYPE!"),
    }
}

/// Midnight in Vienna is stored as 23:00 of the day before, so the zone decides the date.
fn local(ticks: i64, unit: TimeUnit, zone: Option<&str>) -> Option<Raw<'static>> {
    let per_second = match unit {
        TimeUnit::Nanoseconds => 1_000_000_000,
        TimeUnit::Microseconds => 1_000_000,
        TimeUnit::Milliseconds => 1_000,
    };
    let instant = DateTime::from_timestamp(ticks.div_euclid(per_second), 0)?;
    Day(instant.date_naive().to_epoch_days()).checked()?;
    let local = match zone.map(|zone| (zone.parse::<chrono_tz::Tz>(), zone)) {
        None => instant.naive_utc(),
        Some((Ok(named), _)) => instant.with_timezone(&named).naive_local(),
        Some((_, offset)) => instant
            .with_timezone(&offset.parse::<FixedOffset>().ok()?)
            .naive_local(),
    };
    Some(Raw::Moment(
        Day(local.date().to_epoch_days()),
        Time(local.num_seconds_from_midnight() as i32),
    ))
}
