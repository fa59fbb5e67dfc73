//! The `prices` table, streamed into dense histories.

mod assemble;
mod batch;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use self::batch::{Batch, Directory};
use super::{Instrument, Prices, Problems, ids::Ids, read::Reader, schema};
use crate::domain::*;

/// One instrument's closes in the order of the files.
#[derive(Clone, Default)]
struct Arrivals {
    days: Vec<i32>,
    closes: Vec<f64>,
    /// NaN where blank. Empty until a volume arrives.
    volumes: Vec<f64>,
}

#[derive(Default)]
struct Collected {
    arrivals: Vec<Arrivals>,
    marks: BTreeMap<(InstrumentId, Day, Time), f64>,
    implied_vols: BTreeMap<(InstrumentId, Day), f64>,
    /// Cash closes of zero or less: how many, and the first.
    not_positive: (usize, Option<Origin>),
    problems: Problems,
}

/// Every id in `prices`, for a snapshot without an `instruments` table.
pub(super) fn instrument_ids(reader: &Reader<'_>) -> BTreeSet<Name> {
    reader
        .clone()
        .fold(&schema::PRICES, BTreeSet::new, |ids, wave| {
            for texts in wave
                .iter()
                .filter_map(|frame| frame.data.column("instrument").ok()?.str().ok())
            {
                let distinct: foldhash::HashSet<&str> = texts.iter().flatten().collect();
                ids.extend(distinct.into_iter().map(Name::from));
            }
        })
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    (ids, instruments): (&Ids, &[Instrument]),
    calendar: &Calendar,
) -> Prices {
    let before = reader.clone();
    let directory = Directory {
        ids,
        instruments,
        check_ids: !reader.is_broken(&schema::INSTRUMENTS),
    };
    let start = || Collected {
        arrivals: vec![Arrivals::default(); instruments.len()],
        ..Collected::default()
    };
    let mut collected = reader.fold(&schema::PRICES, start, |collected, wave| {
        let mut batches: Vec<Batch<'_>> = wave
            .par_iter()
            .map(|frame| Batch::new(frame, &directory))
            .collect();
        collected
            .arrivals
            .par_iter_mut()
            .enumerate()
            .for_each(|(instrument, arrivals)| {
                batches
                    .iter()
                    .for_each(|batch| batch.append_to(instrument, arrivals));
            });
        batches
            .iter_mut()
            .for_each(|batch| batch.hand_over(collected));
    });
    reader
        .problems
        .append(std::mem::take(&mut collected.problems));
    if let (count, Some(first)) = collected.not_positive {
        let message = format!(
            "{} of zero or less, taken as missing (the first: {})",
            text::count(count, "close"),
            reader.place(first)
        );
        reader
            .notices
            .push(Notice::new(NoticeCode::CloseNotPositive, message).about(Subject::Line(first)));
    }
    let (prices, conflicts) = assemble::assemble(collected, instruments, calendar, reader);
    if !conflicts.is_empty() {
        reader
            .problems
            .append(locate(before, (ids, instruments), &conflicts));
    }
    prices
}

/// Reads the table again for the lines of closes that contradict each other: keeping 26 million line numbers for so
/// rare a fault would slow every load.
fn locate(
    mut reader: Reader<'_>,
    (ids, instruments): (&Ids, &[Instrument]),
    conflicts: &BTreeSet<(InstrumentId, Day)>,
) -> Problems {
    let start = <(Problems, BTreeMap<_, _>)>::default;
    let found = reader.fold(&schema::PRICES, start, |(problems, seen), wave| {
        for frame in &wave {
            frame.for_each(problems, |row| {
                let Some(key) = row
                    .text("instrument")
                    .and_then(|id| ids.get::<InstrumentId>(id))
                    .zip(row.day("date"))
                else {
                    return;
                };
                let instrument = &instruments[key.0.index()];
                let close = row
                    .number("close")
                    .filter(|close| batch::counts(instrument.kind, *close));
                let Some(close) =
                    close.filter(|_| conflicts.contains(&key) && row.time("time").is_none())
                else {
                    return;
                };
                let place = || super::problem::place(&frame.file, row.origin().line);
                let (first, place): &(f64, String) =
                    seen.entry(key).or_insert_with(|| (close, place()));
                if *first != close {
                    row.refuse_with::<()>("close", || {
                        format!(
                            "one close for {} on {}; {place} has {first}",
                            instrument.id, key.1
                        )
                    });
                }
            });
        }
    });
    found.0
}
