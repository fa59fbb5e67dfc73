//! Columns that have a type already: kept as they are where they pass, else read cell by cell.

use chrono::DateTime;
use polars::prelude::{
    AnyValue, ChunkAgg, Column as PolarsColumn, DataFrame, DataType, Float32Chunked,
    Float64Chunked, Int32Chunked, Int64Chunked, PolarsResult, StringChunked, TimeUnit,
};

use super::{
    Conventions, FileSource, Frame,
    build::{self, FileColumns},
    conventions::{self, PlacedText, Witnesses},
    frame::{Cells, RowLines},
    header::FileHeader,
    number,
    sheet::{RawCell, RawSheet},
};
use crate::{
    domain::{Day, Time, TimeZone, day_and_time},
    snapshot::{
        Problem,
        schema::{CellType, ColumnSchema, Need},
    },
};

/// Stands for a date that is not there. It is outside the accepted range, so it never passes for one.
const NO_DAY: Day = Day(i32::MIN);
const NANOSECONDS_PER_SECOND: i64 = 1_000_000_000;
/// A float holds every whole number up to this.
const EXACT_INTEGERS: u64 = 1 << 53;
/// How the title of a pandas index without a name starts.
const UNNAMED_INDEX: &str = "__index_level_";

/// The columns of a file that polars has read, by their place in it.
pub(super) struct NativeColumns {
    /// None for one that was not read.
    columns: Vec<Option<NativeColumn>>,
    height: usize,
}

/// The usual types are kept apart, since polars is slow to give a single cell of a column of any type.
pub(super) enum NativeColumn {
    Texts(StringChunked),
    Numbers(Float64Chunked),
    /// Ticks since 1970, with the zone that they are instants in; none if they are times on a clock.
    Moments(Int64Chunked, TimeUnit, Option<TimeZone>),
    ShortNumbers(Float32Chunked),
    Other(PolarsColumn),
}

impl NativeColumn {
    fn new(values: &PolarsColumn, zone: Option<TimeZone>) -> PolarsResult<Self> {
        let values = plain_column(values)?;
        Ok(match values.dtype() {
            DataType::String => Self::Texts(values.str()?.clone()),
            DataType::Datetime(unit, _) => {
                Self::Moments(values.datetime()?.physical().clone(), *unit, zone)
            }
            DataType::Float32 => Self::ShortNumbers(values.f32()?.clone()),
            dtype if dtype.is_integer() || *dtype == DataType::Float64 => {
                Self::Numbers(values.cast(&DataType::Float64)?.f64()?.clone())
            }
            _ => Self::Other(values),
        })
    }

    fn is_temporal(&self) -> bool {
        match self {
            Self::Moments(..) => true,
            Self::Other(values) => values.dtype().is_temporal(),
            Self::Texts(_) | Self::Numbers(_) | Self::ShortNumbers(_) => false,
        }
    }

    /// None for a null.
    fn cell(&self, row: usize) -> Option<RawCell<'_>> {
        Some(match self {
            Self::Texts(texts) => RawCell::of(texts.get(row)?),
            Self::Numbers(numbers) => RawCell::Number(numbers.get(row)?),
            Self::Moments(ticks, unit, zone) => {
                moment(ticks.get(row)?, *unit, *zone).unwrap_or(RawCell::Text("an unreadable time"))
            }
            // By way of its shortest digits, so that 52.28 stays 52.28.
            Self::ShortNumbers(numbers) => {
                RawCell::Number(numbers.get(row)?.to_string().parse().unwrap_or(f64::NAN))
            }
            Self::Other(values) => raw_cell(values.get(row).ok()?),
        })
    }
}

impl NativeColumns {
    /// `zones` has an entry for each title, or none at all.
    pub fn new(
        data: &DataFrame,
        titles: &[String],
        zones: &[Option<TimeZone>],
    ) -> PolarsResult<Self> {
        let mut columns = Vec::new();
        for (place, title) in titles.iter().enumerate() {
            columns.push(match data.column(title) {
                Ok(values) => Some(NativeColumn::new(
                    values,
                    zones.get(place).copied().flatten(),
                )?),
                Err(_) => None,
            });
        }
        Ok(Self {
            columns,
            height: data.height(),
        })
    }

