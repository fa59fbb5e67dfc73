//! `params`, `adopt` and `propose`.

use std::collections::BTreeMap;

use serde::Serialize;
use toml::Value;

use crate::{
    analysis::{effect::Effect, proposals::ProposedValue},
    domain::*,
    engine::Case,
    market::Market,
    params::{Decision, Key, LegalCheck, LegalFinding},
};

#[derive(Serialize)]
pub(crate) struct ParametersJson<'a> {
    parameters: Vec<ParameterJson<'a>>,
    decisions: Vec<DecisionJson<'a>>,
    coming: Vec<ComingJson<'a>>,
    legal_checks: Vec<LegalCheckJson<'a>>,
}

#[derive(Serialize)]
struct LegalCheckJson<'a> {
    article: u32,
    asks_for: &'static str,
    key: Option<&'a Key>,
    found: &'a str,
    finding: LegalFinding,
}

fn legal_check(check: &LegalCheck) -> LegalCheckJson<'_> {
    LegalCheckJson {
        article: check.rule.article(),
        asks_for: check.rule.in_words(),
        key: check.key.as_ref(),
        found: &check.found,
        finding: check.finding,
    }
}

#[derive(Serialize)]
struct ParameterJson<'a> {
    key: Key,
    value: Option<&'a Value>,
    default: Option<&'a Value>,
    unit: String,
    range: String,
    description: &'a str,
    since: Option<Day>,
    by: Option<&'a str>,
    last_review: Option<Day>,
    next_review: Option<Day>,
    overdue: bool,
}

#[derive(Serialize)]
pub(super) struct DecisionJson<'a> {
    number: usize,
    effective: Day,
    until: Option<Day>,
    by: &'a str,
    reason: &'a str,
    set: BTreeMap<String, &'a Value>,
    reviewed: Vec<String>,
    fingerprint: Option<&'a str>,
}

#[derive(Serialize)]
struct ComingJson<'a> {
    date: Day,
    #[serde(flatten)]
    effect: EffectJson<'a>,
}

#[derive(Serialize)]
struct EffectJson<'a> {
    values: Vec<ValueJson<'a>>,
    change: Money,
    members: Vec<MemberJson<'a>>,
}

#[derive(Serialize)]
struct ValueJson<'a> {
    key: &'a Key,
    from: Option<&'a Value>,
    to: Option<&'a Value>,
}

#[derive(Serialize)]
struct MemberJson<'a> {
    member: &'a str,
    before: Money,
    after: Money,
    change: Money,
    certainty: Certainty,
}

#[derive(Serialize)]
pub(crate) struct AdoptionJson<'a> {
    decision: DecisionJson<'a>,
    #[serde(flatten)]
    effect: EffectJson<'a>,
    dry_run: bool,
}

#[derive(Serialize)]
pub(crate) struct ProposalJson<'a> {
    proposed: Vec<ProposedJson<'a>>,
    #[serde(flatten)]
    effect: EffectJson<'a>,
}

#[derive(Serialize)]
struct ProposedJson<'a> {
    key: &'a Key,
    value: &'a Value,
    reason: &'a str,
}

/// `coming` has the later days on which values change.
pub(crate) fn parameters<'a>(
    case: &'a Case,
    coming: &'a [(Day, Effect)],
    checks: &'a [LegalCheck],
) -> ParametersJson<'a> {
    let coming = coming.iter().map(|(date, own)| ComingJson {
        date: *date,
        effect: effect(case.market(), own),
    });
    ParametersJson {
        legal_checks: checks.iter().map(legal_check).collect(),
        parameters: case
            .overrides
            .keys()
            .into_iter()
            .map(|key| parameter(case, key))
            .collect(),
        decisions: case.timeline.decisions().iter().map(decision).collect(),
        coming: coming.collect(),
    }
}

fn parameter(case: &Case, key: Key) -> ParameterJson<'_> {
    let spec = key.spec();
    let entry = case.register().entry(&key);
    ParameterJson {
        value: case.overrides.get(&key),
        default: spec.default.as_ref(),
        unit: spec.unit_name(),
        range: spec.range_text(),
        description: &spec.meaning,
        since: entry.since,
        by: entry.source.map(|source| source.by.as_str()),
        last_review: entry.last_review,
        next_review: entry.next_review,
        overdue: entry.is_overdue,
        key,
    }
}

pub(super) fn decision(decision: &Decision) -> DecisionJson<'_> {
    DecisionJson {
        number: decision.number,
        effective: decision.effective,
        until: decision.until,
        by: &decision.by,
        reason: &decision.reason,
        set: decision
            .set
            .iter()
            .map(|(key, value)| (key.to_string(), value))
            .collect(),
        reviewed: decision.reviewed.iter().map(ToString::to_string).collect(),
        fingerprint: decision.fingerprint.as_deref(),
    }
}

fn effect<'a>(market: &'a Market, effect: &'a Effect) -> EffectJson<'a> {
    let values = effect.values.iter().map(|own| ValueJson {
        key: &own.key,
        from: own.from.as_ref(),
        to: own.to.as_ref(),
    });
    let members = effect.members.iter().map(|own| MemberJson {
        member: market.member_code(own.member),
        before: own.before,
        after: own.after,
        change: own.change(),
        certainty: own.certainty,
    });
    EffectJson {
        values: values.collect(),
        change: effect.change(),
        members: members.collect(),
    }
}

pub(crate) fn adoption<'a>(
    market: &'a Market,
    adopted: &'a Decision,
    its_effect: &'a Effect,
    dry_run: bool,
) -> AdoptionJson<'a> {
    AdoptionJson {
        decision: decision(adopted),
        effect: effect(market, its_effect),
        dry_run,
    }
}

pub(crate) fn proposal<'a>(
    market: &'a Market,
    values: &'a [ProposedValue],
    their_effect: &'a Effect,
) -> ProposalJson<'a> {
    let proposed = values.iter().map(|own| ProposedJson {
        key: &own.key,
        value: &own.value,
        reason: &own.reason,
    });
    ProposalJson {
        proposed: proposed.collect(),
        effect: effect(market, their_effect),
    }
}
