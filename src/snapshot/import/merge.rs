//! Adding market data to a table without repeating, or quietly changing, what is there.

use std::{
    cmp::Ordering,
    collections::{BTreeMap, BTreeSet},
};

use super::{Imported, plain_csv, staging::Staging};
use crate::{
    domain::{Currency, Day, Origin, TimeZone},
    snapshot::{
        Problem, Problems,
        manifest::OpenedFolder,
        official,
        read::{TableFrame, TableRow},
        schema::{
            FxTable, Need, OfficialFactorsTable, OfficialMarginsTable, PowerPricesTable,
            PowerQuartersTable, PricesTable, SnapshotTable, TableColumn, columns,
        },
    },
};

/// The cells that say what a row is about, as they are written. The first is a date.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct RowKey(Vec<String>);

impl RowKey {
    /// A digit that stands alone sorts before all else, so that hour 2 comes before hour 10.
    fn order(&self) -> impl Iterator<Item = (bool, &String)> {
        let is_digit = |cell: &str| matches!(cell.as_bytes(), [b'0'..=b'9']);
        self.0.iter().map(move |cell| (!is_digit(cell), cell))
    }
}

impl Ord for RowKey {
    fn cmp(&self, other: &Self) -> Ordering {
        self.order().cmp(other.order())
    }
}

impl PartialOrd for RowKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A table of market data, which has one value in each column for each key.
pub(super) trait KeyedTable: SnapshotTable + Sized {
    /// The columns of the key, in the order in which they are written.
    const KEYS: &[TableColumn<Self>];
    /// The columns of values, in the order in which they are written.
    const VALUES: &[TableColumn<Self, f64>];

    /// None for a row that takes no part in merging.
    fn key(row: &TableRow<'_, Self>) -> Option<RowKey> {
        Some(written_key(row))
    }

    /// Whether the row's key may stand twice.
    fn is_doubled(_row: &TableRow<'_, Self>, _zone: TimeZone) -> bool {
        false
    }
}

fn written_key<T: KeyedTable>(row: &TableRow<'_, T>) -> RowKey {
    RowKey(T::KEYS.iter().map(|column| row.written(*column)).collect())
}

impl KeyedTable for PricesTable {
    const KEYS: &[TableColumn<Self>] = &columns![Self: DATE, INSTRUMENT];
    const VALUES: &[TableColumn<Self, f64>] = &[Self::CLOSE, Self::VOLUME];

    fn key(row: &TableRow<'_, Self>) -> Option<RowKey> {
        let is_close = row.time(Self::TIME).is_none();
        is_close.then(|| written_key(row))
    }
}

impl KeyedTable for FxTable {
    const KEYS: &[TableColumn<Self>] = &columns![Self: DATE, CURRENCY];
    const VALUES: &[TableColumn<Self, f64>] = &[Self::RATE];

    fn key(row: &TableRow<'_, Self>) -> Option<RowKey> {
        let written = row.written(Self::CURRENCY);
        // `GBp` is another currency than `GBP`, so case is not simply folded.
        let code = Currency::parse(&written).map_or(written, |currency| currency.to_string());
        Some(RowKey(vec![row.written(Self::DATE), code]))
    }
}

impl KeyedTable for PowerPricesTable {
    const KEYS: &[TableColumn<Self>] = &columns![Self: DELIVERY_DATE, HOUR, ZONE];
    const VALUES: &[TableColumn<Self, f64>] = &[Self::CLASSIC, Self::COUPLING];

    fn is_doubled(row: &TableRow<'_, Self>, zone: TimeZone) -> bool {
        is_repeated_hour(zone, row.day(Self::DELIVERY_DATE), row.whole(Self::HOUR))
    }
}

impl KeyedTable for PowerQuartersTable {
    const KEYS: &[TableColumn<Self>] = &columns![Self: DELIVERY_DATE, HOUR, QUARTER, ZONE];
    const VALUES: &[TableColumn<Self, f64>] = &[Self::CLASSIC, Self::COUPLING];

