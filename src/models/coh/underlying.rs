//! What a grid is of, and the group that it belongs to.

use std::ops::Index;

use crate::{domain::*, market::Market, params::Group, snapshot::Instrument, work::Lazy};

/// A risk factor of COH: a share's price, a bond's yield, or a foreign currency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Underlying {
    Instrument(InstrumentId),
    Currency(Currency),
}

pub(crate) fn group_of(kind: Kind) -> Group {
    if kind == Kind::Bond {
        Group::FixedIncome
    } else {
        Group::Equity
    }
}

impl Underlying {
    pub fn group(self, instruments: &impl Index<InstrumentId, Output = Instrument>) -> Group {
        match self {
            Self::Instrument(id) => group_of(instruments[id].kind),
            Self::Currency(_) => Group::Currency,
        }
    }

    /// The instrument's id, or the currency's code.
    pub fn id(self, instruments: &impl Index<InstrumentId, Output = Instrument>) -> Name {
        match self {
            Self::Instrument(id) => instruments[id].id.clone(),
            Self::Currency(currency) => currency.code().into(),
        }
    }
}

/// One value for each underlying of a market, worked out when it is first asked for.
pub(super) struct PerUnderlying<T> {
    instruments: Lazy<T>,
    currencies: Lazy<T>,
    codes: Vec<Currency>,
}

impl<T> PerUnderlying<T> {
    pub fn new(market: &Market) -> Self {
        let codes: Vec<Currency> = market.foreign_currencies().collect();
        Self {
            instruments: Lazy::new(market.instrument_count()),
            currencies: Lazy::new(codes.len() + 1),
            codes,
        }
    }

    pub fn get(&self, underlying: Underlying, compute: impl FnOnce() -> T) -> &T {
        match underlying {
            Underlying::Instrument(id) => self.instruments.get(id.index(), compute),
            Underlying::Currency(currency) => {
                // The last slot is for any currency without rates, since all of those look alike.
                let place = self.codes.iter().position(|code| *code == currency);
                self.currencies
                    .get(place.unwrap_or(self.codes.len()), compute)
            }
        }
    }
}

/// One value for each of the three groups.
#[derive(Clone, Debug, Default)]
pub(crate) struct PerGroup<T>([T; 3]);

impl<T> PerGroup<T> {
    pub fn from_fn(mut value: impl FnMut(Group) -> T) -> Self {
        Self(std::array::from_fn(|place| value(Group::ALL[place])))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl<T> Index<Group> for PerGroup<T> {
    type Output = T;

    fn index(&self, group: Group) -> &T {
        &self.0[group as usize]
    }
}

impl<T> std::ops::IndexMut<Group> for PerGroup<T> {
    fn index_mut(&mut self, group: Group) -> &mut T {
        &mut self.0[group as usize]
    }
}
