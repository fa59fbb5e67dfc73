//! Closes in file order → clearing days and dense histories.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use bytemuck::cast_slice;
use rayon::prelude::*;

use super::{Arrivals, CollectedPrices, conflicts::Conflicts};
use crate::{
    domain::{Calendar, Day, InstrumentId, Kind, Notice, NoticeCode, Time, text},
    snapshot::{
        History, Instrument, Prices, Problem, limits, mix,
        read::Reader,
        schema::{PricesTable, SnapshotTable},
    },
};

/// How many dates a snapshot can name.
const ACCEPTED_DATES: usize = (Day::LAST.0 - Day::FIRST.0) as usize + 1;
/// Stands for the time of an implied volatility in the digest, which no mark can have.
const NO_TIME: Time = Time(-1);

/// The prices, and the days for which the files contradict themselves.
#[derive(Default)]
pub(super) struct AssembledPrices {
    pub prices: Prices,
    pub conflicts: Conflicts,
}

pub(super) fn assemble(
    collected: CollectedPrices,
    instruments: &[Instrument],
    calendar: &Calendar,
    reader: &mut Reader<'_>,
) -> AssembledPrices {
    let CollectedPrices {
        arrivals,
        marks,
        implied_vols,
        ..
    } = collected;
    let axis = DayAxis::new(&arrivals, calendar, &mut reader.notices);
    if is_over_limit(&axis, &arrivals, instruments) {
        let message = limits::beyond("instruments × days", limits::HISTORY_CELLS);
        reader
            .problems
            .push(Problem::new(PricesTable::SCHEMA.name, message));
        return AssembledPrices::default();
    }
    let built: Vec<BuiltHistory> = arrivals
        .into_par_iter()
        .zip(instruments)
        .map(|(arrivals, instrument)| BuiltHistory::new(arrivals, instrument, &axis))
        .collect();

    let mut digest = mix(0, cast_slice(&axis.days));
    let mut histories = Vec::with_capacity(built.len());
    let mut conflicts = Conflicts::new();
    for (position, one) in built.into_iter().enumerate() {
        digest = mix(digest, one.digest.to_le_bytes());
        histories.push(one.history);
        conflicts.extend(one.conflicts.into_iter().map(|day| (position.into(), day)));
    }
    let prices = Prices {
        digest: mix_marks_and_volatilities(digest, &marks, &implied_vols),
        days: axis.days.into_iter().map(Day).collect(),
        histories,
        marks,
        implied_vols,
        unshocked: BTreeMap::new(),
    };
    AssembledPrices { prices, conflicts }
}

/// Whether the dense histories would have more cells than the limit.
fn is_over_limit(axis: &DayAxis, arrivals: &[Arrivals], instruments: &[Instrument]) -> bool {
    // Counting exactly takes a pass over all closes, which this bound nearly always spares.
    let at_most = arrivals.len() as u64 * axis.days.len() as u64;
    if at_most <= limits::HISTORY_CELLS {
        return false;
    }
    let spans = arrivals
        .iter()
        .zip(instruments)
        .filter_map(|(arrivals, instrument)| axis.span(arrivals, instrument.kind));
    spans.map(|span| span.len() as u64).sum::<u64>() > limits::HISTORY_CELLS
}

fn mix_marks_and_volatilities(
    mut digest: u64,
    marks: &BTreeMap<(InstrumentId, Day, Time), f64>,
    implied_vols: &BTreeMap<(InstrumentId, Day), f64>,
) -> u64 {
    let marks = marks.iter().map(|(key, mark)| (*key, mark));
    let volatilities = implied_vols
        .iter()
        .map(|(&(id, day), volatility)| ((id, day, NO_TIME), volatility));
    for ((id, day, time), value) in marks.chain(volatilities) {
        let words = [
            id.index() as u64,
            day.0 as u64,
            time.0 as u64,
            value.to_bits(),
        ];
        digest = mix(digest, cast_slice(&words));
    }
    digest
}

/// The clearing days, and the way from any date to its position among them.
struct DayAxis {
    /// The number inside each [`Day`].
    days: Vec<i32>,
    /// One entry for each accepted date.
    positions: Vec<Option<u32>>,
}

/// A date's place among all accepted dates.
fn date_index(day: i32) -> usize {
    (day - Day::FIRST.0) as usize
}

