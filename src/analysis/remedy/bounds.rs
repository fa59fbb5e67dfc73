//! Branch and bound along the levers that only ever raise margins.
//!
//! In a region of such levers nothing is cheaper than its low corner, and nothing covers more than its high one. So a
//! region is dropped whole if the first is too dear or the second covers too little, and is halved otherwise. What is
//! left in the end is within the tolerance of the cheapest of all places.

use super::{
    levers::{Place, bisect, moved},
    question::Goal,
    trials::Trials,
};
use crate::{engine::Halt, math::Bounded};

/// A region is trimmed to within this part of what remains of it.
const TRIMMED_TO_PARTS: i64 = 8;

/// All places from one corner to the other. They differ only in monotonic levers.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub low: Place,
    pub high: Place,
}

impl Region {
    fn wide_levers(&self) -> Vec<usize> {
        (0..self.low.len())
            .filter(|lever| self.low[*lever] < self.high[*lever])
            .collect()
    }
}

/// A place that meets the goal.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub place: Place,
    pub cost: f64,
}

/// The state of one search.
pub(super) struct Bounding<'t, 'a> {
    pub trials: &'t mut Trials<'a>,
    pub goal: Goal,
    /// A saving of less than this share of the touched accounts' requirement is not looked for.
    pub tolerance: f64,
    /// It stops once `trials` has made so many back-tests.
    pub most_tests: usize,
    pub best: Option<Found>,
    /// Whether it has stopped so, with regions left.
    pub was_cut_short: bool,
}

impl Bounding<'_, '_> {
    /// The saving that is not worth looking for, at a cost.
    pub fn slack(&self, cost: f64) -> f64 {
        self.tolerance * self.trials.touched_requirement(cost)
    }

    /// From this cost on a place is of no interest.
    fn too_dear(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(f64::INFINITY, |best| best.cost - self.slack(best.cost))
    }

    /// Takes a place as the best if it is cheaper and meets the goal. Gives whether it did.
    pub fn offer(&mut self, place: &[i64]) -> Result<bool, Halt> {
        let cost = self.trials.cost(place)?;
        let is_better = self.best.as_ref().is_none_or(|best| cost < best.cost)
            && self.trials.meets(place, self.goal)?;
        if is_better {
            self.best = Some(Found {
                place: place.into(),
                cost,
            });
        }
        Ok(is_better)
    }

    /// Searches some regions, the one that could be cheapest first. Of equals, that is the earliest.
    pub fn search(&mut self, regions: Vec<Region>) -> Result<(), Halt> {
        let mut open = Vec::new();
        for region in regions {
            open.push((self.trials.cost(&region.low)?, region));
        }
        while let Some(next) =
            (0..open.len()).min_by(|one, other| open[*one].0.total_cmp(&open[*other].0))
        {
            let (least_cost, region) = open.remove(next);
            if least_cost >= self.too_dear() {
                break;
            }
            if self.trials.tests_made() >= self.most_tests {
                self.was_cut_short = true;
                break;
            }
            for half in self.examine(region)? {
                open.push((self.trials.cost(&half.low)?, half));
            }
        }
        Ok(())
    }

    /// Gives the halves that are still to be searched: both, or none.
    fn examine(&mut self, mut region: Region) -> Result<Vec<Region>, Halt> {
        self.trim(&mut region)?;
        let coverage = self.goal.coverage;
        if self.trials.is_known_to_miss(&region.high, coverage) {
            return Ok(Vec::new());
        }
        // Where a corner has no figure, nothing is known of the places below it.
        if self.trials.cost(&region.high)?.is_finite()
            && !self.trials.covers(&region.high, coverage)?
        {
            return Ok(Vec::new());
        }
        self.offer(&region.high)?;
        if self.trials.cost(&region.low)? >= self.too_dear() || self.swings_too_much(&region)? {
            return Ok(Vec::new());
        }
        let Some(lever) = self.dearest_lever(&region)? else {
            return Ok(Vec::new());
        };
        let middle = region.low[lever] + (region.high[lever] - region.low[lever]) / 2;
        Ok(vec![
            Region {
                low: region.low.clone(),
                high: moved(&region.high, lever, middle),
            },
            Region {
                low: moved(&region.low, lever, middle + 1),
                high: region.high,
            },
        ])
    }

    /// Cuts off the positions of each lever that are too dear even with all others at their lowest.
    fn trim(&mut self, region: &mut Region) -> Result<(), Halt> {
        let too_dear = self.too_dear();
        for lever in region.wide_levers() {
            let lowest = region.low[lever];
            let mut is_affordable = |position| {
                Ok::<_, Halt>(self.trials.cost(&moved(&region.low, lever, position))? < too_dear)
            };
            if !is_affordable(region.high[lever])? {
                let slack = |affordable| (affordable - lowest) / TRIMMED_TO_PARTS;
                let [_, dear] = bisect([lowest, region.high[lever]], slack, is_affordable)?;
                region.high[lever] = dear - 1;
            }
        }
        Ok(())
    }

    /// No peak in a region is lower than its low corner's, and no trough higher than its high corner's.
    fn swings_too_much(&mut self, region: &Region) -> Result<bool, Halt> {
        let Some(most) = self.goal.peak_to_trough else {
            return Ok(false);
        };
        let peak = self.trials.measures(&region.low)?.peak;
        let trough = self.trials.measures(&region.high)?.trough;
        Ok(peak
            .zip(trough)
            .is_none_or(|(peak, trough)| peak > most * trough))
    }

    /// The lever that spans most of the region's cost; none if the region is a single place.
    fn dearest_lever(&mut self, region: &Region) -> Result<Option<usize>, Halt> {
        let highest_cost = self.trials.cost(&region.high)?.at_most(f64::MAX);
        let lowest_cost = self.trials.cost(&region.low)?;
        let mut spans = Vec::new();
        for lever in region.wide_levers() {
            let alone = self
                .trials
                .cost(&moved(&region.low, lever, region.high[lever]))?
                .at_most(highest_cost);
            let steps = (region.high[lever] - region.low[lever]) / self.trials.levers[lever].step;
            spans.push((alone - lowest_cost, steps, lever));
        }
        let dearest = spans
            .into_iter()
            .max_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
        Ok(dearest.map(|(.., lever)| lever))
    }
}
