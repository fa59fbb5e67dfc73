//! The waterfall and the cash of `fund`.

use serde::Serialize;

use crate::{
    analysis::drill::{
        AccountExposure, Assumption, Defences, FundSide, Liquidity, Party, Payments, Porting,
        Waterfall,
    },
    domain::*,
    engine::Run,
};

#[derive(Serialize)]
pub(super) struct WaterfallJson<'a> {
    scenario: &'a str,
    loss: Money,
    margin: Money,
    defaulters_contributions: Money,
    dedicated_resources: Money,
    survivors_contributions: Money,
    uncovered: Money,
    members: Vec<PartyJson<'a>>,
    porting: bool,
    ported: Vec<&'a str>,
    outside_fund: OutsideJson,
    accounts: Vec<ClosedAccountJson<'a>>,
    cash_needed: Money,
    assumed: &'a [Assumption],
    certainty: Certainty,
}

#[derive(Serialize)]
struct PartyJson<'a> {
    member: &'a str,
    defaults: bool,
    pays: Money,
    held: Money,
}

#[derive(Serialize)]
struct OutsideJson {
    loss: Money,
    margin: Money,
    uncovered: Money,
}

#[derive(Serialize)]
struct ClosedAccountJson<'a> {
    account: &'a str,
    in_fund: bool,
    loss: Money,
    posted: Money,
    reason: Option<String>,
}

#[derive(Serialize)]
pub(super) struct LiquidityJson<'a> {
    largest: Money,
    two_largest: Money,
    resources: Option<Money>,
    holds: Option<bool>,
    groups: Vec<GroupCashJson<'a>>,
}

#[derive(Serialize)]
struct GroupCashJson<'a> {
    group: &'a str,
    amount: Money,
    payments: Vec<PaymentJson>,
}

#[derive(Serialize)]
struct PaymentJson {
    settlement_date: Option<Day>,
    currency: String,
    amount: f64,
    in_base: Money,
}

pub(super) fn waterfall<'a>(
    run: &'a Run,
    defences: &'a Defences,
    waterfall: &Waterfall,
) -> WaterfallJson<'a> {
    let market = run.market();
    let exposure = &defences.exposure;
    let has_part = |party: &&Party| party.defaults || defences.fund.member(party.member).is_some();
    let parties = waterfall
        .parties
        .iter()
        .filter(has_part)
        .map(|party| PartyJson {
            member: market.member_code(party.member),
            defaults: party.defaults,
            pays: party.pays,
            held: party.held,
        });
    let outside = waterfall.outside_fund;
    WaterfallJson {
        scenario: &exposure.scenarios[waterfall.scenario].name,
        loss: waterfall.of_defaulters(|party| party.closed.loss),
        margin: waterfall.of_defaulters(|party| party.closed.margin),
        defaulters_contributions: waterfall.of_defaulters(|party| party.pays),
        dedicated_resources: waterfall.dedicated,
        survivors_contributions: waterfall.of_survivors(|party| party.pays),
        uncovered: waterfall.uncovered,
        members: parties.collect(),
        porting: waterfall.porting == Porting::On,
        ported: waterfall
            .ported_accounts(exposure)
            .map(|account| &*market[account.id].id)
            .collect(),
        outside_fund: OutsideJson {
            loss: outside.loss,
            margin: outside.margin,
            uncovered: outside.beyond_margin(),
        },
        accounts: waterfall
            .closed_accounts(exposure)
            .map(|account| closed_account(run, account, waterfall.scenario))
            .collect(),
        cash_needed: waterfall.cash_needed(exposure).total(),
        assumed: &defences.assumed,
        certainty: waterfall.certainty(defences, run),
    }
}

fn closed_account<'a>(
    run: &'a Run,
    account: &AccountExposure,
    scenario: usize,
) -> ClosedAccountJson<'a> {
    ClosedAccountJson {
        account: &run.market()[account.id].id,
        in_fund: account.side == FundSide::Inside,
        loss: account.losses[scenario].loss,
        posted: account.losses[scenario].posted,
        reason: account.failure.as_ref().map(ToString::to_string),
    }
}

pub(super) fn liquidity(defences: &Defences) -> LiquidityJson<'_> {
    let liquidity = Liquidity::new(&defences.exposure, &defences.fund.params);
    let groups = liquidity.groups.iter().map(|(group, own)| GroupCashJson {
        group: &group.name,
        amount: own.total(),
        payments: payments(own),
    });
    LiquidityJson {
        largest: liquidity.largest(),
        two_largest: liquidity.two_largest(),
        resources: liquidity.resources,
        holds: liquidity.holds(),
        groups: groups.collect(),
    }
}

fn payments(payments: &Payments) -> Vec<PaymentJson> {
    let each = payments
        .0
        .iter()
        .map(|(&(settlement_date, currency), payment)| PaymentJson {
            settlement_date,
            currency: currency.to_string(),
            amount: round_to(payment.amount, 2),
            in_base: payment.in_base,
        });
    each.collect()
}
