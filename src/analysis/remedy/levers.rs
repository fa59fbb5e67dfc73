//! The values that a searched parameter may take, as whole positions on a scale.

use rust_decimal::Decimal;
use toml::Value;

use super::question::RemedyError;
use crate::{
    domain::*,
    engine::RunInputs,
    math::Bounded,
    models::{derivatives::published_value, pamp::RiskFactors},
    params::{Key, KeySubject, Overrides, ValueType},
};

/// A parameter in price points has no natural step or end. It moves by hundredths of its size, up to this many times.
const MOST_TIMES_THE_POINTS: f64 = 20.0;

/// A position on each lever. All zeros are the values in force.
pub(super) type Place = Vec<i64>;

/// One searched parameter.
#[derive(Clone, Debug)]
pub(super) struct Lever {
    pub key: Key,
    /// The value at position 0.
    in_force: Value,
    /// From one position to the next; none for a flag or a choice.
    resolution: Option<Decimal>,
    /// How many positions one of the editor's steps spans.
    pub step: i64,
    pub lowest: i64,
    pub highest: i64,
}

impl Lever {
    /// Over the parameter's whole range, at a tenth of its step or finer.
    pub fn new(key: &Key, values: &Overrides, inputs: &RunInputs) -> Result<Self, RemedyError> {
        let no_steps = || RemedyError::NoSteps(key.clone());
        let spec = key.spec();
        let published = inherited(key, inputs);
        let in_force = values.get(key).cloned().or(published.map(Value::from));
        let mut lever = Self {
            key: key.clone(),
            in_force: in_force.ok_or_else(no_steps)?,
            resolution: None,
            step: 1,
            lowest: 0,
            highest: 1,
        };
        match spec.kind {
            ValueType::Flag => {}
            ValueType::Choice if spec.list.is_none() => {
                lever.highest = spec.choices.len() as i64 - 1
            }
            _ => lever.lay_out_numbers(published).ok_or_else(no_steps)?,
        }
        Ok(lever)
    }

    /// `published` is what the tables have, where the parameter overrides them.
    fn lay_out_numbers(&mut self, published: Option<f64>) -> Option<()> {
        let spec = self.key.spec();
        let numbers = spec.numbers(&self.in_force).into_iter();
        let smallest = numbers.clone().reduce(f64::at_most)?;
        let largest = numbers.reduce(f64::at_least)?;
        let [least, mut greatest] = spec.range;
        let mut step = spec.step.unwrap_or(1.0);
        let size = largest.at_least(published.unwrap_or_default());
        if spec.unit == "points" && size > 0.0 {
            step = power_of_ten_under(size) / 100.0;
            greatest = greatest.at_most(MOST_TIMES_THE_POINTS * size);
        }
        let resolution = if spec.kind == ValueType::Whole {
            1.0
        } else {
            power_of_ten_under(step) / 10.0
        };
        self.resolution = Some(decimal(resolution));
        self.step = (step / resolution).round() as i64;
        self.lowest = (round_to((least - largest) / resolution, 3)).floor() as i64;
        self.highest = (round_to((greatest - smallest) / resolution, 3)).ceil() as i64;
        Some(())
    }

    /// Whether a higher position lowers no day's margin.
    pub fn is_monotonic(&self) -> bool {
        self.key.spec().monotonic
    }

    pub fn value(&self, position: i64) -> Value {
        let moved = match self.resolution {
            _ if position == 0 => None,
            Some(resolution) => self
                .key
                .spec()
                .shifted(&self.in_force, resolution * Decimal::from(position)),
            None => self.key.step(Some(&self.in_force), position as i32),
        };
        moved.unwrap_or_else(|| self.in_force.clone())
    }

    /// The position that is nearest to the value in force, which may itself be past a legal limit.
    pub fn home(&self) -> i64 {
        0.clamp(self.lowest, self.highest)
    }

    /// At most `count` positions, with both ends: a step apart near home, and ever further apart beyond.
    pub fn spread(&self, count: usize) -> Vec<i64> {
        const FASTER: f64 = 1.02;
        let mut growth = 1.0;
        loop {
            let positions = self.spread_with(growth, count);
            if positions.len() <= count {
                return positions;
            }
            growth *= FASTER;
        }
    }

    /// Each distance from home is a step more than the last, or `growth` times that. It gives up beyond `count`.
    fn spread_with(&self, growth: f64, count: usize) -> Vec<i64> {
        let home = self.home();
        let mut positions = vec![self.lowest, home, self.highest];
        let mut steps: i64 = 1;
        while steps.saturating_mul(self.step) < self.highest - self.lowest
            && positions.len() <= 2 * count
        {
            let both = [home - steps * self.step, home + steps * self.step];
            positions.extend(
                both.into_iter()
                    .filter(|position| (self.lowest..=self.highest).contains(position)),
            );
            steps = (steps + 1).max((steps as f64 * growth).round() as i64);
        }
        positions.sort_unstable();
        positions.dedup();
        positions
    }
}

/// The largest power of ten that is not above a value.
fn power_of_ten_under(value: f64) -> f64 {
    10_f64.powi(round_to(value.log10(), 9).floor() as i32)
}

/// What holds while a parameter of one product, instrument or category is unset.
fn inherited(key: &Key, inputs: &RunInputs) -> Option<f64> {
    let market = inputs.market();
    let mut instruments = market.instrument_ids();
    let id = match key.subject()? {
        KeySubject::Instrument(name) => instruments.find(|id| *market[*id].id == *name)?,
        KeySubject::Category(name) => {
            instruments.find(|id| market[*id].category.as_deref() == Some(name))?
        }
        KeySubject::Product(_) | KeySubject::PowerBlock(_) => return published_value(market, key),
    };
    let bounds = RiskFactors::new(market, &inputs.params.pamp)
        .basis(id)?
        .bounds;
    match *key.path().last()? {
        "floor" => Some(bounds.floor),
        "cap" => Some(bounds.cap),
        _ => None,
    }
}

/// The last position from `good` towards `bad` that passes `test`, to within `slack(good)` positions.
///
/// `good` passes and `bad` does not. Gives that position, and the nearest one beyond it that is known to fail.
pub(super) fn bisect<E>(
    [mut good, mut bad]: [i64; 2],
    slack: impl Fn(i64) -> i64,
    mut test: impl FnMut(i64) -> Result<bool, E>,
) -> Result<[i64; 2], E> {
    while (good - bad).abs() > slack(good).max(1) {
        let middle = good.midpoint(bad);
        if test(middle)? {
            good = middle;
        } else {
            bad = middle;
        }
    }
    Ok([good, bad])
}

/// `place` with one lever at another position.
pub(super) fn moved(place: &[i64], lever: usize, position: i64) -> Place {
    let mut moved = place.to_vec();
    moved[lever] = position;
    moved
}
