//! One frame of prices, grouped by instrument.

use std::borrow::Cow;

use super::{Arrivals, Collected};
use crate::{
    domain::*,
    snapshot::{Instrument, Problem, Problems, ids::Ids, read::Frame},
};

pub(super) struct Directory<'a> {
    pub ids: &'a Ids,
    pub instruments: &'a [Instrument],
    pub check_ids: bool,
}

/// Whether a close is a price: a future's may be negative, and an option may be worthless.
pub(super) fn counts(kind: Kind, close: f64) -> bool {
    close > 0.0
        || matches!(kind, Kind::Future | Kind::Index)
        || (kind == Kind::Option && close == 0.0)
}

/// Marks a row that is no close.
const SKIPPED: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Batch<'a> {
    days: &'a [i32],
    closes: Cow<'a, [f64]>,
    volumes: Cow<'a, [f64]>,
    /// The rows that are closes, instrument by instrument, and where each instrument's rows end.
    rows: Vec<u32>,
    ends: Vec<u32>,
    /// The rows that an average instrument has in the whole file, where that is known.
    expected: usize,
    marks: Vec<((InstrumentId, Day, Time), f64, Problem)>,
    implied_vols: Vec<((InstrumentId, Day), f64)>,
    not_positive: (usize, Option<Origin>),
    problems: Problems,
}

impl<'a> Batch<'a> {
    pub fn new(frame: &'a Frame, directory: &Directory<'_>) -> Self {
        let mut batch = Self {
            closes: numbers(frame, "close"),
            volumes: numbers(frame, "volume"),
            ..Self::default()
        };
        let Some(mut codes) = batch.identify(frame, directory) else {
            return batch;
        };
        batch.set_aside(frame, directory, &mut codes);

        let mut next = vec![0_u32; directory.instruments.len() + 1];
        for code in codes.iter().filter(|code| **code != SKIPPED) {
            next[*code as usize + 1] += 1;
        }
        for at in 1..next.len() {
            next[at] += next[at - 1];
        }
        batch.rows = vec![0; next[next.len() - 1] as usize];
        for (row, code) in (0..).zip(codes).filter(|(_, code)| *code != SKIPPED) {
            batch.rows[next[code as usize] as usize] = row;
            next[code as usize] += 1;
        }
        (batch.ends, batch.expected) = (next, frame.file_rows / directory.instruments.len().max(1));
        batch
    }

    /// Each row's instrument.
    fn identify(&mut self, frame: &'a Frame, directory: &Directory<'_>) -> Option<Vec<u32>> {
        let dates = frame.data.column("date").ok()?.i32().ok()?;
        let column = frame.data.column("instrument").ok()?.str().ok()?;
        let names = column.downcast_as_array();
        self.days = dates.downcast_as_array().values();
        let mut look_up = |row: usize| {
            let name = column.get(row)?;
            let code = directory.ids.get::<usize>(name);
            if code.is_none() && directory.check_ids {
                let expected = || directory.ids.expected(name);
                self.problems.push_with(|| {
                    Problem::cell(
                        &frame.file,
                        frame.lines.of(row),
                        "instrument",
                        name,
                        &expected(),
                    )
                });
            }
            code
        };
        // Files repeat one order of instruments, so each row is first compared with what followed the last one before.
        // Equal views are equal strings, but a blank's view may be anything.
        let (mut followers, mut last) = (
            vec![(u128::MAX, SKIPPED); directory.instruments.len() + 1],
            0,
        );
        let guessing = column.null_count() == 0;
        let identify = |(row, view): (usize, u128)| {
            if followers[last].0 != view || !guessing {
                let Some(code) = look_up(row) else {
                    return SKIPPED;
                };
                followers[last] = (view, code as u32);
            }
            let code = followers[last].1;
            last = code as usize + 1;
            code
        };
        let mut codes: Vec<u32> = names
            .views()
            .iter()
            .map(|view| view.as_u128())
            .enumerate()
            .map(identify)
            .collect();
        if dates.null_count() > 0 {
            codes
                .iter_mut()
                .zip(dates.iter())
                .filter(|(_, date)| date.is_none())
                .for_each(|(code, _)| *code = SKIPPED);
        }
        Some(codes)
    }

