//! Adding a download whose rows have no key, such as a position list. It becomes one file, named after its source.

use std::path::Path;

use super::{Imported, plain_csv, staging::Staging};
use crate::snapshot::{
    Problem,
    folder::HIDDEN_PREFIXES,
    read::{Frame, names::belongs_to},
};

pub(super) fn add(
    staging: &Staging,
    frame: &Frame,
    replace: bool,
    mut report: Imported,
) -> Result<Imported, Problem> {
    let bytes = to_csv(frame);
    let folder = staging.folder();
    // The same list under another name would double every position.
    for file in folder.list(|_| true)? {
        if belongs_to(&file, frame.table) && folder.read(&file).is_ok_and(|known| known == bytes) {
            return Ok(report);
        }
    }
    let name = name_in_snapshot(frame);
    if folder.open(&name).is_err() {
        report.added = frame.height;
    } else if replace {
        report.replaced = frame.height;
    } else {
        let message = format!(
            "differs from {name}, which an earlier import wrote; --replace takes the new one"
        );
        return Err(Problem::new(&frame.file, message));
    }
    staging.write(&name, &bytes)?;
    Ok(report)
}

/// `trades/june.csv` for the download `june.xlsx`.
fn name_in_snapshot(frame: &Frame) -> String {
    let stem = Path::new(&frame.file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let visible = stem.trim_start_matches(HIDDEN_PREFIXES);
    format!("{}/{visible}.csv", frame.table.name)
}

fn to_csv(frame: &Frame) -> Vec<u8> {
    let columns: Vec<_> = frame.present_columns().map(|(column, _)| column).collect();
    let header: Vec<&str> = columns.iter().map(|column| column.name).collect();
    let mut rows = Vec::with_capacity(frame.height);
    for row in 0..frame.height {
        rows.push(
            columns
                .iter()
                .map(|column| frame.written(row, column))
                .collect(),
        );
    }
    plain_csv::to_bytes(&header, &rows)
}
