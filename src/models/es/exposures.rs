//! An account's positions as the model takes them: simulated, or charged a flat rate.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{
    domain::*,
    market::Market,
    math::Bounded,
    models::{
        book::{Book, Opened},
        method::Margins,
        replay::StandingDay,
    },
    params::EsParams,
    snapshot::Trade,
    work::{Cache, Lazy, Shared, Stage},
};

words!(
    /// Why a position is not simulated.
    FlatReason { OwnIssue = "own issue", NoEquity = "not an equity", FewCloses = "few closes", Stale = "stale" }
);

/// A position's value in the base currency; negative if it is short.
#[derive(Clone, Copy)]
pub(crate) struct Exposure {
    pub instrument: InstrumentId,
    pub value: f64,
}

/// One account's positions with a quantity, in order of instrument.
#[derive(Default)]
pub(crate) struct Exposures {
    pub simulated: Vec<Exposure>,
    pub flat: Vec<(Exposure, FlatReason)>,
    /// Σ long values and Σ |short values|, over the simulated positions.
    pub long: f64,
    pub short: f64,
    /// The gain of all open trades.
    pub variation_margin: f64,
}

/// What an equity's closes have to be like for it to be simulated.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Admission {
    min_closes: usize,
    stale_days: usize,
}

impl Admission {
    pub fn new(params: &EsParams) -> Self {
        Self {
            min_closes: params.min_closes,
            stale_days: params.stale_days,
        }
    }

    /// Why an instrument is flat, whoever holds it.
    fn flat_reason(self, market: &Market, id: InstrumentId) -> Option<FlatReason> {
        if market.kind(id) != Kind::Equity {
            Some(FlatReason::NoEquity)
        } else if market.history(id).own_closes() < self.min_closes {
            Some(FlatReason::FewCloses)
        } else if market.age(id).is_none_or(|age| age >= self.stale_days) {
            Some(FlatReason::Stale)
        } else {
            None
        }
    }
}

/// Those of each of some books.
pub(super) struct AllExposures(pub Margins<Arc<Exposures>>);

impl Stage for AllExposures {
    type Inputs = (Market, Shared<Vec<Opened>>, Admission);

    fn compute((market, books, admission): &Self::Inputs, _: &Cache) -> Self {
        let sorter = Sorter::new(market, *admission);
        Self(
            books
                .par_iter()
                .map(|opened| sorter.of_book(opened.book()?))
                .collect(),
        )
    }
}

impl AllExposures {
    /// Of positions that are bought at the day's close, and so have no gain.
    pub fn of_standing(market: &Market, admission: Admission, day: StandingDay<'_>) -> Self {
        let sorter = Sorter::new(market, admission);
        let each = day
            .books
            .par_iter()
            .map(|(account, positions)| sorter.of_standing(*account, positions, day.unit_values));
        Self(each.collect())
    }
}

/// Sorts positions into simulated and flat ones.
struct Sorter<'a> {
    market: &'a Market,
    admission: Admission,
    reasons: Lazy<Option<FlatReason>>,
}

impl<'a> Sorter<'a> {
    fn new(market: &'a Market, admission: Admission) -> Self {
        Self {
            market,
            admission,
            reasons: Lazy::new(market.instrument_count()),
        }
    }

    fn of_book(&self, book: &Book) -> Result<Arc<Exposures>, Unvalued> {
        let mut exposures = Exposures::with_room_for(book.positions.len());
        for position in &book.positions {
            if position.value != position.initial_value {
                exposures.variation_margin += position.in_base(position.gain());
            }
            if position.quantity != 0.0 {
                let exposure = Exposure {
                    instrument: position.instrument,
                    value: position.units * position.price / position.rate,
                };
                exposures.add(
                    exposure,
                    self.flat_reason(book.account, position.instrument, position.quantity)?,
                );
            }
        }
        Ok(exposures.into())
    }

    fn of_standing(
        &self,
        account: AccountId,
        positions: &[Trade],
        unit_values: &[f64],
    ) -> Result<Arc<Exposures>, Unvalued> {
        let mut exposures = Exposures::with_room_for(positions.len());
        for &Trade {
            instrument,
            quantity,
            ..
        } in positions
        {
            let exposure = Exposure {
                instrument,
                value: quantity * unit_values[instrument.index()],
            };
            exposures.add(exposure, self.flat_reason(account, instrument, quantity)?);
        }
        Ok(exposures.into())
    }

    /// None for a position that is simulated.
    #[inline]
    fn flat_reason(
        &self,
        account: AccountId,
        id: InstrumentId,
        quantity: f64,
    ) -> Result<Option<FlatReason>, Unvalued> {
        let kind = self.market.kind(id);
        if !Kind::CASH.contains(&kind) {
            return Err(Unvalued::NoRiskFactor {
                instrument: self.market[id].id.clone(),
                kind,
            });
        }
        if self.market.is_own_issue(account, id) && quantity > 0.0 {
            return Ok(Some(FlatReason::OwnIssue));
        }
        Ok(*self
            .reasons
            .get(id.index(), || self.admission.flat_reason(self.market, id)))
    }
}

impl Exposures {
    fn with_room_for(positions: usize) -> Self {
        Self {
            simulated: Vec::with_capacity(positions),
            ..Self::default()
        }
    }

    #[inline]
    fn add(&mut self, exposure: Exposure, flat_reason: Option<FlatReason>) {
        if let Some(reason) = flat_reason {
            self.flat.push((exposure, reason));
            return;
        }
        self.long += exposure.value.at_least(0.0);
        self.short += (-exposure.value).at_least(0.0);
        self.simulated.push(exposure);
    }
}
