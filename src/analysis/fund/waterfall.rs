//! Who pays if some members default today, and how much worse a scenario could be before nobody can.

use super::{Fund, FundMember};
use crate::{
    analysis::stress,
    domain::*,
    engine::{Halt, Job},
    models::{book::Book, options::Options, stress::Shocks},
};

/// Reverse stress gives up at this multiple of a scenario.
pub(crate) const LARGEST_MULTIPLE: f64 = 100.0;

/// One member's part in a default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Party {
    pub member: MemberId,
    pub defaults: bool,
    pub contribution: Money,
    /// What closing its accounts costs, and how much of that their margins cover.
    pub loss: Money,
    pub margin: Money,
    /// What is taken from its contribution.
    pub pays: Money,
}

#[derive(Clone, Debug)]
pub(crate) struct Waterfall {
    pub parties: Vec<Party>,
    pub dedicated: Money,
    pub uncovered: Money,
}

impl Waterfall {
    pub fn new(fund: &Fund, scenario: usize, defaulters: &[MemberId]) -> Self {
        let party = |member: &FundMember| {
            let loss = Money::from_f64(
                fund.today()
                    .of_member(member.member)
                    .map(|account| account.stressed[scenario])
                    .sum(),
            );
            let (margin, defaults) = (
                loss - fund.today().loss(member.member, scenario),
                defaulters.contains(&member.member),
            );
            Party {
                member: member.member,
                defaults,
                contribution: member.contribution(),
                loss,
                margin,
                pays: Money::ZERO,
            }
        };
        Self::pour(fund.members.iter().map(party).collect(), fund.dedicated())
    }

    /// A defaulter's margin and contribution cover only its own loss.
    fn pour(mut parties: Vec<Party>, dedicated: Money) -> Self {
        let (defaulters, mut survivors): (Vec<&mut Party>, Vec<_>) =
            parties.iter_mut().partition(|party| party.defaults);
        let mut open = Money::ZERO;
        for party in defaulters {
            party.pays = party.contribution.min(party.loss - party.margin);
            open = open + party.loss - party.margin - party.pays;
        }
        let dedicated = dedicated.min(open);
        let contributions: Vec<Money> = survivors.iter().map(|party| party.contribution).collect();
        let mutualised = (open - dedicated).min(contributions.iter().copied().sum());
        survivors
            .iter_mut()
            .zip(mutualised.split(&contributions))
            .for_each(|(party, share)| party.pays = share);
        Self {
            parties,
            dedicated,
            uncovered: open - dedicated - mutualised,
        }
    }

    /// A sum over the defaulters, or over the survivors.
    pub fn sum(&self, defaults: bool, figure: fn(&Party) -> Money) -> Money {
        self.parties
            .iter()
            .filter(|party| party.defaults == defaults)
            .map(figure)
            .sum()
    }
}

impl Fund {
    /// The two members with today's largest losses in a scenario.
    pub fn two_largest(&self, scenario: usize) -> Vec<MemberId> {
        let mut members: Vec<MemberId> = self.members.iter().map(|member| member.member).collect();
        members
            .sort_by_cached_key(|member| std::cmp::Reverse(self.today().loss(*member, scenario)));
        members.truncate(2);
        members
    }

    /// The scenario in which its `defaulters` lose most today.
    pub fn worst_scenario(&self, defaulters: impl Fn(usize) -> Vec<MemberId>) -> Option<usize> {
        let loss = |at: &usize| {
            defaulters(*at)
                .iter()
                .map(|member| self.today().loss(*member, *at))
                .sum::<Money>()
        };
        (0..self.scenarios.len()).max_by_key(loss)
    }

    /// For each of today's `scenarios`, the multiple of it at which the two largest defaults use up the fund and the
    /// dedicated resources; none if no multiple does.
    pub fn reverse_stress(
        &self,
        scenarios: &[Shocks],
        job: &Job,
    ) -> Result<Vec<Option<f64>>, Halt> {
        use rayon::prelude::*;
        let (today, resources) = (self.today(), (self.sizes.size + self.dedicated()).to_f64());
        job.plan(scenarios.len())?;
        let books: Vec<Book> = today
            .accounts
            .iter()
            .map(|account| Book::open(&today.market, account.account))
            .collect::<Result<_, _>>()?;
        let options = Options::new(&today.market);
        let exhausts = |shocks: &Shocks, multiple: f64| {
            let mut losses = vec![0.0; today.market.snapshot.members.len()];
            for (account, book) in today.accounts.iter().zip(&books) {
                let stressed = stress::loss(&options, shocks, book, multiple)
                    .unwrap_or(f64::INFINITY)
                    * account.factor;
                losses[account.member.index()] +=
                    (stressed - account.requirement.to_f64()).max(0.0);
            }
            losses.sort_by(|a, b| b.total_cmp(a));
            losses.iter().take(2).sum::<f64>() >= resources
        };
        let multiple = |shocks: &Shocks| {
            let ladder = std::iter::successors(Some(LARGEST_MULTIPLE / 1024.0), |multiple| {
                Some(multiple * 2.0)
            })
            .take(11);
            let mut bounds = ladder
                .into_iter()
                .find(|multiple| exhausts(shocks, *multiple))
                .map(|high| (0.0, high));
            for _ in 0..20 {
                bounds = bounds
                    .map(|(low, high)| (low, f64::midpoint(low, high), high))
                    .map(|(low, middle, high)| {
                        if exhausts(shocks, middle) {
                            (low, middle)
                        } else {
                            (middle, high)
                        }
                    });
            }
            job.step().map(|()| bounds.map(|(_, high)| high))
        };
        scenarios.par_iter().map(multiple).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::{cents, seeded};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_waterfall_neither_makes_nor_loses_money_and_keeps_its_order(
            rows in prop::collection::vec((any::<bool>(), 0..10_i64.pow(9), 0..10_i64.pow(9), 0..2 * 10_i64.pow(9)), 1..9),
            dedicated in 0..10_i64.pow(9),
        ) {
            let party = |(at, &(defaults, contribution, margin, beyond)): (usize, &(bool, i64, i64, i64))| {
                Party { member: at.into(), defaults, contribution: cents(contribution), loss: cents(margin + beyond), margin: cents(margin), pays: Money::ZERO }
            };
            let fall = Waterfall::pour(rows.iter().enumerate().map(party).collect(), cents(dedicated));
            let paid: Money = fall.parties.iter().map(|party| party.pays).sum();
            let lost = cents(rows.iter().filter(|row| row.0).map(|row| row.2 + row.3).sum());
            prop_assert_eq!(fall.sum(true, |party| party.margin) + paid + fall.dedicated + fall.uncovered, lost);
            prop_assert!(fall.parties.iter().all(|party| (Money::ZERO..=party.contribution).contains(&party.pays)));
            prop_assert!(fall.sum(false, |party| party.pays) == Money::ZERO || fall.dedicated == cents(dedicated));
            prop_assert!(fall.uncovered == Money::ZERO || fall.sum(false, |party| party.contribution - party.pays) == Money::ZERO);
        }
    }
}
