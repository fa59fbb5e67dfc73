//! The notices of a run.

mod holdings;
mod trades;

use super::{AccountResult, Case, Margin, Run};
use crate::{
    domain::*,
    models::{collateral::Bar, derivatives::var::Estimator},
    snapshot::Asset,
};

/// Further notices of one kind are counted.
const PER_CODE: usize = 25;

impl Case {
    /// Notices about the parameters and the files, which hold for any result.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.overrides.legal_warnings();
        for kind in Kind::CASH {
            if let Some(params) = self
                .params
                .pamp
                .of(kind)
                .filter(|params| params.floor > params.cap)
            {
                let message = format!(
                    "pamp.{kind}.floor is above the cap of {}; the floor holds",
                    text::rate(params.cap)
                );
                notices.push(Notice::new(NoticeCode::FloorAboveCap, message));
            }
        }
        if self.params.coh.financial_resources.is_some()
            && !self
                .snapshot()
                .scenarios
                .iter()
                .any(|one| one.exists_on(self.market.day()))
        {
            notices.push(Notice::new(
                NoticeCode::NoScenarios,
                "the large position add-on was not assessed, since the stress table has no scenario",
            ));
        }
        let (market, price_day) = (&self.market, self.market.price_day());
        // Before the end of the day, its own closes cannot be there yet.
        let due = if market.moment.run == RunName::Final {
            market.day()
        } else {
            market.day() - 1
        };
        if market.snapshot.calendar.next_business_day(price_day) <= due {
            notices.push(Notice::new(
                NoticeCode::OldPrices,
                format!(
                    "the last prices up to {} are from {price_day}",
                    market.day()
                ),
            ));
        }
        notices.extend(self.snapshot().notices.iter().cloned());
        notices
    }

    pub fn product_notices(&self) -> Vec<Notice> {
        let estimator = Estimator::new(&self.market, &self.params.derivatives);
        let generous = self
            .snapshot()
            .spreads
            .iter()
            .filter_map(|rule| rule.on(self.market.day()))
            .filter(|rule| rule.credit > 0.8)
            .map(|rule| {
                let message = format!(
                    "spread {} has a credit of {}. Regulation (EU) 153/2013, article 27, asks for at most 80%.",
                    rule.priority,
                    text::rate(rule.credit)
                );
                Notice::new(NoticeCode::LegalMinimum, message).about(Subject::Line(rule.origin))
            });
        self.snapshot()
            .product_ids()
            .flat_map(|product| estimator.notices(product))
            .chain(generous)
            .collect()
    }
}

pub(super) fn of_run(run: &Run) -> Vec<Notice> {
    let mut notices = Vec::new();
    for account in &run.accounts {
        if let Err(reason) = &account.margin {
            let message = format!(
                "{} is incomplete and left out of all totals: {reason}",
                run.snapshot()[account.id].id
            );
            notices.push(
                Notice::new(NoticeCode::IncompleteAccount, message)
                    .about(Subject::Account(account.id)),
            );
        }
    }
    notices.extend(run.case.notices());
    notices.extend(
        run.accounts
            .iter()
            .flat_map(|account| of_account(run, account)),
    );
    notices.extend(run.case.product_notices());
    notices.extend(of_limits(run));
    notices.extend(holdings::notices(run, &run.accounts));
    notices
}

impl Run {
    /// Doubts about one account, and about the prices that its figures rest on.
    pub fn account_notices(&self, account: AccountId) -> Vec<Notice> {
        let account = self.account(account);
        [
            of_account(self, account),
            holdings::notices(self, std::slice::from_ref(account)),
        ]
        .concat()
    }
}

fn of_account(run: &Run, account: &AccountResult) -> Vec<Notice> {
    let (snapshot, terms) = (run.snapshot(), run.market().terms(account.id));
    let mut found: Vec<(NoticeCode, String)> = Vec::new();
    let member = &snapshot[snapshot[account.id].member].id;
    match &account.margin {
        Ok(Margin::Rbm(_)) if terms.rating.is_none() => {
            found.push((
                NoticeCode::BlankRating,
                format!("member {member} has no rating, which counts as the worst"),
            ));
        }
        Ok(Margin::Power(_)) if terms.power_rating.is_none() => {
            found.push((
                NoticeCode::BlankRating,
                format!("member {member} has no power rating, which counts as the worst"),
            ));
        }
        Ok(Margin::Coh(margin)) if !margin.unassessed.is_empty() => {
            let ids: Vec<&str> = margin
                .unassessed
                .iter()
                .map(|id| &*snapshot[*id].id)
                .collect();
            found.push((
                NoticeCode::LiquidityNotAssessed,
                format!(
                    "liquidity was not assessed for {}, for lack of volumes",
                    text::some_of(&ids)
                ),
            ));
        }
        _ => {}
    }
    for holding in account
        .collateral
        .iter()
        .flat_map(|collateral| &collateral.holdings)
    {
        if let (Asset::Security(id), Some(bar)) = (holding.pledge.asset, holding.barred) {
            let code = if bar == Bar::OwnIssue {
                NoticeCode::OwnIssueCollateral
            } else {
                NoticeCode::IneligibleCollateral
            };
            found.push((
                code,
                format!(
                    "{} is {}, and counts as no collateral",
                    snapshot[id].id,
                    bar.words()
                ),
            ));
        }
    }
    let notice = |(code, text)| {
        Notice::new(code, format!("{}: {text}", snapshot[account.id].id))
            .about(Subject::Account(account.id))
    };
    found
        .into_iter()
        .chain(trades::doubts(&run.case, account.id))
        .map(notice)
        .collect()
}

fn of_limits(run: &Run) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (id, limit) in run.limits() {
        let mut note = |code, text: String| {
            notices.push(
                Notice::new(code, format!("{}: {text}", run.snapshot()[id].id))
                    .about(Subject::Account(id)),
            )
        };
        for (order, why) in limit.unpriced() {
            let (product, place) = (&order.product, run.snapshot().place(order.origin));
            note(
                NoticeCode::UnpricedOrder,
                format!(
                    "the order for {product} on {} ({place}) is left out of the limit's use: {why}",
                    order.delivery
                ),
            );
        }
        if limit.used() > limit.limit {
            note(
                NoticeCode::LimitExceeded,
                format!(
                    "trades and orders use {} of a position limit of {}",
                    limit.used(),
                    limit.limit
                ),
            );
        }
    }
    notices
}

pub(super) fn abridge(notices: Vec<Notice>) -> Vec<Notice> {
    let mut counts = std::collections::BTreeMap::<NoticeCode, usize>::new();
    let within = |notice: &Notice| {
        *counts
            .entry(notice.code)
            .and_modify(|count| *count += 1)
            .or_insert(1)
            <= PER_CODE
    };
    let mut kept: Vec<Notice> = notices.into_iter().filter(within).collect();
    for (code, count) in counts.into_iter().filter(|(_, count)| *count > PER_CODE) {
        kept.push(Notice::new(
            code,
            format!("and {} more of the kind {code}", count - PER_CODE),
        ));
    }
    kept
}
