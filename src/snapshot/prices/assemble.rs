//! Closes in file order → clearing days and dense histories.

use std::{collections::BTreeSet, sync::Arc};

use rayon::prelude::*;

use super::{Arrivals, Collected};
use crate::{
    domain::*,
    snapshot::{History, Instrument, Prices, Problem, limits, mix, read::Reader},
};

/// The clearing days, and the way from any date to its place among them.
struct Axis {
    days: Vec<i32>,
    /// By date, counted from `Day::FIRST`.
    places: Vec<Option<u32>>,
}

impl Axis {
    fn place(&self, day: i32) -> Option<usize> {
        self.places[(day - Day::FIRST.0) as usize].map(|t| t as usize)
    }

    /// The first and last clearing day that an instrument's history covers.
    fn span(&self, arrivals: &Arrivals, kind: Kind) -> Option<(usize, usize)> {
        let places = || arrivals.days.iter().filter_map(|day| self.place(*day));
        Some((
            places().min()?,
            if kind == Kind::Option {
                places().max()?
            } else {
                self.days.len() - 1
            },
        ))
    }
}

/// Also gives the days on which an instrument has two different closes.
pub(super) fn assemble(
    collected: Collected,
    instruments: &[Instrument],
    calendar: &Calendar,
    reader: &mut Reader<'_>,
) -> (Prices, BTreeSet<(InstrumentId, Day)>) {
    let Collected {
        arrivals,
        marks,
        implied_vols,
        ..
    } = collected;
    let axis = axis(&arrivals, calendar, &mut reader.notices);
    let bound = arrivals.len() as u64 * axis.days.len() as u64;
    let cells = |(arrivals, instrument): (&Arrivals, &Instrument)| {
        axis.span(arrivals, instrument.kind)
            .map(|(first, last)| (last + 1 - first) as u64)
    };
    if bound > limits::HISTORY_CELLS
        && arrivals
            .iter()
            .zip(instruments)
            .filter_map(cells)
            .sum::<u64>()
            > limits::HISTORY_CELLS
    {
        reader.problems.push(Problem::new(
            "prices",
            limits::beyond("instruments × days", limits::HISTORY_CELLS),
        ));
        return Default::default();
    }
    let build = |(arrivals, instrument): (Arrivals, &Instrument)| {
        let (history, conflicts) = history(arrivals, instrument.kind, &axis);
        let closes = mix(
            mix(history.first as u64, bytemuck::cast_slice(&history.closes)),
            bytemuck::cast_slice(&history.repeated),
        );
        (
            mix(
                mix(closes, bytemuck::cast_slice(&history.volumes)),
                &*instrument.id,
            ),
            Arc::new(history),
            conflicts,
        )
    };
    let built: Vec<_> = arrivals
        .into_par_iter()
        .zip(instruments)
        .map(build)
        .collect();

    let mut digest = mix(0, bytemuck::cast_slice(&axis.days));
    let (mut histories, mut conflicts) = (Vec::new(), BTreeSet::new());
    for (at, (hash, history, days)) in built.into_iter().enumerate() {
        digest = mix(digest, hash.to_le_bytes());
        histories.push(history);
        conflicts.extend(days.into_iter().map(|day| (InstrumentId::from(at), day)));
    }
    let marked = marks
        .iter()
        .map(|((id, day, time), mark)| (id, day, time.0, mark));
    for (id, day, time, value) in marked.chain(
        implied_vols
            .iter()
            .map(|((id, day), vol)| (id, day, -1, vol)),
    ) {
        digest = mix(
            digest,
            bytemuck::cast_slice(&[
                id.index() as u64,
                day.0 as u64,
                time as u64,
                value.to_bits(),
            ]),
        );
    }
    (
        Prices {
            days: axis.days.into_iter().map(Day).collect(),
            histories,
            marks,
            implied_vols,
            unshocked: Default::default(),
            digest,
        },
        conflicts,
    )
}

fn axis(arrivals: &[Arrivals], calendar: &Calendar, notices: &mut Vec<Notice>) -> Axis {
    let mut seen = vec![false; (Day::LAST - Day::FIRST) as usize + 1];
    let mut previous: &[i32] = &[];
    for days in arrivals.iter().map(|arrivals| arrivals.days.as_slice()) {
        if days != std::mem::replace(&mut previous, days) {
            days.iter()
                .for_each(|day| seen[(day - Day::FIRST.0) as usize] = true);
        }
    }
    let dates = (Day::FIRST.0..)
        .zip(&seen)
        .filter(|(_, seen)| **seen)
        .map(|(day, _)| day);
    let (days, ignored): (Vec<i32>, Vec<i32>) =
        dates.partition(|day| calendar.is_business_day(Day(*day)));
    if let Some(first) = ignored.first() {
        let dates = text::count(ignored.len(), "date");
        let message = format!(
            "closes on weekends and holidays are ignored: {dates}, the first {}",
            Day(*first)
        );
        notices.push(Notice::new(NoticeCode::NotAClearingDay, message));
    }
    let mut places = vec![None; seen.len()];
    for (t, day) in (0..).zip(&days) {
        places[(day - Day::FIRST.0) as usize] = Some(t);
    }
    Axis { days, places }
}

fn history(mut arrivals: Arrivals, kind: Kind, axis: &Axis) -> (History, Vec<Day>) {
    let has_volumes = arrivals.volumes.iter().any(|volume| !volume.is_nan());
    arrivals.volumes.resize(
        if has_volumes {
            arrivals.closes.len()
        } else {
            0
        },
        f64::NAN,
    );
    if let Some(first) = arrivals.days.first().and_then(|day| axis.place(*day))
        && arrivals.days == axis.days[first..]
    {
        // A close on every day, in order: the arrivals are the history.
        return (
            History::new(first, arrivals.closes, Vec::new(), arrivals.volumes),
            Vec::new(),
        );
    }
    let Some((first, last)) = axis.span(&arrivals, kind) else {
        return Default::default();
    };
    let mut closes = vec![f64::NAN; last + 1 - first];
    let mut volumes = vec![f64::NAN; if has_volumes { closes.len() } else { 0 }];
    let mut conflicts = Vec::new();
    for (row, (day, close)) in arrivals.days.iter().zip(&arrivals.closes).enumerate() {
        let Some(at) = axis.place(*day).map(|t| t - first) else {
            continue;
        };
        if !closes[at].is_nan() && closes[at] != *close {
            conflicts.push(Day(*day));
        }
        closes[at] = *close;
        if let Some(volume) = arrivals.volumes.get(row) {
            // Of two volumes for one close the smaller gives the larger liquidity add-on.
            volumes[at] = volumes[at].min(*volume);
        }
    }
    let mut repeated: Vec<bool> = closes.iter().map(|close| close.is_nan()).collect();
    for at in (1..closes.len()).filter(|at| repeated[*at]) {
        closes[at] = closes[at - 1];
    }
    if !repeated.contains(&true) {
        repeated.clear();
    }
    (History::new(first, closes, repeated, volumes), conflicts)
}
