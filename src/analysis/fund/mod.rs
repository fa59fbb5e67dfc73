//! CCP Austria's default fund, which covers the cash market: the `rbm` accounts and their members.

mod days;
mod size;
pub(crate) mod waterfall;

use rayon::prelude::*;

pub(crate) use self::{days::FundDay, size::Sizes};
use super::stress;
use crate::{
    domain::*,
    engine::{Case, Halt, Job, Stages},
    models::stress::Shocks,
    params::FundParams,
};

/// A member's loss beyond its margin, on one day and in one scenario.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loss {
    pub amount: Money,
    /// Places in the fund's `days` and `scenarios`.
    pub day: usize,
    pub scenario: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct FundMember {
    pub member: MemberId,
    /// Its worst day in each scenario.
    pub losses: Vec<Loss>,
    pub max_loss: Loss,
    /// Its requirements summed over `margin_days`.
    pub requirements: Money,
    pub new: bool,
    pub fixed: Money,
    pub dynamic: Money,
    pub previous_dynamic: Option<Money>,
}

impl FundMember {
    pub fn contribution(&self) -> Money {
        self.fixed + self.dynamic
    }

    pub fn change(&self) -> Money {
        self.dynamic - self.previous_dynamic.unwrap_or_default()
    }
}

pub(crate) struct Fund {
    pub params: FundParams,
    pub scenarios: Vec<Name>,
    /// The days that are stressed, oldest first.
    pub days: Vec<FundDay>,
    pub margin_days: usize,
    pub members: Vec<FundMember>,
    pub sizes: Sizes,
    /// Some account could not be valued on some day, so the fund may be too small.
    pub partial: bool,
    pub notices: Vec<Notice>,
}

/// One of the two checks of Regulation (EU) 648/2012.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub article: u32,
    pub available: Money,
    pub needed: Money,
}

impl Cover {
    pub fn holds(&self) -> bool {
        self.available >= self.needed
    }

    pub fn ratio(&self) -> f64 {
        self.available.to_f64() / self.needed.to_f64()
    }
}

impl Fund {
    pub fn new(case: &Case, stages: &Stages, job: &Job) -> Result<Self, Halt> {
        let (market, params, snapshot) = (&case.market, &case.params.fund, case.snapshot());
        let accounts: Vec<AccountId> = snapshot
            .account_ids()
            .filter(|id| snapshot[*id].model == Model::Rbm)
            .collect();
        let end = market.days().len();
        if accounts.is_empty() || end == 0 {
            return Err(Halt::Refused(
                "the default fund covers the cash market, and needs prices and an account of the model rbm".into(),
            ));
        }
        let (stress_days, margin_days) = (params.stress_days.min(end), params.margin_days.min(end));
        job.plan(stress_days.max(margin_days))?;
        let table = stages.table_scenarios(market);
        let worst = params
            .worst_move
            .then(|| stages.worst_moves(market, params.worst_move_days, stress_days));
        let span = end - stress_days.max(margin_days)..end;
        let factors = stages
            .risk_factors(market, &case.params.pamp)
            .paths(span.clone(), &accounts);
        let one_day = |t: usize| {
            let shocks = (t + stress_days).checked_sub(end).map(|day| {
                let exists = |shocks: &&Shocks| {
                    snapshot
                        .scenarios
                        .iter()
                        .any(|one| one.name == shocks.name && one.exists_on(market.days()[t]))
                };
                table
                    .iter()
                    .map(|shocks| Some(shocks).filter(exists))
                    .chain(worst.iter().map(|worst| worst.get(day)))
                    .collect()
            });
            job.step()
                .map(|()| FundDay::new(case, (t, &factors), &accounts, shocks.unwrap_or_default()))
        };
        let mut days: Vec<FundDay> = span
            .into_par_iter()
            .map(one_day)
            .collect::<Result<_, Halt>>()?;

        let scenarios: Vec<Name> = table
            .iter()
            .chain(worst.iter().flat_map(|worst| worst.first()))
            .map(|shocks| shocks.name.clone())
            .collect();
        let mut notices = notices(case, &days, stress_days, margin_days, scenarios.is_empty());
        let traded = |id: InstrumentId| {
            accounts.iter().any(|account| {
                snapshot.trades.by_account[account.index()]
                    .binary_search_by_key(&id, |trade| trade.instrument)
                    .is_ok()
            })
        };
        notices.extend(
            table
                .iter()
                .flat_map(|shocks| stress::unshocked_notices(market, shocks, traded)),
        );
        let partial = days.iter().any(|day| !day.failures.is_empty());
        let joined = |id: &MemberId| {
            snapshot[*id].terms.on(market.day()).is_some()
                || days.iter().any(|day| day.requirement(*id) > Money::ZERO)
        };
        let covered = snapshot
            .member_ids()
            .filter(|id| {
                accounts
                    .iter()
                    .any(|account| snapshot[*account].member == *id)
            })
            .filter(joined);
        let (stressed, averaged) = (
            &days[days.len() - stress_days..],
            &days[days.len() - margin_days..],
        );
        let mut members: Vec<FundMember> = covered
            .map(|id| member(case, id, scenarios.len(), stressed, averaged))
            .collect();
        let sizes = size::allocate(&mut members, params.cover);
        let days = days.split_off(days.len() - stress_days);
        Ok(Self {
            params: params.clone(),
            scenarios,
            days,
            margin_days,
            members,
            sizes,
            partial,
            notices,
        })
    }

