//! Excel workbooks.

use std::{
    io::{self, Cursor, Read},
    ops::Range,
};

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};
use foldhash::HashSet;
use zip::{ZipArchive, result::ZipError};

use super::sheet::{NamedSheet, RawCell, RawSheet};
use crate::{
    domain::{Day, Time},
    snapshot::{Problem, limits},
};

/// This much text counts as one more cell against the limit. Shared text counts at each use, since each is stored.
const TEXT_BYTES_PER_CELL: u64 = 16;
/// The serial numbers of Excel that have a date. Below 1 is a time of day alone.
const DATED_SERIALS: Range<f64> = 1.0..200_000.0;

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
    check_unpacked_size(bytes)?;
    let mut workbook = OpenWorkbook {
        xlsx: Xlsx::new(Cursor::new(bytes))?,
        cells_left: limits::WORKBOOK_CELLS,
    };
    let mut sheets = Vec::new();
    for name in workbook.xlsx.sheet_names() {
        match workbook.read_sheet(&name) {
            Ok(cells) if cells.height() > 0 => sheets.push(NamedSheet { name, cells }),
            Ok(_) | Err(WorkbookError::Contents(XlsxError::NotAWorksheet(_))) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(sheets)
}

/// The sizes that an archive declares may be false, so it is unpacked into nothing first.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), WorkbookError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut bytes_left = limits::WORKBOOK_BYTES;
    for position in 0..archive.len() {
        let part = archive.by_index(position)?;
        if part.size() > bytes_left {
            return Err(WorkbookError::TooLarge);
        }
        let size = io::copy(&mut part.take(bytes_left + 1), &mut io::sink())?;
        bytes_left = bytes_left
            .checked_sub(size)
            .ok_or(WorkbookError::TooLarge)?;
    }
    Ok(())
}

struct OpenWorkbook<'a> {
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    /// How many more cells its sheets may have.
    cells_left: u64,
}

/// A cell's row and column, both from 0.
type CellPosition = (u32, u32);

impl OpenWorkbook<'_> {
    fn read_sheet(&mut self, name: &str) -> Result<RawSheet, WorkbookError> {
        let mut empty_cells = HashSet::default();
        let sheet = self.read_values(name, &mut empty_cells)?;
        if !empty_cells.is_empty() {
            self.refuse_formulas_in(name, &empty_cells)?;
        }
        Ok(sheet)
    }

    /// Also gathers the cells that the file lists without a value.
    fn read_values(
        &mut self,
        name: &str,
        empty_cells: &mut HashSet<CellPosition>,
    ) -> Result<RawSheet, WorkbookError> {
        let mut cells = self.xlsx.worksheet_cells_reader(name)?;
        let mut sheet = RawSheet::default();
        let mut row = Vec::new();
        let mut line = 1;
        while let Some(cell) = cells.next_cell()? {
            let value = cell.get_value();
            if *value == DataRef::Empty {
                empty_cells.insert(cell.get_position());
                continue;
            }
            let (row_index, place) = cell.get_position();
            if row_index.saturating_add(1) != line {
                sheet.push_row(line, row.iter().map(raw_cell));
                row.clear();
                line = row_index.saturating_add(1);
            }

            let text_bytes = raw_cell(value).text().map_or(0, str::len) as u64;
            if text_bytes > limits::CELL_BYTES {
                return Err(WorkbookError::CellTooLong { line });
            }
            let width = row.len().max(place as usize + 1);
            let cost = (width - row.len()) as u64 + text_bytes / TEXT_BYTES_PER_CELL;
            if cost > self.cells_left || u64::from(place) >= limits::COLUMNS {
                return Err(WorkbookError::TooManyCells { line });
            }
            self.cells_left -= cost;
            row.resize(width, DataRef::Empty);
            row[place as usize] = value.clone();
        }
        sheet.push_row(line, row.iter().map(raw_cell));
        Ok(sheet)
    }

    /// A formula that was never calculated must not pass for a blank, and so for a default.
    fn refuse_formulas_in(
        &mut self,
        name: &str,
        empty_cells: &HashSet<CellPosition>,
    ) -> Result<(), WorkbookError> {
        let mut formulas = self.xlsx.worksheet_cells_reader(name)?;
        while let Some(formula) = formulas.next_formula()? {
            if !formula.get_value().is_empty() && empty_cells.contains(&formula.get_position()) {
                let line = formula.get_position().0.saturating_add(1);
                return Err(WorkbookError::UncalculatedFormula { line });
            }
        }
        Ok(())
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
    let (year, month, day, hour, minute, second, _) = serial.to_ymd_hms_milli();
    let day = Day::from_ymd(year.into(), month.into(), day.into())?;
    let time = Time::exactly(hour.into(), minute.into(), second.into());
    Some(RawCell::Moment(day, time))
}
