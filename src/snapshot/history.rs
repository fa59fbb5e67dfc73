//! Dense price histories on one axis of clearing days. A day is named by its position `t` on that axis.

use std::{
    collections::BTreeMap,
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::{Action, Restatement};
use crate::{
    domain::*,
    math::{bond::Bond, running::RunningSums, vector},
};

/// The `prices` table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Prices {
    pub days: Arc<[Day]>,
    /// One for each instrument, in the order of their ids.
    pub histories: Vec<Arc<History>>,
    /// Intraday marks.
    pub marks: BTreeMap<(InstrumentId, Day, Time), f64>,
    pub implied_vols: BTreeMap<(InstrumentId, Day), f64>,
    /// The closes and marks that a what-if has moved, as they were. A close has no time.
    pub unshocked: BTreeMap<(InstrumentId, Day, Option<Time>), f64>,
    pub digest: u64,
}

impl Prices {
    /// Moves an instrument's marks of `day`, and its close of clearing day `t`.
    ///
    /// `shocked` works in the units of `day`, and `since_close` leads there from those of the close.
    pub fn shock(
        &mut self,
        id: InstrumentId,
        day: Day,
        t: usize,
        since_close: Restatement<'_>,
        shocked: impl Fn(f64) -> f64,
    ) {
        let of_the_day = (id, day, Time(0))..(id, day + 1, Time(0));
        for ((.., time), mark) in self.marks.range_mut(of_the_day) {
            self.unshocked.insert((id, day, Some(*time)), *mark);
            *mark = shocked(*mark);
        }
        let history = &self.histories[id.index()];
        if let Some(close) = history.close(t) {
            self.unshocked.insert((id, self.days[t], None), close);
            let moved = shocked(since_close.close(close));
            let moved = since_close.reversed().close(moved);
            self.histories[id.index()] = Arc::new(history.with_close(t, moved));
        }
    }

    /// Takes an instrument's closes of some clearing days, which are not its first, as missing.
    pub fn drop_closes(&mut self, id: InstrumentId, days: Range<usize>) {
        let history = self.of(id);
        let mut closes = history.closes.clone();
        let mut repeated = history.repeated.clone();
        repeated.resize(closes.len(), false);
        for place in days.start - history.first..closes.len() {
            if !days.contains(&(history.first + place)) && !repeated[place] {
                break;
            }
            closes[place] = closes[place - 1];
            repeated[place] = true;
        }
        self.histories[id.index()] =
            History::new(history.first, closes, repeated, history.volumes.clone()).into();
    }

    /// Multiplies an instrument's closes before clearing day `t`.
    pub fn scale_closes_before(&mut self, id: InstrumentId, t: usize, factor: f64) {
        let history = self.of(id);
        let mut closes = history.closes.clone();
        for close in &mut closes[..t - history.first] {
            *close *= factor;
        }
        self.histories[id.index()] = History::new(
            history.first,
            closes,
            history.repeated.clone(),
            history.volumes.clone(),
        )
        .into();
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
    returns: OnceLock<Vec<f64>>,
    return_sums: OnceLock<RunningSums>,
    landmarks: OnceLock<Landmarks>,
    yields: OnceLock<Vec<f64>>,
    /// For each of the instrument's actions, this history in the units that it brings.
    adjusted: OnceLock<Vec<OnceLock<Self>>>,
}

/// The places among a history's closes that the checks of every day look for, in order.
#[derive(Debug, Default)]
pub(crate) struct Landmarks {
    /// Where a close is [`Self::LEAP`] times the one before, or that one is so many times as high.
    pub leaps: Vec<usize>,
    /// Where a close equals the one before.
    pub standstills: Vec<usize>,
}

impl Landmarks {
    pub const LEAP: f64 = 1.1;

