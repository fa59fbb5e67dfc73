//! The best few remedies, and what the same search would have achieved one back-test period earlier.

use std::sync::Arc;

use super::{
    levers::Place,
    question::{Goal, Question},
    search::{Effort, cheapest},
    trials::Trials,
};
use crate::{
    analysis::{
        backtest::Count,
        sweep::{Bench, Choice, Point},
    },
    domain::*,
    engine::{Analysis, Case, Engine, Halt},
    params::Key,
    work::Job,
};

/// An earlier search is no fair repeat with under this share of today's tested days.
const LEAST_SHARE_OF_DAYS: f64 = 0.5;

/// Why a choice of values is shown.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Role {
    Cheapest,
    /// The cheapest that changes only this parameter.
    Alone(Key),
    /// A cheap one with at most half the breaches that the goal allows.
    WithRoom,
    /// The highest coverage that was seen, where nothing meets the goal.
    Nearest,
    InForce,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Candidate {
    pub role: Role,
    /// It has the values of all searched parameters.
    pub point: Point,
    /// Those that differ from the values in force.
    pub changes: Choice,
    pub meets_the_goal: bool,
}

/// The same search on an earlier day, and how its choice has done on the days that it could not know.
#[derive(Debug, PartialEq)]
pub(crate) struct Holdout {
    pub as_of: Day,
    /// Both are none if nothing met the goal then.
    pub values: Option<Choice>,
    pub since: Option<Count>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Remedies {
    /// Those that meet the goal, cheapest first, and then the others.
    pub candidates: Vec<Candidate>,
    /// The parameters that do not meet it alone, where several are searched.
    pub not_enough_alone: Vec<Key>,
    /// None if the history is too short.
    pub holdout: Option<Holdout>,
    /// The search stopped before it had ruled out all cheaper values.
    pub was_cut_short: bool,
}

#[derive(PartialEq)]
pub(crate) struct RemedyInputs {
    bench: Bench,
    question: Question,
}

/// The places that the searches of one day have found.
#[derive(Default)]
struct Findings {
    places: Vec<(Role, Place)>,
    not_enough_alone: Vec<Key>,
    was_cut_short: bool,
}

impl Remedies {
    pub fn of(
        engine: &Engine,
        case: &Case,
        question: &Question,
        job: &Job,
    ) -> Result<Arc<Self>, Halt> {
        for key in &question.keys {
            case.snapshot().check_key(key)?;
        }
        let inputs = RemedyInputs {
            bench: Bench::new(case, &Choice::new())?,
            question: question.clone(),
        };
        engine.analyse(inputs, job)
    }

    pub fn cheapest(&self) -> Option<&Candidate> {
        self.candidates
            .iter()
            .find(|candidate| candidate.role == Role::Cheapest)
    }
}

impl Analysis for Remedies {
    type Inputs = RemedyInputs;

