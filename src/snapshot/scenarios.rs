//! The `stress` table.

use std::collections::BTreeMap;

use super::{
    Fx, Instrument,
    ids::Ids,
    read::{Reader, Row},
    schema,
};
use crate::domain::*;

/// The name of the built-in scenario.
pub(crate) const WORST_MOVE: &str = "worst-move";

/// From the most specific to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Instrument(InstrumentId),
    Currency(Currency),
    Kind(Kind),
    All,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    Fixed(f64),
    /// Whatever happened between two days.
    Replay(Day, Day),
}

#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub name: Name,
    pub rows: BTreeMap<(Factor, Target), (Size, Origin)>,
}

impl Scenario {
    /// A replay does not exist before its last day.
    pub fn exists_on(&self, day: Day) -> bool {
        self.rows
            .values()
            .all(|(size, _)| !matches!(size, Size::Replay(_, to) if *to > day))
    }

    /// The row of the first of `targets` that has one.
    pub fn row(&self, factor: Factor, targets: &[Target]) -> Option<Size> {
        targets
            .iter()
            .find_map(|target| self.rows.get(&(factor, *target)))
            .map(|(size, _)| *size)
    }
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    instruments: (&Ids, &[Instrument]),
    fx: &Fx,
) -> Vec<Scenario> {
    let mut scenarios = BTreeMap::<Name, BTreeMap<_, (Size, Origin)>>::new();
    reader.rows(&schema::STRESS, |row| {
        let factor = row.word("factor").unwrap_or(Factor::Price);
        let (Some(name), Some(target), Some(size)) = (
            row.name("scenario"),
            target(row, factor, instruments, fx),
            size(row, factor),
        ) else {
            return;
        };
        if &*name == WORST_MOVE {
            row.refuse::<()>(
                "scenario",
                "another name: this one is the built-in scenario's",
            );
        } else if let Some((_, first)) = scenarios
            .entry(name)
            .or_default()
            .insert((factor, target), (size, row.origin()))
        {
            row.refuse::<()>(
                "target",
                &format!(
                    "a target that the scenario does not have already, on line {}",
                    first.line
                ),
            );
        }
    });
    scenarios
        .into_iter()
        .map(|(name, rows)| Scenario { name, rows })
        .collect()
}

fn target(
    row: &mut Row<'_>,
    factor: Factor,
    (ids, instruments): (&Ids, &[Instrument]),
    fx: &Fx,
) -> Option<Target> {
    let name = row.text("target")?;
    if name == "*" {
        return Some(Target::All);
    }
    if factor == Factor::Fx {
        let known = Currency::parse(name).filter(|currency| fx.position(*currency).is_some());
        return known
            .map(Target::Currency)
            .or_else(|| row.refuse("target", "a foreign currency from the fx table, or *"));
    }
    let (target, kind) = match (ids.get::<InstrumentId>(name), Kind::from_word(name)) {
        (Some(id), _) => (Target::Instrument(id), instruments[id.index()].kind),
        (None, Ok(kind)) => (Target::Kind(kind), kind),
        _ => {
            return row.refuse_with("target", || {
                format!("*, a kind such as equity, or {}", ids.expected(name))
            });
        }
    };
    if factor == Factor::Price && kind == Kind::Option {
        return row.refuse(
            "target",
            "what the option is on: options are repriced, not shocked",
        );
    }
    if factor == Factor::Yield && kind != Kind::Bond {
        row.refuse("target", "a bond, since the factor is yield")
    } else {
        Some(target)
    }
}

fn size(row: &mut Row<'_>, factor: Factor) -> Option<Size> {
    match (row.number("shock"), row.day("from"), row.day("to")) {
        (Some(-1.0), None, None) if factor == Factor::Fx => {
            row.refuse("shock", "a shock above −1: a currency keeps some value")
        }
        (Some(shock), None, None) if factor == Factor::Yield && shock.abs() > 0.5 => {
            row.refuse("shock", "a change of yield such as 0.01 or 1%")
        }
        (Some(shock), None, None) => Some(Size::Fixed(shock)),
        (Some(_), ..) => row.refuse("shock", "either a shock or from and to, not both"),
        (None, Some(_), Some(_)) if factor == Factor::Vol => {
            row.refuse("from", "a shock: volatilities are not replayed")
        }
        (None, Some(from), Some(to)) if from < to => Some(Size::Replay(from, to)),
        (None, Some(_), Some(_)) => row.refuse("to", "a date after `from`"),
        (None, ..) => row.refuse("shock", "either a shock, or both from and to"),
    }
}
