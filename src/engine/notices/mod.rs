//! The notices of a run.

mod case;
mod holdings;
mod limits;
mod options;
mod rates;
mod trades;

use std::collections::BTreeMap;

use super::{
    case::Case,
    results::{AccountResult, Results},
};
use crate::{
    domain::*,
    market::Market,
    models::{collateral::Bar, options::Options},
    snapshot::Asset,
};

/// Further notices of one kind are counted.
const PER_CODE: usize = 25;

/// All notices: the gravest first, then those about parameters, accounts, products, limits and prices.
pub(super) fn of_run(case: &Case, results: &Results, options: &Options) -> Vec<Notice> {
    let accounts = &results.accounts;
    let mut notices: Vec<Notice> = accounts
        .iter()
        .filter_map(|account| incomplete(case.market(), account))
        .collect();
    notices.extend(case.notices());
    notices.extend(
        accounts
            .iter()
            .flat_map(|account| of_account(case, account)),
    );
    notices.extend(case.product_notices());
    notices.extend(limits::notices(&case.inputs, results));
    notices.extend(holdings::notices(&case.inputs, options, accounts));
    notices
}

/// Those about one account, and about the prices that its figures rest on.
pub(super) fn behind_account(
    case: &Case,
    account: &AccountResult,
    options: &Options,
) -> Vec<Notice> {
    let mut notices = of_account(case, account);
    notices.extend(holdings::notices(
        &case.inputs,
        options,
        std::slice::from_ref(account),
    ));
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

fn incomplete(market: &Market, account: &AccountResult) -> Option<Notice> {
    let reason = account.margin.as_ref().err()?;
    let message = format!(
        "{} is incomplete and left out of all totals: {reason}",
        market[account.id].id
    );
    Some(Notice::new(NoticeCode::IncompleteAccount, message).about(Subject::Account(account.id)))
}

/// What its model has to say, then the doubts about its collateral and its trades.
fn of_account(case: &Case, account: &AccountResult) -> Vec<Notice> {
    let mut notices = match &account.margin {
        Ok(margin) => margin.notices(case.ledger()),
        Err(_) => Vec::new(),
    };
    notices.extend(barred_pledges(case.market(), account));
    notices.extend(trades::notices(case, account.id));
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
