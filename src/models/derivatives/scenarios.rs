//! The 16 scenarios of the scan.

use std::ops::Index;

use crate::params::DerivativesParams;

/// The price moves of the ordinary scenarios, in thirds of the scan range. Each comes with more volatility and less.
const THIRDS: [f64; 7] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0];
const ORDINARY: usize = 2 * THIRDS.len();
/// After the ordinary ones come two extreme moves, up and down.
const COUNT: usize = ORDINARY + 2;

/// One of the scenarios, by its place among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ScanScenario(usize);

/// What a scenario does to the volatility, by the product's volatility scan range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VolatilityMove {
    Up,
    Down,
    None,
}

impl VolatilityMove {
    pub fn sign(self) -> f64 {
        match self {
            Self::Up => 1.0,
            Self::Down => -1.0,
            Self::None => 0.0,
        }
    }
}

impl ScanScenario {
    /// The first scenario: the price stays, and the volatility rises.
    pub(super) const UNCHANGED_PRICE: Self = Self(0);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..COUNT).map(Self)
    }

    /// As reports count it, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }

    fn is_extreme(self) -> bool {
        self.0 >= ORDINARY
    }

    fn is_first_of_its_pair(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The move of the price, in scan ranges.
    pub fn price_move(self, params: &DerivativesParams) -> f64 {
        match THIRDS.get(self.0 / 2) {
            Some(thirds) => thirds / 3.0,
            None if self.is_first_of_its_pair() => params.extreme_multiple,
            None => -params.extreme_multiple,
        }
    }

    pub fn volatility_move(self) -> VolatilityMove {
        if self.is_extreme() {
            VolatilityMove::None
        } else if self.is_first_of_its_pair() {
            VolatilityMove::Up
        } else {
            VolatilityMove::Down
        }
    }

    /// The share of its loss that counts.
    pub fn weight(self, params: &DerivativesParams) -> f64 {
        if self.is_extreme() {
            params.extreme_cover
        } else {
            1.0
        }
    }

    /// The scenario with the same price and the other volatility. An extreme move is its own.
    pub(super) fn with_opposite_volatility(self) -> Self {
        match self.volatility_move() {
            VolatilityMove::Up => Self(self.0 + 1),
            VolatilityMove::Down => Self(self.0 - 1),
            VolatilityMove::None => self,
        }
    }
}

/// A loss in each scenario, already weighted. A gain is negative.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ScanLosses([f64; COUNT]);

impl ScanLosses {
    pub(super) fn from_fn(loss: impl Fn(ScanScenario) -> f64) -> Self {
        Self(std::array::from_fn(|place| loss(ScanScenario(place))))
    }

    /// Adds the losses of one unit, `units` times.
    pub(super) fn add(&mut self, units: f64, per_unit: &Self) {
        for (sum, loss) in self.0.iter_mut().zip(per_unit.0) {
            *sum += units * loss;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = f64> {
        self.0.iter().copied()
    }

    /// The first scenario with the largest loss.
    pub fn worst(&self) -> ScanScenario {
        let mut worst = ScanScenario::UNCHANGED_PRICE;
        for scenario in ScanScenario::all() {
            if self[scenario] > self[worst] {
                worst = scenario;
            }
        }
        worst
    }

    /// The mean loss of a scenario and its twin, from which the volatility drops out.
    pub(super) fn at_either_volatility(&self, scenario: ScanScenario) -> f64 {
        f64::midpoint(self[scenario], self[scenario.with_opposite_volatility()])
    }
}

impl Index<ScanScenario> for ScanLosses {
    type Output = f64;

    fn index(&self, scenario: ScanScenario) -> &f64 {
        &self.0[scenario.0]
    }
}
