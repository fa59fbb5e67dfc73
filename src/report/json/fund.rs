//! `fund`.

use serde::Serialize;

use crate::{
    analysis::fund::{Fund, FundMember, ReverseStress, Waterfall},
    domain::*,
    market::Market,
};

#[derive(Serialize)]
pub(crate) struct FundJson<'a> {
    partial: bool,
    norm_size: Money,
    min_size: Money,
    dynamic_size: Money,
    size: Money,
    stress_days: usize,
    margin_days: usize,
    members: Vec<ContributionJson<'a>>,
    cover_checks: Vec<CoverJson>,
    reverse_stress: Vec<ReverseJson<'a>>,
    waterfall: Option<WaterfallJson<'a>>,
}

#[derive(Serialize)]
struct ContributionJson<'a> {
    member: &'a str,
    max_loss: Money,
    max_loss_date: Option<Day>,
    max_loss_scenario: Option<&'a str>,
    fixed: Money,
    dynamic: Money,
    contribution: Money,
    change: Money,
}

#[derive(Serialize)]
struct CoverJson {
    article: u32,
    available: Money,
    needed: Money,
    holds: bool,
}

#[derive(Serialize)]
struct ReverseJson<'a> {
    scenario: &'a str,
    multiple: Option<f64>,
}

#[derive(Serialize)]
struct WaterfallJson<'a> {
    scenario: &'a str,
    loss: Money,
    margin: Money,
    defaulters_contributions: Money,
    dedicated_resources: Money,
    survivors_contributions: Money,
    uncovered: Money,
    members: Vec<PartyJson<'a>>,
}

#[derive(Serialize)]
struct PartyJson<'a> {
    member: &'a str,
    defaults: bool,
    pays: Money,
}

pub(crate) fn fund<'a>(
    market: &'a Market,
    fund: &'a Fund,
    reverse: &ReverseStress,
    default: Option<&Waterfall>,
) -> FundJson<'a> {
    let cover_checks = fund.covers().map(|cover| CoverJson {
        article: cover.article,
        available: cover.available,
        needed: cover.needed,
        holds: cover.holds(),
    });
    let reverse_stress =
        fund.scenarios
            .iter()
            .zip(&reverse.multiples)
            .map(|(scenario, multiple)| ReverseJson {
                scenario,
                multiple: *multiple,
            });
    FundJson {
        partial: fund.partial,
        norm_size: fund.sizes.norm,
        min_size: fund.sizes.minimum,
        dynamic_size: fund.sizes.dynamic,
        size: fund.sizes.size,
        stress_days: fund.days.len(),
        margin_days: fund.margin_days,
        members: fund
            .members
            .iter()
            .map(|one| member(market, fund, one))
            .collect(),
        cover_checks: cover_checks.into(),
        reverse_stress: reverse_stress.collect(),
        waterfall: default.map(|default| waterfall(market, fund, default)),
    }
}

fn member<'a>(market: &'a Market, fund: &'a Fund, member: &FundMember) -> ContributionJson<'a> {
    let worst = Some(member.max_loss).filter(|loss| loss.amount > Money::ZERO);
    ContributionJson {
        member: market.member_code(member.member),
        max_loss: member.max_loss.amount,
        max_loss_date: worst.map(|loss| fund.days[loss.day].day()),
        max_loss_scenario: worst.map(|loss| &*fund.scenarios[loss.scenario]),
        fixed: member.fixed,
        dynamic: member.dynamic,
        contribution: member.contribution(),
        change: member.change(),
    }
}

fn waterfall<'a>(market: &'a Market, fund: &'a Fund, waterfall: &Waterfall) -> WaterfallJson<'a> {
    let parties = waterfall.parties.iter().map(|party| PartyJson {
        member: market.member_code(party.member),
        defaults: party.defaults,
        pays: party.pays,
    });
    WaterfallJson {
        scenario: &fund.scenarios[waterfall.scenario],
        loss: waterfall.of_defaulters(|party| party.loss),
        margin: waterfall.of_defaulters(|party| party.margin),
        defaulters_contributions: waterfall.of_defaulters(|party| party.pays),
        dedicated_resources: waterfall.dedicated,
        survivors_contributions: waterfall.of_survivors(|party| party.pays),
        uncovered: waterfall.uncovered,
        members: parties.collect(),
    }
}
