//! The monitoring figures of a margin history, and its unusual changes.
//!
//! CCP Austria, Margin Calculation Methodology, section 3.3. It names no thresholds, so those are `monitoring.*`.

use std::collections::BTreeMap;

use chrono::Datelike;

use super::history::{MarginHistory, PastDay, least_certain};
use crate::{domain::*, engine::RunInputs, market::Market, params::MonitoringParams};

/// How many members a monitoring report lists.
const LARGEST_MEMBERS: usize = 10;
/// A report has the latest period and the one before.
const PERIODS_SHOWN: usize = 2;
const ROLLING_MONTHS: i32 = 3;

words!(
    /// What a monitoring report spans. The last is the three months up to the run's day.
    Period { Month = "month", Quarter = "quarter", Rolling = "rolling" }
);

impl Period {
    /// The name of the period that a day is in: `2025-12`, `2025 Q4`, or `to 2025-12-19`.
    fn name(self, day: Day, last_day: Day) -> String {
        let date = day.date();
        match self {
            Self::Month => format!("{}-{:02}", date.year(), date.month()),
            Self::Quarter => format!("{} Q{}", date.year(), date.quarter()),
            Self::Rolling => {
                let ends = (0..).map(|periods| last_day.add_months(-periods * ROLLING_MONTHS));
                format!(
                    "to {}",
                    ends.take_while(|end| *end >= day)
                        .last()
                        .unwrap_or(last_day)
                )
            }
        }
    }
}

impl MarginHistory {
    /// The latest period, then the one before if the history reaches it. Each has the thresholds of its last day.
    pub fn monitoring(&self, period: Period, inputs: &RunInputs) -> Vec<Monitoring> {
        let last_day = self.days.last().map_or(Day::LAST, |last| last.day);
        let name = |past: &PastDay| period.name(past.day, last_day);
        let periods: Vec<&[PastDay]> = self
            .days
            .chunk_by(|one, next| name(one) == name(next))
            .rev()
            .collect();
        let latest = periods.iter().enumerate().take(PERIODS_SHOWN);
        latest
            .map(|(place, days)| {
                let params = &inputs.params_on(days[days.len() - 1].day).monitoring;
                Monitoring::new(
                    name(&days[0]),
                    days,
                    flags(days, periods.get(place + 1).copied(), params),
                )
            })
            .collect()
    }
}

/// A change that a monitoring report has to point out.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flag {
    /// The largest rise, or the largest fall, of the total from one day of the period to a later one.
    Move { from: Day, to: Day, change: f64 },
    /// The average total against that of the period before.
    Average { change: f64 },
    /// A member's share of the total, less that of the period before.
    Share { member: MemberId, change: f64 },
}

impl Flag {
    pub fn in_words(self, market: &Market) -> String {
        let verb = |change: f64| if change < 0.0 { "fell" } else { "rose" };
        match self {
            Self::Move { from, to, change } => format!(
                "the total {} by {} from {from} to {to}",
                verb(change),
                text::percent(change.abs())
            ),
            Self::Average { change } => format!(
                "the average total {} by {} against the period before",
                verb(change),
                text::percent(change.abs())
            ),
            Self::Share { member, change } => format!(
                "the share of {} {} by {} points",
                market.member_code(member),
                verb(change),
                text::fixed(100.0 * change.abs(), 1)
            ),
        }
    }
}

fn flags(days: &[PastDay], before: Option<&[PastDay]>, params: &MonitoringParams) -> Vec<Flag> {
    let mut flags = largest_moves(days, params.level_change);
    let Some(before) = before.filter(|before| average_total(before) > 0.0) else {
        return flags;
    };
    let [total, total_before] = [days, before].map(average_total);
    let change = total / total_before - 1.0;
    if change.abs() > params.level_change {
        flags.push(Flag::Average { change });
    }
    for member in (0..days[0].members.len()).map(MemberId::from) {
        let change = average_of(days, member) / total - average_of(before, member) / total_before;
        if change.abs() > params.share_change {
            flags.push(Flag::Share { member, change });
        }
    }
    flags
}

