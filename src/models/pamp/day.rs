//! The risk factors of all instruments.

use std::ops::Range;

use rayon::prelude::*;
use rust_decimal::Decimal;

use super::{
    factor::{Bounds, FactorBasis, RiskFactor},
    set::ParameterSet,
};
use crate::{
    domain::*,
    market::{Blotter, Market},
    math::order,
    params::PampParams,
    work::{Cache, Lazy, Shared, Stage},
};

/// The risk factors of one day.
pub(crate) struct RiskFactors {
    market: Market,
    params: PampParams,
    /// The sets of each kind that has a risk factor.
    sets: Vec<(Kind, Vec<ParameterSet>)>,
    factors: Lazy<Option<RiskFactor>>,
}

impl Stage for RiskFactors {
    type Inputs = (Market, PampParams);

    fn compute((market, params): &Self::Inputs, _: &Cache) -> Self {
        Self::new(market, params)
    }
}

impl RiskFactors {
    pub fn new(market: &Market, params: &PampParams) -> Self {
        Self {
            market: market.clone(),
            params: params.clone(),
            sets: sets_by_kind(params),
            factors: Lazy::new(market.instrument_count()),
        }
    }

    /// What an instrument's risk factor comes from; none for a kind that has none.
    pub fn basis(&self, id: InstrumentId) -> Option<FactorBasis<'_>> {
        let instrument = &self.market[id];
        let kind = self.params.of(instrument.kind)?;
        let (_, sets) = self
            .sets
            .iter()
            .find(|(kind, _)| *kind == instrument.kind)?;
        let own = self.params.instrument.get(&*instrument.id);
        let category = instrument
            .category
            .as_deref()
            .and_then(|name| self.params.category.get(name));
        Some(FactorBasis {
            kind,
            sets,
            bounds: Bounds::new(kind, category, own),
            rounding: self.params.rounding,
            closes: self.market.history(id).without(&self.excluded_days(id)),
        })
    }

    /// The clearing days whose closes the instrument's own parameters leave out.
    pub fn excluded_days(&self, id: InstrumentId) -> Vec<usize> {
        let own = self.params.instrument.get(&*self.market[id].id);
        let days = own.iter().flat_map(|own| &own.exclude);
        days.filter_map(|day| self.market.days().binary_search(day).ok())
            .collect()
    }

    /// An instrument without a close has the default, which matters when it has only an intraday mark.
    pub fn get(&self, id: InstrumentId) -> Option<&RiskFactor> {
        let factor = self
            .factors
            .get(id.index(), || Some(self.basis(id)?.risk_factor()));
        factor.as_ref()
    }

    /// What a position in the instrument is margined with.
    pub fn exact(&self, id: InstrumentId) -> Result<Decimal, Unvalued> {
        self.get(id)
            .ok_or_else(|| no_risk_factor(&self.market, id))?
            .exact()
    }

    /// The instruments that have a risk factor and a close by the day.
    pub fn listed(&self) -> Vec<(InstrumentId, &RiskFactor)> {
        self.all_ids()
            .filter(|id| self.market.close(*id).is_some())
            .filter_map(|id| Some((id, self.get(id)?)))
            .collect()
    }

    /// One set's variations, largest absolute value first.
    pub fn sorted_variations(&self, id: InstrumentId, set: &ParameterSet) -> Vec<Variation> {
        let (Some(basis), Some(today)) = (self.basis(id), self.market.t()) else {
            return Vec::new();
        };
        let closes = &basis.closes.values;
        let values = set.variations(closes);
        let mut sorted = Vec::with_capacity(values.len());
        for place in order::ranked(&values) {
            let days_ago = values.len() - 1 - place;
            let end = closes.len() - 1 - days_ago;
            sorted.push(Variation {
                t: today - days_ago,
                value: values[place],
                from: closes[end - set.holding_days],
                to: closes[end],
            });
        }
        sorted
    }

    fn all_ids(&self) -> impl IndexedParallelIterator<Item = InstrumentId> + use<> {
        (0..self.market.instrument_count())
            .into_par_iter()
            .map(InstrumentId::from)
    }
}

/// One price variation, with the closes that it is between.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variation {
    /// The clearing day that it ends on.
    pub t: usize,
    pub value: f64,
    pub from: f64,
    pub to: f64,
}

/// The risk factors of some instruments on a run of clearing days.
pub(crate) struct Paths {
    first_day: usize,
    /// One path for each instrument; empty for those that were not asked for.
    values: Vec<Vec<f64>>,
}

impl Paths {
    /// Rolls the risk factors of everything that `accounts` have traded over `days`.
    pub fn new(
        blotter: &Blotter,
        params: &PampParams,
        accounts: &[AccountId],
        days: Range<usize>,
    ) -> Self {
        let factors = RiskFactors::new(blotter.market(), params);
        let traded = blotter.ever_traded(accounts);
        let values = factors.all_ids().map(|id| {
            let basis = if traded[id.index()] {
                factors.basis(id)
            } else {
                None
            };
            basis
                .map(|basis| basis.path(days.clone()))
                .unwrap_or_default()
        });
        Self {
            values: values.collect(),
            first_day: days.start,
        }
    }

    /// An instrument's risk factor on each of the days; none if it has none.
    pub fn path(&self, id: InstrumentId) -> Option<&[f64]> {
        Some(self.values[id.index()].as_slice()).filter(|path| !path.is_empty())
    }
}

/// One day of some [`Paths`].
pub(crate) struct RolledFactors {
    market: Market,
    /// One for each instrument; none where it has no path.
    values: Vec<Option<f64>>,
}

impl Stage for RolledFactors {
    type Inputs = (Shared<Paths>, Market);

    fn compute((paths, market): &Self::Inputs, _: &Cache) -> Self {
        let place = market.t().and_then(|t| t.checked_sub(paths.first_day));
        let values = paths.values.iter().map(|path| path.get(place?).copied());
        Self {
            market: market.clone(),
            values: values.collect(),
        }
    }
}

impl RolledFactors {
    /// What a position in the instrument is margined with.
    pub fn exact(&self, id: InstrumentId) -> Result<Decimal, Unvalued> {
        checked_decimal(self.values[id.index()].ok_or_else(|| no_risk_factor(&self.market, id))?)
    }
}

/// The first clearing day that a set of any kind reaches back to.
pub(crate) fn lookback_start(market: &Market, params: &PampParams) -> usize {
    let sets = sets_by_kind(params).into_iter().flat_map(|(_, sets)| sets);
    let reach = sets.map(|set| set.reach()).max().unwrap_or(0);
    market.days().len().saturating_sub(reach)
}

fn sets_by_kind(params: &PampParams) -> Vec<(Kind, Vec<ParameterSet>)> {
    let kinds = Kind::CASH.into_iter();
    kinds
        .filter_map(|kind| Some((kind, ParameterSet::all(params.of(kind)?))))
        .collect()
}

fn no_risk_factor(market: &Market, id: InstrumentId) -> Unvalued {
    Unvalued::NoRiskFactor {
        instrument: market[id].id.clone(),
        kind: market[id].kind,
    }
}
