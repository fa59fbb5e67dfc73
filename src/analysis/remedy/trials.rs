//! What each place on the levers costs and covers, on one day. Nothing is worked out twice.
//!
//! A cost takes one day's margins, and a test takes a year of them. So the search asks for costs freely.

use std::collections::BTreeMap;

use super::{
    levers::{Lever, Place, bisect, moved},
    question::{Goal, Question},
};
use crate::{
    analysis::{
        backtest::{
            Count, Yardstick, accounts::tested_inputs, house_tests, positions::TestedPositions,
            procyclicality::Measures,
        },
        sweep::{Bench, Choice},
    },
    domain::*,
    engine::{Engine, Halt, RunInputs},
    models::{
        Context,
        book::{Book, Books},
        quotes::Quotes,
    },
    work::Job,
};

/// A test with under this share of the days that the values in force have proves nothing.
const LEAST_SHARE_OF_DAYS: f64 = 0.9;

/// Each account's requirement; none where it has no figure.
type Requirements = Vec<Option<f64>>;

pub(super) struct Trials<'a> {
    pub levers: Vec<Lever>,
    /// The day of the costs, and the last that the tests know.
    pub day: Day,
    bench: &'a Bench,
    yardstick: Yardstick,
    job: &'a Job,
    /// Its own, so that the trials do not crowd the figures on show out of the cache.
    engine: Engine,
    /// Those of each model that a lever belongs to.
    books: Vec<(Model, Books)>,
    in_force: Requirements,
    /// For each of their accounts, whether any place so far has changed its requirement.
    is_touched: Vec<bool>,
    requirements: BTreeMap<Place, Requirements>,
    pub counts: BTreeMap<Place, Count>,
    measures: BTreeMap<Place, Measures>,
}

impl<'a> Trials<'a> {
    pub fn new(
        bench: &'a Bench,
        question: &Question,
        day: Day,
        job: &'a Job,
    ) -> Result<Self, Halt> {
        let today = bench.inputs(&Choice::new())?;
        let values = bench.values();
        let levers = question
            .keys
            .iter()
            .map(|key| Lever::new(key, &values, &today));
        let mut trials = Self {
            levers: levers.collect::<Result<_, _>>()?,
            day,
            bench,
            yardstick: question.yardstick,
            job,
            engine: Engine::default(),
            books: Vec::new(),
            in_force: Vec::new(),
            is_touched: Vec::new(),
            requirements: BTreeMap::new(),
            counts: BTreeMap::new(),
            measures: BTreeMap::new(),
        };
        for model in trials.moved_models(&today) {
            trials.books.push((model, books_on(&today, model, day)));
        }
        trials.in_force = trials.margins(&trials.origin())?;
        trials.is_touched = vec![false; trials.in_force.len()];
        for lever in 0..trials.levers.len() {
            trials.keep_within_the_law(lever)?;
        }
        Ok(trials)
    }

    /// The place of the values in force.
    pub fn origin(&self) -> Place {
        vec![0; self.levers.len()]
    }

    /// The values of a place that differ from those in force.
    pub fn changes(&self, place: &[i64]) -> Choice {
        let moved = self
            .levers
            .iter()
            .zip(place)
            .filter(|(_, position)| **position != 0);
        moved
            .map(|(lever, position)| (lever.key.clone(), lever.value(*position)))
            .collect()
    }

    /// All of its values.
    pub fn values(&self, place: &[i64]) -> Choice {
        let levers = self.levers.iter().zip(place);
        levers
            .map(|(lever, position)| (lever.key.clone(), lever.value(*position)))
            .collect()
    }

    fn inputs(&self, place: &[i64]) -> Result<RunInputs, Halt> {
        self.job.check()?;
        self.bench.inputs(&self.changes(place))
    }

    /// The models whose parameters differ at an end of some lever.
    fn moved_models(&self, today: &RunInputs) -> Vec<Model> {
        let ends = self.levers.iter().enumerate().flat_map(|(lever, own)| {
            [own.lowest, own.highest].map(|end| moved(&self.origin(), lever, end))
        });
        let ends: Vec<RunInputs> = ends.filter_map(|place| self.inputs(&place).ok()).collect();
        let models = Model::ALL.iter().copied();
        models
            .filter(|model| {
                ends.iter()
                    .any(|end| end.method(*model) != today.method(*model))
            })
            .collect()
    }

    /// Takes the positions past a legal limit off a lever. They lie at one of its ends.
    fn keep_within_the_law(&mut self, lever: usize) -> Result<(), Halt> {
        let Lever {
            lowest, highest, ..
        } = self.levers[lever];
        let is_legal = |position| {
            self.is_legal_for(
                &moved(&self.origin(), lever, position),
                &self.levers[lever..=lever],
            )
        };
        match (is_legal(lowest)?, is_legal(highest)?) {
            (false, true) => {
                self.levers[lever].lowest = bisect([highest, lowest], |_| 1, is_legal)?[0]
            }
            (true, false) => {
                self.levers[lever].highest = bisect([lowest, highest], |_| 1, is_legal)?[0]
            }
            _ => {}
        }
        Ok(())
    }

    fn is_legal_for(&self, place: &[i64], levers: &[Lever]) -> Result<bool, Halt> {
        let inputs = on_day(&self.inputs(place)?, self.day);
        let checks = self
            .bench
            .legal_checks(&self.changes(place), &inputs, &self.engine)?;
        let mut warned = checks.iter().filter(|check| check.warning.is_some());
        Ok(!warned.any(|check| {
            levers
                .iter()
                .any(|lever| check.key.as_ref() == Some(&lever.key))
        }))
    }

