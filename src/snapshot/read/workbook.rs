//! Excel workbooks.

use std::{
    collections::BTreeMap,
    io::{self, Cursor, Read, Write},
    ops::Range,
};

use calamine::{DataRef, ExcelDateTime, Reader, Sheet, SheetVisible, Xlsx, XlsxError};
use foldhash::{HashMap, HashSet};
use memchr::memmem;
use zip::{ZipArchive, result::ZipError};

use super::{
    cell_format::{shown_currency, shows_percent},
    date,
    sheet::{NamedSheet, OddCell, Oddity, RawCell, RawSheet},
};
use crate::{
    domain::{Day, Time},
    snapshot::{Problem, limits},
};

/// This much text counts as one more cell against the limit. Shared text counts at each use, since each is stored.
const TEXT_BYTES_PER_CELL: u64 = 16;
/// The serial numbers of Excel that have a date. Below 1 is a time of day alone.
const DATED_SERIALS: Range<f64> = 1.0..200_000.0;

const MERGED_CELL: &[u8] = b"mergeCell ";
const AWAITS_CALCULATION: &[u8] = b"fullCalcOnLoad=\"1\"";

/// Why a workbook is refused.
#[derive(Debug, thiserror::Error)]
enum WorkbookError {
    #[error("cannot be read as an .xlsx workbook: {0}")]
    Archive(#[from] ZipError),
    #[error("cannot be read as an .xlsx workbook: {0}")]
    Unpacking(#[from] io::Error),
    #[error("cannot be read as an .xlsx workbook: {0}")]
    Contents(#[from] XlsxError),
    #[error(
        "{}",
        limits::beyond("bytes in an unpacked workbook", limits::WORKBOOK_BYTES)
    )]
    TooLarge,
    #[error("{}", limits::beyond("cells in a workbook", limits::WORKBOOK_CELLS))]
    TooManyCells { line: u32 },
    #[error("{}", limits::beyond("bytes in a cell", limits::CELL_BYTES))]
    CellTooLong { line: u32 },
    #[error("a formula has no saved result; open the workbook in Excel and save it")]
    UncalculatedFormula { line: u32 },
}

impl WorkbookError {
    fn line(&self) -> Option<u32> {
        match self {
            Self::TooManyCells { line }
            | Self::CellTooLong { line }
            | Self::UncalculatedFormula { line } => Some(*line),
            Self::Archive(_) | Self::Unpacking(_) | Self::Contents(_) | Self::TooLarge => None,
        }
    }
}

/// The sheets that have anything in them.
pub(super) fn to_sheets(file: &str, bytes: &[u8]) -> Result<Vec<NamedSheet>, Problem> {
    read_sheets(bytes).map_err(|error| Problem {
        line: error.line(),
        ..Problem::new(file, error.to_string())
    })
}

fn read_sheets(bytes: &[u8]) -> Result<Vec<NamedSheet>, WorkbookError> {
    let mut workbook = OpenWorkbook {
        features: unpack(bytes)?,
        xlsx: Xlsx::new(Cursor::new(bytes))?,
        cells_left: limits::WORKBOOK_CELLS,
    };
    let mut sheets = Vec::new();
    for Sheet { name, visible, .. } in workbook.xlsx.sheets_metadata().to_vec() {
        let is_hidden = visible != SheetVisible::Visible;
        match workbook.read_sheet(&name) {
            Ok(cells) if cells.height() > 0 => sheets.push(NamedSheet {
                name,
                cells,
                is_hidden,
            }),
            Ok(_) | Err(WorkbookError::Contents(XlsxError::NotAWorksheet(_))) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(sheets)
}

/// What a workbook has that takes a further pass over its sheets. It is found in the XML that is written to it.
#[derive(Default)]
struct Features {
    has_merged_cells: bool,
    /// Its writer left the calculation to Excel, as libraries do.
    awaits_calculation: bool,
    /// The end of what was last written, in case a word is cut there.
    tail: Vec<u8>,
}

impl Write for Features {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.tail.extend_from_slice(bytes);
        self.has_merged_cells |= memmem::find(&self.tail, MERGED_CELL).is_some();
        self.awaits_calculation |= memmem::find(&self.tail, AWAITS_CALCULATION).is_some();
        self.tail
            .drain(..self.tail.len().saturating_sub(AWAITS_CALCULATION.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The sizes that an archive declares may be false, so it is unpacked once without being kept.
fn unpack(bytes: &[u8]) -> Result<Features, WorkbookError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut features = Features::default();
    let mut bytes_left = limits::WORKBOOK_BYTES;
    for position in 0..archive.len() {
        let part = archive.by_index(position)?;
        if part.size() > bytes_left {
            return Err(WorkbookError::TooLarge);
        }
        let size = io::copy(&mut part.take(bytes_left + 1), &mut features)?;
        bytes_left = bytes_left
            .checked_sub(size)
            .ok_or(WorkbookError::TooLarge)?;
    }
    Ok(features)
}

struct OpenWorkbook<'a> {
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    features: Features,
    /// How many more cells its sheets may have.
    cells_left: u64,
}

/// A cell's row and column, both from 0.
type CellPosition = (u32, u32);

/// The cells that could be formulas which were never calculated.
#[derive(Default)]
struct Valueless {
    empty: HashSet<CellPosition>,
    zero: HashSet<CellPosition>,
}

/// A cell's value, and whether it is shown in percent.
#[derive(Clone, Default)]
struct ShownValue<'a> {
    value: DataRef<'a>,
    is_percent: bool,
}

impl ShownValue<'_> {
    fn raw(&self) -> RawCell<'_> {
        match raw_cell(&self.value) {
            RawCell::Number(fraction) if self.is_percent => RawCell::Percent(fraction),
            cell => cell,
        }
    }
}

/// Gathers the cells of a sheet into rows.
#[derive(Default)]
struct RowWriter<'a> {
    sheet: RawSheet,
    row: Vec<ShownValue<'a>>,
    /// From 0.
    row_index: u32,
    /// For the top cell of each range that is merged downwards, its last row.
    merges: HashMap<CellPosition, u32>,
    /// For each column that is within such a range, the last row and the value.
    merged_values: BTreeMap<usize, (u32, ShownValue<'a>)>,
}

impl RowWriter<'_> {
    fn line(&self) -> u32 {
        self.row_index.saturating_add(1)
    }