impl DayAxis {
    /// The business days on which any instrument has a close. Closes on other days get a notice.
    fn new(arrivals: &[Arrivals], calendar: &Calendar, notices: &mut Vec<Notice>) -> Self {
        let (days, ignored): (Vec<i32>, Vec<i32>) =
            dates_with_closes(arrivals).partition(|day| calendar.is_business_day(Day(*day)));
        if let Some(&first) = ignored.first() {
            let message = format!(
                "closes on weekends and holidays are ignored: {}, the first {}",
                text::count(ignored.len(), "date"),
                Day(first)
            );
            notices.push(Notice::new(NoticeCode::NotAClearingDay, message));
        }
        let mut positions = vec![None; ACCEPTED_DATES];
        for (position, day) in (0..).zip(&days) {
            positions[date_index(*day)] = Some(position);
        }
        Self { days, positions }
    }

    fn position(&self, day: i32) -> Option<usize> {
        self.positions[date_index(day)].map(|position| position as usize)
    }

    /// The clearing days that an instrument's history covers. An option's ends with its last close.
    fn span(&self, arrivals: &Arrivals, kind: Kind) -> Option<Range<usize>> {
        let positions = arrivals.days.iter().filter_map(|day| self.position(*day));
        let first = positions.clone().min()?;
        let end = if kind == Kind::Option {
            positions.max()? + 1
        } else {
            self.days.len()
        };
        Some(first..end)
    }
}

/// Every date on which an instrument has a close, in order.
fn dates_with_closes(arrivals: &[Arrivals]) -> impl Iterator<Item = i32> {
    let mut seen = vec![false; ACCEPTED_DATES];
    let mut previous: &[i32] = &[];
    for Arrivals { days, .. } in arrivals {
        // Most instruments have the same days as the one before, and comparing is faster than marking.
        if days != previous {
            for day in days {
                seen[date_index(*day)] = true;
            }
        }
        previous = days;
    }
    (Day::FIRST.0..=Day::LAST.0).filter(move |day| seen[date_index(*day)])
}

/// One instrument's history, with what was found out on the way to it.
struct BuiltHistory {
    history: Arc<History>,
    digest: u64,
    /// The days with two different closes.
    conflicts: Vec<Day>,
}

impl BuiltHistory {
    fn new(arrivals: Arrivals, instrument: &Instrument, axis: &DayAxis) -> Self {
        let mut conflicts = Vec::new();
        let history = dense_history(arrivals, instrument.kind, axis, &mut conflicts);
        let mut digest = mix(history.first as u64, cast_slice(&history.closes));
        digest = mix(digest, cast_slice(&history.repeated));
        digest = mix(digest, cast_slice(&history.volumes));
        digest = mix(digest, &*instrument.id);
        Self {
            history: Arc::new(history),
            digest,
            conflicts,
        }
    }
}

fn dense_history(
    mut arrivals: Arrivals,
    kind: Kind,
    axis: &DayAxis,
    conflicts: &mut Vec<Day>,
) -> History {
    let has_volumes = arrivals.volumes.iter().any(|volume| !volume.is_nan());
    if has_volumes {
        arrivals.volumes.resize(arrivals.closes.len(), f64::NAN);
    } else {
        arrivals.volumes.clear();
    }
    if let Some(first) = arrivals.days.first().and_then(|day| axis.position(*day))
        && arrivals.days == axis.days[first..]
    {
        // A close on every day, in order: the arrivals are the history.
        return History::new(first, arrivals.closes, Vec::new(), arrivals.volumes);
    }
    let Some(span) = axis.span(&arrivals, kind) else {
        return History::default();
    };

    let mut closes = vec![f64::NAN; span.len()];
    let mut volumes = vec![f64::NAN; if has_volumes { span.len() } else { 0 }];
    for (row, (&day, &close)) in arrivals.days.iter().zip(&arrivals.closes).enumerate() {
        let Some(position) = axis.position(day) else {
            continue;
        };
        let offset = position - span.start;
        if !closes[offset].is_nan() && closes[offset] != close {
            conflicts.push(Day(day));
        }
        closes[offset] = close;
        if has_volumes {
            // Of two volumes for one close the smaller gives the larger liquidity add-on.
            volumes[offset] = volumes[offset].min(arrivals.volumes[row]);
        }
    }
    let repeated = fill_gaps(&mut closes);
    History::new(span.start, closes, repeated, volumes)
}

/// Gives each day without a close that of the day before. Says which days those are, or nothing if there are none.
fn fill_gaps(closes: &mut [f64]) -> Vec<bool> {
    let repeated: Vec<bool> = closes.iter().map(|close| close.is_nan()).collect();
    if !repeated.contains(&true) {
        return Vec::new();
    }
    for day in 1..closes.len() {
        if repeated[day] {
            closes[day] = closes[day - 1];
        }
    }
    repeated
}
