//! How the fund's size adds up, and the checks of EMIR on it.

use super::figures::{cover_cell, cover_name, exact, loss_link};
use crate::{
    analysis::{
        drill::{Assumption, Check, Cover, Defences, Drill, Porting},
        fund::Fund,
    },
    domain::*,
    report::{page::*, pages::view::View},
};

/// The calculation, from the largest losses to the checks.
pub(super) fn terms(view: View<'_>, defences: &Defences) -> Table {
    let fund = &defences.fund;
    let sizes = fund.sizes;
    let mut terms = Table::terms();
    add_norm_size(view, &mut terms, fund);
    terms.add_term(
        "minimum size",
        "Minimum size",
        exact(sizes.minimum),
        "Σ fixed contributions",
        Link::parameter("fund.fixed_direct"),
    );
    terms.add_term(
        "dynamic size",
        "Dynamic size",
        exact(sizes.dynamic),
        "max(0, norm size − minimum size)",
        None,
    );
    terms.add_term(
        "new members",
        "New members",
        exact(sizes.size - sizes.minimum - sizes.dynamic),
        "each pays the mean share, on top",
        None,
    );
    let days = text::count(fund.days.len(), "day");
    terms.add_result(
        "size",
        "Size",
        exact(sizes.size),
        format!("minimum + dynamic + new members, from {days} of stress"),
        Link::parameter("fund.stress_days"),
    );
    add_held(&mut terms, fund);
    for cover in defences.covers() {
        add_check(&mut terms, defences, &cover);
    }
    terms
}

fn add_norm_size(view: View<'_>, terms: &mut Table, fund: &Fund) {
    let ranked = fund.ranked();
    let mut losses = Vec::new();
    for member in ranked.iter().take(fund.params.cover) {
        let code = view.market().member_code(member.member);
        losses.push(format!("{code} {}", member.max_loss.amount));
    }
    let link = ranked
        .first()
        .and_then(|largest| loss_link(fund, largest.member, largest.max_loss));
    let from = format!("{}, each on its own worst day", losses.join(" + "));
    terms.add_term("norm size", "Norm size", exact(fund.sizes.norm), from, link);
}

fn add_held(terms: &mut Table, fund: &Fund) {
    if fund.is_assumed_paid {
        terms.add_term(
            "held",
            "Held (assumed)",
            exact(fund.held()),
            Assumption::Contributions.sentence(),
            None,
        );
    } else {
        terms.add_term(
            "held",
            "Held",
            exact(fund.held()),
            "Σ fixed + previous dynamic contributions",
            None,
        );
        terms.add_term(
            "top-up",
            "Top-up",
            exact(fund.top_up()).signed(),
            "size − held",
            None,
        );
    }
}

fn add_check(terms: &mut Table, defences: &Defences, cover: &Cover) {
    let groups: Vec<&str> = cover.groups.iter().map(|name| &**name).collect();
    let groups = groups.join(" and ");
    let scenario = &defences.exposure.scenarios[defences.worst_scenario_today()].name;
    let (available, needed, link) = match cover.check {
        Check::Article42 => ("held", format!("the max loss of {groups}"), None),
        Check::Article43 => (
            "held and dedicated",
            format!("the max loss of {groups}"),
            Link::parameter("fund.dedicated_resources"),
        ),
        Check::Today => (
            "held and dedicated",
            format!("the loss of {groups} beyond collateral in {scenario}"),
            Some(Link::Drill(Drill {
                scenario: Some(scenario.clone()),
                defaulters: None,
                porting: Porting::Off,
            })),
        ),
    };
    let verdict = if cover.holds() { "holds" } else { "FAILS" };
    let from = if cover.needed > Money::ZERO {
        format!(
            "{verdict}: {available} {} ÷ {}, {needed}",
            cover.available, cover.needed
        )
    } else {
        format!("{verdict}: no group's loss is beyond its margin")
    };
    let (identity, label) = cover_name(cover);
    terms.add_term(identity, label, cover_cell(cover), from, link);
}
