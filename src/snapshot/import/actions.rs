//! Adding splits and dividends. A list that has grown since its last import adds only its new rows.

use std::collections::{BTreeMap, BTreeSet};

use super::{Imported, plain_csv, staging::Staging};
use crate::{
    domain::{Day, Name, Origin},
    snapshot::{
        Problem, Problems,
        manifest::OpenedFolder,
        read::{TableFrame, TableRow},
        schema::{ActionsTable, TableColumn, columns},
    },
};

const COLUMNS: [TableColumn<ActionsTable>; 5] =
    columns![ActionsTable: INSTRUMENT, EX_DATE, RATIO, DIVIDEND, PRICES_ADJUSTED];

/// What a row says besides its key, with its blanks filled in.
#[derive(PartialEq)]
struct Terms {
    ratio: f64,
    dividend: f64,
    prices_adjusted: bool,
}

/// One row of a download, or of the snapshot.
struct ActionRow {
    /// The instrument and the ex-date.
    key: (Name, Day),
    terms: Terms,
    /// The cells of `COLUMNS`.
    cells: Vec<String>,
    origin: Origin,
}

impl ActionRow {
    fn read(row: &TableRow<'_, ActionsTable>) -> Option<Self> {
        Some(Self {
            key: (
                row.name(ActionsTable::INSTRUMENT)?,
                row.day(ActionsTable::EX_DATE)?,
            ),
            terms: Terms {
                ratio: row.number(ActionsTable::RATIO).unwrap_or(1.0),
                dividend: row.number(ActionsTable::DIVIDEND).unwrap_or(0.0),
                prices_adjusted: row.flag(ActionsTable::PRICES_ADJUSTED),
            },
            cells: COLUMNS.map(|column| row.written(column)).into(),
            origin: row.origin(),
        })
    }
}

/// Adds the rows that the snapshot lacks. One that differs from the snapshot's is refused, unless it is to `replace` it.
pub(super) fn add(
    staging: &Staging,
    download: &TableFrame<'_, ActionsTable>,
    replace: bool,
    mut report: Imported,
) -> Result<Imported, Problems> {
    let mut problems = Problems::default();
    let new_rows = distinct_rows(download, &mut problems);

    let folder = staging.folder();
    let mut reader = OpenedFolder::open(&folder)?.reader;
    let mut known = BTreeMap::new();
    reader.rows(|row| known.extend(ActionRow::read(row).map(|old| (old.key.clone(), old))));
    problems.append(std::mem::take(&mut reader.problems));

    let mut written = Vec::new();
    let mut replaced_lines = BTreeSet::new();
    for new in new_rows {
        match known.get(&new.key) {
            None => report.added += 1,
            Some(old) if old.terms == new.terms => continue,
            Some(old) if replace => {
                report.replaced += 1;
                replaced_lines.insert(old.origin);
            }
            Some(old) => {
                let (instrument, ex_date) = &new.key;
                let message = format!(
                    "{instrument} on {ex_date} differs from {}; --replace takes the new row",
                    reader.place(old.origin)
                );
                problems.push(Problem::new(&report.file, message).at(new.origin.line));
            }
        }
        written.push(new.cells);
    }
    if !problems.is_empty() {
        return Err(problems);
    }
    plain_csv::drop_rows(staging, &reader.files, &COLUMNS, &replaced_lines)?;
    plain_csv::append(staging, &COLUMNS, written)?;
    Ok(report)
}

/// A download's rows. One that repeats a key is refused.
fn distinct_rows(
    download: &TableFrame<'_, ActionsTable>,
    problems: &mut Problems,
) -> Vec<ActionRow> {
    let mut rows = Vec::new();
    let mut lines = BTreeMap::new();
    download.visit_rows(problems, |row| {
        let Some(new) = ActionRow::read(row) else {
            return;
        };
        if let Some(line) = lines.insert(new.key.clone(), new.origin.line) {
            let expected =
                format!("one row for each instrument and ex-date; line {line} has this one");
            row.refuse(ActionsTable::EX_DATE, &expected);
        }
        rows.push(new);
    });
    rows
}