    /// A merged cell holds for each of its rows. Sideways it is a heading, which stays in its first column.
    fn end_row(&mut self) {
        let line = self.line();
        self.merged_values
            .retain(|_, (last_row, _)| *last_row >= self.row_index);
        for (&place, (_, value)) in &self.merged_values {
            self.row
                .resize(self.row.len().max(place + 1), ShownValue::default());
            if self.row[place].raw().is_blank() {
                self.row[place] = value.clone();
                self.sheet.odd_cells.push(OddCell {
                    line,
                    place,
                    oddity: Oddity::Merged,
                });
            }
        }
        if !self.merges.is_empty() {
            for (place, value) in self.row.iter().enumerate() {
                if let Some(last_row) = self.merges.get(&(self.row_index, place as u32)) {
                    self.merged_values.insert(place, (*last_row, value.clone()));
                }
            }
        }
        self.sheet
            .push_row(line, self.row.iter().map(ShownValue::raw));
        self.row.clear();
    }
}

impl OpenWorkbook<'_> {
    fn read_sheet(&mut self, name: &str) -> Result<RawSheet, WorkbookError> {
        let mut valueless = Valueless::default();
        let mut sheet = self.read_values(name, &mut valueless)?;
        sheet.counts_from_1904 = self.xlsx.has_1904_epoch();
        if !valueless.empty.is_empty() || !valueless.zero.is_empty() {
            sheet
                .odd_cells
                .extend(self.uncalculated_formulas(name, &valueless)?);
        }
        Ok(sheet)
    }

    fn merges(&mut self, name: &str) -> Result<HashMap<CellPosition, u32>, WorkbookError> {
        if !self.features.has_merged_cells {
            return Ok(HashMap::default());
        }
        let ranges = self.xlsx.merge_cells_by_sheet_name(name)?.into_iter();
        let downwards = ranges.filter(|range| range.end.0 > range.start.0);
        Ok(downwards.map(|range| (range.start, range.end.0)).collect())
    }

    fn read_values(
        &mut self,
        name: &str,
        valueless: &mut Valueless,
    ) -> Result<RawSheet, WorkbookError> {
        let mut writer = RowWriter {
            merges: self.merges(name)?,
            ..RowWriter::default()
        };
        let mut cells = self.xlsx.worksheet_cells_reader(name)?;
        let percent_styles: Vec<bool> = cells.styles().iter().map(shows_percent).collect();
        let currencies: Vec<Option<&str>> = cells.styles().iter().map(shown_currency).collect();
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            let value = cell.get_value();
            if *value == DataRef::Empty {
                valueless.empty.insert(cell.get_position());
                continue;
            }
            if self.features.awaits_calculation && *value == DataRef::Float(0.0) {
                valueless.zero.insert(cell.get_position());
            }
            let (row_index, place) = cell.get_position();
            if row_index != writer.row_index {
                writer.end_row();
                writer.row_index = row_index;
            }

            let line = writer.line();
            let text_bytes = raw_cell(value).text().map_or(0, str::len) as u64;
            if text_bytes > limits::CELL_BYTES {
                return Err(WorkbookError::CellTooLong { line });
            }
            let width = writer.row.len().max(place as usize + 1);
            let cost = (width - writer.row.len() + writer.merged_values.len().min(width)) as u64
                + text_bytes / TEXT_BYTES_PER_CELL;
            if cost > self.cells_left || u64::from(place) >= limits::COLUMNS {
                return Err(WorkbookError::TooManyCells { line });
            }
            self.cells_left -= cost;
            if let Some(Some(currency)) = currencies.get(style) {
                writer
                    .sheet
                    .shown_currencies
                    .insert((line, place as usize), currency);
            }
            writer.row.resize(width, ShownValue::default());
            writer.row[place as usize] = ShownValue {
                value: value.clone(),
                is_percent: percent_styles.get(style) == Some(&true),
            };
        }
        writer.end_row();
        Ok(writer.sheet)
    }

    /// A formula without a result must not pass for a blank, and so for a default. It is refused.
    ///
    /// Some libraries store 0 in place of every result, so zeros are given only if no formula has another.
    fn uncalculated_formulas(
        &mut self,
        name: &str,
        valueless: &Valueless,
    ) -> Result<Vec<OddCell>, WorkbookError> {
        let mut formulas = self.xlsx.worksheet_cells_reader(name)?;
        let mut zeros = Vec::new();
        let mut has_results = false;
        while let Some(formula) = formulas.next_formula()? {
            let position = formula.get_position();
            let line = position.0.saturating_add(1);
            if formula.get_value().is_empty() {
                continue;
            } else if valueless.empty.contains(&position) {
                return Err(WorkbookError::UncalculatedFormula { line });
            } else if valueless.zero.contains(&position) {
                zeros.push(OddCell {
                    line,
                    place: position.1 as usize,
                    oddity: Oddity::Uncalculated,
                });
            } else {
                has_results = true;
            }
        }
        Ok(if has_results { Vec::new() } else { zeros })
    }
}

