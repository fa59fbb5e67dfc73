//! `history`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::register::{DecisionJson, decision};
use crate::{
    analysis::{
        history::{MarginHistory, PastDay},
        monitoring::{Flag, Monitoring, Period},
    },
    domain::*,
    engine::Case,
    market::Market,
    report::amount::{Amount, amount},
};

#[derive(Serialize)]
pub(crate) struct HistoryJson<'a> {
    partial: bool,
    days: Vec<DayJson<'a>>,
    monitoring: Vec<MonitoringJson<'a>>,
    rolling: Vec<MonitoringJson<'a>>,
    /// None for all markets together.
    market: Option<Segment>,
    decisions: Vec<DecisionJson<'a>>,
}

#[derive(Serialize)]
struct DayJson<'a> {
    date: Day,
    total_requirement: Money,
    partial: bool,
    members: Vec<MemberRequirementJson<'a>>,
    certainty: Certainty,
}

#[derive(Serialize)]
struct MemberRequirementJson<'a> {
    member: &'a str,
    requirement: Money,
    certainty: Certainty,
}

#[derive(Serialize)]
struct MonitoringJson<'a> {
    period: String,
    days: usize,
    average_total: Amount,
    average_per_member: Amount,
    maximum: Option<MaximumJson<'a>>,
    largest_members: Vec<ShareJson<'a>>,
    collateral: BTreeMap<String, f64>,
    certainty: Certainty,
    flags: Vec<FlagJson<'a>>,
}

#[derive(Serialize)]
struct FlagJson<'a> {
    kind: &'static str,
    member: Option<&'a str>,
    change: f64,
    message: String,
}

#[derive(Serialize)]
struct MaximumJson<'a> {
    member: &'a str,
    date: Day,
    requirement: Money,
}

#[derive(Serialize)]
struct ShareJson<'a> {
    member: &'a str,
    share: f64,
}

pub(crate) fn history<'a>(
    case: &'a Case,
    history: &MarginHistory,
    segment: Option<Segment>,
) -> HistoryJson<'a> {
    let market = case.market();
    let of = |periods: &[Period]| {
        let reports = periods
            .iter()
            .flat_map(|period| history.monitoring(*period, &case.inputs));
        reports.map(|report| monitoring(market, report)).collect()
    };
    HistoryJson {
        partial: history.is_partial(),
        days: history.days.iter().map(|past| day(market, past)).collect(),
        monitoring: of(&[Period::Month, Period::Quarter]),
        rolling: of(&[Period::Rolling]),
        market: segment,
        decisions: case
            .timeline
            .decisions()
            .iter()
            .filter(|own| history.spans(own.effective))
            .map(decision)
            .collect(),
    }
}

fn flag(market: &Market, flag: Flag) -> FlagJson<'_> {
    let (kind, member, change) = match flag {
        Flag::Move { change, .. } => ("move", None, change),
        Flag::Average { change } => ("average", None, change),
        Flag::Share { member, change } => ("share", Some(&**market.member_code(member)), change),
    };
    FlagJson {
        kind,
        member,
        change,
        message: flag.in_words(market),
    }
}

fn day<'a>(market: &'a Market, day: &PastDay) -> DayJson<'a> {
    let members = market
        .member_ids()
        .zip(&day.members)
        .map(|(id, requirement)| MemberRequirementJson {
            member: market.member_code(id),
            requirement: *requirement,
            certainty: day.certainties[id.index()],
        });
    DayJson {
        date: day.day,
        total_requirement: day.total(),
        partial: day.partial,
        members: members.collect(),
        certainty: day.certainty(),
    }
}

fn monitoring(market: &Market, period: Monitoring) -> MonitoringJson<'_> {
    let largest_members = period.shares.iter().map(|(id, share)| ShareJson {
        member: market.member_code(*id),
        share: *share,
    });
    MonitoringJson {
        period: period.name,
        days: period.days,
        average_total: amount(period.average_total),
        average_per_member: amount(period.average_per_member),
        maximum: period.maximum.map(|maximum| MaximumJson {
            member: market.member_code(maximum.member),
            date: maximum.day,
            requirement: maximum.requirement,
        }),
        largest_members: largest_members.collect(),
        collateral: period.collateral,
        certainty: period.certainty,
        flags: period.flags.iter().map(|own| flag(market, *own)).collect(),
    }
}