    pub fn of(columns: Vec<NativeColumn>, height: usize) -> Self {
        Self {
            columns: columns.into_iter().map(Some).collect(),
            height,
        }
    }

    pub fn to_frame(&self, source: FileSource<'_>, header: &FileHeader, first_line: u32) -> Frame {
        build::to_frame(
            source,
            header,
            self,
            RowLines::From(first_line),
            self.height,
        )
    }

    /// The columns as rows of raw cells, with the dates first. Titles of two levels make two rows.
    pub fn to_sheet(&self, titles: &[String]) -> RawSheet {
        let mut places: Vec<usize> = (0..titles.len()).collect();
        let is_dated = |place: usize| {
            self.columns[place]
                .as_ref()
                .is_some_and(NativeColumn::is_temporal)
        };
        places.sort_by_key(|place| !is_dated(*place) && !titles[*place].starts_with(UNNAMED_INDEX));
        let levels: Vec<Vec<&str>> = places
            .iter()
            .map(|place| title_levels(&titles[*place], is_dated(*place)))
            .collect();
        let depth = levels.iter().map(Vec::len).max().unwrap_or(0);
        let mut sheet = RawSheet::default();
        for level in 0..depth {
            sheet.push_row(
                0,
                levels
                    .iter()
                    .map(|own| RawCell::of(own.get(level).copied().unwrap_or_default())),
            );
        }
        for row in 0..self.height {
            sheet.push_row(
                row as u32 + 1,
                places.iter().map(|place| self.cell(row, *place)),
            );
        }
        sheet
    }

    fn texts(&self, place: usize) -> Option<&StringChunked> {
        match self.columns[place].as_ref()? {
            NativeColumn::Texts(texts) => Some(texts),
            _ => None,
        }
    }
}

/// pandas writes a title of several levels as `('Close', 'SAP')`, and an index without a name under one of its own.
fn title_levels(title: &str, is_dated: bool) -> Vec<&str> {
    match title
        .strip_prefix("('")
        .and_then(|rest| rest.strip_suffix("')"))
    {
        Some(levels) => levels.split("', '").collect(),
        None if is_dated && title.starts_with(UNNAMED_INDEX) => vec!["date"],
        None => vec![title],
    }
}

impl FileColumns for NativeColumns {
    fn cell(&self, row: usize, place: usize) -> RawCell<'_> {
        let column = self.columns[place].as_ref();
        column
            .and_then(|column| column.cell(row))
            .unwrap_or(RawCell::Blank)
    }

    fn checked(&self, column: &ColumnSchema, place: usize) -> Option<Cells> {
        already_checked(column, self.columns[place].as_ref()?)
    }
}

/// A column in one chunk, with every encoding of text turned into strings. So are ids too long for a float.
fn plain_column(values: &PolarsColumn) -> PolarsResult<PolarsColumn> {
    let values = values.rechunk();
    let dtype = values.dtype();
    if dtype.is_categorical() || dtype.is_enum() || dtype.is_binary() || has_long_integers(&values)
    {
        values.cast(&DataType::String)
    } else {
        Ok(values)
    }
}

fn has_long_integers(values: &PolarsColumn) -> bool {
    match values.dtype() {
        DataType::Int64 => values.i64().is_ok_and(|wholes| {
            wholes.min_max().is_some_and(|(low, high)| {
                low.unsigned_abs().max(high.unsigned_abs()) > EXACT_INTEGERS
            })
        }),
        DataType::UInt64 => values
            .u64()
            .is_ok_and(|wholes| wholes.max() > Some(EXACT_INTEGERS)),
        DataType::Decimal(_, 0) => true,
        _ => false,
    }
}

