//! Adding lists of positions, with a date or without. An account has one list for each date, which a new one replaces.

use std::collections::{BTreeMap, BTreeSet};

use super::{Hints, Imported, RowChoice, plain_csv, recognise::Download, staging::Staging, whole};
use crate::{
    domain::{Day, Name, Origin},
    snapshot::{
        Problem, Problems,
        manifest::OpenedFolder,
        positions::total_among,
        read::{FileInfo, TableFrame, TableRow},
        schema::{PositionsTable, SnapshotTable, TableColumn, TradesTable},
    },
};

/// The date, if there is one, and the account.
type ListKey = (Option<Day>, Name);

/// One position.
#[derive(Clone)]
pub(super) struct ListRow {
    key: ListKey,
    instrument: Name,
    quantity: f64,
    price: Option<f64>,
    origin: Origin,
    /// Its place in its download.
    place: usize,
}

/// A table that can hold lists.
pub(super) trait ListTable: SnapshotTable + Sized {
    /// None for a row that is no part of a list.
    fn read(row: &mut TableRow<'_, Self>) -> Option<ListRow>;
}

impl ListTable for TradesTable {
    fn read(row: &mut TableRow<'_, Self>) -> Option<ListRow> {
        if row
            .day(Self::TRADE_DATE)
            .or(row.day(Self::SETTLEMENT_DATE))
            .is_some()
            || row.text(Self::TRADE_ID).is_some()
        {
            return None;
        }
        Some(ListRow {
            key: (None, row.name(Self::ACCOUNT)?),
            instrument: row.name(Self::INSTRUMENT)?,
            quantity: row.signed(Self::QUANTITY, Self::SIDE)?,
            price: row.number(Self::PRICE),
            origin: row.origin(),
            place: 0,
        })
    }
}

impl ListTable for PositionsTable {
    fn read(row: &mut TableRow<'_, Self>) -> Option<ListRow> {
        Some(ListRow {
            key: (row.day(Self::DATE), row.name(Self::ACCOUNT)?),
            instrument: row.name(Self::INSTRUMENT)?,
            quantity: row.signed(Self::QUANTITY, Self::SIDE)?,
            price: row.number(Self::PRICE),
            origin: row.origin(),
            place: 0,
        })
    }
}

/// A download's rows; none unless all of them are part of lists.
pub(super) fn rows_of<T: ListTable>(
    frame: &TableFrame<'_, T>,
) -> Result<Option<Vec<ListRow>>, Problems> {
    let mut problems = Problems::default();
    let mut rows = Vec::new();
    frame.visit_rows(&mut problems, |row| {
        let place = rows.len();
        rows.push(T::read(row).map(|read| ListRow { place, ..read }));
    });
    problems.into_result(rows.into_iter().collect())
}

fn by_key(rows: Vec<ListRow>) -> BTreeMap<ListKey, Vec<ListRow>> {
    let mut lists = BTreeMap::<ListKey, Vec<ListRow>>::new();
    for row in rows {
        lists.entry(row.key.clone()).or_default().push(row);
    }
    lists
}

/// What some rows say, whatever their order.
fn contents<'a>(rows: impl IntoIterator<Item = &'a ListRow>) -> Vec<(&'a Name, u64, Option<u64>)> {
    let mut contents: Vec<_> = rows
        .into_iter()
        .map(|row| {
            (
                &row.instrument,
                row.quantity.to_bits(),
                row.price.map(f64::to_bits),
            )
        })
        .collect();
    contents.sort_unstable();
    contents
}

/// Adds the lists of one import. Its files together may make up one list, as the parts of a folder do.
#[derive(Default)]
pub(super) struct ListAdder {
    /// The snapshot's files that hold what this import brought.
    own_files: BTreeSet<String>,
}

