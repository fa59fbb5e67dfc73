//! The `stress` table.

use std::collections::BTreeMap;

use super::{
    Fx,
    ids::KnownInstruments,
    read::{Reader, TableRow},
    schema::StressTable,
};
use crate::domain::{Currency, Day, Factor, InstrumentId, Kind, Name, Origin, Word};

/// The name of the built-in scenario.
pub(crate) const WORST_MOVE: &str = "worst-move";
/// The target that stands for everything.
const EVERYTHING: &str = "*";
/// A larger change of yield is a percentage that was written without its sign.
const LARGEST_YIELD_SHOCK: f64 = 0.5;

/// What a row of a scenario shocks, from the most specific to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ScenarioTarget {
    Instrument(InstrumentId),
    Currency(Currency),
    Kind(Kind),
    All,
}

/// How far a row of a scenario moves its target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ScenarioMove {
    Fixed(f64),
    /// Whatever happened between two days.
    Replay(Day, Day),
}

/// The rows of `stress` that share a name.
#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub name: Name,
    pub rows: BTreeMap<(Factor, ScenarioTarget), (ScenarioMove, Origin)>,
}

impl Scenario {
    /// A replay does not exist before its last day.
    pub fn exists_on(&self, day: Day) -> bool {
        self.rows.values().all(|(size, _)| match size {
            ScenarioMove::Fixed(_) => true,
            ScenarioMove::Replay(_, to) => *to <= day,
        })
    }

    /// The row of the first of `targets` that has one.
    pub fn row(&self, factor: Factor, targets: &[ScenarioTarget]) -> Option<ScenarioMove> {
        let (size, _) = targets
            .iter()
            .find_map(|target| self.rows.get(&(factor, *target)))?;
        Some(*size)
    }
}

/// The scenarios, in order of name.
pub(super) fn load(
    reader: &mut Reader<'_>,
    instruments: KnownInstruments<'_>,
    fx: &Fx,
) -> Vec<Scenario> {
    let mut rows_by_name = BTreeMap::<Name, BTreeMap<_, (ScenarioMove, Origin)>>::new();
    reader.rows(|row| {
        let factor = row.word(StressTable::FACTOR).unwrap_or(Factor::Price);
        let target = read_target(row, factor, instruments, fx);
        let size = read_size(row, factor);
        let (Some(name), Some(target), Some(size)) =
            (row.name(StressTable::SCENARIO), target, size)
        else {
            return;
        };
        if &*name == WORST_MOVE {
            row.refuse(
                StressTable::SCENARIO,
                "another name: this one is the built-in scenario's",
            );
            return;
        }
        let rows = rows_by_name.entry(name).or_default();
        if let Some((_, earlier)) = rows.insert((factor, target), (size, row.origin())) {
            let expected = format!(
                "a target that the scenario does not have already, on line {}",
                earlier.line
            );
            row.refuse(StressTable::TARGET, &expected);
        }
    });
    rows_by_name
        .into_iter()
        .map(|(name, rows)| Scenario { name, rows })
        .collect()
}

fn read_target(
    row: &mut TableRow<'_, StressTable>,
    factor: Factor,
    instruments: KnownInstruments<'_>,
    fx: &Fx,
) -> Option<ScenarioTarget> {
    let name = row.text(StressTable::TARGET)?;
    if name == EVERYTHING {
        return Some(ScenarioTarget::All);
    }
    if factor == Factor::Fx {
        let currency = Currency::parse(name).filter(|currency| fx.position(*currency).is_some());
        if currency.is_none() {
            row.refuse(
                StressTable::TARGET,
                "a foreign currency from the fx table, or *",
            );
        }
        return currency.map(ScenarioTarget::Currency);
    }
    let (target, kind) = if let Some(id) = instruments.ids.get(name) {
        (ScenarioTarget::Instrument(id), instruments.row(id).kind)
    } else if let Ok(kind) = Kind::from_word(name) {
        (ScenarioTarget::Kind(kind), kind)
    } else {
        row.refuse_with(StressTable::TARGET, || {
            format!(
                "*, a kind such as equity, or {}",
                instruments.ids.expected(name)
            )
        });
        return None;
    };
    if factor == Factor::Price && kind == Kind::Option {
        row.refuse(
            StressTable::TARGET,
            "what the option is on: options are repriced, not shocked",
        );
        return None;
    }
    if factor == Factor::Yield && kind != Kind::Bond {
        row.refuse(StressTable::TARGET, "a bond, since the factor is yield");
        return None;
    }
    Some(target)
}

fn read_size(row: &mut TableRow<'_, StressTable>, factor: Factor) -> Option<ScenarioMove> {
    let shock = row.number(StressTable::SHOCK);
    match (shock, row.day(StressTable::FROM), row.day(StressTable::TO)) {
        (Some(-1.0), None, None) if factor == Factor::Fx => {
            row.refuse(
                StressTable::SHOCK,
                "a shock above −1: a currency keeps some value",
            );
        }
        (Some(shock), None, None)
            if factor == Factor::Yield && shock.abs() > LARGEST_YIELD_SHOCK =>
        {
            row.refuse(StressTable::SHOCK, "a change of yield such as 0.01 or 1%");
        }
        (Some(shock), None, None) => return Some(ScenarioMove::Fixed(shock)),
        (Some(_), _, _) => row.refuse(
            StressTable::SHOCK,
            "either a shock or from and to, not both",
        ),
        (None, Some(_), Some(_)) if factor == Factor::Vol => {
            row.refuse(StressTable::FROM, "a shock: volatilities are not replayed");
        }
        (None, Some(from), Some(to)) if from < to => return Some(ScenarioMove::Replay(from, to)),
        (None, Some(_), Some(_)) => row.refuse(StressTable::TO, "a date after `from`"),
        (None, _, _) => row.refuse(StressTable::SHOCK, "either a shock, or both from and to"),
    }
    None
}
