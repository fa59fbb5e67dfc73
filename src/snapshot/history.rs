//! Dense price histories on one axis of clearing days. A day is named by its position `t` on that axis.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use crate::{
    domain::*,
    math::{bond::Bond, vector},
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Prices {
    pub days: Arc<[Day]>,
    /// Per instrument.
    pub histories: Vec<Arc<History>>,
    /// Intraday marks.
    pub marks: BTreeMap<(InstrumentId, Day, Time), f64>,
    pub implied_vols: BTreeMap<(InstrumentId, Day), f64>,
    /// The closes and marks that a what-if has moved, as they were. A close has no time.
    pub unshocked: BTreeMap<(InstrumentId, Day, Option<Time>), f64>,
    pub digest: u64,
}

impl Prices {
    /// The last clearing day up to `day`.
    pub fn t_of(&self, day: Day) -> Option<usize> {
        self.days
            .partition_point(|known| *known <= day)
            .checked_sub(1)
    }

    /// Moves an instrument's marks of `day`, and its close of clearing day `t`.
    pub fn shock(
        &mut self,
        id: InstrumentId,
        (day, t): (Day, usize),
        shocked: impl Fn(f64) -> f64,
    ) {
        for ((.., time), mark) in self
            .marks
            .range_mut((id, day, Time(0))..(id, day + 1, Time(0)))
        {
            self.unshocked.insert(
                (id, day, Some(*time)),
                std::mem::replace(mark, shocked(*mark)),
            );
        }
        let history = &self.histories[id.index()];
        let Some(close) = history.close(t) else {
            return;
        };
        let (mut closes, mut repeated) = (history.closes.clone(), history.repeated.clone());
        let length = closes.len().max(t + 1 - history.first);
        repeated.resize(closes.len(), false);
        repeated.resize(length, true);
        closes.resize(length, close);
        closes[t - history.first] = shocked(close);
        self.unshocked.insert((id, self.days[t], None), close);
        self.histories[id.index()] = Arc::new(History::new(
            history.first,
            closes,
            repeated,
            history.volumes.clone(),
        ));
    }

    pub fn of(&self, instrument: InstrumentId) -> &History {
        &self.histories[instrument.index()]
    }
}

/// One instrument's closes, from its first on. A day without a close repeats the one before.
#[derive(Debug, Default)]
pub(crate) struct History {
    pub first: usize,
    /// To the last clearing day; an option's only to its last close.
    pub closes: Vec<f64>,
    /// Which closes are repeats. Empty if none is.
    pub repeated: Vec<bool>,
    /// NaN on a blank day. Empty if the instrument has no volume at all.
    pub volumes: Vec<f64>,
    /// The days whose close is far from the one before.
    pub jumps: Vec<usize>,
    returns: OnceLock<Vec<f64>>,
    yields: OnceLock<Vec<f64>>,
}

/// A close under this multiple of the one before, or over its inverse, is a jump.
pub(super) const JUMP: f64 = 0.6;

impl History {
    pub fn new(first: usize, closes: Vec<f64>, repeated: Vec<bool>, volumes: Vec<f64>) -> Self {
        let jump = |pair: &[f64]| (pair[1] < pair[0] * JUMP) | (pair[0] < pair[1] * JUMP);
        let mut jumps = Vec::new();
        if closes.windows(2).fold(false, |any, pair| any | jump(pair)) {
            jumps.extend(
                (1..closes.len())
                    .filter(|at| closes[at - 1] > 0.0 && jump(&closes[at - 1..=*at]))
                    .map(|at| first + at),
            );
        }
        Self {
            first,
            closes,
            repeated,
            volumes,
            jumps,
            returns: OnceLock::new(),
            yields: OnceLock::new(),
        }
    }

    /// How many closes there are up to and including `t`.
    pub fn length(&self, t: usize) -> usize {
        (t + 1).saturating_sub(self.first).min(self.closes.len())
    }

    pub fn closes_to(&self, t: usize) -> &[f64] {
        &self.closes[..self.length(t)]
    }

    pub fn close(&self, t: usize) -> Option<f64> {
        self.closes_to(t).last().copied()
    }

    /// Log returns up to `t`, oldest first.
    pub fn returns_to(&self, t: usize) -> &[f64] {
        &self
            .returns
            .get_or_init(|| vector::log_returns(&self.closes))[..self.length(t).saturating_sub(1)]
    }

    /// A bond's yields up to `t`, or to its maturity if that is earlier.
    pub(super) fn yields_to(&self, t: usize, bond: &Bond, days: &[Day]) -> &[f64] {
        let solve = || {
            self.closes
                .iter()
                .zip(&days[self.first..])
                .map_while(|(close, day)| Some(bond.on(*day)?.yield_at(*close)))
                .collect()
        };
        let yields = self.yields.get_or_init(solve);
        &yields[..self.length(t).min(yields.len())]
    }

    pub fn volumes_to(&self, t: usize) -> &[f64] {
        &self.volumes[..self.length(t).min(self.volumes.len())]
    }

    pub fn is_repeat(&self, t: usize) -> bool {
        self.repeated
            .get(t - self.first)
            .copied()
            .unwrap_or(t - self.first >= self.closes.len())
    }

    /// The last day up to `t` on which the instrument had a close of its own.
    pub fn last_own(&self, t: usize) -> Option<usize> {
        (self.first..self.first + self.length(t))
            .rev()
            .find(|t| !self.is_repeat(*t))
    }

    /// How many closes of its own it has up to `t`.
    pub fn own_closes(&self, t: usize) -> usize {
        self.length(t)
            - self
                .repeated
                .iter()
                .take(self.length(t))
                .filter(|repeat| **repeat)
                .count()
    }

    /// The history as it would be had these days brought no close.
    pub fn without(&self, days: &[usize]) -> Self {
        let own = |t: &usize| !self.is_repeat(*t) && !days.contains(t);
        let span = self.first..self.first + self.closes.len();
        let first = span.clone().find(own).unwrap_or(span.end);
        let mut last = 0.0;
        let close = |t: usize| {
            last = if own(&t) {
                self.closes[t - self.first]
            } else {
                last
            };
            last
        };
        Self::new(
            first,
            (first..span.end).map(close).collect(),
            (first..span.end).map(|t| !own(&t)).collect(),
            Vec::new(),
        )
    }
}