    /// Takes out the rows that are not plain closes: marks, missing values and closes of zero or less.
    fn set_aside(&mut self, frame: &Frame, directory: &Directory<'_>, codes: &mut [u32]) {
        let vols = numbers(frame, "implied_vol");
        let times = frame
            .data
            .column("time")
            .ok()
            .and_then(|times| times.i32().ok());
        if vols.is_empty()
            && times.is_none()
            && self
                .closes
                .iter()
                .fold(true, |all, close| all & (*close > 0.0))
        {
            return;
        }
        for (row, code) in codes
            .iter_mut()
            .enumerate()
            .filter(|(_, code)| **code != SKIPPED)
        {
            let (id, day, close) = (
                InstrumentId::from(*code as usize),
                Day(self.days[row]),
                self.closes[row],
            );
            let time = times.and_then(|times| times.get(row)).map(Time);
            if let Some(vol) = vols.get(row).filter(|vol| **vol > 0.0 && time.is_none()) {
                self.implied_vols.push(((id, day), *vol));
            }
            if close.is_nan() {
                *code = SKIPPED;
            } else if !counts(directory.instruments[id.index()].kind, close) {
                let first = self.not_positive.1.unwrap_or(Origin {
                    file: frame.index,
                    line: frame.lines.of(row),
                });
                (self.not_positive, *code) = ((self.not_positive.0 + 1, Some(first)), SKIPPED);
            } else if let Some(time) = time {
                let clash = Problem::cell(
                    &frame.file,
                    frame.lines.of(row),
                    "close",
                    &close.to_string(),
                    "one mark for each time",
                );
                self.marks.push(((id, day, time), close, clash));
                *code = SKIPPED;
            }
        }
    }

    pub fn append_to(&self, instrument: usize, arrivals: &mut Arrivals) {
        let Some(&end) = self.ends.get(instrument) else {
            return;
        };
        let start = instrument
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        let rows = self.rows[start as usize..end as usize]
            .iter()
            .map(|row| *row as usize);
        if start < end && arrivals.days.is_empty() {
            arrivals.days.reserve_exact(self.expected);
            arrivals.closes.reserve_exact(self.expected);
            arrivals.volumes.reserve_exact(if self.volumes.is_empty() {
                0
            } else {
                self.expected
            });
        }
        if !self.volumes.is_empty() && start < end {
            arrivals.volumes.resize(arrivals.closes.len(), f64::NAN);
            arrivals
                .volumes
                .extend(rows.clone().map(|row| self.volumes[row]));
        }
        arrivals.days.extend(rows.clone().map(|row| self.days[row]));
        arrivals.closes.extend(rows.map(|row| self.closes[row]));
    }

    /// Moves everything but the closes into the table's totals.
    pub fn hand_over(&mut self, collected: &mut Collected) {
        collected
            .problems
            .append(std::mem::take(&mut self.problems));
        for (key, vol) in self.implied_vols.drain(..) {
            // Of two volatilities for one close, the larger: the order of rows must not matter.
            collected
                .implied_vols
                .entry(key)
                .and_modify(|known| *known = known.max(vol))
                .or_insert(vol);
        }
        for (key, mark, clash) in self.marks.drain(..) {
            if collected
                .marks
                .insert(key, mark)
                .is_some_and(|first| first != mark)
            {
                collected.problems.push(clash);
            }
        }
        let (count, first) = collected.not_positive;
        collected.not_positive = (count + self.not_positive.0, first.or(self.not_positive.1));
    }
}

/// A column with NaN for its blanks; empty if it is absent.
fn numbers<'a>(frame: &'a Frame, name: &str) -> Cow<'a, [f64]> {
    let Some(column) = frame
        .data
        .column(name)
        .ok()
        .and_then(|column| column.f64().ok())
    else {
        return Cow::default();
    };
    column.cont_slice().map_or_else(
        |_| {
            column
                .iter()
                .map(|value| value.unwrap_or(f64::NAN))
                .collect()
        },
        Cow::Borrowed,
    )
}