/// The largest rise and the largest fall, each if it is beyond `threshold`.
fn largest_moves(days: &[PastDay], threshold: f64) -> Vec<Flag> {
    let totals: Vec<(Day, f64)> = days
        .iter()
        .map(|past| (past.day, past.total().to_f64()))
        .collect();
    let mut moves = Vec::new();
    for (place, &(from, start)) in totals
        .iter()
        .enumerate()
        .filter(|(_, (_, start))| *start > 0.0)
    {
        moves.extend(
            totals[place + 1..]
                .iter()
                .map(|&(to, end)| (from, to, end / start - 1.0)),
        );
    }
    moves.sort_by(|one, other| one.2.total_cmp(&other.2));
    let rise = moves.last().filter(|(.., change)| *change > threshold);
    let fall = moves.first().filter(|(.., change)| *change < -threshold);
    rise.into_iter()
        .chain(fall)
        .map(|&(from, to, change)| Flag::Move { from, to, change })
        .collect()
}

fn average_of(days: &[PastDay], member: MemberId) -> f64 {
    let sum: Money = days.iter().map(|day| day.members[member.index()]).sum();
    sum.to_f64() / days.len() as f64
}

fn average_total(days: &[PastDay]) -> f64 {
    days.iter().map(PastDay::total).sum::<Money>().to_f64() / days.len() as f64
}

/// One member's requirement on one day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemberRequirement {
    pub member: MemberId,
    pub day: Day,
    pub requirement: Money,
}

/// One period, as far as the history has it.
pub(crate) struct Monitoring {
    pub name: String,
    pub days: usize,
    /// That of its least certain day.
    pub certainty: Certainty,
    pub average_total: f64,
    /// The average among the members that had a requirement.
    pub average_per_member: f64,
    /// The highest requirement that any member had on any day.
    pub maximum: Option<MemberRequirement>,
    /// The ten largest members, with their shares of the average total.
    pub shares: Vec<(MemberId, f64)>,
    /// Each class of collateral, with its share of all.
    pub collateral: BTreeMap<String, f64>,
    pub flags: Vec<Flag>,
}

impl Monitoring {
    fn new(name: String, days: &[PastDay], flags: Vec<Flag>) -> Self {
        let averages = member_averages(days);
        let average_total: f64 = averages.iter().map(|(_, average)| average).sum();
        let largest = averages.iter().take(LARGEST_MEMBERS);
        Self {
            name,
            days: days.len(),
            certainty: least_certain(days),
            average_total,
            average_per_member: average_total / averages.len().max(1) as f64,
            maximum: days
                .iter()
                .flat_map(requirements)
                .max_by_key(|one| one.requirement),
            shares: largest
                .map(|(member, average)| (*member, average / average_total))
                .collect(),
            collateral: collateral_shares(days),
            flags,
        }
    }
}

fn requirements(day: &PastDay) -> impl Iterator<Item = MemberRequirement> {
    day.members
        .iter()
        .enumerate()
        .map(|(member, requirement)| MemberRequirement {
            member: member.into(),
            day: day.day,
            requirement: *requirement,
        })
}

/// The average requirement of each member that had one, largest first.
fn member_averages(days: &[PastDay]) -> Vec<(MemberId, f64)> {
    let members = (0..days[0].members.len()).map(MemberId::from);
    let mut averages: Vec<(MemberId, f64)> = members
        .map(|member| (member, average_of(days, member)))
        .collect();
    averages.retain(|(_, average)| *average > 0.0);
    averages.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    averages
}

fn collateral_shares(days: &[PastDay]) -> BTreeMap<String, f64> {
    let total: f64 = days.iter().flat_map(|day| day.collateral.values()).sum();
    let mut shares = BTreeMap::<String, f64>::new();
    if total > 0.0 {
        for (class, value) in days.iter().flat_map(|day| &day.collateral) {
            *shares.entry(class.clone()).or_default() += value / total;
        }
    }
    shares
}
