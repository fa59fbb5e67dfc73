//! The back-tests that fail, the gravest first.

use std::cmp::Reverse;

use super::{
    lists::label,
    mended::other_breaches,
    summary::{light_cell, verdict_note},
};
use crate::{
    analysis::backtest::{Summary, Verdict, Yardstick},
    domain::*,
    engine::Halt,
    math::coverage::Light,
    report::{page::*, pages::view::View},
};

/// The panel whose first row a remedy is sought for, unless the cursor is on another test.
pub(crate) const FAILING_TESTS: &str = "failing";

/// One back-test. That of a whole model or family has a count, and no verdict.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub test: Yardstick,
    pub summary: Summary,
    pub if_mended: Summary,
}

impl Outcome {
    fn is_group(&self) -> bool {
        matches!(self.test, Yardstick::Parts(_) | Yardstick::Accounts(_))
    }

    /// A group fails if it is under its aim, and a single test by its verdict.
    fn fails(&self, summary: &Summary) -> bool {
        if self.is_group() {
            summary.count.is_under_its_aim()
        } else {
            summary.tests.is_some_and(|tests| tests.is_failing())
        }
    }

    /// Whether only a doubtful close makes it fail.
    pub fn passes_if_mended(&self) -> bool {
        !self.fails(&self.if_mended)
    }

    /// Groups come first, and then the worst lights; of equals, the one that is furthest over its allowed breaches.
    fn gravity(&self) -> impl Ord + use<> {
        let count = self.summary.count;
        let excess = (count.breaches as f64 / count.allowed * 1000.0) as u64;
        Reverse((
            self.is_group(),
            !self.passes_if_mended(),
            self.summary.tests.map(|tests| (tests.light, tests.verdict)),
            excess,
        ))
    }

    pub fn verdict(&self) -> Cell {
        let Some(tests) = self.summary.tests else {
            return Cell::from("under its aim").tone(Tone::Bad);
        };
        match (tests.light, tests.verdict) {
            (Light::Red, _) | (_, Verdict::Passed | Verdict::Conservative) => {
                light_cell(tests.light)
            }
            (light, Verdict::Failed) => Cell::from(format!("{light}, failed")).tone(Tone::Bad),
        }
    }
}

#[derive(Default)]
pub(crate) struct Failing {
    pub outcomes: Vec<Outcome>,
    /// How many tests have a verdict or an aim.
    pub tests: usize,
    /// Some are still being worked out.
    pub is_unfinished: bool,
}

impl Failing {
    pub fn new(view: View<'_>) -> Result<Self, Halt> {
        let mut failing = Self::default();
        for group in Yardstick::groups(view.market()) {
            let Some(as_given) = failing.unless_pending(summaries(view, group, false))? else {
                continue;
            };
            let if_mended = failing.unless_pending(summaries(view, group, true))?;
            for (&(test, summary), &(_, if_mended)) in
                as_given.iter().zip(if_mended.as_ref().unwrap_or(&as_given))
            {
                failing.add(Outcome {
                    test,
                    summary,
                    if_mended,
                });
            }
        }
        failing.outcomes.sort_by_key(Outcome::gravity);
        Ok(failing)
    }

    fn unless_pending<T>(&mut self, result: Result<T, Halt>) -> Result<Option<T>, Halt> {
        if matches!(result, Err(Halt::Pending)) {
            self.is_unfinished = true;
            return Ok(None);
        }
        result.map(Some)
    }

    fn add(&mut self, outcome: Outcome) {
        let Summary { count, tests } = outcome.summary;
        self.tests +=
            usize::from(tests.is_some() || (outcome.is_group() && count.observations > 0));
        if outcome.fails(&outcome.summary) {
            self.outcomes.push(outcome);
        }
    }

    /// `2 of 131`
    pub(super) fn headline(&self) -> Cell {
        if self.is_unfinished {
            return Value::Pending.into();
        }
        let [failing, all] =
            [self.outcomes.len(), self.tests].map(|count| text::fixed(count as f64, 0));
        formula(format!("{failing} of {all}")).tone_if(!self.outcomes.is_empty(), Tone::Bad)
    }

    pub(super) fn table(&self, view: View<'_>) -> Table {
        let mut table = Table::list();
        table.add_column("test", "Test");
        table.add_column("days", "Days").extra();
        table.add_column("breaches", "Breaches");
        table.add_column("coverage", "Coverage").tracked();
        table.add_column("aim", "Aim");
        table.add_column("verdict", "Verdict").main();
        table.add_column("breaches_if_mended", "If mended");
        for outcome in &self.outcomes {
            let count = outcome.summary.count;
            let (identity, name) = label(view, outcome.test);
            let rests_on_a_doubt =
                Certainty::doubtful_if(count.breaches != outcome.if_mended.count.breaches);
            let cells = cells![
                name,
                count.observations,
                Cell::from(count.breaches).certain_as(rests_on_a_doubt),
                percent(count.coverage(), 2),
                percent(count.aim(), 1),
                outcome.verdict(),
                other_breaches(&outcome.summary, &outcome.if_mended),
            ];
            table.add_row(identity, cells, Link::to_test(outcome.test, view.market()));
        }
        table.note = if self.is_unfinished {
            cells![dim("Further tests are under way.")]
        } else {
            verdict_note()
        };
        table
    }
}

/// The summary of a model or a family as a whole, and then that of each of its tests.
pub(super) fn summaries(
    view: View<'_>,
    group: Yardstick,
    is_mended: bool,
) -> Result<Vec<(Yardstick, Summary)>, Halt> {
    let case = &view.run.case;
    let analyses = view.analyses;
    let mut all: Vec<(Yardstick, Summary)> = Vec::new();
    match group {
        Yardstick::Parts(family) => {
            let tests = if is_mended {
                analyses.parts_if_mended(case, family, view.job)?
            } else {
                analyses.parts(case, family, view.job)?
            };
            all.extend(
                tests
                    .0
                    .iter()
                    .map(|(part, summary)| (Yardstick::Part(*part), *summary)),
            );
        }
        Yardstick::Accounts(Some(model)) => {
            let mut tests = analyses.accounts(case, model, view.job)?;
            if is_mended && let Some(mended) = analyses.mended(case, view.job)? {
                tests = mended.accounts(&analyses.engine, &tests, view.job)?;
            }
            all.extend(
                tests
                    .0
                    .iter()
                    .map(|test| (Yardstick::Account(test.account), test.record.summary())),
            );
        }
        Yardstick::Accounts(None) | Yardstick::Account(_) | Yardstick::Part(_) => {}
    }
    let count = all.iter().map(|(_, summary)| summary.count).sum();
    all.insert(0, (group, Summary { count, tests: None }));
    Ok(all)
}
