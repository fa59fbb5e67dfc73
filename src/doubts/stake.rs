//! What one account has at stake in one doubt.

use std::sync::Arc;

use crate::{domain::*, math::Bounded, snapshot::Asset};

/// What an amount at stake is the value of. Several doubts about one holding put it at stake only once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holding {
    Position(InstrumentId),
    Pledge(Asset),
    /// One row, or one day's rows, of a file.
    Row(Origin),
    /// All that the account holds.
    Everything,
    /// Rows that are missing, or cannot be valued. Nothing says how much they are worth.
    Unknown,
}

/// A doubt's claim on one holding, in the base currency.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub doubt: Arc<Doubt>,
    pub holding: Holding,
    pub value: f64,
}

impl Claim {
    pub fn new(doubt: impl Into<Arc<Doubt>>, holding: Holding, value: f64) -> Self {
        Self {
            doubt: doubt.into(),
            holding,
            value: value.abs(),
        }
    }
}

/// A doubt, with the value of an account's trades or collateral that it is about.
#[derive(Clone, Debug)]
pub(crate) struct Stake {
    pub doubt: Arc<Doubt>,
    /// The larger of that value as given and as it would be if mended.
    pub amount: Money,
    /// It is about rows that are missing or cannot be valued, so it counts whatever its amount.
    pub is_always_material: bool,
    /// The positions that it is about one by one, in order of instrument.
    pub positions: Vec<InstrumentId>,
}

impl Stake {
    /// The sum of one doubt's claims, of which there is at least one.
    pub(super) fn of(claims: &[&Claim]) -> Self {
        let mut positions = Vec::new();
        for claim in claims {
            if let Holding::Position(id) = claim.holding {
                positions.push(id);
            }
        }
        positions.sort_unstable();
        Self {
            doubt: claims[0].doubt.clone(),
            amount: as_money(claims.iter().map(|claim| claim.value).sum()),
            is_always_material: claims[0].holding == Holding::Unknown,
            positions,
        }
    }
}

/// A value as money. One that is too large to book, or no number, is the most that can be at stake.
pub(super) fn as_money(value: f64) -> Money {
    let bounded = Money::from_f64(value.at_most(Money::LIMIT));
    bounded.unwrap_or_else(|_| Money::from_input(Money::LIMIT))
}
