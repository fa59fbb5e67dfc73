//! One past day's final run of the cash market, stressed.

use std::sync::Arc;

use crate::{
    analysis::stress,
    domain::*,
    engine::Case,
    models::{book::Book, options::Options, pamp::Paths, rbm, stress::Shocks},
    snapshot::Market,
};

#[derive(Clone, Debug)]
pub(crate) struct AccountDay {
    pub account: AccountId,
    pub member: MemberId,
    pub requirement: Money,
    /// What a stressed margin is multiplied by: the credit factor, or 1.
    pub factor: f64,
    /// Per scenario; 0 in one that does not exist yet.
    pub stressed: Vec<f64>,
}

impl AccountDay {
    pub fn loss(&self, scenario: usize) -> f64 {
        (self.stressed[scenario] - self.requirement.to_f64()).max(0.0)
    }
}

pub(crate) struct FundDay {
    pub market: Market,
    pub accounts: Vec<AccountDay>,
    /// The accounts that could not be valued, and why.
    pub failures: Vec<(AccountId, String)>,
}

impl FundDay {
    pub(super) fn new(
        case: &Case,
        (t, factors): (usize, &Paths),
        accounts: &[AccountId],
        scenarios: Vec<Option<&Shocks>>,
    ) -> Self {
        let market = case.market.at(t);
        let options = Options::new(&market);
        let value = |account: AccountId| -> Result<AccountDay, String> {
            let book = Arc::new(Book::open(&market, account)?);
            let margin = rbm::margin(&market, &case.params.rbm, &book, |id| factors.get(id, t))?;
            let factor = if case.params.fund.stressed_credit_factor {
                float(margin.credit.value)
            } else {
                1.0
            };
            let stressed = |shocks: &Option<&Shocks>| {
                shocks.map_or(Ok(0.0), |shocks| {
                    Ok(factor * stress::loss(&options, shocks, &book, 1.0)?)
                })
            };
            let stressed = scenarios
                .iter()
                .map(stressed)
                .collect::<Result<_, String>>()?;
            Ok(AccountDay {
                account,
                member: market.snapshot[account].member,
                requirement: margin.requirement,
                factor,
                stressed,
            })
        };
        let (mut valued, mut failures) = (Vec::new(), Vec::new());
        for &account in accounts {
            value(account).map_or_else(|why| failures.push((account, why)), |day| valued.push(day));
        }
        Self {
            market,
            accounts: valued,
            failures,
        }
    }

    pub fn of_member(&self, member: MemberId) -> impl Iterator<Item = &AccountDay> {
        self.accounts
            .iter()
            .filter(move |account| account.member == member)
    }

    pub fn requirement(&self, member: MemberId) -> Money {
        self.of_member(member)
            .map(|account| account.requirement)
            .sum()
    }

    /// No account's margin covers another's loss.
    pub fn loss(&self, member: MemberId, scenario: usize) -> Money {
        Money::from_f64(
            self.of_member(member)
                .map(|account| account.loss(scenario))
                .sum(),
        )
    }
}
