//! The engine: it makes cases and runs, and keeps the latest results of everything.

use std::sync::Arc;

use super::{
    case::Case, edits::EditError, halt::Halt, inputs::RunInputs, results::Results, run::Run,
    what_if::WhatIf,
};
use crate::{
    domain::*,
    models::{
        Context, Margin,
        book::{Book, Books},
    },
    snapshot::Snapshot,
    work::{Cache, Job, Store},
};

/// A result that takes work, and is kept under its inputs. `compute` can read nothing else.
pub(crate) trait Analysis: Send + Sync + Sized + 'static {
    type Inputs: PartialEq + Send + 'static;

    /// How many results are kept.
    const KEPT: usize = Cache::USUAL_SIZE;

    fn compute(inputs: &Self::Inputs, engine: &Engine, job: &Job) -> Result<Self, Halt>;
}

impl Analysis for Results {
    type Inputs = RunInputs;

    fn compute(inputs: &RunInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        Ok(Self::new(inputs, &engine.cache, job)?)
    }
}

/// Two what-ifs with the same effect share their figures, but not their names and reasons.
impl Analysis for Run {
    type Inputs = Case;

    fn compute(case: &Case, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let results = engine.results(&case.inputs, job)?;
        Ok(Self::new(case, results, &engine.cache))
    }
}

#[derive(Default)]
pub(crate) struct Engine {
    pub cache: Cache,
    /// For finished past days.
    pub store: Option<Store>,
}

impl Engine {
    /// Refuses a what-if that does not fit the snapshot.
    pub fn case(
        &self,
        snapshot: &Arc<Snapshot>,
        what_if: &WhatIf,
        address: impl Into<RunAddress>,
    ) -> Result<Case, EditError> {
        Case::new(snapshot, what_if, address.into(), &self.cache)
    }

    /// The result for `inputs`: the one that is kept, or a new one.
    pub fn analyse<A: Analysis>(&self, inputs: A::Inputs, job: &Job) -> Result<Arc<A>, Halt> {
        self.cache
            .get(inputs, A::KEPT, (self, job), |inputs, (engine, job)| {
                A::compute(inputs, engine, job)
            })
    }

    pub fn run(&self, case: &Case, job: &Job) -> Result<Arc<Run>, Halt> {
        self.analyse(case.clone(), job)
    }

    pub fn results(&self, inputs: &RunInputs, job: &Job) -> Result<Arc<Results>, Halt> {
        self.analyse(inputs.with_todays_values(), job)
    }

    /// The figures of another day than the one on show, which count as long work unless they are known.
    pub fn other_results(&self, inputs: &RunInputs, job: &Job) -> Result<Arc<Results>, Halt> {
        if let Some(known) = self.cache.peek(&inputs.with_todays_values()) {
            return Ok(known);
        }
        job.plan(1)?;
        let results = self.results(inputs, job)?;
        job.step()?;
        Ok(results)
    }

    /// The margin of one book under `model`. The account's peers keep their own books.
    pub fn margin(
        &self,
        inputs: &RunInputs,
        model: Model,
        book: &Book,
        job: &Job,
    ) -> Result<Margin, Halt> {
        let method = inputs.method(model);
        let mut accounts = vec![book.account];
        accounts.extend(method.peers(inputs.market(), book.account));
        let books = Books::new(&accounts, |account| {
            if account == book.account {
                Ok(book.clone())
            } else {
                Book::open(inputs.ledger.blotter(), account)
            }
        });
        let context = Context {
            ledger: &inputs.ledger,
            cache: &self.cache,
            job,
        };
        Ok(method.margins(context, &books)?.remove(0)?)
    }
}
