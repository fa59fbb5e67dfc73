//! What a sweep or a search is asked for: parameters with their values, or a goal.

use std::ops::RangeInclusive;

use toml::Value;

use crate::{domain::typed_number, engine::Reason, params::Key};

/// A sweep has at most so many points.
const MOST_POINTS: usize = 400;
const GOALS: RangeInclusive<f64> = 0.5..=1.0;

/// Why a sweep or a search cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SweepError {
    #[error("a sweep takes one or two parameters")]
    NotOneOrTwo,
    #[error("{0} stands twice")]
    Twice(Key),
    #[error("this parameter has no steps: give its values, as in A,B,C")]
    NoValues,
    #[error("found {0} points, expected at most {MOST_POINTS}")]
    TooManyPoints(usize),
    #[error("{0} has no steps to search along; give it a value first")]
    NoSteps(Key),
    #[error("found `{found}`, expected a coverage from 50% to 100%")]
    NotAGoal { found: String },
}

impl Reason for SweepError {}

/// A value for each of some parameters.
pub(crate) type Choice = Vec<(Key, Value)>;

/// One or two parameters, each with its values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes(pub Vec<(Key, Vec<Value>)>);

impl Axes {
    pub fn new(axes: Vec<(Key, Vec<Value>)>) -> Result<Self, SweepError> {
        let points: usize = axes.iter().map(|(_, values)| values.len()).product();
        match axes.as_slice() {
            [] | [_, _, _, ..] => Err(SweepError::NotOneOrTwo),
            [(first, _), (second, _)] if first == second => Err(SweepError::Twice(first.clone())),
            _ if points == 0 => Err(SweepError::NoValues),
            _ if points > MOST_POINTS => Err(SweepError::TooManyPoints(points)),
            _ => Ok(Self(axes)),
        }
    }

    /// The values up to `reach` steps to either side of `value`; nothing if the parameter has no steps.
    pub fn around(key: &Key, value: Option<&Value>, reach: i32) -> Vec<Value> {
        let mut values: Vec<Value> = Vec::new();
        for next in (-reach..=reach).filter_map(|steps| stepped(key, value, steps)) {
            if !values.contains(&next) {
                values.push(next);
            }
        }
        if values.len() > 1 { values } else { Vec::new() }
    }

    pub fn keys(&self) -> Vec<&Key> {
        self.0.iter().map(|(key, _)| key).collect()
    }

    /// Every combination of values, row by row.
    pub(super) fn choices(&self) -> Vec<Choice> {
        let mut choices = vec![Choice::new()];
        for (key, values) in &self.0 {
            let mut longer = Vec::with_capacity(choices.len() * values.len());
            for choice in &choices {
                for value in values {
                    let mut choice = choice.clone();
                    choice.push((key.clone(), value.clone()));
                    longer.push(choice);
                }
            }
            choices = longer;
        }
        choices
    }
}

/// The value so many steps from `start`; none if the parameter has no steps.
pub(super) fn stepped(key: &Key, start: Option<&Value>, steps: i32) -> Option<Value> {
    if steps == 0 {
        start.cloned()
    } else {
        key.step(start, steps)
    }
}

/// Reads a coverage such as `99.5%`, `99.5` or `0.995`.
pub(crate) fn read_goal(text: &str) -> Result<f64, SweepError> {
    let goal = typed_number::share(text)
        .ok()
        .filter(|goal| GOALS.contains(goal));
    goal.ok_or_else(|| SweepError::NotAGoal {
        found: text.to_owned(),
    })
}
