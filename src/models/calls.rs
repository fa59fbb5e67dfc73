//! What follows from a requirement and its collateral: a call, a warning, or a surplus to release.

use std::fmt;

use rust_decimal::Decimal;

use crate::{domain::*, params::Deadlines};

/// How a model treats a shortfall and a surplus in one run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CallRule {
    /// A shortfall up to this is only a deficit.
    pub threshold: Decimal,
    /// A call is for information, until a later run confirms it.
    pub is_preliminary: bool,
    pub release: Release,
}

/// Which surplus can be taken out after a run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Release {
    Any,
    /// All of a surplus that is above this amount.
    Above(Decimal),
    None,
}

impl CallRule {
    /// Any shortfall is a call, and any surplus can be released.
    pub const PLAIN: Self = Self {
        threshold: Decimal::ZERO,
        is_preliminary: false,
        release: Release::Any,
    };

    pub fn decide(self, requirement: Money, collateral: Money) -> Call {
        let shortfall = requirement - collateral;
        let (status, amount) = if shortfall <= Money::ZERO {
            (Status::Surplus, Money::ZERO)
        } else if shortfall.exact() <= self.threshold {
            (Status::Deficit, Money::ZERO)
        } else if self.is_preliminary {
            (Status::PreliminaryCall, shortfall)
        } else {
            (Status::Call, shortfall)
        };
        let surplus = (collateral - requirement).max(Money::ZERO);
        let releasable = match self.release {
            Release::Any => surplus,
            Release::Above(least) if surplus.exact() > least => surplus,
            Release::Above(_) | Release::None => Money::ZERO,
        };
        Call {
            status,
            shortfall,
            threshold: Money::round(self.threshold),
            amount,
            releasable,
        }
    }
}

/// How an account's collateral stands to its requirement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Call {
    pub status: Status,
    /// Requirement − collateral.
    pub shortfall: Money,
    /// A shortfall up to this is only a deficit.
    pub threshold: Money,
    /// What is called; 0 if nothing is.
    pub amount: Money,
    pub releasable: Money,
}

/// When a call has to be met.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Due {
    By(Time, Day),
    WithinMinutes(usize),
}

const MINUTES_PER_HOUR: usize = 60;

impl Due {
    /// CCP Austria, Margin Calculation Methodology, footnote 7, and that of the Electricity Spot Market, footnote 1.
    pub fn new(deadlines: Deadlines, moment: Moment, calendar: &Calendar) -> Self {
        if moment.cut_off.is_some() && deadlines.intraday_minutes > 0 {
            Self::WithinMinutes(deadlines.intraday_minutes)
        } else {
            Self::By(deadlines.next_day, calendar.next_business_day(moment.day))
        }
    }

    /// For a narrow column.
    pub fn brief(self) -> String {
        match self {
            Self::By(time, day) => format!("{} {time}", day.date().format("%a")),
            Self::WithinMinutes(minutes) if minutes % MINUTES_PER_HOUR == 0 => {
                format!("in {} h", minutes / MINUTES_PER_HOUR)
            }
            Self::WithinMinutes(minutes) => format!("in {minutes} min"),
        }
    }
}

impl fmt::Display for Due {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::By(time, day) => write!(f, "by {time} on {day}"),
            Self::WithinMinutes(minutes) if *minutes == 2 * MINUTES_PER_HOUR => {
                f.write_str("within two hours")
            }
            Self::WithinMinutes(minutes) => write!(f, "within {}", text::count(*minutes, "minute")),
        }
    }
}
