//! `stress` and `fund`.

use serde_json::{Value, json};

use super::list;
use crate::{
    analysis::{
        fund::{Fund, waterfall::Waterfall},
        stress::Stress,
    },
    snapshot::Snapshot,
};

pub(crate) fn stress(snapshot: &Snapshot, stress: &Stress) -> Value {
    let scenarios = stress.scenarios.iter().map(|(shocks, accounts)| {
        let accounts = accounts.iter().map(|one| {
            json!({ "account": *snapshot[one.account].id, "loss": one.loss, "requirement": one.requirement, "uncovered": one.uncovered() })
        });
        json!({ "scenario": *shocks.name, "accounts": list(accounts) })
    });
    json!({ "partial": stress.is_partial(), "scenarios": list(scenarios) })
}

/// `waterfall` comes with its scenario's place.
pub(crate) fn fund(
    snapshot: &Snapshot,
    fund: &Fund,
    reverse: &[Option<f64>],
    waterfall: Option<(usize, &Waterfall)>,
) -> Value {
    let members = fund.members.iter().map(|member| {
        let worst = Some(member.max_loss).filter(|loss| loss.amount > Default::default());
        json!({
            "member": *snapshot[member.member].id,
            "max_loss": member.max_loss.amount,
            "max_loss_date": worst.map(|loss| fund.days[loss.day].market.day()),
            "max_loss_scenario": worst.map(|loss| &*fund.scenarios[loss.scenario]),
            "fixed": member.fixed,
            "dynamic": member.dynamic,
            "contribution": member.contribution(),
            "change": member.change(),
        })
    });
    let covers = fund.covers().map(|cover| json!({ "article": cover.article, "available": cover.available, "needed": cover.needed, "holds": cover.holds() }));
    let waterfall = waterfall.map(|(scenario, fall)| {
        let parties = fall.parties.iter().map(
            |party| json!({ "member": *snapshot[party.member].id, "defaults": party.defaults, "pays": party.pays }),
        );
        json!({
            "scenario": *fund.scenarios[scenario],
            "loss": fall.sum(true, |party| party.loss),
            "margin": fall.sum(true, |party| party.margin),
            "defaulters_contributions": fall.sum(true, |party| party.pays),
            "dedicated_resources": fall.dedicated,
            "survivors_contributions": fall.sum(false, |party| party.pays),
            "uncovered": fall.uncovered,
            "members": list(parties),
        })
    });
    json!({
        "partial": fund.partial,
        "norm_size": fund.sizes.norm,
        "min_size": fund.sizes.minimum,
        "dynamic_size": fund.sizes.dynamic,
        "size": fund.sizes.size,
        "stress_days": fund.days.len(),
        "margin_days": fund.margin_days,
        "members": list(members),
        "cover_checks": covers,
        "reverse_stress": list(fund.scenarios.iter().zip(reverse).map(|(name, multiple)| json!({ "scenario": **name, "multiple": multiple }))),
        "waterfall": waterfall,
    })
}
