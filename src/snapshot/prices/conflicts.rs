//! Finding the lines of closes that contradict each other.
//!
//! The table is read again for them: keeping 26 million line numbers for so rare a fault would slow every load.

use std::collections::{BTreeMap, BTreeSet};

use super::is_price;
use crate::{
    domain::{Day, InstrumentId},
    snapshot::{
        Problems,
        ids::KnownInstruments,
        problem::place,
        read::{Reader, TableRow},
        schema::PricesTable,
    },
};

/// The days on which an instrument has two different closes.
pub(super) type Conflicts = BTreeSet<(InstrumentId, Day)>;

/// The close that came first on such a day.
struct FirstClose {
    close: f64,
    /// Its file and line.
    place: String,
}

#[derive(Default)]
struct ConflictSearch {
    first_closes: BTreeMap<(InstrumentId, Day), FirstClose>,
    problems: Problems,
}

/// A problem for each close that differs from the first of its day.
pub(super) fn locate(
    mut reader: Reader<'_>,
    instruments: KnownInstruments<'_>,
    conflicts: &Conflicts,
) -> Problems {
    let search = reader.fold(ConflictSearch::default, |search, wave| {
        for table in wave {
            table.visit_rows(&mut search.problems, |row| {
                let Some((id, day, close)) = read_close(row, instruments) else {
                    return;
                };
                if !conflicts.contains(&(id, day)) {
                    return;
                }
                let first = search
                    .first_closes
                    .entry((id, day))
                    .or_insert_with(|| FirstClose {
                        close,
                        place: place(&table.frame.file, row.origin().line),
                    });
                if first.close != close {
                    let id = &instruments.row(id).id;
                    row.refuse_with(PricesTable::CLOSE, || {
                        format!(
                            "one close for {id} on {day}; {} has {}",
                            first.place, first.close
                        )
                    });
                }
            });
        }
    });
    search.problems
}

/// None for a row that adds no close to a history.
fn read_close(
    row: &TableRow<'_, PricesTable>,
    instruments: KnownInstruments<'_>,
) -> Option<(InstrumentId, Day, f64)> {
    let id = instruments.ids.get(row.text(PricesTable::INSTRUMENT)?)?;
    let close = row.number(PricesTable::CLOSE)?;
    if row.time(PricesTable::TIME).is_some() || !is_price(instruments.row(id).kind, close) {
        return None;
    }
    Some((id, row.day(PricesTable::DATE)?, close))
}
