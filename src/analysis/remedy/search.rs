//! The search across all levers.
//!
//! Along a lever that is not monotonic, such as `coh.lambda`, any position may be the best. Many positions are spread
//! over its whole range, each with the full region of the monotonic levers, and [`super::bounds`] goes through these
//! from the cheapest. Then the gaps are halved around the best, and around the nearest misses that are cheaper still.

use std::collections::BTreeSet;

use super::{
    bounds::{Bounding, Found, Region},
    levers::{Place, bisect, moved},
    question::Goal,
    trials::Trials,
};
use crate::engine::Halt;

/// How many positions each lever gets that is not monotonic, by how many of them there are: where they are alone, and
/// where each combination has a region of monotonic levers.
const POSITIONS: [usize; 4] = [120, 18, 7, 5];
const POSITIONS_WITH_REGIONS: [usize; 3] = [40, 9, 5];
const HALVINGS: usize = 5;
const NEAREST_MISSES: usize = 4;

/// How hard a search looks.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    tolerance: f64,
    /// How many further back-tests it may make.
    tests: usize,
}

impl Effort {
    /// The tolerance counts twice, once for the search and once for leaving a value as it is.
    pub const FULL: Self = Self {
        tolerance: 0.004,
        tests: 600,
    };
    pub const ROUGH: Self = Self {
        tolerance: 0.03,
        tests: 40,
    };
}

pub(super) struct Outcome {
    /// None if no place was found that meets the goal.
    pub found: Option<Found>,
    pub was_cut_short: bool,
}

/// The cheapest place that meets the goal, with only the levers `free` moved.
pub(super) fn cheapest(
    trials: &mut Trials<'_>,
    free: &[usize],
    goal: Goal,
    effort: Effort,
) -> Result<Outcome, Halt> {
    let most_tests = trials.tests_made() + effort.tests;
    let mut search = Search {
        bounding: Bounding {
            trials,
            goal,
            tolerance: effort.tolerance,
            most_tests,
            best: None,
            was_cut_short: false,
        },
        free,
        tried: BTreeSet::new(),
    };
    search.start_from_what_is_known()?;
    let mut cells = search.first_cells();
    for _ in 0..=HALVINGS {
        search.search_cells(cells)?;
        cells = search.cells_between()?;
    }
    search.change_no_more_than_needed()?;
    Ok(Outcome {
        found: search.bounding.best,
        was_cut_short: search.bounding.was_cut_short,
    })
}

struct Search<'t, 'a> {
    bounding: Bounding<'t, 'a>,
    free: &'t [usize],
    /// The cells so far. A cell is a place with its monotonic levers at 0.
    tried: BTreeSet<Place>,
}

impl Search<'_, '_> {
    fn free_levers(&self, is_monotonic: bool) -> Vec<usize> {
        let levers = &self.bounding.trials.levers;
        self.free
            .iter()
            .copied()
            .filter(|lever| levers[*lever].is_monotonic() == is_monotonic)
            .collect()
    }

    /// The places that have been tested, and in which only free levers are moved.
    fn tested_places(&self) -> Vec<Place> {
        let is_free = |place: &&Place| {
            (0..place.len()).all(|lever| place[lever] == 0 || self.free.contains(&lever))
        };
        self.bounding
            .trials
            .counts
            .keys()
            .filter(is_free)
            .cloned()
            .collect()
    }

    fn start_from_what_is_known(&mut self) -> Result<(), Halt> {
        let origin = self.bounding.trials.origin();
        self.bounding.offer(&origin)?;
        for place in self.tested_places() {
            self.bounding.offer(&place)?;
        }
        Ok(())
    }

    fn first_cells(&self) -> Vec<Place> {
        let uneven = self.free_levers(false);
        let counts: &[usize] = if uneven.len() == self.free.len() {
            &POSITIONS
        } else {
            &POSITIONS_WITH_REGIONS
        };
        let trials = &self.bounding.trials;
        let mut cells = vec![trials.origin()];
        for &lever in &uneven {
            cells = combined(
                &cells,
                lever,
                &trials.levers[lever].spread(counts[uneven.len() - 1]),
            );
        }
        cells
    }

