//! What a choice of parameters costs and covers: for one what-if, across values, and in search of a goal.

use toml::Value;

use super::{
    Analyses,
    backtest::{
        Count,
        parameters::Family,
        procyclicality::{self, Measures},
    },
};
use crate::{
    domain::*,
    engine::{Case, Halt, Job},
    params::Key,
};

/// A sweep has at most so many points.
const MOST_POINTS: usize = 400;

/// One or two parameters, each with its values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axes(pub Vec<(Key, Vec<Value>)>);

impl Axes {
    /// Checks every value before any work starts.
    pub fn new(axes: Vec<(Key, Vec<Value>)>) -> Result<Self, String> {
        let points: usize = axes.iter().map(|(_, values)| values.len()).product();
        match axes.as_slice() {
            [] | [_, _, _, ..] => Err("a sweep takes one or two parameters".into()),
            [(first, _), (second, _)] if first == second => Err(format!("{first} stands twice")),
            _ if points == 0 => {
                Err("this parameter has no steps: give its values, as in A,B,C".into())
            }
            _ if points > MOST_POINTS => Err(format!(
                "found {points} points, expected at most {MOST_POINTS}"
            )),
            _ => Ok(Self(axes)),
        }
    }

    /// Reads `A,B,…`; a comma inside brackets belongs to its value.
    pub fn read_values(
        text: &str,
        read: impl Fn(&str) -> Result<Value, String>,
    ) -> Result<Vec<Value>, String> {
        let mut depth = 0;
        let separates = |letter: char| {
            depth += i32::from("[{".contains(letter)) - i32::from("]}".contains(letter));
            letter == ',' && depth == 0
        };
        text.split(separates)
            .filter(|word| !word.trim().is_empty())
            .map(read)
            .collect()
    }

    /// Some steps to either side of `value`.
    pub fn around(key: &Key, value: Option<&Value>, reach: i32) -> Vec<Value> {
        let mut values: Vec<Value> = Vec::new();
        for next in (-reach..=reach).filter_map(|steps| {
            if steps == 0 {
                value.cloned()
            } else {
                key.step(value, steps)
            }
        }) {
            values.extend((!values.contains(&next)).then_some(next));
        }
        if values.len() > 1 { values } else { Vec::new() }
    }

    /// Row by row.
    pub fn points(&self) -> Vec<Vec<(Key, Value)>> {
        let extend = |points: Vec<Vec<(Key, Value)>>, (key, values): &(Key, Vec<Value>)| {
            points
                .iter()
                .flat_map(|point| {
                    values.iter().map(move |value| {
                        [point.clone(), vec![(key.clone(), value.clone())]].concat()
                    })
                })
                .collect()
        };
        self.0.iter().fold(vec![Vec::new()], extend)
    }
}

/// Whose back-test a parameter is judged by: that of what it sets most directly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Yardstick {
    Parts(Family),
    /// Of one model, or of all.
    Accounts(Option<Model>),
}

impl Yardstick {
    pub fn of(keys: &[&Key]) -> Self {
        let one = |key: &&Key| match key.path()[..] {
            ["pamp", ..] => Self::Parts(Family::Instruments),
            ["power", "price_buffer", ..] => Self::Parts(Family::Buffers),
            [
                "derivatives",
                "confidence" | "lookback" | "buffer" | "stressed" | "var_method" | "stress_since",
            ] => Self::Parts(Family::Products),
            [model, ..] => Self::Accounts(Model::from_word(model).ok()),
            [] => Self::Accounts(None),
        };
        keys.iter()
            .map(one)
            .reduce(|a, b| if a == b { a } else { Self::Accounts(None) })
            .unwrap_or(Self::Accounts(None))
    }

    pub fn name(self) -> String {
        match self {
            Self::Parts(family) => family.to_string(),
            Self::Accounts(model) => {
                model.map_or("accounts".into(), |model| format!("{model} accounts"))
            }
        }
    }

