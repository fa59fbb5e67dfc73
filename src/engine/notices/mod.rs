//! The notices of a run.

mod case;
mod contracts;
mod limits;

use std::collections::BTreeMap;

use super::{
    case::Case,
    legal::cap_checks,
    results::{AccountResult, Results},
};
use crate::{
    domain::*,
    doubts::Trust,
    market::Market,
    models::{collateral::Bar, options::Options, pamp::RiskFactors},
    params::LegalCheck,
    snapshot::Asset,
};

/// Further notices of one kind are counted.
const PER_CODE: usize = 25;

/// All notices: the gravest first, then those about parameters, accounts, products, limits and prices.
pub(super) fn of_run(
    case: &Case,
    results: &Results,
    options: &Options,
    factors: &RiskFactors,
    trust: &Trust,
) -> Vec<Notice> {
    let accounts = &results.accounts;
    let open = trust
        .doubts
        .iter()
        .filter(|found| found.confirmation.is_none());
    let (incomplete, doubts): (Vec<&Doubt>, Vec<&Doubt>) = open
        .map(|found| &*found.doubt)
        .partition(|doubt| doubt.code == NoticeCode::IncompleteAccount);

    let mut notices: Vec<Notice> = incomplete.into_iter().map(Doubt::notice).collect();
    notices.extend(case.notices());
    notices.extend(
        cap_checks(&case.inputs, factors)
            .iter()
            .filter_map(LegalCheck::notice),
    );
    for account in accounts {
        notices.extend(of_account(case, account));
    }
    notices.extend(case.product_notices());
    notices.extend(limits::notices(&case.inputs, results));
    notices.extend(contracts::notices(options, accounts));
    let further: Vec<Notice> = doubts
        .into_iter()
        .filter(|doubt| !is_noted(doubt, &notices))
        .map(Doubt::notice)
        .collect();
    notices.extend(further);
    notices
}

/// Whether a notice says the same already. One about the files stands for all the rows of its kind.
fn is_noted(doubt: &Doubt, notices: &[Notice]) -> bool {
    let code = match doubt.code {
        NoticeCode::NoTrades => [NoticeCode::NoTrades, NoticeCode::EmptyFile],
        other => [other; 2],
    };
    notices.iter().any(|notice| code.contains(&notice.code))
}

/// Those about one account and its contracts that are no doubts.
pub(super) fn behind_account(
    case: &Case,
    account: &AccountResult,
    options: &Options,
) -> Vec<Notice> {
    let mut notices = of_account(case, account);
    notices.extend(contracts::notices(options, std::slice::from_ref(account)));
    notices
}

/// The first few of each kind, and then a count of the rest.
pub(super) fn abridged(notices: Vec<Notice>) -> Vec<Notice> {
    let mut counts = BTreeMap::<NoticeCode, usize>::new();
    let mut kept = Vec::new();
    for notice in notices {
        let count = counts.entry(notice.code).or_default();
        *count += 1;
        if *count <= PER_CODE {
            kept.push(notice);
        }
    }
    for (code, count) in counts {
        if count > PER_CODE {
            kept.push(Notice::new(
                code,
                format!("and {} more of the kind {code}", count - PER_CODE),
            ));
        }
    }
    kept
}

/// What its model has to say, then what there is to say about its collateral.
fn of_account(case: &Case, account: &AccountResult) -> Vec<Notice> {
    let mut notices = match &account.margin {
        Ok(margin) => margin.notices(case.ledger()),
        Err(_) => Vec::new(),
    };
    notices.extend(barred_pledges(case.market(), account));

    let id = &case.market()[account.id].id;
    let named = notices
        .into_iter()
        .map(|notice| notice.named(id, Subject::Account(account.id)));
    named.collect()
}

fn barred_pledges(market: &Market, account: &AccountResult) -> Vec<Notice> {
    let mut notices = Vec::new();
    for valued in account
        .collateral
        .iter()
        .flat_map(|collateral| &collateral.pledges)
    {
        let (Asset::Security(id), Some(bar)) = (valued.pledge.asset, valued.barred) else {
            continue;
        };
        let code = match bar {
            Bar::OwnIssue => NoticeCode::OwnIssueCollateral,
            Bar::NoSecurity | Bar::Matured => NoticeCode::IneligibleCollateral,
        };
        let message = format!(
            "{} is {}, and counts as no collateral",
            market[id].id,
            bar.words()
        );
        notices.push(Notice::new(code, message));
    }
    notices
}
