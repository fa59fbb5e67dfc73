//! Each position's share of an account's margin. The shares add up to the whole.
//!
//! A position's share of a shortfall is its own mean loss in the account's tail, so that of a hedge is negative.

use rayon::prelude::*;

use super::{
    exposures::Exposure,
    losses::UnitRisk,
    margin::{Decider, EsMargin, FlatCharge, blended, with_capped_offset},
    scenarios::ScenarioSet,
};
use crate::domain::*;

/// One position with a quantity.
pub(crate) struct PositionShare {
    pub instrument: InstrumentId,
    pub value: f64,
    /// None if it is simulated.
    pub flat: Option<FlatCharge>,
    /// Its shares of the account's figures of these names.
    pub filtered: Money,
    pub stressed: Money,
    pub initial_margin: Money,
}

impl EsMargin {
    /// The simulated positions, and then the flat ones.
    pub fn shares(&self) -> Result<Vec<PositionShare>, Unvalued> {
        let simulated = &self.exposures.simulated;
        let filtered = self.shares_in(ScenarioSet::Filtered);
        let stressed = self.shares_in(ScenarioSet::Stressed);
        // The flat ones are rounded first, so that they add up to `flat` as well.
        let mut initial: Vec<f64> = self.flat_charges.iter().map(FlatCharge::amount).collect();
        for (place, position) in simulated.iter().enumerate() {
            initial.push(match self.decider() {
                Decider::Filtered => filtered[place],
                Decider::Blended => {
                    blended(filtered[place], stressed[place], self.params.stress_weight)
                }
                Decider::Floor => self.share_of_the_floor(position),
            });
        }

        let filtered = in_cents(&filtered, self.filtered.margin)?;
        let stressed = in_cents(&stressed, self.stressed.margin)?;
        let mut initial = in_cents(&initial, self.initial_margin())?;
        initial.rotate_left(self.flat_charges.len());
        let flat = self
            .flat_charges
            .iter()
            .map(|charge| (charge.exposure, Some(*charge)));
        let positions = simulated
            .iter()
            .map(|exposure| (*exposure, None))
            .chain(flat);
        let shares = positions
            .enumerate()
            .map(|(place, (exposure, flat))| PositionShare {
                instrument: exposure.instrument,
                value: exposure.value,
                flat,
                filtered: filtered.get(place).copied().unwrap_or_default(),
                stressed: stressed.get(place).copied().unwrap_or_default(),
                initial_margin: initial[place],
            });
        Ok(shares.collect())
    }

    /// Each simulated position's share of a set's margin.
    fn shares_in(&self, set: ScenarioSet) -> Vec<f64> {
        let losses = &self.of_set(set).losses;
        let tail = &losses.worst_first()[..losses.tail];
        let positions = self.exposures.simulated.par_iter();
        positions
            .map(|position| self.share_in(set, tail, position))
            .collect()
    }

    /// `tail` has the places of the account's worst scenarios.
    fn share_in(&self, set: ScenarioSet, tail: &[usize], position: &Exposure) -> f64 {
        let risk = UnitRisk::new(&self.scenarios, set, position.instrument, tail.len());
        let moves: f64 = tail.iter().map(|place| risk.moves[*place]).sum();
        let mean_loss = -position.value * moves / tail.len() as f64;
        with_capped_offset(
            mean_loss,
            risk.alone(position.value),
            self.params.max_offset,
        )
    }

    /// Only the larger side pays.
    fn share_of_the_floor(&self, position: &Exposure) -> f64 {
        let is_long_larger = self.exposures.long >= self.exposures.short;
        if (position.value > 0.0) == is_long_larger {
            self.params.floor * position.value.abs()
        } else {
            0.0
        }
    }
}

/// Rounds the running sum of `shares` and not each one, so that the cents add up to `total` too.
fn in_cents(shares: &[f64], total: f64) -> Result<Vec<Money>, Unvalued> {
    let mut rounded = Vec::with_capacity(shares.len());
    let mut sum = 0.0;
    let mut given = Money::ZERO;
    for (count, share) in (1..).zip(shares) {
        sum += share;
        let due = Money::from_f64(if count == shares.len() { total } else { sum })?;
        rounded.push(due - given);
        given = due;
    }
    Ok(rounded)
}
