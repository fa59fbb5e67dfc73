//! The result of one run, with the case that it is of.

use std::{
    ops::Deref,
    sync::{Arc, OnceLock},
};

use rayon::prelude::*;

use super::{
    case::Case,
    notices,
    results::{AccountResult, Results},
};
use crate::{
    domain::*,
    doubts::{Checks, Trust},
    market::Market,
    models::{options::Options, pamp::RiskFactors, power::limits::PositionLimit},
    snapshot::Snapshot,
    work::Cache,
};

/// It dereferences to its figures, the [`Results`].
pub(crate) struct Run {
    pub case: Case,
    results: Arc<Results>,
    pub risk_factors: Arc<RiskFactors>,
    pub options: Arc<Options>,
    pub checks: Checks,
    trust: OnceLock<Trust>,
    notices: OnceLock<Vec<Notice>>,
}

impl Deref for Run {
    type Target = Results;

    fn deref(&self) -> &Results {
        &self.results
    }
}

impl Run {
    pub(super) fn new(case: &Case, results: Arc<Results>, cache: &Cache) -> Self {
        Self {
            case: case.clone(),
            results,
            risk_factors: cache.stage((case.market().clone(), case.params().pamp.clone())),
            options: cache.stage(case.market().clone()),
            checks: Checks::new(case.ledger(), &case.inputs.params, cache),
            trust: OnceLock::new(),
            notices: OnceLock::new(),
        }
    }

    pub fn market(&self) -> &Market {
        self.case.market()
    }

    pub fn snapshot(&self) -> &Snapshot {
        self.case.snapshot()
    }

    pub fn of_member(&self, member: MemberId) -> impl Iterator<Item = &AccountResult> + Clone {
        let accounts = self.accounts.iter();
        accounts.filter(move |account| self.market()[account.id].member == member)
    }

    pub fn of_model(&self, model: Model) -> impl Iterator<Item = &AccountResult> + Clone {
        let accounts = self.accounts.iter();
        accounts.filter(move |account| self.market()[account.id].model == model)
    }

    pub fn member_total(&self, member: MemberId) -> Money {
        self.of_member(member)
            .filter_map(|account| account.requirement)
            .sum()
    }

    pub fn model_total(&self, model: Model) -> Money {
        self.of_model(model)
            .filter_map(|account| account.requirement)
            .sum()
    }

    /// The position limits whose use is known.
    pub fn known_position_limits(&self) -> impl Iterator<Item = PositionLimit<'_>> {
        let limits = self.position_limits(&self.case.inputs).into_iter();
        limits.filter_map(|(_, limit)| limit.ok())
    }

    pub fn position_limit(&self, account: AccountId) -> Option<PositionLimit<'_>> {
        self.known_position_limits()
            .find(|limit| limit.account == account)
    }

    /// How far each account can be trusted, and every doubt.
    pub fn trust(&self) -> &Trust {
        if let Some(known) = self.trust.get() {
            return known;
        }
        // Outside the lock: a thread that waits for parallel work may meanwhile be asked for this very result.
        let accounts = self.results.accounts.par_iter();
        let checks = &self.checks;
        let verdicts = accounts
            .map(|account| checks.verdict(account.holdings()))
            .collect();
        self.trust
            .get_or_init(|| Trust::new(self.market(), verdicts))
    }

    /// Its notices, with the first few of each kind and a count of the rest.
    pub fn notices(&self) -> &[Notice] {
        if let Some(known) = self.notices.get() {
            return known;
        }
        let all = self.all_notices();
        self.notices.get_or_init(|| notices::abridged(all))
    }

    /// Its notices without a limit on each kind.
    pub fn all_notices(&self) -> Vec<Notice> {
        notices::of_run(
            &self.case,
            &self.results,
            &self.options,
            &self.risk_factors,
            self.trust(),
        )
    }

    /// The notices about one account and its contracts. Its doubts are in its [`Self::verdict`].
    pub fn account_notices(&self, account: AccountId) -> Vec<Notice> {
        notices::behind_account(&self.case, self.account(account), &self.options)
    }
}
