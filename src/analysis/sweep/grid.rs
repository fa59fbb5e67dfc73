//! A sweep: every combination of some values.

use std::sync::Arc;

use super::{
    axes::{Axes, SweepError},
    point::{Bench, Point},
};
use crate::{
    analysis::backtest::Yardstick,
    engine::{Analysis, Case, Engine, Halt},
    work::Job,
};

#[derive(Debug, PartialEq)]
pub(crate) struct Sweep {
    /// Row by row.
    pub points: Vec<Point>,
}

#[derive(PartialEq)]
pub(crate) struct SweepInputs {
    bench: Bench,
    axes: Axes,
}

impl Sweep {
    /// Checks every value before any work starts.
    pub fn of(engine: &Engine, case: &Case, axes: &Axes, job: &Job) -> Result<Arc<Self>, Halt> {
        let mut benches = Vec::new();
        for choice in axes.choices() {
            benches.push(Bench::new(case, &choice)?);
        }
        // The case's own values of the swept parameters are no input, so adopting a point leaves the sweep as it is.
        let inputs = SweepInputs {
            bench: benches.into_iter().next().ok_or(SweepError::NoValues)?,
            axes: axes.clone(),
        };
        engine.analyse(inputs, job)
    }
}

impl Analysis for Sweep {
    type Inputs = SweepInputs;

    fn compute(inputs: &SweepInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let yardstick = Yardstick::of(&inputs.axes.keys());
        let choices = inputs.axes.choices();
        job.plan(choices.len())?;
        let points = choices
            .into_iter()
            .map(|choice| inputs.bench.point(engine, choice, yardstick, job));
        Ok(Self {
            points: points.collect::<Result<_, _>>()?,
        })
    }
}
