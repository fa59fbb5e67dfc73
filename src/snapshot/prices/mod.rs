//! The `prices` table, streamed into dense histories.
//!
//! Each frame is grouped by instrument in a [`batch`]. The batches are appended to each instrument's [`Arrivals`], and
//! [`assemble`] lays those on one axis of clearing days.

mod assemble;
mod batch;
mod conflicts;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use self::batch::PriceBatch;
use super::{
    Prices, Problems,
    ids::KnownInstruments,
    read::{Reader, TableFrame},
    schema::{InstrumentsTable, PricesTable, SnapshotTable},
    stated_terms::StatedTerms,
};
use crate::domain::{Calendar, Day, InstrumentId, Kind, Name, NoticeCode, Origin, Time, text};

/// Whether a close is a price: a future's or an index's may be negative, and an option may be worthless.
fn is_price(kind: Kind, close: f64) -> bool {
    match kind {
        Kind::Future | Kind::Index => true,
        Kind::Option => close >= 0.0,
        Kind::Equity | Kind::Bond | Kind::Certificate | Kind::Warrant => close > 0.0,
    }
}

/// Whether one instrument's prices at these moments, in order, are its closes rather than marks.
///
/// They are if no day has two, and they either cover several days or are at times that no intraday run would use.
pub(in crate::snapshot) fn are_closes(moments: &[(Day, Time)]) -> bool {
    const USUAL_LAST_CUT_OFF: Time = Time::at(14, 30);
    let is_after_the_runs = |time: Time| time == Time::MIDNIGHT || time > USUAL_LAST_CUT_OFF;
    moments.windows(2).all(|pair| pair[0].0 != pair[1].0)
        && (moments.len() > 1 || moments.iter().all(|(_, time)| is_after_the_runs(*time)))
}

/// One instrument's closes in the order of the files.
#[derive(Clone, Default)]
struct Arrivals {
    /// The number inside each [`Day`].
    days: Vec<i32>,
    closes: Vec<f64>,
    /// NaN where blank. Empty until a volume arrives.
    volumes: Vec<f64>,
}

/// The closes that are no price, and are taken as missing.
#[derive(Clone, Copy, Default)]
struct DroppedCloses {
    count: usize,
    first: Option<Origin>,
}

impl DroppedCloses {
    fn add(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.or(later.first);
    }
}

/// All that has been read of the table so far.
#[derive(Default)]
struct CollectedPrices {
    /// One entry for each instrument.
    arrivals: Vec<Arrivals>,
    marks: BTreeMap<(InstrumentId, Day, Time), f64>,
    implied_vols: BTreeMap<(InstrumentId, Day), f64>,
    dropped: DroppedCloses,
    stated: StatedTerms,
    problems: Problems,
}

impl CollectedPrices {
    fn new(instruments: usize) -> Self {
        Self {
            arrivals: vec![Arrivals::default(); instruments],
            ..Self::default()
        }
    }

    /// An instrument without any close may have closes that merely carry a time.
    fn take_lone_marks_as_closes(&mut self) {
        let mut by_instrument = BTreeMap::<InstrumentId, Vec<(Day, Time)>>::new();
        for &(id, day, time) in self.marks.keys() {
            if self.arrivals[id.index()].days.is_empty() {
                by_instrument.entry(id).or_default().push((day, time));
            }
        }
        for (id, moments) in by_instrument
            .into_iter()
            .filter(|(_, moments)| are_closes(moments))
        {
            let arrivals = &mut self.arrivals[id.index()];
            for (day, time) in moments {
                arrivals.days.push(day.0);
                arrivals.closes.extend(self.marks.remove(&(id, day, time)));
            }
        }
    }

    /// Groups the frames in parallel, and then fills the instruments in parallel.
    fn add(
        &mut self,
        wave: &[TableFrame<'_, PricesTable>],
        instruments: KnownInstruments<'_>,
        check_ids: bool,
    ) {
        let batches: Vec<PriceBatch<'_>> = wave
            .par_iter()
            .filter_map(|frame| PriceBatch::new(frame, instruments, check_ids))
            .collect();
        self.arrivals
            .par_iter_mut()
            .enumerate()
            .for_each(|(instrument, arrivals)| {
                for batch in &batches {
                    batch.append_to(instrument, arrivals);
                }
            });
        for batch in batches {
            batch.hand_over(self);
        }
    }
}

/// Every id in `prices`, for a snapshot without an `instruments` table.
pub(in crate::snapshot) fn instrument_ids(reader: &Reader<'_>) -> BTreeSet<Name> {
    // A copy of the reader takes this pass, so that files and problems are counted only once.
    reader.clone().fold(BTreeSet::new, |ids, wave| {
        for texts in wave
            .iter()
            .filter_map(|frame| frame.texts(PricesTable::INSTRUMENT))
        {
            let distinct: foldhash::HashSet<&str> = texts.iter().flatten().collect();
            ids.extend(distinct.into_iter().map(Name::from));
        }
    })
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    instruments: KnownInstruments<'_>,
    calendar: &Calendar,
) -> Prices {
    let unread = reader.clone();
    let check_ids = !reader.is_broken(InstrumentsTable::SCHEMA);
    let mut collected = reader.fold(
        || CollectedPrices::new(instruments.rows.len()),
        |collected, wave| collected.add(wave, instruments, check_ids),
    );
    reader
        .problems
        .append(std::mem::take(&mut collected.problems));
    if let Some(first) = collected.dropped.first {
        let message = format!(
            "{} of zero or less, taken as missing (the first: {})",
            text::count(collected.dropped.count, "close"),
            reader.place(first)
        );
        reader.note_line(NoticeCode::CloseNotPositive, first, message);
    }
    std::mem::take(&mut collected.stated).question(reader, instruments);
    collected.take_lone_marks_as_closes();
    let assembled = assemble::assemble(collected, instruments.rows, calendar, reader);
    if !assembled.conflicts.is_empty() {
        reader
            .problems
            .append(conflicts::locate(unread, instruments, &assembled.conflicts));
    }
    assembled.prices
}
