//! Closes that look wrong. They are pointed out and never repaired: a share can really double in a day.

use std::ops::Range;

use super::view::Market;
use crate::{
    domain::*,
    math::{Bounded, is_near},
    snapshot::JUMP,
};

/// An instrument is called stale after this many clearing days without a close.
const STALE_DAYS: usize = 3;
/// A bad tick is back within `BACK_WITHIN` of its old level after at most this many days.
const TICK_DAYS: usize = 5;
const BACK_WITHIN: f64 = 0.15;
/// Warrants and options halve and double as a matter of course, so only this factor is doubted.
const LIVELY_FACTOR: f64 = 20.0;
/// The factors that are taken for a change between pence and pounds.
const UNIT_FACTORS: Range<f64> = 80.0..125.0;
/// A split's factor is under this, and within `SPLIT_WITHIN` of a whole number.
const LARGEST_SPLIT: f64 = 60.0;
const SPLIT_WITHIN: f64 = 0.05;

/// What may be wrong with a close.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Suspicion {
    /// The price leaves its level and is back after this many days.
    Tick(usize),
    /// A lasting factor of about 100, like pence among pounds.
    Unit,
    /// A lasting factor near this whole number.
    Split(u32),
    Jump,
    Stale,
}

impl Suspicion {
    /// Judges a jump by `factor` from the close `before` to the first of the closes `after`.
    fn of_jump(factor: f64, before: f64, after: &[f64]) -> Self {
        let mut soon = after.iter().take(TICK_DAYS + 1);
        if let Some(days) = soon.position(|close| (close / before - 1.0).abs() < BACK_WITHIN) {
            Self::Tick(days)
        } else if UNIT_FACTORS.contains(&factor) {
            Self::Unit
        } else if factor < LARGEST_SPLIT && (factor / factor.round() - 1.0).abs() < SPLIT_WITHIN {
            Self::Split(factor.round() as u32)
        } else {
            Self::Jump
        }
    }
}

/// A doubtful close.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PriceDoubt {
    pub instrument: InstrumentId,
    /// The first doubtful day; of a stale price, the last close.
    pub t: usize,
    pub suspicion: Suspicion,
}

impl Market {
    /// What is doubtful in an instrument's closes from clearing day `from` up to the day.
    pub fn doubts(&self, instrument: InstrumentId, from: usize) -> Vec<PriceDoubt> {
        let mut doubts = self.doubtful_jumps(instrument);
        doubts.retain(|doubt| doubt.t >= from);
        doubts.extend(self.staleness(instrument));
        doubts
    }

    fn doubtful_jumps(&self, instrument: InstrumentId) -> Vec<PriceDoubt> {
        let kind = self[instrument].kind;
        if kind == Kind::Option {
            return Vec::new();
        }
        let history = self.history(instrument);
        let mut doubts = Vec::new();
        // The jump back from a bad tick is no doubt of its own.
        let mut explained_to = history.first();
        for t in history.jumps() {
            let (earlier, after) = history.closes().split_at(t - history.first());
            let before = earlier[earlier.len() - 1];
            let factor = (after[0] / before).at_least(before / after[0]);
            if t <= explained_to || (kind == Kind::Warrant && factor < LIVELY_FACTOR) {
                continue;
            }
            let suspicion = Suspicion::of_jump(factor, before, after);
            explained_to = match suspicion {
                Suspicion::Tick(days) => t + days,
                _ => t,
            };
            doubts.push(PriceDoubt {
                instrument,
                t,
                suspicion,
            });
        }
        doubts
    }

    fn staleness(&self, instrument: InstrumentId) -> Option<PriceDoubt> {
        let has_expired = self[instrument]
            .expiry
            .is_some_and(|expiry| expiry < self.day());
        if has_expired || self.age(instrument)? < STALE_DAYS {
            return None;
        }
        Some(PriceDoubt {
            instrument,
            t: self.history(instrument).last_own()?,
            suspicion: Suspicion::Stale,
        })
    }

    /// The mark that the run values an instrument at, if it is as far from the close as a doubtful close would be.
    pub fn doubtful_mark(&self, id: InstrumentId) -> Option<Notice> {
        let (time, mark) = self.mark(id)?;
        let close = self.close(id)?;
        let factor = match self[id].kind {
            Kind::Option | Kind::Warrant => LIVELY_FACTOR,
            _ => JUMP.recip(),
        };
        if close <= 0.0 || is_near(mark, close, factor) {
            return None;
        }
        let message = format!(
            "{}: its mark of {} at {time} is far from its close of {}: a bad tick?",
            self[id].id,
            text::number(mark),
            text::number(close)
        );
        Some(Notice::new(NoticeCode::SuspectedBadMark, message).about(Subject::Instrument(id)))
    }
}

impl PriceDoubt {
    pub fn code(&self) -> NoticeCode {
        match self.suspicion {
            Suspicion::Tick(_) => NoticeCode::SuspectedBadTick,
            Suspicion::Unit => NoticeCode::SuspectedUnitChange,
            Suspicion::Split(_) => NoticeCode::SuspectedSplit,
            Suspicion::Jump => NoticeCode::LargeMove,
            Suspicion::Stale => NoticeCode::StalePrice,
        }
    }

    /// What happened, and what it may mean.
    pub fn describe(&self, market: &Market) -> String {
        let day = market.days()[self.t];
        let cause = match self.suspicion {
            Suspicion::Stale => {
                let age = text::count(market.days().len() - 1 - self.t, "clearing day");
                return format!("no close since {day}, {age} ago");
            }
            Suspicion::Tick(days) => {
                format!("back after {}: a bad tick?", text::count(days, "day"))
            }
            Suspicion::Unit => "a factor of 100: pence and pounds?".into(),
            Suspicion::Split(factor) => format!("a factor of {factor}: an unadjusted split?"),
            Suspicion::Jump => "a very large move".into(),
        };
        let history = market.history(self.instrument);
        let before = history
            .close_on(self.t - 1)
            .map(text::number)
            .unwrap_or_default();
        let after = history
            .close_on(self.t)
            .map(text::number)
            .unwrap_or_default();
        format!("{before} → {after} on {day}, {cause}")
    }

    pub fn notice(&self, market: &Market) -> Notice {
        let message = format!("{}: {}", market[self.instrument].id, self.describe(market));
        Notice::new(self.code(), message).about(Subject::Instrument(self.instrument))
    }
}