    fn is_doubled(row: &TableRow<'_, Self>, zone: TimeZone) -> bool {
        is_repeated_hour(zone, row.day(Self::DELIVERY_DATE), row.whole(Self::HOUR))
    }
}

impl KeyedTable for OfficialMarginsTable {
    const KEYS: &[TableColumn<Self>] = &columns![Self: DATE, ACCOUNT, RUN];
    const VALUES: &[TableColumn<Self, f64>] = &[Self::REQUIREMENT];

    fn key(row: &TableRow<'_, Self>) -> Option<RowKey> {
        let run =
            official::run_of(row).map_or_else(|| row.written(Self::RUN), |run| run.to_string());
        Some(RowKey(vec![
            row.written(Self::DATE),
            row.written(Self::ACCOUNT),
            run,
        ]))
    }
}

impl KeyedTable for OfficialFactorsTable {
    const KEYS: &[TableColumn<Self>] = &columns![Self: DATE, INSTRUMENT];
    const VALUES: &[TableColumn<Self, f64>] = &[Self::RISK_FACTOR];
}

fn is_repeated_hour(zone: TimeZone, day: Option<Day>, hour: Option<i32>) -> bool {
    day.zip(hour)
        .is_some_and(|(day, hour)| zone.times_of_hour(day, hour as usize) == 2)
}

/// Whether the value column at a position counts by itself. A volume does not: it only rides along with its close.
fn is_observed<T: KeyedTable>(column: usize) -> bool {
    T::VALUES[column].schema().need != Need::Optional
}

/// The columns of a file that a merge writes.
fn written_columns<T: KeyedTable>() -> Vec<TableColumn<T>> {
    let values = T::VALUES.iter().map(|column| column.untyped());
    T::KEYS.iter().copied().chain(values).collect()
}

/// Which value of a table is meant.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct FactId {
    key: RowKey,
    /// A position among [`KeyedTable::VALUES`].
    column: usize,
    /// It is the second for its key, in an hour that the clocks repeat.
    repeat: bool,
}

/// A value, and where it stands.
#[derive(Clone, Copy)]
struct PlacedValue {
    value: f64,
    origin: Origin,
}

#[derive(Default)]
struct Facts(BTreeMap<FactId, PlacedValue>);

impl Facts {
    /// Takes in a row whose key is `wanted`. A second, different value for one key is refused.
    fn read<T: KeyedTable>(
        &mut self,
        row: &mut TableRow<'_, T>,
        zone: TimeZone,
        wanted: impl Fn(&RowKey) -> bool,
    ) {
        let Some(key) = T::key(row).filter(wanted) else {
            return;
        };
        let has_observation = (0..T::VALUES.len())
            .any(|column| is_observed::<T>(column) && row.number(T::VALUES[column]).is_some());
        if !has_observation {
            return;
        }
        for (column, &handle) in T::VALUES.iter().enumerate() {
            let Some(value) = row.number(handle) else {
                continue;
            };
            let mut id = FactId {
                key: key.clone(),
                column,
                repeat: false,
            };
            id.repeat = self.0.contains_key(&id) && T::is_doubled(row, zone);
            let origin = row.origin();
            let first = self.0.entry(id).or_insert(PlacedValue { value, origin });
            if first.value != value && is_observed::<T>(column) {
                let expected = format!(
                    "one value for {}; line {} has {}",
                    key.0.join(" "),
                    first.origin.line,
                    first.value
                );
                row.refuse(handle, &expected);
            }
        }
    }

    fn observed<T: KeyedTable>(&self) -> impl DoubleEndedIterator<Item = (&FactId, &PlacedValue)> {
        self.0.iter().filter(|(id, _)| is_observed::<T>(id.column))
    }

    /// The values that ride along with an observed one.
    fn riding_with<T: KeyedTable>(
        &self,
        observed: &FactId,
    ) -> impl Iterator<Item = (&FactId, &PlacedValue)> {
        (0..T::VALUES.len())
            .filter(|column| !is_observed::<T>(*column))
            .filter_map(|column| {
                self.0.get_key_value(&FactId {
                    column,
                    ..observed.clone()
                })
            })
    }

