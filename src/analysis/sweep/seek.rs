//! Goal seek: the cheapest value of one parameter that reaches a coverage.
//!
//! It tries steps that double out to both ends of the parameter's range, and then halves the gaps around the best.

use std::sync::Arc;

use super::{
    axes::{SweepError, stepped},
    point::{Bench, Point},
    yardstick::Yardstick,
};
use crate::{
    engine::{Analysis, Case, Engine, Halt},
    params::Key,
    work::Job,
};

/// After so many doublings the steps have passed the range of every parameter.
const DOUBLINGS: u32 = 15;

#[derive(Debug, PartialEq)]
pub(crate) struct Seek {
    /// Every value tried, cheapest first.
    pub points: Vec<Point>,
}

#[derive(PartialEq)]
pub(crate) struct SeekInputs {
    bench: Bench,
    key: Key,
    goal: f64,
}

/// A value that was tried, so many steps from the one in force.
struct Trial {
    steps: i32,
    point: Point,
}

impl Seek {
    pub fn of(
        engine: &Engine,
        case: &Case,
        key: &Key,
        goal: f64,
        job: &Job,
    ) -> Result<Arc<Self>, Halt> {
        let Some(next) = key.step(case.overrides.get(key), 1) else {
            return Err(SweepError::NoSteps(key.clone()).into());
        };
        // The key's id has to be one of the snapshot's.
        Bench::new(case, &vec![(key.clone(), next)])?;
        let inputs = SeekInputs {
            bench: Bench::new(case, &Vec::new())?,
            key: key.clone(),
            goal,
        };
        engine.analyse(inputs, job)
    }
}

impl Analysis for Seek {
    type Inputs = SeekInputs;

    fn compute(inputs: &SeekInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let mut wanted = vec![0];
        for doubling in 0..DOUBLINGS {
            wanted.extend([1 << doubling, -(1 << doubling)]);
        }
        let mut trials: Vec<Trial> = Vec::new();
        while !wanted.is_empty() {
            job.plan(wanted.len())?;
            for steps in wanted {
                trials.extend(inputs.trial(steps, &trials, engine, job)?);
            }
            trials.sort_by_key(|trial| trial.steps);
            wanted = midpoints_beside_the_best(&trials, inputs.goal);
        }
        Ok(Self {
            points: cheapest_first(trials, inputs.goal),
        })
    }
}

impl SeekInputs {
    /// Steps beyond the range all give its end, which is among the `earlier` trials by then.
    fn trial(
        &self,
        steps: i32,
        earlier: &[Trial],
        engine: &Engine,
        job: &Job,
    ) -> Result<Option<Trial>, Halt> {
        let Some(value) = stepped(&self.key, self.bench.values().get(&self.key), steps) else {
            return Ok(None);
        };
        let choice = vec![(self.key.clone(), value)];
        let point = match earlier.iter().find(|trial| trial.point.values == choice) {
            Some(known) => {
                job.step()?;
                known.point.clone()
            }
            None => self
                .bench
                .point(engine, choice, Yardstick::of(&[&self.key]), job)?,
        };
        Ok(Some(Trial { steps, point }))
    }
}

/// The steps halfway from the cheapest trial that reaches the goal to each neighbour that is cheaper still.
///
/// `trials` are in order of their steps.
fn midpoints_beside_the_best(trials: &[Trial], goal: f64) -> Vec<i32> {
    let reaching = trials
        .iter()
        .enumerate()
        .filter(|(_, trial)| trial.point.reaches(goal));
    let Some((place, best)) =
        reaching.min_by_key(|(_, trial)| (trial.point.score.total, trial.steps.abs()))
    else {
        return Vec::new();
    };
    let neighbours = trials[..place]
        .last()
        .into_iter()
        .chain(trials.get(place + 1));
    neighbours
        .filter(|other| {
            (other.steps - best.steps).abs() > 1 && other.point.score.total < best.point.score.total
        })
        .map(|other| i32::midpoint(other.steps, best.steps))
        .collect()
}

/// Each value once. Of equally cheap ones that reach the goal, the nearest to the value in force comes first.
fn cheapest_first(mut trials: Vec<Trial>, goal: f64) -> Vec<Point> {
    trials.sort_by_key(|trial| {
        let rank = if trial.point.reaches(goal) {
            trial.steps.abs()
        } else {
            trial.steps
        };
        (trial.point.score.total, rank)
    });
    let mut points: Vec<Point> = Vec::new();
    for trial in trials {
        if !points
            .iter()
            .any(|known| known.values == trial.point.values)
        {
            points.push(trial.point);
        }
    }
    points
}
