//! One past day's final run of the cash market, stressed.

use std::{collections::BTreeMap, sync::Arc};

use super::inputs::FundInputs;
use crate::{
    domain::*,
    market::Ledger,
    math::Bounded,
    models::{
        Method, ModelMargin, book::Book, options::Options, pamp::Paths, rbm::RbmMargin,
        stress::Shocks,
    },
};

/// The loss beyond margin: the margin in stressed conditions less that in normal ones, and at least 0.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.1, step 3.
pub(super) fn loss_beyond_margin(stressed_margin: f64, requirement: Money) -> f64 {
    (stressed_margin - requirement.to_f64()).at_least(0.0)
}

/// One account on one day.
#[derive(Clone, Debug)]
pub(crate) struct AccountDay {
    pub account: AccountId,
    pub requirement: Money,
    /// What the cost of closing is multiplied by: the credit factor, or 1.
    pub(super) factor: f64,
    /// Its stressed margin in each scenario; 0 in one that does not exist yet.
    pub stressed: Vec<f64>,
}

impl AccountDay {
    pub fn loss(&self, scenario: usize) -> f64 {
        loss_beyond_margin(self.stressed[scenario], self.requirement)
    }
}

/// One member on one day.
#[derive(Clone, Debug)]
struct MemberDay {
    accounts: Vec<AccountDay>,
    /// In each scenario, the sum of its accounts' stressed margins.
    stressed: Vec<Money>,
    /// In each scenario, the sum of their losses. No account's margin covers another's loss.
    losses: Vec<Money>,
}

impl MemberDay {
    fn new(accounts: &[AccountDay], scenarios: usize) -> Result<Self, Unvalued> {
        let mut stressed = Vec::with_capacity(scenarios);
        let mut losses = Vec::with_capacity(scenarios);
        for scenario in 0..scenarios {
            stressed.push(Money::from_f64(
                accounts
                    .iter()
                    .map(|account| account.stressed[scenario])
                    .sum(),
            )?);
            losses.push(Money::from_f64(
                accounts.iter().map(|account| account.loss(scenario)).sum(),
            )?);
        }
        Ok(Self {
            accounts: accounts.to_vec(),
            stressed,
            losses,
        })
    }
}

/// The covered accounts on one day.
pub(crate) struct FundDay {
    pub ledger: Ledger,
    members: BTreeMap<MemberId, MemberDay>,
    /// The accounts that could not be valued, and why.
    pub(super) failures: Vec<(AccountId, Unvalued)>,
}

/// What one day is valued with.
struct DayValuation<'a> {
    inputs: &'a FundInputs,
    ledger: &'a Ledger,
    options: Options,
    factors: &'a Paths,
    scenarios: &'a [Option<&'a Shocks>],
}

impl DayValuation<'_> {
    fn account(&self, account: AccountId) -> Result<AccountDay, Unvalued> {
        let method = &self.inputs.method;
        let book = Arc::new(Book::open(self.ledger.blotter(), account)?);
        let risk_factor = |id| self.factors.exact(self.ledger.market(), id);
        let margin = RbmMargin::new(self.ledger, &method.rbm, &book, risk_factor)?;
        let factor = if self.inputs.params.stressed_credit_factor {
            float(margin.credit.value)
        } else {
            1.0
        };
        let mut stressed = Vec::with_capacity(self.scenarios.len());
        for shocks in self.scenarios {
            stressed.push(match shocks {
                Some(shocks) => {
                    factor * shocks.cost_of_closing(&self.options, &book, method.closing(), 1.0)?
                }
                None => 0.0,
            });
        }
        Ok(AccountDay {
            account,
            requirement: margin.requirement(),
            factor,
            stressed,
        })
    }
}

impl FundDay {
    /// Clearing day `t`. `scenarios` has none in the place of one that does not exist on that day.
    pub(super) fn new(
        inputs: &FundInputs,
        t: usize,
        factors: &Paths,
        scenarios: &[Option<&Shocks>],
    ) -> Self {
        let ledger = inputs.ledger.at(t);
        let valuation = DayValuation {
            inputs,
            ledger: &ledger,
            options: Options::new(ledger.market()),
            factors,
            scenarios,
        };
        let mut failures = Vec::new();
        let mut by_member = BTreeMap::<MemberId, Vec<AccountDay>>::new();
        for account in inputs.accounts() {
            match valuation.account(account) {
                Ok(day) => by_member
                    .entry(ledger.market()[account].member)
                    .or_default()
                    .push(day),
                Err(reason) => failures.push((account, reason)),
            }
        }
        let mut members = BTreeMap::new();
        for (member, accounts) in by_member {
            match MemberDay::new(&accounts, scenarios.len()) {
                Ok(day) => {
                    members.insert(member, day);
                }
                Err(reason) => {
                    failures.extend(accounts.iter().map(|day| (day.account, reason.clone())))
                }
            }
        }
        Self {
            ledger,
            members,
            failures,
        }
    }

    pub fn day(&self) -> Day {
        self.ledger.market().day()
    }

    /// A member's accounts that could be valued.
    pub fn of_member(&self, member: MemberId) -> &[AccountDay] {
        self.members.get(&member).map_or(&[], |day| &day.accounts)
    }

    pub fn requirement(&self, member: MemberId) -> Money {
        self.of_member(member)
            .iter()
            .map(|account| account.requirement)
            .sum()
    }

    /// What closing a member's accounts costs in a scenario.
    pub(super) fn stressed_margin(&self, member: MemberId, scenario: usize) -> Money {
        self.members
            .get(&member)
            .map_or(Money::ZERO, |day| day.stressed[scenario])
    }

    /// A member's loss beyond its margin in a scenario.
    pub fn loss(&self, member: MemberId, scenario: usize) -> Money {
        self.members
            .get(&member)
            .map_or(Money::ZERO, |day| day.losses[scenario])
    }
}
