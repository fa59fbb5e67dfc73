//! Numbered hours and quarter-hours as times on the clock. How a day is numbered shows only from all of its labels.

use std::collections::{BTreeMap, BTreeSet};

use super::tables::{MINUTES_PER_QUARTER, PricedPeriod};
use crate::{
    domain::{ClockTime, Day, Time, TimeZone},
    snapshot::{
        Problem,
        power::is_counted_through,
        read::period::{HOURS_PER_DAY, PeriodLabel, QUARTERS_PER_HOUR},
    },
};

/// The prices of each day, with their labels.
#[derive(Default)]
pub(super) struct DayLabels(BTreeMap<Day, Vec<(PeriodLabel, PricedPeriod)>>);

/// How one day's labels count.
#[derive(Clone, Copy)]
struct Counting {
    /// The number of the first hour.
    first_hour: usize,
    /// Plain numbers go beyond 25, and so count quarter-hours.
    has_numbered_quarters: bool,
    is_from_midnight: bool,
}

impl DayLabels {
    pub fn add(&mut self, label: PeriodLabel, period: PricedPeriod) {
        self.0
            .entry(period.start.day)
            .or_default()
            .push((label, period));
    }

    pub fn resolve(self, file: &str, zone: TimeZone) -> Result<Vec<PricedPeriod>, Problem> {
        let labels = || self.0.values().flatten().map(|(label, _)| *label);
        let first_hour = usize::from(
            !labels().any(|label| matches!(label, PeriodLabel::Hour { number: 0, .. })),
        );
        let has_numbered_quarters = labels().any(|label| matches!(label, PeriodLabel::Quarter(_)));
        let mut periods = Vec::new();
        for (day, labelled) in self.0 {
            let mut counting = Counting {
                first_hour,
                has_numbered_quarters,
                is_from_midnight: false,
            };
            let hours: BTreeSet<usize> = labelled
                .iter()
                .filter_map(|(label, _)| {
                    Some(counting.quarters_before(*label)? / QUARTERS_PER_HOUR + 1)
                })
                .collect();
            counting.is_from_midnight = is_counted_through(zone, day, &hours);
            for (label, period) in labelled {
                let start = counting.start(label, day, zone);
                let start = start.ok_or_else(|| {
                    Problem::new(
                        file,
                        format!("has a price for a period that {day} does not have"),
                    )
                    .at(period.line)
                })?;
                let is_quarter = has_numbered_quarters
                    || matches!(
                        label,
                        PeriodLabel::Hour {
                            quarter: Some(_),
                            ..
                        }
                    );
                periods.push(PricedPeriod {
                    start,
                    is_quarter,
                    ..period
                });
            }
        }
        Ok(periods)
    }
}

impl Counting {
    fn quarters_before(self, label: PeriodLabel) -> Option<usize> {
        match label {
            PeriodLabel::Quarter(number) => number.checked_sub(1),
            PeriodLabel::Hour {
                number,
                quarter: None,
                ..
            } if self.has_numbered_quarters => number.checked_sub(self.first_hour),
            PeriodLabel::Hour {
                number, quarter, ..
            } => Some(
                number.checked_sub(self.first_hour)? * QUARTERS_PER_HOUR + quarter.unwrap_or(1) - 1,
            ),
        }
    }

    fn start(self, label: PeriodLabel, day: Day, zone: TimeZone) -> Option<ClockTime> {
        let quarters = self.quarters_before(label)?;
        let minutes = quarters * MINUTES_PER_QUARTER as usize;
        if self.is_from_midnight {
            return zone
                .after_midnight(day, minutes)
                .filter(|start| start.day == day);
        }
        (quarters < HOURS_PER_DAY * QUARTERS_PER_HOUR).then(|| ClockTime {
            day,
            time: Time::at(0, minutes as i32),
            is_repeat: matches!(
                label,
                PeriodLabel::Hour {
                    is_repeat: true,
                    ..
                }
            ),
        })
    }
}
