//! Excel workbooks.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::sheet::{Raw, Sheet};
use crate::{
    domain::{Day, Time},
    snapshot::{Problem, limits},
};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheets that have anything in them, with their names.
pub(crate) fn to_sheets(file: &str, bytes: &[u8]) -> Result<Vec<(String, Sheet)>, Problem> {
    let unreadable = |error: &dyn std::fmt::Display| {
        Problem::new(
            file,
            format!("cannot be read as an .xlsx workbook: {error}"),
        )
    };
    // The sizes that an archive declares may be false, so it is unpacked into nothing first.
    let (mut archive, mut left) = (
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| unreadable(&error))?,
        limits::WORKBOOK_BYTES,
    );
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(|error| unreadable(&error))?;
        let size = if part.size() > left {
            part.size()
        } else {
            io::copy(&mut part.take(left + 1), &mut io::sink())
                .map_err(|error| unreadable(&error))?
        };
        left = left.checked_sub(size).ok_or_else(|| {
            Problem::new(
                file,
                limits::beyond("bytes in an unpacked workbook", limits::WORKBOOK_BYTES),
            )
        })?;
    }
    let mut book: Book<'_> = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&error))?;
    let (mut sheets, mut budget) = (Vec::new(), limits::WORKBOOK_CELLS);
    for name in book.sheet_names() {
        match read_sheet(&mut book, &name, &mut budget) {
            Ok(Ok(sheet)) => sheets.extend((sheet.height() > 0).then_some((name, sheet))),
            Ok(Err((line, message))) => return Err(Problem::new(file, message).at(line)),
            Err(XlsxError::NotAWorksheet(_)) => {}
            Err(error) => return Err(unreadable(&error)),
        }
    }
    Ok(sheets)
}

/// The inner error is a row, and why it is refused. `budget` is the number of cells still allowed.
fn read_sheet(
    book: &mut Book<'_>,
    name: &str,
    budget: &mut u64,
) -> Result<Result<Sheet, (u32, String)>, XlsxError> {
    let (mut sheet, mut row, mut line, mut empty) = (
        Sheet::default(),
        Vec::new(),
        1,
        foldhash::HashSet::default(),
    );
    let mut cells = book.worksheet_cells_reader(name)?;
    while let Some(cell) = cells.next_cell()? {
        let ((at, column), value) = (cell.get_position(), cell.get_value());
        if *value == DataRef::Empty {
            empty.insert((at, column));
            continue;
        }
        if at.saturating_add(1) != line {
            sheet.push_row(
                std::mem::replace(&mut line, at.saturating_add(1)),
                row.iter().map(raw),
            );
            row.clear();
        }
        let (width, long) = (
            row.len().max(column as usize + 1),
            raw(value).text().map_or(0, str::len) as u64,
        );
        // Shared text counts each time it is used, since each use is stored.
        let left = budget
            .checked_sub((width - row.len()) as u64 + long / 16)
            .filter(|_| u64::from(column) < limits::COLUMNS);
        match left {
            _ if long > limits::CELL_BYTES => {
                return Ok(Err((
                    line,
                    limits::beyond("bytes in a cell", limits::CELL_BYTES),
                )));
            }
            Some(left) => *budget = left,
            None => {
                return Ok(Err((
                    line,
                    limits::beyond("cells in a workbook", limits::WORKBOOK_CELLS),
                )));
            }
        }
        row.resize(width, DataRef::Empty);
        row[column as usize] = value.clone();
    }
    sheet.push_row(line, row.iter().map(raw));
    drop((row, cells));
    // A formula that was never calculated must not pass for a blank, and so for a default.
    let mut formulas = book.worksheet_cells_reader(name)?;
    while !empty.is_empty()
        && let Some(formula) = formulas.next_formula()?
    {
        if !formula.get_value().is_empty() && empty.contains(&formula.get_position()) {
            return Ok(Err((
                formula.get_position().0 + 1,
                "a formula has no saved result; open the workbook in Excel and save it".into(),
            )));
        }
    }
    Ok(Ok(sheet))
}

fn raw<'a>(cell: &'a DataRef<'_>) -> Raw<'a> {
    match cell {
        DataRef::Empty => Raw::Blank,
        DataRef::Int(whole) => Raw::Number(*whole as f64),
        // Excel shows 15 digits; the rest is what its arithmetic left behind.
        DataRef::Float(number) => Raw::Number(format!("{number:.14e}").parse().unwrap_or(*number)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Raw::of(text)
        }
        DataRef::SharedString(text) => Raw::of(text),
        DataRef::Bool(flag) => Raw::Text(if *flag { "true" } else { "false" }),
        DataRef::DateTime(moment) if (1.0..200_000.0).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let time = Time(Time::at(hour.into(), minute.into()).0 + i32::from(second));
            Day::from_ymd(year.into(), month.into(), day.into())
                .map_or(Raw::Number(moment.as_f64()), |day| Raw::Moment(day, time))
        }
        DataRef::DateTime(moment) => Raw::Number(moment.as_f64()),
        DataRef::Error(_) => Raw::Text("#ERROR!"),
    }
}
