//! EuroCCP's Correlation Haircut.
//!
//! Each underlying has a price [`range`] from its [`ewma`] volatility. An account's positions gather into a
//! [`portfolio`] of holdings, each with a 21 × 5 P/L [`grid`]. A two-factor [`reference`] model picks one cell from
//! each grid, and [`account`] adds the [`addons`].

pub(crate) mod account;
pub(crate) mod addons;
pub(crate) mod derivatives;
pub(crate) mod ewma;
pub(crate) mod grid;
pub(crate) mod large_position;
pub(crate) mod portfolio;
pub(crate) mod range;
pub(crate) mod reference;
#[cfg(test)]
mod tests;
pub(crate) mod yields;

use crate::{
    domain::*,
    params::Group,
    snapshot::{Market, Snapshot},
};

pub(crate) const ROWS: usize = 21;
pub(crate) const COLUMNS: usize = 5;
/// The row of the unchanged price.
pub(crate) const CENTRE: usize = ROWS / 2;

/// Profits and losses. Row 0 is the largest move up.
pub(crate) type Grid = [[f64; COLUMNS]; ROWS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Underlying {
    Instrument(InstrumentId),
    Currency(Currency),
}

impl Underlying {
    pub fn group(self, snapshot: &Snapshot) -> Group {
        match self {
            Self::Instrument(id) if snapshot[id].kind == Kind::Bond => Group::FixedIncome,
            Self::Instrument(_) => Group::Equity,
            Self::Currency(_) => Group::Currency,
        }
    }

    pub fn id(self, snapshot: &Snapshot) -> Name {
        match self {
            Self::Instrument(id) => snapshot[id].id.clone(),
            Self::Currency(currency) => currency.code().into(),
        }
    }

    /// Its place in a list of all instruments followed by all currencies.
    fn slot(self, market: &Market) -> usize {
        match self {
            Self::Instrument(id) => id.index(),
            Self::Currency(currency) => {
                market.snapshot.instruments.len()
                    + market.snapshot.fx.position(currency).unwrap_or(0)
            }
        }
    }

    fn slots(market: &Market) -> usize {
        market.snapshot.instruments.len() + market.snapshot.fx.rates.len()
    }
}
