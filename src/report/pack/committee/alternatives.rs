//! The search behind a proposal, and the other remedies that it found.

use std::sync::Arc;

use super::{sides::Sides, wording};
use crate::{
    analysis::{
        backtest::{Count, Yardstick},
        remedy::{Candidate, Goal, Question, Remedies},
    },
    domain::*,
    engine::{Edit, Halt},
    params::Key,
    report::{
        page::*,
        pages::{View, validation::levers},
    },
};

/// The test that a proposal is judged by, and the search for its remedies in the baseline.
pub(super) struct Background {
    pub test: Yardstick,
    /// Its count under the proposal.
    proposed: Count,
    pub search: Option<(Question, Arc<Remedies>)>,
}

impl Background {
    /// A what-if that came from a search repeats it. For any other, the usual levers are searched where that is quick.
    pub fn new(sides: Sides<View<'_>>) -> Result<Self, Halt> {
        let before = sides.before;
        let what_if = &sides.after.run.case.what_if;
        let keys: Vec<&Key> = what_if
            .edits
            .iter()
            .filter_map(Edit::parameter)
            .map(|(key, _)| key)
            .collect();
        let note = what_if
            .search
            .as_ref()
            .filter(|note| note.keys.iter().any(|key| keys.contains(&key)));
        let noted = note.and_then(|note| Question::of_note(note, &before.run.case.inputs).ok());
        let test = noted
            .as_ref()
            .map_or_else(|| Yardstick::of(&keys), |question| question.yardstick);
        let question = match noted {
            None if test.is_quick(&before.run.case.inputs) => usual_question(sides, test)?,
            noted => noted,
        };
        let mut search = None;
        if let Some(question) = question {
            match before
                .analyses
                .remedies(&before.run.case, &question, before.job)
            {
                Ok(remedies) => search = Some((question, remedies)),
                Err(Halt::Refused(_)) => {}
                Err(halt) => return Err(halt),
            }
        }
        let after = sides.after;
        let proposed = after.analyses.coverage(&after.run.case, test, after.job)?;
        Ok(Self {
            test,
            proposed,
            search,
        })
    }

    /// Each candidate but the proposal itself, with why it is not proposed.
    pub fn rejected(&self, sides: Sides<View<'_>>) -> Body {
        let Some((question, remedies)) = &self.search else {
            return Body::Text("No search for alternatives was made.".into());
        };
        let mut table = Table::list();
        table.add_column("alternative", "Alternative").wraps();
        table.add_column("cost", format!("Cost, {}", sides.before.snapshot().base));
        table.add_column("coverage", "Coverage");
        table.add_column("why_not", "Why not").wraps();
        for candidate in remedies
            .candidates
            .iter()
            .filter(|own| !is_proposed(sides.after, own))
        {
            let score = &candidate.point.score;
            let changes = candidate
                .changes
                .iter()
                .map(|(key, value)| wording::new_value(sides.before, key, value));
            let changes = text::capitalised(&text::all_of(&changes.collect::<Vec<_>>()));
            let cells = cells![
                if changes.is_empty() {
                    "Change nothing".into()
                } else {
                    changes
                },
                round_money(score.total - sides.before.run.total()).signed(),
                percent(score.count.coverage(), 2),
                why_not(sides.after, self.proposed, candidate),
            ];
            table.add_row(Identity::Ordinal(table.rows.len()), cells, None);
        }
        for key in &remedies.not_enough_alone {
            let cells = cells![
                format!("Change only the {}", key.name()),
                "",
                "",
                "No legal value reaches the aim"
            ];
            table.add_row(key, cells, None);
        }
        table.note = cells![dim(format!(
            "The aim of the search was {}.",
            question.in_words(sides.before.market())
        ))];
        table.into()
    }
}

/// At the test's aim; where the baseline has that already and the proposal covers more, at the proposal's coverage.
fn usual_question(sides: Sides<View<'_>>, test: Yardstick) -> Result<Option<Question>, Halt> {
    let Sides { before, after } =
        sides.compute(|side| side.analyses.coverage(&side.run.case, test, side.job))?;
    let (Some(aim), Some(reached)) = (before.aim(), after.coverage()) else {
        return Ok(None);
    };
    let is_for_more = before.reaches(aim) && !before.reaches(reached);
    let coverage = if is_for_more {
        (reached * 1e4).floor() / 1e4
    } else {
        aim
    };
    let goal = Goal {
        coverage,
        peak_to_trough: None,
    };
    Ok(Question::new(levers::usual_levers(sides.before, test)?, Some(test), goal).ok())
}

fn is_proposed(after: View<'_>, candidate: &Candidate) -> bool {
    let edits = &after.run.case.what_if.edits;
    let is_edited = |(key, value): &(Key, toml::Value)| {
        edits
            .iter()
            .any(|edit| edit.parameter() == Some((key, value)))
    };
    candidate.changes.len() == edits.len() && candidate.changes.iter().all(is_edited)
}

fn why_not(after: View<'_>, proposed: Count, candidate: &Candidate) -> Cell {
    let dearer_by = candidate.point.score.total - after.run.total();
    let difference = wording::amount(after, dearer_by);
    let is_safer = proposed.is_under_its_aim() && !candidate.point.score.count.is_under_its_aim();
    match dearer_by.cmp(&Money::ZERO) {
        _ if !candidate.meets_the_goal => "It misses the aim".into(),
        std::cmp::Ordering::Greater if is_safer => Cell::from(format!(
            "It costs {difference} more, but passes the test, which the proposal does not"
        ))
        .tone(Tone::Warn),
        std::cmp::Ordering::Greater => format!("It costs {difference} more").into(),
        std::cmp::Ordering::Equal => "It costs the same".into(),
        std::cmp::Ordering::Less => Cell::from(format!(
            "To be explained: it meets the aim for {difference} less"
        ))
        .tone(Tone::Warn),
    }
}
