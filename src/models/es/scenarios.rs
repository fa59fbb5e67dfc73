//! The filtered and the stressed scenarios of one day, and each instrument's move in them.

use std::ops::Range;

use super::{returns::Returns, volatility::Volatilities};
use crate::{
    domain::*,
    math::vector::{self, vectorised},
    params::EsParams,
    work::{Cache, Shared, Stage},
};

words!(
    /// The latest scenarios at today's volatility, or those of the stress window as they were.
    ScenarioSet { Filtered = "filtered", Stressed = "stressed" }
);

/// r × (1 − scaling + scaling × σ_today ÷ σ), and r itself where σ is 0.
#[inline(always)]
fn scaled_return(value: f64, volatility: f64, todays_volatility: f64, scaling: f64) -> f64 {
    if volatility == 0.0 {
        value
    } else {
        value * (1.0 - scaling + scaling * todays_volatility / volatility)
    }
}

vectorised! {
    /// The last of `volatilities` is today's.
    fn scaled_returns(returns: &[f64], volatilities: &[f64], scaling: f64) -> Vec<f64> {
        let todays = volatilities[volatilities.len() - 1];
        let mut scaled = returns.to_vec();
        for (value, volatility) in scaled.iter_mut().zip(volatilities) {
            *value = scaled_return(*value, *volatility, todays, scaling);
        }
        scaled
    }
}

/// exp(Σ r) − 1 for each run of `holding_days` returns.
fn moves(returns: &[f64], holding_days: usize) -> Vec<f64> {
    let mut sums = returns[..returns.len() + 1 - holding_days].to_vec();
    for day in 1..holding_days {
        vector::add_scaled(&mut sums, 1.0, &returns[day..]);
    }
    vector::simple_returns(&sums)
}

/// The parameters that make scenarios of returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    holding_days: usize,
    lookback: usize,
    scaling: f64,
    stress_days: usize,
}

impl Shape {
    pub fn new(params: &EsParams) -> Self {
        Self {
            holding_days: params.holding_days,
            lookback: params.lookback,
            scaling: params.scaling,
            stress_days: params.stress_days,
        }
    }

    /// The first day whose return is in a filtered scenario of `today`.
    pub fn first_filtered_day(self, today: usize) -> usize {
        (today + 2)
            .saturating_sub(self.lookback + self.holding_days)
            .max(1)
    }
}

/// Both sets, on a day that has at least `holding_days` returns.
pub(crate) struct Scenarios {
    volatilities: Shared<Volatilities>,
    shape: Shape,
    today: usize,
    pub stress_window: Range<usize>,
}

/// What the scenarios of a day are made of.
#[derive(PartialEq)]
pub(crate) struct ScenarioInputs {
    pub(super) volatilities: Shared<Volatilities>,
    pub(super) shape: Shape,
    pub(super) today: usize,
}

impl Stage for Scenarios {
    type Inputs = ScenarioInputs;

    fn compute(inputs: &ScenarioInputs, _: &Cache) -> Self {
        let ScenarioInputs {
            volatilities,
            shape,
            today,
        } = inputs;
        Self {
            volatilities: volatilities.clone(),
            shape: *shape,
            today: *today,
            stress_window: volatilities
                .returns
                .stress_window(*today, shape.stress_days),
        }
    }
}

impl Scenarios {
    pub fn returns(&self) -> &Returns {
        &self.volatilities.returns
    }

    /// The days on which a set's scenarios end. One exists only if all of its returns do.
    pub fn ends(&self, set: ScenarioSet) -> Range<usize> {
        let wanted = match set {
            ScenarioSet::Filtered => {
                (self.today + 1).saturating_sub(self.shape.lookback)..self.today + 1
            }
            ScenarioSet::Stressed => self.stress_window.clone(),
        };
        wanted.start.max(self.shape.holding_days)..wanted.end
    }

    /// The days whose returns make up the scenarios that end on `ends`.
    pub fn days_behind(&self, ends: &Range<usize>) -> Range<usize> {
        ends.start + 1 - self.shape.holding_days..ends.end
    }

    /// An equity's move in each scenario of a set, oldest first.
    pub fn moves(&self, id: InstrumentId, set: ScenarioSet) -> Vec<f64> {
        let days = self.days_behind(&self.ends(set));
        let returns = self.returns().of(id, days.clone());
        match set {
            ScenarioSet::Filtered => {
                let scaled =
                    scaled_returns(&returns, self.volatilities.of(id, days), self.shape.scaling);
                moves(&scaled, self.shape.holding_days)
            }
            ScenarioSet::Stressed => moves(&returns, self.shape.holding_days),
        }
    }

    /// An equity's move up to day `end` as it happened, without scaling.
    pub fn unscaled_move(&self, id: InstrumentId, end: usize) -> f64 {
        let returns = self.returns().of(id, self.days_behind(&(end..end + 1)));
        moves(&returns, self.shape.holding_days)[0]
    }
}
