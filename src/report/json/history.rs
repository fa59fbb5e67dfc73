//! `history`.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::{
    analysis::history::{MarginHistory, Monitoring, PastDay, Period},
    domain::*,
    market::Market,
    report::amount::{Amount, amount},
};

#[derive(Serialize)]
pub(crate) struct HistoryJson<'a> {
    partial: bool,
    days: Vec<DayJson<'a>>,
    monitoring: Vec<MonitoringJson<'a>>,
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

pub(crate) fn history<'a>(market: &'a Market, history: &MarginHistory) -> HistoryJson<'a> {
    let periods = Period::ALL
        .iter()
        .flat_map(|period| history.monitoring(*period));
    HistoryJson {
        partial: history.is_partial(),
        days: history.days.iter().map(|past| day(market, past)).collect(),
        monitoring: periods.map(|period| monitoring(market, period)).collect(),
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
    }
}