    fn count(self, analyses: &Analyses, case: &Case, job: &Job) -> Result<Count, Halt> {
        match self {
            Self::Parts(family) => Ok(analyses.parts(case, family, job)?.count()),
            Self::Accounts(only) => {
                let models = Model::ALL
                    .iter()
                    .filter(|model| only.is_none_or(|only| only == **model));
                Ok(Count::total(
                    models
                        .map(|model| Ok(analyses.accounts(case, *model, job)?.count()))
                        .collect::<Result<Vec<_>, Halt>>()?
                        .into_iter(),
                ))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Score {
    pub total: Money,
    pub partial: bool,
    pub calls: usize,
    pub called: Money,
    /// By the yardstick, and of all accounts.
    pub count: Count,
    pub accounts: Count,
    pub peak_to_trough: Option<f64>,
    pub fund: Option<Money>,
    pub below_legal: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub values: Vec<(Key, Value)>,
    pub score: Score,
}

impl Point {
    /// Nothing among `all` is at least as good on both cost and coverage, and better on one.
    pub fn is_efficient(&self, all: &[Self]) -> bool {
        let merit = |point: &Self| {
            (
                std::cmp::Reverse(point.score.total),
                point.score.count.coverage(),
            )
        };
        let beats = |other: &Self| {
            merit(other) != merit(self)
                && merit(other).0 >= merit(self).0
                && merit(other).1 >= merit(self).1
        };
        self.score.count.observations > 0 && !all.iter().any(beats)
    }
}

impl Analyses {
    pub fn coverage(&self, case: &Case, yardstick: Yardstick, job: &Job) -> Result<Count, Halt> {
        yardstick.count(self, case, job)
    }

    /// The total requirement on each test day.
    pub fn total_path(&self, case: &Case, job: &Job) -> Result<Vec<(Day, f64)>, Halt> {
        Ok(procyclicality::total(
            self.all_accounts(case, job)?
                .iter()
                .flat_map(|tests| &tests.0),
        ))
    }

    pub fn measures(&self, case: &Case, job: &Job) -> Result<Measures, Halt> {
        Ok(Measures::of_total(&self.total_path(case, job)?))
    }

    fn point(
        &self,
        case: &Case,
        values: Vec<(Key, Value)>,
        yardstick: Yardstick,
        job: &Job,
    ) -> Result<Point, Halt> {
        let case = case.with_parameters(&values)?;
        let (run, inner) = (self.engine.run(&case, job)?, &job.part());
        let fund = match self.fund(&case, inner) {
            Err(Halt::Refused(_)) => None,
            fund => Some(fund?.sizes.size),
        };
        let (calls, called) = run.calls();
        let score = Score {
            total: run.total(),
            partial: run.is_partial(),
            calls,
            called,
            count: self.coverage(&case, yardstick, inner)?,
            accounts: self.coverage(&case, Yardstick::Accounts(None), inner)?,
            peak_to_trough: self.measures(&case, inner)?.peak_to_trough,
            fund,
            below_legal: !case.overrides.legal_warnings().is_empty(),
        };
        job.step().map(|()| Point { values, score })
    }

    pub(super) fn run_sweep(
        &self,
        case: &Case,
        axes: &Axes,
        job: &Job,
    ) -> Result<Vec<Point>, Halt> {
        let (points, yardstick) = (
            axes.points(),
            Yardstick::of(&axes.0.iter().map(|(key, _)| key).collect::<Vec<_>>()),
        );
        points
            .iter()
            .try_for_each(|values| case.with_parameters(values).map(drop))?;
        job.plan(points.len())?;
        points
            .into_iter()
            .map(|values| self.point(case, values, yardstick, job))
            .collect()
    }

    /// Every value tried, cheapest first: steps that double out to both ends of the range, then halve around the best.
    pub(super) fn run_seek(
        &self,
        case: &Case,
        key: &Key,
        goal: f64,
        job: &Job,
    ) -> Result<Vec<Point>, Halt> {
        let (start, yardstick) = (case.overrides.get(key), Yardstick::of(&[key]));
        let value = |steps: i32| {
            if steps == 0 {
                start.cloned()
            } else {
                key.step(start, steps)
            }
        };
        value(1)
            .ok_or_else(|| format!("{key} has no steps to search along; give it a value first"))?;
        let mut wanted: Vec<i32> = std::iter::once(0)
            .chain((0..15).flat_map(|power| [1 << power, -(1 << power)]))
            .collect();
        let mut tried: Vec<(i32, Point)> = Vec::new();
        while !wanted.is_empty() {
            job.plan(wanted.len())?;
            for (steps, value) in wanted
                .drain(..)
                .filter_map(|steps| Some((steps, value(steps)?)))
            {
                let known = tried
                    .iter()
                    .find(|(_, point)| point.values[0].1 == value)
                    .map(|(_, point)| job.step().map(|()| point.clone()));
                tried.push((
                    steps,
                    known.unwrap_or_else(|| {
                        self.point(case, vec![(key.clone(), value)], yardstick, job)
                    })?,
                ));
            }
            tried.sort_by_key(|(steps, _)| *steps);
            let best = (0..tried.len())
                .filter(|at| tried[*at].1.reaches(goal))
                .min_by_key(|at| (tried[*at].1.score.total, tried[*at].0.abs()));
            for (best, other) in best
                .into_iter()
                .flat_map(|at| [(at, at.wrapping_sub(1)), (at, at + 1)])
                .filter_map(|(at, next)| Some((&tried[at], tried.get(next)?)))
            {
                wanted.extend(
                    ((other.0 - best.0).abs() > 1 && other.1.score.total < best.1.score.total)
                        .then(|| i32::midpoint(other.0, best.0)),
                );
            }
        }
        tried.sort_by_key(|(steps, point)| {
            (
                point.score.total,
                if point.reaches(goal) {
                    steps.abs()
                } else {
                    *steps
                },
            )
        });
        let mut points: Vec<Point> = Vec::new();
        for (_, point) in tried {
            points.extend(
                (!points.iter().any(|known| known.values == point.values)).then_some(point),
            );
        }
        Ok(points)
    }
}

impl Point {
    pub fn reaches(&self, goal: f64) -> bool {
        self.score
            .count
            .coverage()
            .is_some_and(|coverage| coverage >= goal - 1e-12)
    }
}

/// Reads a coverage such as `99.5%`, `99.5` or `0.995`.
pub(crate) fn read_goal(text: &str) -> Result<f64, String> {
    let number = text
        .trim()
        .trim_end_matches('%')
        .replace(',', ".")
        .parse::<f64>()
        .ok();
    let goal = number.map(|number| {
        if number > 1.0 || text.contains('%') {
            number / 100.0
        } else {
            number
        }
    });
    goal.filter(|goal| (0.5..=1.0).contains(goal))
        .ok_or_else(|| format!("found `{text}`, expected a coverage from 50% to 100%"))
}
