//! `run` and `explain`.

use serde::Serialize;

use crate::{
    domain::*,
    doubts::Stake,
    engine::{AccountResult, Run},
    market::AppliedAction,
    models::collateral::ValuedPledge,
    report::pages::{View, models},
    snapshot::Asset,
};

#[derive(Serialize)]
pub(crate) struct RunJson<'a> {
    run: RunLabel,
    partial: bool,
    total_requirement: Money,
    members: Vec<MemberJson<'a>>,
    accounts: Vec<AccountJson<'a>>,
}

#[derive(Serialize)]
struct MemberJson<'a> {
    member: &'a str,
    requirement: Money,
    partial: bool,
    certainty: Certainty,
}

#[derive(Serialize)]
struct AccountJson<'a> {
    account: &'a str,
    member: &'a str,
    model: Model,
    category: Category,
    requirement: Option<Money>,
    collateral: Option<Money>,
    status: Status,
    call: Option<Money>,
    releasable: Option<Money>,
    due: Option<String>,
    reason: Option<String>,
    detail: Option<models::Detail>,
    certainty: Certainty,
    doubts: Vec<StakeJson<'a>>,
    held_back: Option<Money>,
    confirmed: Vec<ConfirmedJson<'a>>,
}

#[derive(Serialize)]
struct StakeJson<'a> {
    code: NoticeCode,
    subject: &'a str,
    date: Day,
    message: String,
    amount: Money,
}

/// A doubt that a row of `confirmed` settles.
#[derive(Serialize)]
struct ConfirmedJson<'a> {
    #[serde(flatten)]
    doubt: StakeJson<'a>,
    reason: Option<&'a str>,
    by: Option<&'a str>,
}

#[derive(Serialize)]
pub(crate) struct ExplainJson<'a> {
    #[serde(flatten)]
    account: AccountJson<'a>,
    #[serde(flatten)]
    terms: Option<models::Explanation>,
    run: RunLabel,
    collateral_holdings: Vec<PledgeJson>,
    actions: Vec<ActionJson<'a>>,
}

/// A split or a dividend that restates one of the account's open trades or pledges.
#[derive(Serialize)]
struct ActionJson<'a> {
    instrument: &'a str,
    ex_date: Day,
    ratio: f64,
    dividend: f64,
    source: String,
}

#[derive(Serialize)]
struct PledgeJson {
    asset: String,
    amount: f64,
    haircut: f64,
    value: Money,
}

pub(crate) fn run(run: &Run) -> RunJson<'_> {
    let members = run.market().member_ids().map(|id| MemberJson {
        member: run.market().member_code(id),
        requirement: run.member_total(id),
        partial: run
            .of_member(id)
            .any(|account| account.requirement.is_none()),
        certainty: run.member_certainty(id),
    });
    RunJson {
        run: run.market().moment().label,
        partial: run.is_partial(),
        total_requirement: run.total(),
        members: members.collect(),
        accounts: run
            .accounts
            .iter()
            .map(|result| account(run, result))
            .collect(),
    }
}

pub(crate) fn explain(view: View<'_>, id: AccountId) -> ExplainJson<'_> {
    let run = view.run;
    let result = run.account(id);
    let pledges = result
        .collateral
        .iter()
        .flat_map(|collateral| &collateral.pledges);
    let actions = run.case.ledger().applied_actions(id).into_iter();
    ExplainJson {
        account: account(run, result),
        terms: models::explanation(view, result),
        run: run.market().moment().label,
        collateral_holdings: pledges.map(|valued| pledge(run, valued)).collect(),
        actions: actions.map(|applied| action(run, applied)).collect(),
    }
}

fn account<'a>(run: &'a Run, result: &AccountResult) -> AccountJson<'a> {
    let account = &run.market()[result.id];
    let verdict = run.verdict(result.id);
    let settled = verdict.settled.iter();
    AccountJson {
        account: &account.id,
        member: run.market().member_code(account.member),
        model: account.model,
        category: account.category,
        requirement: result.requirement,
        collateral: result.collateral_value(),
        status: result.status(),
        call: result.called(),
        releasable: result.call.map(|call| call.releasable),
        due: result.due.map(|due| due.to_string()),
        reason: result.margin.as_ref().err().map(Unvalued::to_string),
        detail: models::detail(result),
        certainty: verdict.certainty,
        doubts: verdict.open.iter().map(stake).collect(),
        held_back: run.held_back(result.id),
        confirmed: settled.map(|settled| confirmed(run, settled)).collect(),
    }
}

fn confirmed<'a>(run: &'a Run, settled: &'a Stake) -> ConfirmedJson<'a> {
    let row = run.market().confirmation(&settled.doubt);
    ConfirmedJson {
        doubt: stake(settled),
        reason: row.and_then(|row| row.reason.as_deref()),
        by: row.and_then(|row| row.by.as_deref()),
    }
}

fn stake(stake: &Stake) -> StakeJson<'_> {
    StakeJson {
        code: stake.doubt.code,
        subject: &stake.doubt.subject,
        date: stake.doubt.date,
        message: stake.doubt.message(),
        amount: stake.amount,
    }
}

fn pledge(run: &Run, valued: &ValuedPledge) -> PledgeJson {
    PledgeJson {
        asset: match valued.pledge.asset {
            Asset::Cash(currency) => currency.to_string(),
            Asset::Security(id) => run.market()[id].id.to_string(),
        },
        amount: valued.pledge.amount,
        haircut: valued.haircut,
        value: Money::round(valued.value),
    }
}

fn action(run: &Run, AppliedAction { instrument, action }: AppliedAction) -> ActionJson<'_> {
    ActionJson {
        instrument: &run.market()[instrument].id,
        ex_date: action.ex_date,
        ratio: action.ratio,
        dividend: action.dividend,
        source: run.market().place(action.origin),
    }
}
