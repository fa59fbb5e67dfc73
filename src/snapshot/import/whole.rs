//! Adding a download whose rows have no key, such as a day's trades. It becomes one file, named after its source.

use super::{Imported, plain_csv, recognise::Download, staging::Staging};
use crate::snapshot::{Problem, folder::HIDDEN_PREFIXES, manifest::OpenedFolder, read::Frame};

pub(super) fn add(
    staging: &Staging,
    download: &Download,
    replace: bool,
    mut report: Imported,
) -> Result<Imported, Problem> {
    let frame = &download.frame;
    let bytes = to_csv(frame, 0..frame.height);
    let folder = staging.folder();
    // The same rows under another name would count twice.
    for file in OpenedFolder::open(&folder)?.reader.names_of(frame.table) {
        let is_same_size = folder
            .open(&file)
            .is_ok_and(|known| known.size == bytes.len() as u64);
        if is_same_size && folder.read(&file).is_ok_and(|known| known == bytes) {
            return Ok(report);
        }
    }
    let name = name_in_snapshot(frame, &download.stem);
    if folder.open(&name).is_err() {
        report.added = frame.height;
    } else if replace {
        report.replaced = frame.height;
    } else {
        return Err(differs(frame, &name));
    }
    staging.write(&name, &bytes)?;
    Ok(report)
}

pub(super) fn differs(frame: &Frame, name: &str) -> Problem {
    let message =
        format!("differs from {name}, which an earlier import wrote; --replace takes the new one");
    Problem::new(&frame.file, message)
}

/// `trades/june.csv` for the download `june.xlsx`.
pub(super) fn name_in_snapshot(frame: &Frame, stem: &str) -> String {
    let visible = stem
        .trim_start_matches(HIDDEN_PREFIXES)
        .trim_start_matches('_');
    let plain = visible.replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "-");
    format!("{}/{plain}.csv", frame.table.name)
}

pub(super) fn to_csv(frame: &Frame, rows: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let columns: Vec<_> = frame.present_columns().map(|(column, _)| column).collect();
    let header: Vec<&str> = columns.iter().map(|column| column.name).collect();
    let cells = |row: usize| {
        columns
            .iter()
            .map(|column| frame.written(row, column))
            .collect()
    };
    plain_csv::to_bytes(
        &header,
        &rows.into_iter().map(cells).collect::<Vec<Vec<String>>>(),
    )
}
