//! All price variations of a kind or a category together, against the risk factors that applied to them.
//!
//! CCP Austria, Margin Calculation Methodology, sections 2.2.3 and 2.2.7.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt},
    market::Market,
    math::{Bounded, order::Confidence},
    models::{pamp::RiskFactors, rbm::CreditFactor},
    params::{PampKind, PampParams, RbmParams},
    work::{Job, Stop},
};

/// The holding periods of the source's tables, in days. A kind's own is added to them.
pub(crate) const HOLDING_PERIODS: [usize; 4] = [1, 3, 4, 6];

/// What a risk factor is multiplied by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loading {
    None,
    Buffer,
    /// The whole credit factor of a rating, from 1.
    Rating(usize),
}

/// The instruments of one kind, or those of them that have one category.
#[derive(Debug, PartialEq)]
pub(crate) struct Pool {
    pub kind: Kind,
    pub category: Option<Name>,
    pub instruments: usize,
    pub confidence: f64,
    pub holding_days: usize,
    /// The risk factor that all of them have today; none if each has its own.
    pub flat_rate: Option<f64>,
    /// The shortest first.
    pub periods: Vec<PooledPeriod>,
}

impl Pool {
    pub fn over(&self, days: usize) -> Option<&PooledPeriod> {
        self.periods.iter().find(|period| period.days == days)
    }
}

/// A pool's variations over one holding period.
#[derive(Debug, PartialEq)]
pub(crate) struct PooledPeriod {
    pub days: usize,
    pub variations: usize,
    /// The smallest absolute variation outside the kind's confidence, as MaxMar is.
    pub quantile: Option<f64>,
    /// For each loading, how many of them were covered.
    covered: Vec<usize>,
}

impl PooledPeriod {
    /// The share that was covered under the loading at a place among [`Pools::loadings`].
    pub fn confidence_reached(&self, loading: usize) -> Option<f64> {
        (self.variations > 0).then(|| self.covered[loading] as f64 / self.variations as f64)
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Pools {
    /// Each with its multiple: none, the buffer, and then every rating.
    pub loadings: Vec<(Loading, f64)>,
    /// Each kind, followed by its categories.
    pub pools: Vec<Pool>,
}

impl Analysis for Pools {
    type Inputs = (Market, PampParams, RbmParams);

    fn compute((market, pamp, rbm): &Self::Inputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let factors = RiskFactors::new(market, pamp);
        let listed: Vec<InstrumentId> = factors.listed().into_iter().map(|(id, _)| id).collect();
        job.plan(listed.len())?;
        let pooling = Pooling {
            market,
            factors: &factors,
            loadings: loadings(rbm),
        };
        let mut pools = Vec::new();
        for kind in Kind::CASH {
            let own: Vec<InstrumentId> = listed
                .iter()
                .copied()
                .filter(|id| market.kind(*id) == kind)
                .collect();
            if let Some(params) = pamp.of(kind).filter(|_| !own.is_empty()) {
                pools.extend(pooling.of_kind(kind, params, &own, job)?);
            }
        }
        Ok(Self {
            loadings: pooling.loadings,
            pools,
        })
    }
}

fn loadings(params: &RbmParams) -> Vec<(Loading, f64)> {
    let mut loadings = vec![(Loading::None, 1.0), (Loading::Buffer, 1.0 + params.buffer)];
    for rating in 1..=params.rating_surplus.len() {
        loadings.push((
            Loading::Rating(rating),
            float(CreditFactor::new(params, Some(rating), 0.0).value),
        ));
    }
    loadings
}

struct Pooling<'a> {
    market: &'a Market,
    factors: &'a RiskFactors,
    loadings: Vec<(Loading, f64)>,
}

/// For each holding period and each loading, how many of one instrument's variations were covered.
type Covered = Vec<Vec<usize>>;

impl Pooling<'_> {
    /// The pool of the whole kind, and that of each of its categories.
    fn of_kind(
        &self,
        kind: Kind,
        params: &PampKind,
        ids: &[InstrumentId],
        job: &Job,
    ) -> Result<Vec<Pool>, Stop> {
        let periods: BTreeSet<usize> = HOLDING_PERIODS
            .into_iter()
            .chain([params.holding_days])
            .collect();
        let covered = ids
            .par_iter()
            .map(|id| job.step().map(|()| (*id, self.covered(*id, &periods))));
        let covered: BTreeMap<InstrumentId, Covered> = covered.collect::<Result<_, _>>()?;

        let mut members = BTreeMap::from([(None, ids.to_vec())]);
        for &id in ids {
            if let category @ Some(_) = self.market[id].category.clone() {
                members.entry(category).or_default().push(id);
            }
        }
        let confidence = Confidence::new(params.confidence);
        let mut pools = Vec::new();
        for (category, own) in members {
            job.check()?;
            let periods = periods.iter().enumerate().map(|(period, &days)| {
                let counts = |loading| own.iter().map(|id| covered[id][period][loading]).sum();
                self.period(
                    &own,
                    days,
                    &confidence,
                    (0..self.loadings.len()).map(counts).collect(),
                )
            });
            pools.push(Pool {
                kind,
                category,
                instruments: own.len(),
                confidence: params.confidence,
                holding_days: params.holding_days,
                flat_rate: self.flat_rate(&own),
                periods: periods.collect(),
            });
        }
        Ok(pools)
    }