    fn margins(&self, place: &[i64]) -> Result<Requirements, Halt> {
        let today = self.inputs(place)?;
        let then = on_day(&today, self.day);
        let context = Context {
            ledger: &then.ledger,
            cache: &self.engine.cache,
            job: self.job,
        };
        let mut requirements = Vec::new();
        for (model, books) in &self.books {
            let margins = then.method(*model).margins(context, books)?;
            requirements.extend(
                margins
                    .iter()
                    .map(|margin| Some(margin.as_ref().ok()?.requirement().to_f64())),
            );
        }
        Ok(requirements)
    }

    /// What the accounts pay more than under the values in force. It is infinite if one of them loses its figure, which
    /// would otherwise look like a saving.
    pub fn cost(&mut self, place: &[i64]) -> Result<f64, Halt> {
        if !self.requirements.contains_key(place) {
            let requirements = self.margins(place)?;
            for ((is_touched, own), in_force) in self
                .is_touched
                .iter_mut()
                .zip(&requirements)
                .zip(&self.in_force)
            {
                *is_touched |= own != in_force;
            }
            self.requirements.insert(place.into(), requirements);
        }
        let pairs = self.requirements[place].iter().zip(&self.in_force);
        Ok(pairs
            .filter_map(|(own, in_force)| Some(own.unwrap_or(f64::INFINITY) - (*in_force)?))
            .sum())
    }

    /// The requirement of the accounts that the levers touch, at a place with this cost.
    pub fn touched_requirement(&self, cost: f64) -> f64 {
        let touched = self
            .in_force
            .iter()
            .zip(&self.is_touched)
            .filter(|(_, is_touched)| **is_touched);
        cost + touched.filter_map(|(in_force, _)| *in_force).sum::<f64>()
    }

    pub fn count(&mut self, place: &[i64]) -> Result<Count, Halt> {
        if let Some(count) = self.counts.get(place) {
            return Ok(*count);
        }
        let count =
            self.yardstick
                .count_until(&self.engine, &self.inputs(place)?, self.day, self.job)?;
        self.counts.insert(place.into(), count);
        Ok(count)
    }

    /// Whether a place has the coverage, on about as many days as the values in force are tested on.
    pub fn covers(&mut self, place: &[i64], coverage: f64) -> Result<bool, Halt> {
        let wanted_days = LEAST_SHARE_OF_DAYS * self.count(&self.origin())?.observations as f64;
        let count = self.count(place)?;
        Ok(count.reaches(coverage) && count.observations as f64 >= wanted_days)
    }

    /// Whether a place that gives at least this one's margins has been seen to miss the coverage.
    pub fn is_known_to_miss(&self, place: &[i64], coverage: f64) -> bool {
        let is_above = |other: &Place| {
            let mut positions = self.levers.iter().zip(other.iter().zip(place));
            positions
                .all(|(lever, (other, own))| other == own || (lever.is_monotonic() && other > own))
        };
        let mut missing = self
            .counts
            .iter()
            .filter(|(_, count)| count.observations > 0 && !count.reaches(coverage));
        missing.any(|(other, _)| is_above(other))
    }

    /// Those of the house's tested requirement.
    pub fn measures(&mut self, place: &[i64]) -> Result<Measures, Halt> {
        if let Some(measures) = self.measures.get(place) {
            return Ok(*measures);
        }
        let measures = Measures::of_house(&house_tests(
            &self.engine,
            &self.inputs(place)?,
            self.day,
            self.job,
        )?);
        self.measures.insert(place.into(), measures);
        Ok(measures)
    }

    /// Whether a place is a remedy: it meets all of the goal, every account keeps its figure, and it is legal.
    pub fn meets(&mut self, place: &[i64], goal: Goal) -> Result<bool, Halt> {
        if self.is_known_to_miss(place, goal.coverage)
            || !self.covers(place, goal.coverage)?
            || self.cost(place)?.is_infinite()
        {
            return Ok(false);
        }
        if let Some(most) = goal.peak_to_trough
            && self
                .measures(place)?
                .peak_to_trough
                .is_none_or(|own| own > most)
        {
            return Ok(false);
        }
        self.is_legal_for(place, &self.levers)
    }

    /// How many back-tests have been made.
    pub fn tests_made(&self) -> usize {
        self.counts.len().max(self.measures.len())
    }
}

/// The run itself, or the final run of an earlier day under today's parameters.
fn on_day(today: &RunInputs, day: Day) -> RunInputs {
    if day == today.market().day() {
        return today.clone();
    }
    today
        .with_todays_values()
        .on(today.market().back_to(Moment::end_of(day)))
}

/// A model's books. On an earlier day they are those that its back-tests take, less what had no price yet.
fn books_on(today: &RunInputs, model: Model, day: Day) -> Books {
    let then = on_day(&tested_inputs(today), day);
    let quotes = Quotes::for_many_books(then.market());
    Books::new(&today.market().accounts_of(model), |account| {
        if day == today.market().day() {
            return Book::open_at(&quotes, then.ledger.blotter(), account);
        }
        let mut positions =
            TestedPositions::new(today.ledger.blotter(), &today.params.backtest, account);
        positions.keep_priced(then.market());
        positions.book(&quotes, then.ledger.blotter(), account)
    })
}
