//! What a sweep is asked for: parameters with their values.

use toml::Value;

use crate::{engine::Reason, params::Key};

/// A sweep has at most so many points.
const MOST_POINTS: usize = 400;

/// Why a sweep cannot be made.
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
fn stepped(key: &Key, start: Option<&Value>, steps: i32) -> Option<Value> {
    if steps == 0 {
        start.cloned()
    } else {
        key.step(start, steps)
    }
}
