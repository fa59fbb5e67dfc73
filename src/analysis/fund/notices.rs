//! What a reader of the fund should know.

use std::collections::BTreeMap;

use super::{days::FundDay, inputs::FundInputs};
use crate::{analysis::stress, domain::*, market::Market, models::stress::Shocks};

/// `days` are those of both look-backs, and `table` has the scenarios of the `stress` table.
pub(super) fn of_fund(inputs: &FundInputs, days: &[FundDay], table: &[Shocks]) -> Vec<Notice> {
    let market = inputs.ledger.market();
    let mut notices = Vec::new();
    notices.extend(short_history(
        market,
        "stress_days",
        inputs.params.stress_days,
    ));
    notices.extend(short_history(
        market,
        "margin_days",
        inputs.params.margin_days,
    ));
    notices.extend(stress::later_scenario_notices(market));
    if table.is_empty() && !inputs.params.worst_move {
        let message = "there is no stress scenario, so the fund is at its minimum";
        notices.push(Notice::new(NoticeCode::NoScenarios, message));
    }
    notices.extend(left_out(market, days));
    let traded = inputs.ledger.blotter().ever_traded(&inputs.accounts());
    for shocks in table {
        notices.extend(stress::unshocked_notices(market, shocks, &traded));
    }
    notices
}

fn short_history(market: &Market, parameter: &str, wanted: usize) -> Option<Notice> {
    let known = market.days().len();
    if known >= wanted {
        return None;
    }
    let message = format!(
        "fund.{parameter} is {wanted}, but only {} could be used",
        text::count(known, "clearing day")
    );
    Some(Notice::new(NoticeCode::ShortHistory, message))
}

/// One notice for each account that could not be valued on some days, with its first reason.
fn left_out(market: &Market, days: &[FundDay]) -> Vec<Notice> {
    let mut by_account = BTreeMap::<AccountId, Vec<(Day, &Unvalued)>>::new();
    for day in days {
        for (account, reason) in &day.failures {
            by_account
                .entry(*account)
                .or_default()
                .push((day.day(), reason));
        }
    }
    let mut notices = Vec::new();
    for (account, failures) in by_account {
        let (first_day, reason) = failures[0];
        let message = format!(
            "{} is left out of the fund on {}, first on {first_day}: {reason}",
            market[account].id,
            text::count(failures.len(), "day")
        );
        notices.push(
            Notice::new(NoticeCode::IncompleteAccount, message).about(Subject::Account(account)),
        );
    }
    notices
}
