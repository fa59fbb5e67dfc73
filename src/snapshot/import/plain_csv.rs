//! The plain CSV files that an import writes. Files in the user's own forms are left alone.

use std::collections::BTreeSet;

use super::staging::Staging;
use crate::{
    domain::{Day, Origin},
    snapshot::{
        Problem,
        manifest::OpenedFolder,
        read::FileInfo,
        schema::{ColumnSchema, Need, SnapshotTable, TableColumn},
    },
};

/// What makes a spreadsheet take a cell for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

pub(super) fn to_bytes(header: &[&str], rows: &[Vec<String>]) -> Vec<u8> {
    // Writing rows of one width to memory cannot fail.
    write(header, rows).unwrap_or_default()
}

fn write(header: &[&str], rows: &[Vec<String>]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row.iter().map(|cell| defused(cell)))?;
    }
    writer
        .into_inner()
        .map_err(|error| error.into_error().into())
}

/// An id that starts like a formula is written as `="…"`, which a spreadsheet shows as text and the reader undoes.
fn defused(cell: &str) -> String {
    if cell.starts_with(FORMULA_STARTS) && cell.parse::<f64>().is_err() {
        format!("=\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell.into()
    }
}

/// Appends to a plain file of the table that has exactly these columns, or starts one.
pub(super) fn append<T: SnapshotTable>(
    staging: &Staging,
    columns: &[TableColumn<T>],
    rows: Vec<Vec<String>>,
) -> Result<(), Problem> {
    if rows.is_empty() {
        return Ok(());
    }
    let header: Vec<&str> = columns.iter().map(|column| column.name()).collect();
    let header_line = to_bytes(&header, &[]);
    let new_file = to_bytes(&header, &rows);
    let folder = staging.folder();
    let own_name = T::SCHEMA.csv_name();
    let reader = OpenedFolder::open(&folder)?.reader;
    if !reader.has(T::SCHEMA) && folder.open(&own_name).is_err() {
        return staging.write(&own_name, &new_file);
    }
    let numbered = (1..).map(|number| format!("{}/imported-{number}.csv", T::SCHEMA.name));
    for name in std::iter::once(own_name.clone()).chain(numbered) {
        if folder.open(&name).is_ok() {
            let mut bytes = folder.read(&name)?;
            if bytes.starts_with(&header_line)
                && bytes.ends_with(b"\n")
                && !reader.has_conventions(&name)
                && has_plain_rows(&bytes, columns)
            {
                bytes.extend(&new_file[header_line.len()..]);
                return staging.write(&name, &bytes);
            }
        } else if name != own_name {
            return staging.write(&name, &new_file);
        }
    }
    Ok(())
}

/// Whether a file's rows are written as new ones are. After a decimal comma or a footer, those would be misread.
fn has_plain_rows<T: SnapshotTable>(bytes: &[u8], columns: &[TableColumn<T>]) -> bool {
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(bytes);
    let mut record = csv::StringRecord::new();
    loop {
        match reader.read_record(&mut record) {
            Ok(true) => {}
            Ok(false) => return true,
            Err(_) => return false,
        }
        for (place, column) in columns.iter().enumerate() {
            if !is_plain_cell(record.get(place).unwrap_or_default(), column.schema()) {
                return false;
            }
        }
    }
}

fn is_plain_cell(cell: &str, column: &ColumnSchema) -> bool {
    if cell.is_empty() {
        column.need != Need::Required
    } else if column.kind.is_numeric() {
        cell.parse::<f64>().is_ok()
    } else if column.kind.is_date() {
        Day::from_iso(cell).is_some()
    } else {
        true
    }
}

/// Takes rows out of the files that they were read from.
pub(super) fn drop_rows<T: SnapshotTable>(
    staging: &Staging,
    files: &[FileInfo],
    columns: &[TableColumn<T>],
    rows: &BTreeSet<Origin>,
) -> Result<(), Problem> {
    for (index, file) in (0..).zip(files) {
        let in_file = rows.iter().filter(|origin| origin.file == index);
        drop_lines(
            staging,
            &file.name,
            columns,
            &in_file.map(|origin| origin.line).collect(),
        )?;
    }
    Ok(())
}

/// The file may have no columns but `columns`, so that nothing else on those lines is lost.
///
/// A file of trades that is left without rows is removed, since it would look like an export that failed.
fn drop_lines<T: SnapshotTable>(
    staging: &Staging,
    name: &str,
    columns: &[TableColumn<T>],
    lines: &BTreeSet<u32>,
) -> Result<(), Problem> {
    let Some(&first) = lines.first() else {
        return Ok(());
    };
    let bytes = staging.folder().read(name)?;
    let written_lines = bytes.split_inclusive(|byte| *byte == b'\n');
    let header = String::from_utf8_lossy(written_lines.clone().next().unwrap_or_default());
    let mut titles = header.trim_end().split(',');
    if !titles.all(|title| columns.iter().any(|column| column.name() == title)) {
        let message = "holds a value that the import would replace, but is not a plain CSV file; change it there";
        return Err(Problem::new(name, message).at(first));
    }
    let mut kept = Vec::with_capacity(bytes.len());
    for (number, line) in (1..).zip(written_lines) {
        if !lines.contains(&number) {
            kept.extend(line);
        }
    }
    if T::SCHEMA.holds_trades() && kept.len() == header.len() {
        return staging.remove(name);
    }
    staging.write(name, &kept)
}
