//! PAMP: an instrument's risk factor from its sorted price variations.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use rust_decimal::Decimal;

use super::Lazy;
use crate::{
    domain::*,
    math::{
        order::{self, Confidence, Tail},
        rolling::RollingTail,
        vector,
    },
    params::{PampKind, PampOverride, PampParams},
    snapshot::{History, Market},
};

words!(Source { Calculated = "calculated", Default = "default", Floor = "floor", Cap = "cap" });

/// One parameter set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Set {
    pub lookback: usize,
    pub holding_days: usize,
    pub confidence: Confidence,
}

impl Set {
    /// How many days back its oldest close is.
    fn reach(&self) -> usize {
        self.lookback + self.holding_days
    }

    fn all(params: &PampKind) -> Vec<Self> {
        let own = params
            .lookbacks
            .iter()
            .map(|lookback| (*lookback, params.holding_days, params.confidence));
        let extra = params
            .extra_sets
            .iter()
            .map(|set| (set.lookback, set.holding_days, set.confidence));
        own.chain(extra)
            .map(|(lookback, holding_days, level)| Self {
                lookback,
                holding_days,
                confidence: Confidence::new(level),
            })
            .collect()
    }

    /// The last `lookback` variations of `closes`, oldest first.
    pub fn variations(&self, closes: &[f64]) -> Vec<f64> {
        vector::variations(
            vector::last(closes, self.lookback + self.holding_days),
            self.holding_days,
        )
    }
}

/// MaxMar, MinMar and NorMar of one set, rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Figures {
    pub set: Set,
    pub tail: Tail,
    pub max_mar: f64,
    pub min_mar: f64,
    pub nor_mar: f64,
}

impl Figures {
    pub fn new(set: Set, tail: Tail, rounding: usize) -> Self {
        let round = |value: f64| round_to(value, rounding + 2);
        Self {
            set,
            tail,
            max_mar: round(tail.max),
            min_mar: round(tail.min),
            nor_mar: round(tail.normal),
        }
    }

    /// MinMar is never above MaxMar, so it never decides.
    pub fn largest(&self) -> f64 {
        self.max_mar.max(self.nor_mar)
    }

    /// A set needs two variations to have figures.
    pub fn is_complete(&self) -> bool {
        self.tail.observations >= 2
    }
}

/// The floor and cap in force for one instrument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub floor: f64,
    pub cap: f64,
}

impl Bounds {
    /// An instrument's own limit wins over its kind's. Between equals the floor holds, so that no margin is too low.
    fn new(kind: &PampKind, own: Option<&PampOverride>) -> Self {
        match own.map_or((None, None), |own| (own.floor, own.cap)) {
            (None, Some(cap)) => Self {
                floor: kind.floor.min(cap),
                cap,
            },
            (floor, cap) => {
                let floor = floor.unwrap_or(kind.floor);
                Self {
                    floor,
                    cap: cap.unwrap_or(kind.cap).max(floor),
                }
            }
        }
    }

