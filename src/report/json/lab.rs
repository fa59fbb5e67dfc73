//! `backtest`, `history`, `sweep` and `diff`.

use std::sync::Arc;

use serde_json::{Value, json};

use super::{amount, list, merge};
use crate::{
    analysis::{
        attribution::Attribution,
        backtest::{
            Series, Summary,
            accounts::Accounts,
            parameters::{Part, Parts},
        },
        history::{History, Period},
        sweep::{Point, Yardstick},
    },
    domain::*,
    snapshot::Snapshot,
};

fn summary(Summary { count, tests }: &Summary) -> Value {
    let tests = tests.map(|tests| {
        json!({
            "independent_days": tests.days,
            "breaches": tests.breaches,
            "kupiec": { "ratio": tests.kupiec.ratio, "p": tests.kupiec.p },
            "christoffersen": { "ratio": tests.christoffersen.ratio, "p": tests.christoffersen.p },
            "light": tests.light,
            "verdict": tests.verdict,
        })
    });
    json!({
        "observations": count.observations,
        "breaches": count.breaches,
        "coverage": count.coverage(),
        "breaches_with_buffer": count.with_buffer,
        "breaches_without_buffer": count.without_buffer,
        "tests": tests,
    })
}

fn breach_days(series: &Series) -> Value {
    list(
        series
            .observations
            .iter()
            .filter(|one| one.is_breach())
            .map(|one| json!({ "date": one.day, "requirement": amount(one.cover), "loss": amount(one.loss) })),
    )
}

/// `parts` are the instruments, products and buffers.
pub(crate) fn backtest(
    snapshot: &Snapshot,
    accounts: &[Arc<Accounts>],
    parts: &[Arc<Parts>],
) -> Value {
    let named = |part: Part| match part {
        Part::Instrument(id) => json!({ "instrument": *snapshot[id].id }),
        Part::Product(id) => json!({ "product": *snapshot[id].id }),
        Part::Buffer(zone, hour) => {
            json!({ "hour": hour, "zone": snapshot.power.zones[zone].name.as_deref() })
        }
    };
    let family = |at: usize| {
        list(
            parts[at]
                .0
                .iter()
                .map(|(part, result)| merge(named(*part), summary(result))),
        )
    };
    let accounts = accounts.iter().flat_map(|tests| &tests.0).map(|test| {
        let measures = test.measures();
        let more = json!({
            "limit_breaches": test.limit_breaches,
            "peak_to_trough": measures.peak_to_trough,
            "largest_rises": measures.rises.map(|rise| rise.map(|rise| rise.share)),
            "daily_deviation": measures.deviation,
            "mean_requirement": measures.mean.map(amount),
            "breach_days": breach_days(&test.series),
        });
        merge(
            merge(
                json!({ "account": *snapshot[test.account].id, "model": test.model }),
                summary(&test.series.summary()),
            ),
            more,
        )
    });
    json!({ "accounts": list(accounts), "instruments": family(0), "products": family(1), "buffers": family(2) })
}

pub(crate) fn history(snapshot: &Snapshot, history: &History) -> Value {
    let days = history.0.iter().map(|day| {
        let members = snapshot
            .members
            .iter()
            .zip(&day.members)
            .map(|(member, required)| json!({ "member": *member.id, "requirement": required }));
        json!({ "date": day.day, "total_requirement": day.total(), "partial": day.partial, "members": list(members) })
    });
    let monitoring = Period::ALL.iter().flat_map(|period| history.monitoring(*period)).map(|one| {
        json!({
            "period": one.name,
            "days": one.days,
            "average_total": amount(one.average_total),
            "average_per_member": amount(one.average_per_member),
            "maximum": one.maximum.map(|(member, day, required)| json!({ "member": *snapshot[member].id, "date": day, "requirement": required })),
            "largest_members": list(one.shares.iter().map(|(member, share)| json!({ "member": *snapshot[*member].id, "share": share }))),
            "collateral": one.collateral,
        })
    });
    json!({ "partial": history.is_partial(), "days": list(days), "monitoring": list(monitoring) })
}

/// With a `goal`, the points are those of a goal seek, cheapest first.
pub(crate) fn sweep(points: &[Point], goal: Option<f64>) -> Value {
    let keys: Vec<_> = points
        .iter()
        .take(1)
        .flat_map(|point| &point.values)
        .map(|(key, _)| key)
        .collect();
    let point = |point: &Point| {
        let score = &point.score;
        json!({
            "value": point.values[0].1,
            "second_value": point.values.get(1).map(|(_, value)| value),
            "total_requirement": score.total,
            "partial": score.partial,
            "calls": score.calls,
            "called": score.called,
            "coverage": score.count.coverage(),
            "account_coverage": score.accounts.coverage(),
            "peak_to_trough": score.peak_to_trough,
            "fund_size": score.fund,
            "efficient": point.is_efficient(points),
            "past_legal_limit": score.below_legal,
        })
    };
    let found = goal
        .map(|goal| json!({ "goal": goal, "cheapest": points.iter().find(|point| point.reaches(goal)).map(point) }));
    merge(
        json!({ "parameters": keys, "coverage_of": Yardstick::of(&keys).name(), "points": list(points.iter().map(point)) }),
        found.unwrap_or_default(),
    )
}

pub(crate) fn diff(snapshot: &Snapshot, split: &Attribution) -> Value {
    let causes = split.causes.iter().map(|cause| json!({ "cause": cause.name, "change": cause.total(), "reason": cause.edit.as_ref().map(|edit| &edit.reason) }));
    let accounts = snapshot.accounts.iter().enumerate().map(|(at, account)| {
        let causes = split.causes.iter().map(|cause| json!({ "cause": cause.name, "change": cause.changes[at] }));
        json!({ "account": *account.id, "before": split.before[at], "after": split.after[at], "causes": list(causes) })
    });
    json!({ "total_change": split.total(), "partial": split.is_partial(), "causes": list(causes), "accounts": list(accounts) })
}