    /// Of cells that are equally cheap, the nearest to the values in force goes first.
    fn search_cells(&mut self, mut cells: Vec<Place>) -> Result<(), Halt> {
        cells.retain(|cell| self.tried.insert(cell.clone()));
        cells.sort_by_key(|cell| cell.iter().map(|position| position.abs()).sum::<i64>());
        let monotonic = self.free_levers(true);
        let mut regions = Vec::new();
        for cell in cells {
            let mut region = Region {
                low: cell.clone(),
                high: cell,
            };
            for &lever in &monotonic {
                region.low[lever] = self.bounding.trials.levers[lever].lowest;
                region.high[lever] = self.bounding.trials.levers[lever].highest;
            }
            regions.push(region);
        }
        self.bounding.search(regions)
    }

    /// The cells halfway from each promising one to its neighbours.
    fn cells_between(&mut self) -> Result<Vec<Place>, Halt> {
        let mut between = Vec::new();
        for centre in self.promising_cells()? {
            let mut cells = vec![centre.clone()];
            for lever in self.free_levers(false) {
                let own = centre[lever];
                let positions = self.tried.iter().map(|cell| cell[lever]);
                let below = positions.clone().filter(|other| *other < own).max();
                let above = positions.filter(|other| *other > own).min();
                let halfway =
                    [below, Some(own), above].map(|other| own.midpoint(other.unwrap_or(own)));
                cells = combined(&cells, lever, &halfway);
            }
            between.extend(cells);
        }
        Ok(between)
    }

    /// That of the best place, and those of the cheaper places with the fewest breaches.
    fn promising_cells(&mut self) -> Result<Vec<Place>, Halt> {
        let best = self.bounding.best.clone();
        let mut misses = Vec::new();
        for place in self.tested_places() {
            let cost = self.bounding.trials.cost(&place)?;
            if best.as_ref().is_none_or(|best| cost < best.cost) {
                misses.push((self.bounding.trials.count(&place)?.breaches, cost, place));
            }
        }
        misses.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        let places = best
            .into_iter()
            .map(|best| best.place)
            .chain(misses.into_iter().map(|(.., place)| place));
        let mut cells: Vec<Place> = Vec::new();
        for mut cell in places {
            for lever in self.free_levers(true) {
                cell[lever] = 0;
            }
            if !cells.contains(&cell) && cells.len() <= NEAREST_MISSES {
                cells.push(cell);
            }
        }
        Ok(cells)
    }

    /// Puts each lever back where that costs next to nothing, and else moves it no further than the goal needs.
    fn change_no_more_than_needed(&mut self) -> Result<(), Halt> {
        let Some(Found { mut place, cost }) = self.bounding.best.clone() else {
            return Ok(());
        };
        let dearest = cost + self.bounding.slack(cost);
        let goal = self.bounding.goal;
        let trials = &mut *self.bounding.trials;
        for &lever in self.free {
            let home = moved(&place, lever, trials.levers[lever].home());
            if trials.cost(&home)? <= dearest && trials.meets(&home, goal)? {
                place = home;
            } else if trials.levers[lever].is_monotonic() {
                let so_far = trials.cost(&place)?;
                let is_as_good = |position| {
                    let nearer = moved(&place, lever, position);
                    Ok::<_, Halt>(trials.cost(&nearer)? <= so_far && trials.meets(&nearer, goal)?)
                };
                place[lever] = bisect([place[lever], home[lever]], |_| 1, is_as_good)?[0];
            }
        }
        self.bounding.best = Some(Found {
            cost: trials.cost(&place)?,
            place,
        });
        Ok(())
    }
}

/// Each of `cells` with one lever at each of `positions`.
fn combined(cells: &[Place], lever: usize, positions: &[i64]) -> Vec<Place> {
    let each = cells.iter().flat_map(|cell| {
        positions
            .iter()
            .map(move |position| moved(cell, lever, *position))
    });
    each.collect()
}