    fn apply(self, value: f64, source: Source) -> (f64, Source) {
        match value {
            _ if value < self.floor => (self.floor, Source::Floor),
            _ if value > self.cap => (self.cap, Source::Cap),
            _ => (value, source),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RiskFactor {
    pub value: f64,
    pub exact: Decimal,
    pub source: Source,
    /// The largest figure of all sets; none if the history is too short and the default stands in.
    pub calculated: Option<f64>,
    pub bounds: Bounds,
    pub history_days: usize,
    pub sets: Vec<Figures>,
}

impl RiskFactor {
    /// The set that holds the largest figure; the first on a tie.
    pub fn deciding_set(&self) -> Option<&Figures> {
        self.sets
            .iter()
            .find(|figures| Some(figures.largest()) == self.calculated)
    }
}

/// The first clearing day that a set of any kind reaches back to.
pub(crate) fn lookback_start(market: &Market, params: &PampParams) -> usize {
    let sets = Kind::CASH
        .into_iter()
        .filter_map(|kind| params.of(kind))
        .flat_map(Set::all);
    market
        .days()
        .len()
        .saturating_sub(sets.map(|set| set.reach()).max().unwrap_or(0))
}

/// The parameters and closes that one instrument's risk factor comes from.
pub(crate) struct Basis<'a> {
    pub kind: &'a PampKind,
    pub sets: &'a [Set],
    pub bounds: Bounds,
    pub rounding: usize,
    /// Without the excluded closes.
    pub history: Arc<History>,
}

impl Basis<'_> {
    /// The risk factor and its source, from each set's figures; also the largest figure, where it counts.
    pub fn settle(&self, history_days: usize, sets: &[Figures]) -> (f64, Source, Option<f64>) {
        let enough = history_days >= self.kind.min_history && sets.iter().all(Figures::is_complete);
        let calculated = enough.then(|| sets.iter().map(Figures::largest).fold(0.0, f64::max));
        let source = if enough {
            Source::Calculated
        } else {
            Source::Default
        };
        let (value, source) = self
            .bounds
            .apply(calculated.unwrap_or(self.kind.default), source);
        (value, source, calculated)
    }

    /// The risk factor of each of `days`, by rolling the windows forward. It equals `on` for every one of them.
    pub fn path(&self, days: Range<usize>) -> Vec<f64> {
        let (history, scale) = (&*self.history, 10_f64.powi(self.rounding as i32 + 2));
        // Closes before every window are left out.
        let reach = self.sets.iter().map(Set::reach).max().unwrap_or(0);
        let skipped = history.length(days.start).saturating_sub(reach);
        let closes = history
            .closes_to(days.end.saturating_sub(1))
            .get(skipped..)
            .unwrap_or_default();
        let variations: Vec<Vec<f64>> = self
            .sets
            .iter()
            .map(|set| vector::variations(closes, set.holding_days))
            .collect();
        let mut tails: Vec<_> = self
            .sets
            .iter()
            .zip(&variations)
            .map(|(set, values)| RollingTail::new(values, set.lookback, &set.confidence))
            .collect();
        let mut figures = Vec::with_capacity(tails.len());
        let one_day = |t: usize| {
            figures.clear();
            for (set, rolling) in self.sets.iter().zip(&mut tails) {
                let tail =
                    rolling.advance((history.length(t) - skipped).saturating_sub(set.holding_days));
                // Near a half, a rounding error could tip the rounded figure.
                let close_call = ((tail.normal * scale).fract() - 0.5).abs()
                    < 1e-9 * scale * tail.normal.max(1.0);
                figures.push(Figures::new(
                    *set,
                    if close_call { rolling.exact() } else { tail },
                    self.rounding,
                ));
            }
            self.settle(history.length(t), &figures).0
        };
        days.map(one_day).collect()
    }

    pub fn on(&self, t: usize) -> RiskFactor {
        let closes = self.history.closes_to(t);
        let figures = |set: &Set| {
            Figures::new(
                *set,
                Tail::of(&set.variations(closes), &set.confidence),
                self.rounding,
            )
        };
        let sets: Vec<Figures> = self.sets.iter().map(figures).collect();
        let (value, source, calculated) = self.settle(closes.len(), &sets);
        RiskFactor {
            value,
            exact: decimal(value),
            source,
            calculated,
            bounds: self.bounds,
            history_days: closes.len(),
            sets,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variation {
    pub t: usize,
    pub value: f64,
    pub from: f64,
    pub to: f64,
}

/// Risk factors by instrument and day.
pub(crate) struct Paths {
    first: usize,
    values: Vec<Vec<f64>>,
}

impl Paths {
    pub fn get(&self, id: InstrumentId, t: usize) -> Option<Decimal> {
        self.values[id.index()]
            .get(t - self.first)
            .copied()
            .map(decimal)
    }
}

/// The risk factors of one day.
pub(crate) struct RiskFactors {
    market: Market,
    params: PampParams,
    /// Per cash kind.
    sets: [Vec<Set>; 4],
    factors: Lazy<Option<RiskFactor>>,
}

impl RiskFactors {
    pub fn new(market: &Market, params: &PampParams) -> Self {
        let sets = Kind::CASH.map(|kind| params.of(kind).map(Set::all).unwrap_or_default());
        Self {
            market: market.clone(),
            params: params.clone(),
            sets,
            factors: Lazy::new(market.snapshot.instruments.len()),
        }
    }

    /// None for a kind that has no risk factor.
    pub fn basis(&self, id: InstrumentId) -> Option<Basis<'_>> {
        let (instrument, prices) = (&self.market.snapshot[id], &self.market.snapshot.prices);
        let (kind, own) = (
            self.params.of(instrument.kind)?,
            self.params.instrument.get(&*instrument.id),
        );
        let excluded = own
            .iter()
            .flat_map(|own| &own.exclude)
            .filter_map(|day| prices.days.binary_search(day).ok());
        let history = match excluded.collect::<Vec<usize>>().as_slice() {
            [] => prices.histories[id.index()].clone(),
            days => Arc::new(prices.of(id).without(days)),
        };
        Some(Basis {
            kind,
            sets: &self.sets[instrument.kind as usize],
            bounds: Bounds::new(kind, own),
            rounding: self.params.rounding,
            history,
        })
    }

    /// An instrument without a close has the default, which matters when it has only an intraday mark.
    pub fn get(&self, id: InstrumentId) -> Option<&RiskFactor> {
        let compute = || {
            let mut basis = self.basis(id)?;
            if self.market.t.is_none() {
                basis.history = Arc::default();
            }
            Some(basis.on(self.market.t.unwrap_or(0)))
        };
        self.factors.get(id.index(), compute).as_ref()
    }

    /// The instruments that have a risk factor and a close by the day.
    pub fn listed(&self) -> Vec<(InstrumentId, &RiskFactor)> {
        let ids = (0..self.market.snapshot.instruments.len())
            .into_par_iter()
            .map(InstrumentId::from);
        ids.filter_map(|id| Some((id, self.market.close(id).and(self.get(id))?)))
            .collect()
    }

    /// The risk factors on `days` of everything that `accounts` ever traded.
    pub fn paths(&self, days: Range<usize>, accounts: &[AccountId]) -> Paths {
        let mut traded = vec![false; self.market.snapshot.instruments.len()];
        accounts
            .iter()
            .flat_map(|account| &self.market.snapshot.trades.by_account[account.index()])
            .for_each(|trade| traded[trade.instrument.index()] = true);
        let path = |(at, traded): (usize, bool)| {
            traded
                .then(|| self.basis(at.into()))
                .flatten()
                .map(|basis| basis.path(days.clone()))
                .unwrap_or_default()
        };
        Paths {
            first: days.start,
            values: traded.into_par_iter().enumerate().map(path).collect(),
        }
    }

    /// One set's variations, largest absolute value first.
    pub fn sorted_variations(&self, id: InstrumentId, set: &Set) -> Vec<Variation> {
        let (Some(basis), Some(t)) = (self.basis(id), self.market.t) else {
            return Vec::new();
        };
        let closes = basis.history.closes_to(t);
        let values = set.variations(closes);
        let variation = |at: usize| {
            let back = values.len() - 1 - at;
            let end = closes.len() - 1 - back;
            Variation {
                t: t - back,
                value: values[at],
                from: closes[end - set.holding_days],
                to: closes[end],
            }
        };
        order::ranked(&values).into_iter().map(variation).collect()
    }

    /// For each of `rates`, the share of all of a kind's variations over `holding_days` that it covers; and their number.
    pub fn pooled_coverage(
        &self,
        kind: Kind,
        holding_days: usize,
        rates: &[f64],
    ) -> (Vec<f64>, usize) {
        let count = |id: InstrumentId| {
            let history = self
                .basis(id)
                .filter(|_| self.market.snapshot[id].kind == kind)?
                .history;
            let variations = vector::variations(history.closes_to(self.market.t?), holding_days);
            let covered = rates.iter().map(|rate| {
                variations
                    .iter()
                    .filter(|variation| variation.abs() <= *rate)
                    .count()
            });
            Some((covered.collect::<Vec<usize>>(), variations.len()))
        };
        let counts: Vec<_> = (0..self.market.snapshot.instruments.len())
            .into_par_iter()
            .filter_map(|at| count(at.into()))
            .collect();
        let total: usize = counts.iter().map(|(_, all)| all).sum();
        let share = |at: usize| {
            counts.iter().map(|(covered, _)| covered[at]).sum::<usize>() as f64 / total as f64
        };
        ((0..rates.len()).map(share).collect(), total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::tests::with;

    /// CCP Austria's worked example, section 2.2.2.
    #[test]
    fn the_published_variations_give_the_published_risk_factor() {
        let mut variations = vec![0.01; 600];
        for (at, percent) in [16.00, -15.40, 12.18, -11.95, 11.45, -11.02, 10.44]
            .into_iter()
            .enumerate()
        {
            variations[590 - 7 * at] = percent / 100.0;
        }
        // Closes whose three-day variations these are.
        let mut closes = vec![100.0; 3];
        for (at, variation) in variations.iter().enumerate() {
            closes.push(closes[at] * (1.0 + variation));
        }
        let kind = &with(&[]).typed().unwrap().pamp.equity;
        let history = Arc::new(History::new(0, closes, Vec::new(), Vec::new()));
        let factor = Basis {
            kind,
            sets: &Set::all(kind),
            bounds: Bounds::new(kind, None),
            rounding: 2,
            history,
        }
        .on(602);
        let cuts: Vec<_> = factor
            .sets
            .iter()
            .map(|figures| (figures.tail.outside, figures.max_mar, figures.min_mar))
            .collect();
        assert_eq!(cuts, [(3, 0.1218, 0.1195), (6, 0.1102, 0.1044)]);
        assert_eq!((factor.value, factor.source), (0.1218, Source::Calculated));
    }

    /// The source prints 7.71%, a slip: 2.57583 × 0.02798 = 0.07207.
    #[test]
    fn the_published_deviation_gives_a_normar_of_7_21() {
        let set = Set {
            lookback: 600,
            holding_days: 3,
            confidence: Confidence::new(0.99),
        };
        let step = 0.02798 * (599.0_f64 / 600.0).sqrt();
        let variations: Vec<f64> = (0..600)
            .map(|at| if at % 2 == 0 { step } else { -step })
            .collect();
        assert_eq!(
            Figures::new(set, Tail::of(&variations, &set.confidence), 2).nor_mar,
            0.0721
        );
    }

    #[test]
    fn the_equity_cap_is_99_percent_and_an_instruments_own_limit_wins() {
        let params = with(&[]).typed().unwrap().pamp;
        let own = |floor, cap| PampOverride {
            floor,
            cap,
            exclude: Vec::new(),
            reason: None,
        };
        let apply = |kind, own: PampOverride, value| {
            Bounds::new(kind, Some(&own)).apply(value, Source::Calculated)
        };
        assert_eq!(
            apply(&params.equity, own(None, None), 1.47),
            (0.99, Source::Cap)
        );
        assert_eq!(
            apply(&params.equity, own(None, None), 0.05),
            (0.05, Source::Calculated)
        );
        assert_eq!(
            apply(&params.bond, own(Some(0.2), None), 0.03),
            (0.2, Source::Floor)
        );
        assert_eq!(
            apply(&params.bond, own(None, Some(0.04)), 0.07),
            (0.04, Source::Cap)
        );
    }
}