    /// The size of each variation over so many days, with the clearing day that it starts on.
    ///
    /// Both of its closes are real ones. A repeated close makes variations of 0, which any factor covers.
    fn variations(&self, id: InstrumentId, days: usize) -> impl Iterator<Item = (usize, f64)> {
        let history = self.market.history(id);
        let excluded = self.factors.excluded_days(id);
        let is_real = move |t: usize| history.is_own(t) && !excluded.contains(&t);
        let pairs = history.days().zip(history.closes().windows(days + 1));
        pairs
            .filter(move |(t, _)| is_real(*t) && is_real(t + days))
            .map(move |(t, closes)| (t, (closes[days] / closes[0] - 1.0).abs()))
    }

    /// Each variation is set against the risk factor that the instrument had on its first day.
    fn covered(&self, id: InstrumentId, periods: &BTreeSet<usize>) -> Covered {
        let days = self.market.history(id).days();
        let path = self
            .factors
            .basis(id)
            .map(|basis| basis.path(days.clone()))
            .unwrap_or_default();
        let mut by_period = Vec::new();
        for &period in periods {
            let mut counts = vec![0; self.loadings.len()];
            for (t, size) in self.variations(id, period) {
                for (count, (_, multiple)) in counts.iter_mut().zip(&self.loadings) {
                    *count += usize::from(size <= path[t - days.start] * multiple);
                }
            }
            by_period.push(counts);
        }
        by_period
    }

    fn period(
        &self,
        ids: &[InstrumentId],
        days: usize,
        confidence: &Confidence,
        covered: Vec<usize>,
    ) -> PooledPeriod {
        let mut sizes = Vec::new();
        for &id in ids {
            sizes.extend(self.variations(id, days).map(|(_, size)| size));
        }
        let last_outside = confidence.outside(sizes.len()).checked_sub(1);
        PooledPeriod {
            days,
            variations: sizes.len(),
            quantile: last_outside.map(|place| {
                *sizes
                    .select_nth_unstable_by(place, |one, other| other.total_cmp(one))
                    .1
            }),
            covered,
        }
    }

    fn flat_rate(&self, ids: &[InstrumentId]) -> Option<f64> {
        let bounds = ids
            .iter()
            .filter_map(|id| Some(self.factors.get(*id)?.bounds));
        let lowest = bounds.clone().map(|own| own.floor).reduce(f64::at_most)?;
        let highest = bounds.map(|own| own.cap).reduce(f64::at_least)?;
        (lowest == highest).then_some(lowest)
    }
}