/// The conventions of a Parquet file that keeps numbers or dates as text.
pub(super) fn conventions(
    source: FileSource<'_>,
    header: &FileHeader,
    data: &NativeColumns,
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
    data: &'a NativeColumns,
    wanted: fn(CellType) -> bool,
) -> impl Iterator<Item = PlacedText<'a>> {
    header
        .columns()
        .filter(move |(column, _)| wanted(column.kind))
        .filter_map(|(column, place)| Some((column.name, data.texts(place)?)))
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
fn already_checked(column: &ColumnSchema, values: &NativeColumn) -> Option<Cells> {
    let allows = |blanks: usize| blanks == 0 || column.need != Need::Required;
    match (column.kind, values) {
        (CellType::Text, NativeColumn::Texts(texts)) if allows(texts.null_count()) => {
            let mut filled = texts.downcast_as_array().non_null_values_iter();
            filled
                .all(is_clean_text)
                .then(|| Cells::Text(texts.clone()))
        }
        (
            CellType::Number(..) | CellType::Price | CellType::Rate(..),
            NativeColumn::Numbers(numbers),
        ) if allows(numbers.null_count()) => {
            all_within(numbers, column.kind.bounds()?).then(|| Cells::Number(numbers.clone()))
        }
        (CellType::Date, NativeColumn::Other(values)) if allows(values.null_count()) => {
            let days = values.date().ok()?.physical();
            all_accepted_days(days).then(|| Cells::Whole(days.clone()))
        }
        (CellType::Date, NativeColumn::Texts(texts)) if texts.null_count() == 0 => {
            iso_days(texts).map(Cells::Whole)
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

/// A negative zero does not pass, so that it is read as a plain one.
fn all_within(numbers: &Float64Chunked, (low, high): (f64, f64)) -> bool {
    let array = numbers.downcast_as_array();
    let and_within = |all: bool, value: f64| {
        let is_negative_zero = value.to_bits() == (-0.0_f64).to_bits();
        all & (value >= low) & (value <= high) & !is_negative_zero
    };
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
    let mut days = Vec::with_capacity(texts.len());
    // Most rows have the date of the row before.
    let mut latest = ("", NO_DAY);
    for text in texts.downcast_as_array().values_iter() {
        if text != latest.0 {
            latest = (text, Day::from_iso(text)?);
        }
        days.push(latest.1.0);
    }
    if days.contains(&NO_DAY.0) {
        return None;
    }
    Some(Int32Chunked::from_vec("".into(), days))
}

fn raw_cell(value: AnyValue<'_>) -> RawCell<'_> {
    match value {
        AnyValue::Null => RawCell::Blank,

        AnyValue::Boolean(flag) => RawCell::of_flag(flag),

        AnyValue::Decimal(digits, _, scale) => {
            RawCell::Number(format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN))
        }
        AnyValue::Date(day) => RawCell::of_day(Day(day)),
        AnyValue::Time(nanoseconds) => {
            RawCell::Moment(NO_DAY, Time((nanoseconds / NANOSECONDS_PER_SECOND) as i32))
        }

        number if number.dtype().is_primitive_numeric() => {
            number.extract().map_or(RawCell::Blank, RawCell::Number)
        }
        _ => RawCell::Text("#TYPE!"),
    }
}

/// With a zone the ticks count from 1970 in UTC, and without one on the writer's clock.
fn moment(ticks: i64, unit: TimeUnit, zone: Option<TimeZone>) -> Option<RawCell<'static>> {
    let ticks_per_second = match unit {
        TimeUnit::Nanoseconds => NANOSECONDS_PER_SECOND,
        TimeUnit::Microseconds => 1_000_000,
        TimeUnit::Milliseconds => 1_000,
    };
    let stored = DateTime::from_timestamp(ticks.div_euclid(ticks_per_second), 0)?.naive_utc();
    // At the ends of chrono's range a change of zone would panic.
    let (day, time) = day_and_time(stored);
    day.checked()?;
    Some(match zone {
        None => RawCell::Moment(day, time),
        Some(zone) => {
            let clock = zone.clock(stored);
            RawCell::Instant(clock.day, clock.time, zone.offset(stored))
        }
    })
}