    /// The earliest and the latest observed value.
    fn ends<T: KeyedTable>(&self) -> Option<[(Day, f64); 2]> {
        let dated =
            |(id, fact): (&FactId, &PlacedValue)| Some((Day::from_iso(&id.key.0[0])?, fact.value));
        Some([
            dated(self.observed::<T>().next()?)?,
            dated(self.observed::<T>().next_back()?)?,
        ])
    }
}

/// The rows to be written, by their key and whether they repeat it. Each has its values by column.
#[derive(Default)]
struct NewRows<'a>(BTreeMap<(&'a RowKey, bool), BTreeMap<usize, f64>>);

impl<'a> NewRows<'a> {
    /// Puts a value into its cell, unless that is filled.
    fn fill(&mut self, id: &'a FactId, fact: &PlacedValue) {
        let values = self.0.entry((&id.key, id.repeat)).or_default();
        values.entry(id.column).or_insert(fact.value);
    }

    fn written<T: KeyedTable>(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        for (&(key, _), values) in &self.0 {
            let mut cells = key.0.clone();
            for column in 0..T::VALUES.len() {
                cells.push(values.get(&column).map(f64::to_string).unwrap_or_default());
            }
            rows.push(cells);
        }
        rows
    }
}

/// Adds the values that the snapshot lacks. One that differs from the snapshot's is refused, unless it is to `replace` it.
pub(super) fn add<T: KeyedTable>(
    staging: &Staging,
    download: &TableFrame<'_, T>,
    replace: bool,
    mut report: Imported,
) -> Result<Imported, Problems> {
    let mut problems = Problems::default();
    let folder = staging.folder();
    let mut reader = OpenedFolder::open(&folder)?.reader;
    let zone = reader.time_zone;
    let mut new = Facts::default();
    download.visit_rows(&mut problems, |row| new.read(row, zone, |_| true));
    report.rows = new.observed::<T>().count();
    report.ends = new.ends::<T>();
    if report.rows == 0 {
        let message = format!(
            "has no value under {}; name another column with --column",
            report.column
        );
        return Err(Problem::new(&report.file, message).into());
    }

    let new_keys: BTreeSet<&RowKey> = new.0.keys().map(|id| &id.key).collect();
    let mut old = Facts::default();
    reader.rows::<T>(|row| old.read(row, zone, |key| new_keys.contains(key)));
    problems.append(std::mem::take(&mut reader.problems));

    let mut rows = NewRows::default();
    let mut replaced_lines = BTreeSet::new();
    for (id, fact) in new.observed::<T>() {
        match old.0.get(id) {
            None => report.added += 1,
            Some(known) if known.value == fact.value => continue,
            Some(known) if replace => {
                report.replaced += 1;
                replaced_lines.insert(known.origin);
            }
            Some(known) => problems.push_with(|| {
                let expected = format!(
                    "{} as in {} for {}; --replace takes the new value",
                    known.value,
                    reader.place(known.origin),
                    id.key.0.join(" ").trim()
                );
                let column = T::VALUES[id.column].name();
                Problem::cell(
                    &report.file,
                    fact.origin.line,
                    column,
                    &fact.value.to_string(),
                    &expected,
                )
            }),
        }
        rows.fill(id, fact);
        for (rider, fact) in new.riding_with::<T>(id) {
            rows.fill(rider, fact);
        }
    }
    if !problems.is_empty() {
        return Err(problems);
    }

    // What else stood on a replaced line is written again.
    for (id, fact) in &old.0 {
        if replaced_lines.contains(&fact.origin) {
            rows.fill(id, fact);
        }
    }
    let columns = written_columns::<T>();
    plain_csv::drop_rows(staging, &reader.files, &columns, &replaced_lines)?;
    plain_csv::append(staging, &columns, rows.written::<T>())?;
    Ok(report)
}