    fn compute(
        RemedyInputs { bench, question }: &RemedyInputs,
        engine: &Engine,
        job: &Job,
    ) -> Result<Self, Halt> {
        // Each lever alone and all together, on both days; and today's with room to spare.
        job.plan(2 * (question.keys.len() + 1) + 1)?;
        let inner_job = job.part();
        let today = bench.inputs(&Choice::new())?;
        let mut trials = Trials::new(bench, question, today.market().day(), &inner_job)?;
        let tested_days = trials.count(&trials.origin())?.observations;
        let (findings, holdout) = rayon::join(
            || todays_findings(&mut trials, question.goal, job),
            || holdout(bench, question, tested_days, engine, job),
        );
        let findings = findings?;

        job.plan(findings.places.len())?;
        let mut candidates = Vec::new();
        for (role, place) in findings.places {
            let changes = trials.changes(&place);
            let point = bench.point(engine, changes.clone(), question.yardstick, job)?;
            candidates.push(Candidate {
                role,
                point: Point {
                    values: trials.values(&place),
                    ..point
                },
                changes,
                meets_the_goal: trials.meets(&place, question.goal)?,
            });
        }
        candidates.sort_by_key(|own| {
            (
                own.role != Role::Cheapest,
                !own.meets_the_goal,
                own.point.score.total,
            )
        });
        Ok(Self {
            candidates,
            not_enough_alone: findings.not_enough_alone,
            holdout: holdout?,
            was_cut_short: findings.was_cut_short,
        })
    }
}

/// Searches each lever alone, which gives the search of all a good start, and then all together. That comes first.
fn alone_and_together(trials: &mut Trials<'_>, goal: Goal, job: &Job) -> Result<Findings, Halt> {
    let all: Vec<usize> = (0..trials.levers.len()).collect();
    let mut findings = Findings::default();
    for &lever in &all {
        let key = trials.levers[lever].key.clone();
        if all.len() > 1 {
            match cheapest(trials, &[lever], goal, Effort::FULL)?.found {
                Some(found) if found.place == trials.origin() => {}
                Some(found) => findings.places.push((Role::Alone(key), found.place)),
                None => findings.not_enough_alone.push(key),
            }
        }
        job.step()?;
    }
    let together = cheapest(trials, &all, goal, Effort::FULL)?;
    findings.was_cut_short = together.was_cut_short;
    findings.places.splice(
        0..0,
        together.found.map(|found| (Role::Cheapest, found.place)),
    );
    job.step()?;
    Ok(findings)
}

/// Each place stands once, in its first role.
fn todays_findings(trials: &mut Trials<'_>, goal: Goal, job: &Job) -> Result<Findings, Halt> {
    let mut findings = alone_and_together(trials, goal, job)?;
    let mut places = std::mem::take(&mut findings.places);
    let all: Vec<usize> = (0..trials.levers.len()).collect();
    let further = if places.is_empty() {
        nearest(trials)?.map(|place| (Role::Nearest, place))
    } else {
        let with_room = Goal {
            coverage: goal.coverage.midpoint(1.0),
            ..goal
        };
        cheapest(trials, &all, with_room, Effort::ROUGH)?
            .found
            .map(|found| (Role::WithRoom, found.place))
    };
    places.push((Role::InForce, trials.origin()));
    for (role, place) in places.into_iter().chain(further) {
        if findings.places.iter().all(|(_, known)| *known != place) {
            findings.places.push((role, place));
        }
    }
    job.step()?;
    Ok(findings)
}

/// Of the tested places with the highest coverage, the cheapest.
fn nearest(trials: &mut Trials<'_>) -> Result<Option<Place>, Halt> {
    let mut tested = Vec::new();
    for (place, count) in trials.counts.clone() {
        let cost = trials.cost(&place)?;
        if let Some(coverage) = count.coverage().filter(|_| cost.is_finite()) {
            tested.push((coverage, cost, place));
        }
    }
    let best = tested
        .into_iter()
        .max_by(|one, other| one.0.total_cmp(&other.0).then(other.1.total_cmp(&one.1)));
    Ok(best.map(|(.., place)| place))
}

/// `tested_days` are those of today's back-test, whose days have all come since.
fn holdout(
    bench: &Bench,
    question: &Question,
    tested_days: usize,
    engine: &Engine,
    job: &Job,
) -> Result<Option<Holdout>, Halt> {
    let Some(as_of) = question
        .yardstick
        .one_period_earlier(&bench.inputs(&Choice::new())?)
    else {
        return Ok(None);
    };
    let inner_job = job.part();
    let mut trials = Trials::new(bench, question, as_of, &inner_job)?;
    let days_then = trials.count(&trials.origin())?.observations;
    if days_then == 0 || (days_then as f64) < LEAST_SHARE_OF_DAYS * tested_days as f64 {
        return Ok(None);
    }
    let findings = alone_and_together(&mut trials, question.goal, job)?;
    let Some((_, place)) = findings.places.first() else {
        return Ok(Some(Holdout {
            as_of,
            values: None,
            since: None,
        }));
    };
    let since =
        question
            .yardstick
            .count(engine, &bench.inputs(&trials.changes(place))?, &inner_job)?;
    Ok(Some(Holdout {
        as_of,
        values: Some(trials.values(place)),
        since: Some(since),
    }))
}
