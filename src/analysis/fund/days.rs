//! One past day's final run of the covered accounts, stressed.

use std::{collections::BTreeMap, ops::Range};

use super::inputs::Margining;
use crate::{
    domain::*,
    market::Ledger,
    math::Bounded,
    models::{
        AnyMethod, Context,
        book::Book,
        closing::Closing,
        method::Margins,
        options::Options,
        power::payments,
        quotes::Quotes,
        replay::{self, Replay},
        stress::Shocks,
    },
    work::{Cache, Job, Stop},
};

/// The loss beyond margin: the margin in stressed conditions less that in normal ones, and at least 0.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.1, step 3.
fn loss_beyond_margin(stressed_margin: f64, requirement: Money) -> f64 {
    (stressed_margin - requirement.to_f64()).at_least(0.0)
}

/// One account on one day.
#[derive(Clone, Debug)]
pub(crate) struct AccountDay {
    pub account: AccountId,
    pub requirement: Money,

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

    /// In each scenario, the sum of its accounts' losses. No account's margin covers another's loss.
    losses: Vec<Money>,
}

impl MemberDay {
    fn new(accounts: &[AccountDay], scenarios: usize) -> Result<Self, Unvalued> {
        let mut losses = Vec::with_capacity(scenarios);
        for scenario in 0..scenarios {
            losses.push(Money::from_f64(
                accounts.iter().map(|account| account.loss(scenario)).sum(),
            )?);
        }
        Ok(Self {
            accounts: accounts.to_vec(),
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

/// One of the covered models, ready to margin its accounts on the fund's days.
pub(super) struct CoveredModel<'a> {
    accounts: Vec<AccountId>,
    closing: Closing,
    replay: Box<dyn Replay + 'a>,
}

impl<'a> CoveredModel<'a> {
    /// `covered` are the fund's accounts under any model.
    pub fn new(
        today: &Ledger,
        covered: &[AccountId],
        method: &'a AnyMethod,
        days: Range<usize>,
    ) -> Self {
        let mut accounts = covered.to_vec();
        accounts.retain(|id| today.market()[*id].model == method.model());
        Self {
            replay: method.replay(today.blotter(), &accounts, days),
            closing: method.closing(),
            accounts,
        }
    }
}

/// What one day is valued with.
struct DayValuation<'a> {
    margining: &'a Margining,
    ledger: &'a Ledger,
    options: Options,
    scenarios: &'a [Option<&'a Shocks>],
}

impl DayValuation<'_> {
    /// Each of a model's accounts, in their order.
    fn accounts(&self, model: &CoveredModel<'_>, job: &Job) -> Result<Margins<AccountDay>, Stop> {
        let quotes = Quotes::for_many_books(self.ledger.market());
        // No other day can use this one's stages, so they stay out of the engine's cache.
        let context = Context {
            ledger: self.ledger,
            cache: &Cache::default(),
            job,
        };
        let accounts = replay::each_account(
            &*model.replay,
            context,
            &model.accounts,
            |account| Book::open_at(&quotes, self.ledger.blotter(), account),
            |opened, past| self.account(opened.book()?, model.closing, past?.requirement),
        )?;
        Ok(accounts.into_iter().map(|(_, day)| day).collect())
    }

    fn account(
        &self,
        book: &Book,
        closing: Closing,
        requirement: Money,
    ) -> Result<AccountDay, Unvalued> {
        let factor = self.margining.stress_factor(self.ledger, book.account);
        let deliveries = payments::unpaid(
            self.ledger.blotter(),
            book.account,
            self.ledger.market().day(),
        )
        .amount;
        let mut stressed = Vec::with_capacity(self.scenarios.len());
        for shocks in self.scenarios {
            stressed.push(match shocks {
                Some(shocks) => {
                    factor * shocks.cost_of_closing(&self.options, book, closing, 1.0)? + deliveries
                }
                None => 0.0,
            });
        }
        Ok(AccountDay {
            account: book.account,
            requirement,
            stressed,
        })
    }
}

impl FundDay {
    /// Clearing day `t`. `scenarios` has none in the place of one that does not exist on that day.
    pub(super) fn new(
        margining: &Margining,
        t: usize,
        models: &[CoveredModel<'_>],
        scenarios: &[Option<&Shocks>],
        job: &Job,
    ) -> Result<Self, Stop> {
        let ledger = margining.ledger.at(t);
        let valuation = DayValuation {
            margining,
            ledger: &ledger,
            options: Options::new(ledger.market()),
            scenarios,
        };
        let mut failures = Vec::new();
        let mut by_member = BTreeMap::<MemberId, Vec<AccountDay>>::new();
        for model in models {
            for (&account, valued) in model.accounts.iter().zip(valuation.accounts(model, job)?) {
                match valued {
                    Ok(day) => by_member
                        .entry(ledger.market()[account].member)
                        .or_default()
                        .push(day),
                    Err(reason) => failures.push((account, reason)),
                }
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
        Ok(Self {
            ledger,
            members,
            failures,
        })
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

    /// A member's loss beyond its margin in a scenario.
    pub fn loss(&self, member: MemberId, scenario: usize) -> Money {
        self.members
            .get(&member)
            .map_or(Money::ZERO, |day| day.losses[scenario])
    }
}
