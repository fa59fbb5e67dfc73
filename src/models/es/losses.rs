//! The accounts' losses in each scenario.
//!
//! The moves of all instruments would not fit the processor's cache. They are worked out for a few instruments at a
//! time, and added to every account that holds them. The blocks are fixed, so an account's sums are the same whatever
//! the threads and the other accounts.

use std::{cell::OnceCell, ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{
    exposures::{AllExposures, Exposure},
    scenarios::{ScenarioSet, Scenarios},
};
use crate::{
    domain::InstrumentId,
    math::{
        order::{self, Confidence},
        vector,
    },
    work::{Cache, Shared, Stage},
};

/// The instruments that one thread takes, and those of them whose moves it has at hand together.
const BLOCK: usize = 2560;
const TILE: usize = BLOCK / 32;

/// One instrument in one set.
pub(super) struct UnitRisk {
    pub moves: Vec<f64>,
    /// The expected shortfall of a value of 1, and of −1.
    long: f64,
    short: f64,
}

impl UnitRisk {
    /// `tail` is the number of scenarios in the tail.
    pub fn new(scenarios: &Scenarios, set: ScenarioSet, id: InstrumentId, tail: usize) -> Self {
        let moves = scenarios.moves(id, set);
        Self {
            long: order::mean_of_largest(-1.0, &moves, tail),
            short: order::mean_of_largest(1.0, &moves, tail),
            moves,
        }
    }

    /// The expected shortfall of a position on its own.
    pub fn alone(&self, value: f64) -> f64 {
        value.abs() * if value > 0.0 { self.long } else { self.short }
    }
}

/// One account in one set.
pub(crate) struct Losses {
    /// −Σ value × move, oldest scenario first.
    pub by_scenario: Vec<f64>,
    /// How many scenarios the tail has: k = ⌈n (1 − confidence)⌉.
    pub tail: usize,
    /// The sum of each position's expected shortfall on its own.
    pub alone: f64,
}

impl Losses {
    /// Adds positions, each as its value and its instrument's risk, in their order.
    fn add_positions(&mut self, positions: &[(f64, &UnitRisk)]) {
        let (fours, rest) = positions.as_chunks::<4>();
        for four in fours {
            vector::add_four_scaled(
                &mut self.by_scenario,
                four.map(|(value, _)| -value),
                four.map(|(_, risk)| &risk.moves[..]),
            );
        }
        for (value, risk) in rest {
            vector::add_scaled(&mut self.by_scenario, -value, &risk.moves);
        }
        for (value, risk) in positions {
            self.alone += risk.alone(*value);
        }
    }

    fn add(&mut self, other: &Self) {
        vector::add_scaled(&mut self.by_scenario, 1.0, &other.by_scenario);
        self.alone += other.alone;
    }

    /// The mean of the losses in the tail.
    pub fn expected_shortfall(&self) -> f64 {
        order::mean_of_largest(1.0, &self.by_scenario, self.tail)
    }

    /// The places of all scenarios, the largest loss first; the earlier one first on a tie.
    pub fn worst_first(&self) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.by_scenario.len()).collect();
        places.sort_by(|one, other| self.by_scenario[*other].total_cmp(&self.by_scenario[*one]));
        places
    }
}

/// The losses of each of some books, in a set that has a scenario.
pub(super) struct AllLosses(pub Vec<Arc<Losses>>);

#[derive(PartialEq)]
pub(super) struct Simulation {
    pub exposures: Shared<AllExposures>,
    pub scenarios: Shared<Scenarios>,
    pub set: ScenarioSet,
    pub confidence: Confidence,
}

impl Stage for AllLosses {
    type Inputs = Simulation;

    fn compute(simulation: &Simulation, _: &Cache) -> Self {
        let instruments = simulation.scenarios.returns().market.instrument_count();
        let starts = (0..instruments)
            .into_par_iter()
            .step_by(BLOCK)
            .with_max_len(1);
        let blocks: Vec<Vec<Losses>> = starts
            .map(|start| simulation.block(start..instruments.min(start + BLOCK)))
            .collect();
        let accounts = (0..simulation.exposures.0.len()).into_par_iter();
        Self(
            accounts
                .map(|place| Arc::new(simulation.sum(&blocks, place)))
                .collect(),
        )
    }
}

impl Simulation {
    fn no_losses(&self) -> Losses {
        let count = self.scenarios.ends(self.set).len();
        Losses {
            by_scenario: vec![0.0; count],
            tail: self.confidence.outside(count),
            alone: 0.0,
        }
    }

    fn sum(&self, blocks: &[Vec<Losses>], place: usize) -> Losses {
        let mut sum = self.no_losses();
        for block in blocks {
            sum.add(&block[place]);
        }
        sum
    }

    /// What the positions in some instruments add to each account.
    fn block(&self, instruments: Range<usize>) -> Vec<Losses> {
        let mut losses: Vec<Losses> = self.exposures.0.iter().map(|_| self.no_losses()).collect();
        let mut to_come: Vec<&[Exposure]> = Vec::with_capacity(losses.len());
        for exposures in &self.exposures.0 {
            let all = exposures.as_ref().map_or(&[][..], |own| &own.simulated);
            to_come.push(
                &all[all.partition_point(|own| own.instrument.index() < instruments.start)..],
            );
        }
        for start in instruments.step_by(TILE) {
            let risks: [OnceCell<UnitRisk>; TILE] = std::array::from_fn(|_| OnceCell::new());
            let mut held = Vec::with_capacity(TILE);
            for (losses, positions) in losses.iter_mut().zip(&mut to_come) {
                held.clear();
                while let [position, rest @ ..] = *positions
                    && let Some(risk) = risks.get(position.instrument.index() - start)
                {
                    let risk = risk.get_or_init(|| {
                        UnitRisk::new(&self.scenarios, self.set, position.instrument, losses.tail)
                    });
                    held.push((position.value, risk));
                    *positions = rest;
                }
                losses.add_positions(&held);
            }
        }
        losses
    }
}