fn raw_cell<'a>(cell: &'a DataRef<'_>) -> RawCell<'a> {
    match cell {
        DataRef::Empty => RawCell::Blank,
        DataRef::Int(whole) => RawCell::Number(*whole as f64),
        // Excel shows 15 digits; the rest is what its arithmetic left behind.
        DataRef::Float(number) => {
            RawCell::Number(format!("{number:.14e}").parse().unwrap_or(*number))
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            RawCell::of(text)
        }
        DataRef::SharedString(text) => RawCell::of(text),
        DataRef::Bool(flag) => RawCell::of_flag(*flag),
        DataRef::DateTime(serial) => dated_cell(serial).unwrap_or(RawCell::Number(serial.as_f64())),
        DataRef::Error(_) => RawCell::Text("#ERROR!"),
    }
}

/// None if the serial number has no date within the accepted range.
fn dated_cell(serial: &ExcelDateTime) -> Option<RawCell<'static>> {
    if !DATED_SERIALS.contains(&serial.as_f64()) {
        return None;
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let day = Day::from_ymd(year.into(), month.into(), day.into())?;
    let seconds = f64::from(Time::exactly(hour.into(), minute.into(), second.into()).0)
        + f64::from(milli) / 1000.0;
    let (day, time) = date::rounded_to_the_second(day, seconds / f64::from(Time::SECONDS_PER_DAY));
    Some(RawCell::Moment(day, time))
}
