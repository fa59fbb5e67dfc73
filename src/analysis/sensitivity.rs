//! What one step of each parameter does to margin and coverage.
//!
//! Regulation (EU) 153/2013, article 50, asks for this analysis.

use std::cmp::Reverse;

use rayon::prelude::*;
use toml::Value;

use super::{
    backtest::{Count, Yardstick},
    sweep::{Bench, Choice},
};
use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt, Results},
    math::Bounded,
    params::{Key, KeyPrefix},
    work::Job,
};

/// One step of one parameter.
#[derive(Debug, PartialEq)]
pub(crate) struct StepEffect {
    pub value: Value,
    /// The change of the total requirement; none if an account loses or gains its figure.
    pub margin: Option<Money>,
    /// The change of coverage; none where no back-test depends on the parameter.
    pub coverage: Option<f64>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct ParameterEffect {
    pub key: Key,
    pub value: Value,
    /// The back-test whose coverage is measured.
    pub yardstick: Option<Yardstick>,
    pub coverage: Option<f64>,
    /// None at an end of the range. A flag, and a choice of two, go only up.
    pub down: Option<StepEffect>,
    pub up: Option<StepEffect>,
}

impl ParameterEffect {
    fn steps(&self) -> impl Iterator<Item = &StepEffect> {
        self.down.iter().chain(&self.up)
    }

    pub fn largest_margin_change(&self) -> f64 {
        let changes = self.steps().filter_map(|step| step.margin);
        changes
            .map(|change| change.to_f64().abs())
            .fold(0.0, f64::at_least)
    }

    pub fn largest_coverage_change(&self) -> f64 {
        self.steps()
            .filter_map(|step| step.coverage)
            .map(f64::abs)
            .fold(0.0, f64::at_least)
    }

    pub fn has_effect(&self) -> bool {
        self.largest_coverage_change() > 0.0
            || self.steps().any(|step| step.margin != Some(Money::ZERO))
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Sensitivity {
    /// By their effect on the margin, and then by that on coverage.
    pub parameters: Vec<ParameterEffect>,
    /// Those that are unset or have no steps, and those of the back-tests themselves.
    pub not_stepped: Vec<Key>,
}

impl Analysis for Sensitivity {
    /// With the prefixes of the keys that are wanted; none for all.
    type Inputs = (Bench, Vec<KeyPrefix>);

    fn compute((bench, only): &Self::Inputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let values = bench.values();
        let mut keys = values.keys();
        keys.retain(|key| only.is_empty() || only.iter().any(|prefix| prefix.covers(key)));
        let (stepped, not_stepped): (Vec<Key>, Vec<Key>) = keys.into_iter().partition(|key| {
            key.spec().section() != "backtest" && key.step(values.get(key), 1).is_some()
        });
        job.plan(stepped.len())?;

        // So many other values must not crowd the figures on show out of the engine's cache.
        let engine = Engine::default();
        let inner_job = job.part();
        let in_force = engine.results(&bench.inputs(&Choice::new())?, &inner_job)?;
        let stepper = Stepper {
            bench,
            engine: &engine,
            in_force: &in_force,
            job: &inner_job,
        };
        let effects = stepped.into_par_iter().filter_map(|key| {
            let value = values.get(&key)?.clone();
            let effect = stepper.parameter(key, value);
            Some(job.step().map_err(Halt::from).and(effect))
        });
        let mut parameters: Vec<ParameterEffect> = effects.collect::<Result<_, _>>()?;
        // The bits of a number that is not negative sort as the number does.
        parameters.sort_by_key(|own| {
            Reverse([own.largest_margin_change(), own.largest_coverage_change()].map(f64::to_bits))
        });
        Ok(Self {
            parameters,
            not_stepped,
        })
    }
}

struct Stepper<'a> {
    bench: &'a Bench,
    engine: &'a Engine,
    in_force: &'a Results,
    job: &'a Job,
}

impl Stepper<'_> {
    fn parameter(&self, key: Key, value: Value) -> Result<ParameterEffect, Halt> {
        let yardstick = Some(Yardstick::of(&[&key])).filter(|own| *own != Yardstick::ALL_ACCOUNTS);
        let in_force = self.bench.inputs(&Choice::new())?;
        let count = yardstick
            .map(|own| own.count(self.engine, &in_force, self.job))
            .transpose()?;
        let up = key.step(Some(&value), 1).filter(|up| *up != value);
        let down = key
            .step(Some(&value), -1)
            .filter(|down| *down != value && Some(down) != up.as_ref());
        let tested = yardstick.zip(count);
        Ok(ParameterEffect {
            down: self.step(&key, down, tested)?,
            up: self.step(&key, up, tested)?,
            coverage: count.and_then(|count| count.coverage()),
            key,
            value,
            yardstick,
        })
    }

    /// None without a value, and for one that the other parameters rule out.
    fn step(
        &self,
        key: &Key,
        value: Option<Value>,
        tested: Option<(Yardstick, Count)>,
    ) -> Result<Option<StepEffect>, Halt> {
        let Some(value) = value else {
            return Ok(None);
        };
        let Ok(inputs) = self.bench.inputs(&vec![(key.clone(), value.clone())]) else {
            return Ok(None);
        };
        let results = self.engine.results(&inputs, self.job)?;
        let mut pairs = results.accounts.iter().zip(&self.in_force.accounts);
        let is_comparable =
            pairs.all(|(own, before)| own.requirement.is_some() == before.requirement.is_some());
        let mut coverage = None;
        if let Some((yardstick, before)) = tested {
            let after = yardstick.count(self.engine, &inputs, self.job)?;
            coverage = after
                .coverage()
                .zip(before.coverage())
                .map(|(after, before)| after - before);
        }
        Ok(Some(StepEffect {
            value,
            margin: is_comparable.then(|| results.total() - self.in_force.total()),
            coverage,
        }))
    }
}
