//! Closes that look wrong. They are pointed out and never repaired: a share can really double in a day.

use super::Market;
use crate::{domain::*, math::is_near};

/// An instrument is called stale after this many clearing days without a close.
const STALE_DAYS: usize = 3;
/// A bad tick is back near its old level within this many days.
const TICK_DAYS: usize = 5;
/// Warrants and options halve and double as a matter of course, so only this factor is doubted.
const LIVELY_FACTOR: f64 = 20.0;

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Doubt {
    pub instrument: InstrumentId,
    /// The first doubtful day; of a stale price, the last close.
    pub t: usize,
    pub suspicion: Suspicion,
}

impl Market {
    /// What is doubtful in an instrument's closes from clearing day `from` up to the day.
    pub fn doubts(&self, instrument: InstrumentId, from: usize) -> Vec<Doubt> {
        let (history, closes, kind) = (
            self.history(instrument),
            self.closes(instrument),
            self.snapshot[instrument].kind,
        );
        let mut doubts = Vec::new();
        let mut explained = 0;
        for at in history
            .jumps
            .iter()
            .map(|t| t - history.first)
            .filter(|at| *at < closes.len() && kind != Kind::Option)
        {
            let factor = (closes[at] / closes[at - 1]).max(closes[at - 1] / closes[at]);
            if at <= explained || (kind == Kind::Warrant && factor < LIVELY_FACTOR) {
                continue;
            }
            let back = closes[at..]
                .iter()
                .take(TICK_DAYS + 1)
                .position(|close| (close / closes[at - 1] - 1.0).abs() < 0.15);
            let suspicion = match back {
                Some(days) => Suspicion::Tick(days),
                None if (80.0..125.0).contains(&factor) => Suspicion::Unit,
                None if factor < 60.0 && (factor / factor.round() - 1.0).abs() < 0.05 => {
                    Suspicion::Split(factor.round() as u32)
                }
                None => Suspicion::Jump,
            };
            explained = at + back.unwrap_or(0);
            doubts.extend((history.first + at >= from).then_some(Doubt {
                instrument,
                t: history.first + at,
                suspicion,
            }));
        }
        let expired = self.snapshot[instrument]
            .expiry
            .is_some_and(|expiry| expiry < self.day());
        if let (Some(t), Some(age @ STALE_DAYS..), false) = (self.t, self.age(instrument), expired)
        {
            doubts.push(Doubt {
                instrument,
                t: t - age,
                suspicion: Suspicion::Stale,
            });
        }
        doubts
    }

    /// The mark that the run values an instrument at, if it is as far from the close as a doubtful close would be.
    pub fn doubtful_mark(&self, id: InstrumentId) -> Option<Notice> {
        let ((time, mark), close) = (self.mark(id)?, self.close(id)?);
        let lively = matches!(self.snapshot[id].kind, Kind::Option | Kind::Warrant);
        let factor = if lively {
            LIVELY_FACTOR
        } else {
            super::history::JUMP.recip()
        };
        (close > 0.0 && !is_near(mark, close, factor)).then(|| {
            let (name, [mark, close]) = (&self.snapshot[id].id, [mark, close].map(text::number));
            let message = format!(
                "{name}: its mark of {mark} at {time} is far from its close of {close}: a bad tick?"
            );
            Notice::new(NoticeCode::SuspectedBadMark, message).about(Subject::Instrument(id))
        })
    }
}

impl Doubt {
    pub fn code(&self) -> NoticeCode {
        match self.suspicion {
            Suspicion::Tick(_) => NoticeCode::SuspectedBadTick,
            Suspicion::Unit => NoticeCode::SuspectedUnitChange,
            Suspicion::Split(_) => NoticeCode::SuspectedSplit,
            Suspicion::Jump => NoticeCode::LargeMove,
            Suspicion::Stale => NoticeCode::StalePrice,
        }
    }

    pub fn describe(&self, market: &Market) -> String {
        let close =
            |t: usize| text::number(market.history(self.instrument).close(t).unwrap_or(f64::NAN));
        let day = market.days()[self.t];
        let cause = match self.suspicion {
            Suspicion::Stale => {
                return format!(
                    "no close since {day}, {} ago",
                    text::count(market.days().len() - 1 - self.t, "clearing day")
                );
            }
            Suspicion::Tick(days) => {
                format!("back after {}: a bad tick?", text::count(days, "day"))
            }
            Suspicion::Unit => "a factor of 100: pence and pounds?".into(),
            Suspicion::Split(factor) => format!("a factor of {factor}: an unadjusted split?"),
            Suspicion::Jump => "a very large move".into(),
        };
        format!(
            "{} → {} on {day}, {cause}",
            close(self.t - 1),
            close(self.t)
        )
    }

    pub fn notice(&self, market: &Market) -> Notice {
        let message = format!(
            "{}: {}",
            market.snapshot[self.instrument].id,
            self.describe(market)
        );
        Notice::new(self.code(), message).about(Subject::Instrument(self.instrument))
    }
}
