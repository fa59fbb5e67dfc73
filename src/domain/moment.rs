//! The runs of a day: the three that have a name, and a further one at any time.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize, Serializer};

use super::{Day, RunName, Time, Word};

/// A run as people name it: `im01`, or `15:45`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RunLabel {
    Named(RunName),
    Further(Time),
}

impl RunLabel {
    pub const FINAL: Self = Self::Named(RunName::Final);
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("found `{0}`, expected im01, im02, final, or a time such as 15:45")]
pub(crate) struct NotARun(String);

impl FromStr for RunLabel {
    type Err = NotARun;

    fn from_str(text: &str) -> Result<Self, NotARun> {
        let named = RunName::from_word(text).ok().map(Self::Named);
        named
            .or_else(|| Time::from_clock(text).map(Self::Further))
            .ok_or_else(|| NotARun(text.into()))
    }
}

impl fmt::Display for RunLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => name.fmt(f),
            Self::Further(time) => time.fmt(f),
        }
    }
}

impl Serialize for RunLabel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The day and the run that someone asks for. That day's [`RunTimes`] make a [`Moment`] of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RunAddress {
    pub day: Day,
    pub run: RunLabel,
}

impl RunAddress {
    /// The final run of a day.
    pub fn end_of(day: Day) -> Self {
        Self {
            day,
            run: RunLabel::FINAL,
        }
    }
}

impl From<Moment> for RunAddress {
    fn from(moment: Moment) -> Self {
        Self {
            day: moment.day,
            run: moment.label,
        }
    }
}

/// `runs.*`: when the named runs are. CCP Austria, Margin Calculation Methodology, section 3.1.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RunTimes {
    pub im01: Time,
    pub im02: Time,
    #[serde(rename = "final")]
    pub last: Time,
}

impl RunTimes {
    pub fn are_in_order(self) -> bool {
        self.im01 < self.im02 && self.im02 < self.last
    }

    /// A further run follows the rules of the last named run before it. From the final run's time on it is that run.
    pub fn moment(self, RunAddress { day, run: label }: RunAddress) -> Moment {
        let time = match label {
            RunLabel::Named(RunName::Im01) => self.im01,
            RunLabel::Named(RunName::Im02) => self.im02,
            RunLabel::Named(RunName::Final) => self.last,
            RunLabel::Further(time) => time,
        };
        if time >= self.last {
            return Moment::end_of(day);
        }
        Moment {
            day,
            run: if time < self.im02 {
                RunName::Im01
            } else {
                RunName::Im02
            },
            cut_off: Some(time),
            is_before_the_runs: time < self.im01,
            label,
        }
    }
}

/// The day and run that a margin is computed for. Moments compare in order of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment {
    pub day: Day,
    /// The named run whose rules apply.
    pub run: RunName,
    /// The time of the last trade and mark that an intraday run sees.
    pub cut_off: Option<Time>,
    /// It is a further run before the first named one, so nothing of its day has settled and no auction has been held.
    pub is_before_the_runs: bool,
    pub label: RunLabel,
}

impl Moment {
    /// The final run of a day.
    pub fn end_of(day: Day) -> Self {
        Self {
            day,
            run: RunName::Final,
            cut_off: None,
            is_before_the_runs: false,
            label: RunLabel::FINAL,
        }
    }

    /// A named run at the source's time.
    #[cfg(test)]
    pub fn named(day: Day, run: RunName) -> Self {
        let times = RunTimes {
            im01: Time::at(11, 0),
            im02: Time::at(14, 30),
            last: Time::at(19, 0),
        };
        times.moment(RunAddress {
            day,
            run: RunLabel::Named(run),
        })
    }
}
