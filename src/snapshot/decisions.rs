//! `decisions.toml`: reading its entries, and checking them against the snapshot.

use std::{collections::BTreeMap, fmt::Display};

use serde::Deserialize;
use toml::{Table, Value};

use super::{Problem, Problems, Snapshot, TomlFile, TomlStep};
use crate::{
    domain::Day,
    params::{Decision, Key, KeyPrefix, KeySubject, Overrides, Timeline},
};

pub(crate) const DECISIONS: &str = "decisions.toml";
const DECISION: &str = "decision";
const SET: &str = "set";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DecisionsFile {
    /// [`TomlFile`] has checked it.
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(default)]
    decision: Vec<WrittenDecision>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenDecision {
    effective: Day,
    until: Option<Day>,
    by: String,
    reason: String,
    #[serde(default)]
    set: Table,
    #[serde(default)]
    reviewed: Vec<String>,
    fingerprint: Option<String>,
}

/// One entry's place in the file.
#[derive(Clone, Copy)]
struct EntryPlace<'a> {
    file: &'a TomlFile,
    /// From 0.
    index: usize,
}

impl<'a> EntryPlace<'a> {
    fn of(file: &'a TomlFile, decision: &Decision) -> Self {
        Self {
            file,
            index: decision.number - 1,
        }
    }

    fn path(self, field: &'a str) -> [TomlStep<'a>; 3] {
        [
            TomlStep::Key(DECISION),
            TomlStep::Index(self.index),
            TomlStep::Key(field),
        ]
    }

    fn problem(self, field: &'a str, cause: impl Display) -> Problem {
        self.file.problem(&self.path(field), cause)
    }

    fn problem_with_key(self, key: &Key, cause: impl Display) -> Problem {
        self.file.problem_with_setting(&self.path(SET), key, cause)
    }
}

/// The entries in the order of the file.
pub(super) fn read(file: &TomlFile) -> Result<Vec<Decision>, Problems> {
    let written: DecisionsFile = file.parse()?;
    let lines = file.lines_of_entries(DECISION);
    let mut problems = Problems::default();
    let mut decisions = Vec::new();
    for (index, entry) in written.decision.into_iter().enumerate() {
        let mut decision = checked(EntryPlace { file, index }, entry, &mut problems);
        decision.line = lines.get(index).copied().unwrap_or_default();
        decisions.push(decision);
    }
    refuse_rivals(file, &decisions, &mut problems);
    problems.into_result(decisions)
}

fn checked(place: EntryPlace<'_>, entry: WrittenDecision, problems: &mut Problems) -> Decision {
    if let Some(until) = entry.until.filter(|until| *until < entry.effective) {
        problems.push(place.problem(
            "until",
            format!(
                "found {until}, expected a day from {} on, when it takes effect",
                entry.effective
            ),
        ));
    }
    for (field, words) in [("by", &entry.by), ("reason", &entry.reason)] {
        if words.trim().is_empty() {
            problems.push(place.problem(field, format!("`{field}` is blank")));
        }
    }
    if entry.set.is_empty() && entry.reviewed.is_empty() {
        problems.push(place.problem(
            "effective",
            "this decision has neither `set` nor `reviewed`",
        ));
    }
    let set = place
        .file
        .settings(&place.path(SET), &entry.set)
        .unwrap_or_else(|refused| {
            problems.append(refused);
            Overrides::default()
        });
    let mut reviewed = Vec::new();
    for (position, words) in entry.reviewed.iter().enumerate() {
        match KeyPrefix::parse(words) {
            Ok(prefix) => reviewed.push(prefix),
            Err(cause) => {
                let path = [&place.path("reviewed")[..], &[TomlStep::Index(position)]].concat();
                problems.push(place.file.problem(&path, cause));
            }
        }
    }
    Decision {
        effective: entry.effective,
        until: entry.until,
        by: entry.by,
        reason: entry.reason,
        set,
        reviewed,
        fingerprint: entry.fingerprint,
        number: place.index + 1,
        line: 0,
    }
}

/// Of two decisions for one key on one day, neither can be said to be the later.
fn refuse_rivals(file: &TomlFile, decisions: &[Decision], problems: &mut Problems) {
    let mut first_lines = BTreeMap::new();
    for decision in decisions {
        for (key, _) in decision.set.iter() {
            if let Some(line) = first_lines.insert((decision.effective, key), decision.line) {
                let message = format!(
                    "{key} is set for {} already, by the decision on line {line}",
                    decision.effective
                );
                problems
                    .push_with(|| EntryPlace::of(file, decision).problem_with_key(key, message));
            }
        }
    }
}

impl Snapshot {
    /// An id has to be known unless its value has ended, since instruments leave a snapshot and decisions stay.
    pub(super) fn check_decisions(&self, file: &TomlFile, problems: &mut Problems) {
        for decision in self.params.decisions() {
            let place = EntryPlace::of(file, decision);
            for (key, _) in decision.set.iter() {
                let holds = self.params.source(key, self.as_of) == Some(decision)
                    || decision.effective > self.as_of;
                let is_needed = holds && decision.set.get(key).is_some();
                if let Some(cause) = self.check_key(key).err().filter(|_| is_needed) {
                    problems.push_with(|| place.problem_with_key(key, cause));
                }
                if let Some(Value::String(proxy)) = decision
                    .set
                    .get(key)
                    .filter(|_| key.spec().key.ends_with(".proxy"))
                    && let Err(cause) = self.find_product(proxy)
                {
                    problems.push_with(|| place.problem_with_key(key, cause));
                }
            }
            let has_runs = decision
                .set
                .iter()
                .any(|(key, _)| key.spec().section() == "runs");
            let turning_days = [
                Some(decision.effective),
                decision.until.map(|until| until + 1),
            ];
            for day in turning_days.into_iter().flatten().filter(|_| has_runs) {
                if let Err(cause) = self.params.on(day).typed() {
                    problems.push(place.problem(SET, format!("on {day}, {cause}")));
                }
            }
        }
    }

    /// The parameters with each decision's price points in the units of the snapshot's day, like those of `params.toml`.
    pub(super) fn restated_params(&self) -> Timeline {
        let decisions = self.params.decisions().iter().map(|decision| Decision {
            set: self.restated(&decision.set, decision.effective, self.as_of),
            ..decision.clone()
        });
        Timeline::new(self.params.base.clone(), decisions.collect())
    }

    /// Products' values with their price points taken from the units of one day to those of another.
    pub fn restated(&self, values: &Overrides, from: Day, to: Day) -> Overrides {
        let mut restated = values.clone();
        for (key, value) in values.iter() {
            if let Some(KeySubject::Product(id)) = key.subject()
                && let Ok(product) = self.find_product(id)
                && let Some(terms) = self[product].terms.on(from.max(to))
            {
                let units = self.actions.between(terms.underlying, from, to);
                restated.set(
                    key.clone(),
                    key.spec().with_points(value, |points| units.points(points)),
                );
            }
        }
        restated
    }
}