    fn new(closes: &[f64]) -> Self {
        let mut found = Self::default();
        for (place, pair) in (1..).zip(closes.windows(2)) {
            if pair[1] * Self::LEAP < pair[0] || pair[1] > pair[0] * Self::LEAP {
                found.leaps.push(place);
            }
            if pair[1] == pair[0] {
                found.standstills.push(place);
            }
        }
        found
    }
}

impl History {
    pub fn new(first: usize, closes: Vec<f64>, repeated: Vec<bool>, volumes: Vec<f64>) -> Self {
        Self {
            first,
            closes,
            repeated,
            volumes,
            returns: OnceLock::new(),
            return_sums: OnceLock::new(),
            landmarks: OnceLock::new(),
            yields: OnceLock::new(),
            adjusted: OnceLock::new(),
        }
    }

    /// This history in the units of `day`, as far as those last. `actions` are all of the instrument's.
    #[inline]
    pub fn in_units_of(&self, day: Day, actions: &[Action], days: &[Day]) -> &Self {
        let applied = actions.partition_point(|action| action.ex_date <= day);
        if applied == 0 {
            return self;
        }
        let versions = self
            .adjusted
            .get_or_init(|| actions.iter().map(|_| OnceLock::new()).collect());
        versions[applied - 1].get_or_init(|| self.adjusted_for(actions, applied, days))
    }

    /// A copy with the first `applied` of `actions` in its earlier closes and volumes. It ends before the next one.
    fn adjusted_for(&self, actions: &[Action], applied: usize, days: &[Day]) -> Self {
        let own_days = &days[self.first..][..self.closes.len()];
        let length = match actions.get(applied) {
            Some(next) => own_days.partition_point(|day| *day < next.ex_date),
            None => own_days.len(),
        };
        let mut closes = self.closes[..length].to_vec();
        let mut volumes: Vec<f64> = self.volumes.iter().copied().take(length).collect();
        for action in &actions[..applied] {
            let earlier = own_days.partition_point(|day| *day < action.ex_date);
            for close in &mut closes[..earlier] {
                *close *= action.close_factor;
            }
            for volume in volumes.iter_mut().take(earlier) {
                *volume *= action.ratio;
            }
        }
        let repeated = self.repeated.iter().copied().take(length).collect();
        Self::new(self.first, closes, repeated, volumes)
    }

    /// A copy with another close on day `t`. A history that ends earlier is carried forward to that day.
    fn with_close(&self, t: usize, close: f64) -> Self {
        let length = self.closes.len().max(t + 1 - self.first);
        let mut repeated = self.repeated.clone();
        repeated.resize(self.closes.len(), false);
        repeated.resize(length, true);
        let mut closes = self.closes.clone();
        closes.resize(length, self.close(t).unwrap_or(close));
        closes[t - self.first] = close;
        Self::new(self.first, closes, repeated, self.volumes.clone())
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
        &self.returns()[..self.length(t).saturating_sub(1)]
    }

    fn returns(&self) -> &[f64] {
        self.returns
            .get_or_init(|| vector::log_returns(&self.closes))
    }

    /// The sample deviation of the last `count` log returns up to `t`.
    pub fn deviation_to(&self, t: usize, count: usize) -> Option<f64> {
        let returns = self.returns();
        let end = self.length(t).saturating_sub(1);
        let sums = self.return_sums.get_or_init(|| RunningSums::new(returns));
        sums.deviation(returns, end.saturating_sub(count)..end)
    }

    pub fn landmarks(&self) -> &Landmarks {
        self.landmarks.get_or_init(|| Landmarks::new(&self.closes))
    }

    /// A bond's yields up to `t`, or to its maturity if that is earlier.
    pub fn yields_to(&self, t: usize, bond: &Bond, days: &[Day]) -> &[f64] {
        let yields = self.yields.get_or_init(|| {
            let dated = self.closes.iter().zip(&days[self.first..]);
            dated
                .map_while(|(close, day)| Some(bond.on(*day)?.yield_at(*close)))
                .collect()
        });
        &yields[..self.length(t).min(yields.len())]
    }

    pub fn volumes_to(&self, t: usize) -> &[f64] {
        &self.volumes[..self.length(t).min(self.volumes.len())]
    }

    /// Whether day `t`, which is not before the first, has only the close of an earlier day.
    pub fn is_repeat(&self, t: usize) -> bool {
        let place = t - self.first;
        let after_the_last = place >= self.closes.len();
        self.repeated.get(place).copied().unwrap_or(after_the_last)
    }
}