    pub fn member(&self, id: MemberId) -> Option<&FundMember> {
        self.members.iter().find(|member| member.member == id)
    }

    pub fn today(&self) -> &FundDay {
        &self.days[self.days.len() - 1]
    }

    pub fn find_scenario(&self, name: &str) -> Result<usize, String> {
        self.scenarios
            .iter()
            .position(|known| &**known == name)
            .ok_or_else(|| {
                format!(
                    "found the scenario `{name}`, expected {}",
                    text::one_of(&self.scenarios)
                )
            })
    }

    pub fn dedicated(&self) -> Money {
        Money::from_f64(self.params.dedicated_resources)
    }

    /// The members by their largest loss, largest first.
    pub fn ranked(&self) -> Vec<&FundMember> {
        let mut members: Vec<&FundMember> = self.members.iter().collect();
        members.sort_by_key(|member| std::cmp::Reverse(member.max_loss.amount));
        members
    }

    pub fn covers(&self) -> [Cover; 2] {
        let ranked = self.ranked();
        let [first, second, third] = [0, 1, 2].map(|rank| {
            ranked
                .get(rank)
                .map_or(Money::ZERO, |member| member.max_loss.amount)
        });
        [
            Cover {
                article: 42,
                available: self.sizes.size,
                needed: first.max(second + third),
            },
            Cover {
                article: 43,
                available: self.sizes.size + self.dedicated(),
                needed: first + second,
            },
        ]
    }

    /// On one day, the sum of the `cover` largest losses, each in its member's worst scenario.
    pub fn needed_on(&self, day: &FundDay) -> Money {
        let worst = |member: &FundMember| {
            (0..self.scenarios.len())
                .map(|scenario| day.loss(member.member, scenario))
                .max()
                .unwrap_or_default()
        };
        size::sum_of_largest(self.members.iter().map(worst), self.params.cover)
    }
}

fn member(
    case: &Case,
    id: MemberId,
    scenarios: usize,
    stressed: &[FundDay],
    averaged: &[FundDay],
) -> FundMember {
    let (terms, params) = (case.snapshot()[id].on(case.market.day()), &case.params.fund);
    let worst_day = |scenario: usize| {
        let losses = stressed.iter().enumerate().map(|(day, result)| Loss {
            amount: result.loss(id, scenario),
            day,
            scenario,
        });
        losses.max_by_key(|loss| loss.amount).unwrap_or_default()
    };
    let losses: Vec<Loss> = (0..scenarios).map(worst_day).collect();
    let fixed = match terms.role {
        Role::Direct => params.fixed_direct,
        Role::General => params.fixed_general,
        Role::Both => params.fixed_general.max(params.fixed_direct),
    };
    FundMember {
        member: id,
        max_loss: losses
            .iter()
            .copied()
            .max_by_key(|loss| loss.amount)
            .unwrap_or_default(),
        losses,
        requirements: averaged.iter().map(|day| day.requirement(id)).sum(),
        new: terms.new,
        fixed: Money::from_f64(fixed),
        dynamic: Money::ZERO,
        previous_dynamic: terms.previous_dynamic.map(Money::from_f64),
    }
}

fn notices(
    case: &Case,
    days: &[FundDay],
    stress_days: usize,
    margin_days: usize,
    no_scenario: bool,
) -> Vec<Notice> {
    let (params, mut notices) = (&case.params.fund, Vec::new());
    for (key, used, wanted) in [
        ("stress_days", stress_days, params.stress_days),
        ("margin_days", margin_days, params.margin_days),
    ] {
        if used < wanted {
            notices.push(Notice::new(
                NoticeCode::ShortHistory,
                format!(
                    "fund.{key} is {wanted}, but only {} could be used",
                    text::count(used, "clearing day")
                ),
            ));
        }
    }
    notices.extend(super::stress::future_notices(&case.market));
    if no_scenario {
        notices.push(Notice::new(
            NoticeCode::NoScenarios,
            "there is no stress scenario, so the fund is at its minimum",
        ));
    }
    let failures = || {
        days.iter().flat_map(|day| {
            day.failures
                .iter()
                .map(move |(account, why)| (*account, day.market.day(), why))
        })
    };
    for account in failures()
        .map(|(account, ..)| account)
        .collect::<std::collections::BTreeSet<_>>()
    {
        let own: Vec<_> = failures().filter(|(id, ..)| *id == account).collect();
        let (id, count, (_, day, why)) = (
            &case.snapshot()[account].id,
            text::count(own.len(), "day"),
            own[0],
        );
        let message = format!("{id} is left out of the fund on {count}, first on {day}: {why}");
        notices.push(
            Notice::new(NoticeCode::IncompleteAccount, message).about(Subject::Account(account)),
        );
    }
    notices
}