impl ListAdder {
    pub fn add<T: ListTable>(
        &mut self,
        staging: &Staging,
        download: &Download,
        rows: Vec<ListRow>,
        hints: &Hints,
        mut report: Imported,
    ) -> Result<Imported, Problems> {
        let frame = &download.frame;
        let new = by_key(without_double_rows(&frame.file, rows, hints.rows)?);
        report.rows = new.values().map(Vec::len).sum();
        let folder = staging.folder();
        let mut reader = OpenedFolder::open(&folder)?.reader;
        let mut known = Vec::new();
        reader.rows::<T>(|row| known.extend(T::read(row)));
        let files = &reader.files;
        let mut old = by_key(known);

        let name = self.file_name(
            staging,
            download,
            new.keys().next().and_then(|(day, _)| *day),
        );
        let is_taken = folder.open(&name).is_ok();
        let mut written = Vec::new();
        let mut replaced = BTreeSet::new();
        for (key, list) in &new {
            let earlier = old.remove(key).unwrap_or_default();
            if let Some(holders) = holders_of(list, &earlier, files) {
                self.own_files.extend(holders);
                continue;
            }
            let (own, others): (Vec<ListRow>, Vec<ListRow>) =
                earlier.into_iter().partition(|row| {
                    self.own_files
                        .contains(&files[row.origin.file as usize].name)
                });
            if !download.continues
                && own
                    .iter()
                    .any(|row| list.iter().any(|other| other.instrument == row.instrument))
            {
                let message = format!(
                    "is a second list for {} in one import; import each with its --date",
                    key.1
                );
                return Err(Problem::new(&frame.file, message).into());
            }
            match others.first() {
                None => report.added += list.len(),
                Some(_) if hints.replace => report.replaced += list.len(),
                Some(first) => {
                    return Err(second_list(
                        &frame.file,
                        key,
                        &files[first.origin.file as usize].name,
                    )
                    .into());
                }
            }
            replaced.extend(others.iter().map(|row| row.origin));
            written.extend(list.iter().map(|row| row.place));
        }

        // An earlier file of this name is this list's predecessor, with the accounts that have since dropped out of it.
        let has_dropped_out = is_taken
            && old
                .values()
                .flatten()
                .any(|row| files[row.origin.file as usize].name == name);
        if written.is_empty() && !has_dropped_out {
            return Ok(report);
        }
        if is_taken && !hints.replace {
            return Err(whole::differs(frame, &name).into());
        }
        if is_taken {
            let is_elsewhere = |key: &ListKey| {
                !written.contains(&new[key][0].place) && !self.own_files.contains(&name)
            };
            written = new
                .iter()
                .filter(|(key, _)| !is_elsewhere(key))
                .flat_map(|(_, list)| list)
                .map(|row| row.place)
                .collect();
        }
        plain_csv::drop_rows(staging, files, &TableColumn::<T>::all(), &replaced)?;
        written.sort_unstable();
        staging.write(&name, &whole::to_csv(frame, written))?;
        self.own_files.insert(name);
        Ok(report)
    }

    /// A list with a date never takes the name of another file, which may hold other days.
    fn file_name(&self, staging: &Staging, download: &Download, day: Option<Day>) -> String {
        let stem = day.map_or(download.stem.clone(), |day| {
            format!("{day} {}", download.stem)
        });
        let numbered = (2..).map(|number| format!("{stem} {number}"));
        let mut names = [stem.clone()]
            .into_iter()
            .chain(numbered)
            .map(|stem| whole::name_in_snapshot(&download.frame, &stem));
        let is_free = |name: &String| {
            !self.own_files.contains(name)
                && (day.is_none() || staging.folder().open(name).is_err())
        };
        names.find(is_free).unwrap_or_default()
    }
}

/// The files that hold exactly this list: all of its account's, or one of them.
fn holders_of(list: &[ListRow], earlier: &[ListRow], files: &[FileInfo]) -> Option<Vec<String>> {
    let wanted = contents(list);
    let indexes: BTreeSet<u32> = earlier.iter().map(|row| row.origin.file).collect();
    let name = |index: u32| files[index as usize].name.clone();
    if contents(earlier) == wanted {
        return Some(indexes.into_iter().map(name).collect());
    }
    let mut each = indexes.into_iter();
    let index = each
        .find(|index| contents(earlier.iter().filter(|row| row.origin.file == *index)) == wanted)?;
    Some(vec![name(index)])
}

fn second_list(file: &str, (day, account): &ListKey, known: &str) -> Problem {
    let message = match day {
        Some(day) => format!(
            "{account} has another list for {day} already, in {known}; --replace takes the new one"
        ),
        None => format!(
            "{account} has a list without a date already, in {known}, and the two would add up; --replace takes the new one, or import each day's with --date"
        ),
    };
    Problem::new(file, message)
}

/// A row that is the sum of its instrument's others may be their total, which only the user can say.
fn without_double_rows(
    file: &str,
    rows: Vec<ListRow>,
    choice: Option<RowChoice>,
) -> Result<Vec<ListRow>, Problem> {
    let mut by_position = BTreeMap::<(ListKey, Name), Vec<ListRow>>::new();
    for row in rows {
        by_position
            .entry((row.key.clone(), row.instrument.clone()))
            .or_default()
            .push(row);
    }
    let mut kept = Vec::new();
    for mut own in by_position.into_values() {
        let quantities: Vec<f64> = own.iter().map(|row| row.quantity).collect();
        match (total_among(&quantities), choice) {
            (None, _) | (_, Some(RowChoice::All)) => {}
            (Some(total), Some(RowChoice::Totals)) => own = vec![own.swap_remove(total)],
            (Some(total), Some(RowChoice::Lots)) => drop(own.remove(total)),
            (Some(total), None) => {
                let ListRow {
                    instrument,
                    quantity,
                    origin,
                    ..
                } = &own[total];
                let message = format!(
                    "{quantity} of {instrument} is the sum of its other rows; say which count with --rows totals, --rows lots or --rows all"
                );
                return Err(Problem::new(file, message).at(origin.line));
            }
        }
        kept.extend(own);
    }
    Ok(kept)
}
