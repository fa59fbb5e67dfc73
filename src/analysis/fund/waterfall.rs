//! Who pays if some members default today.
//!
//! The order of the layers is that of Regulation (EU) 648/2012, article 45.

use std::cmp::Reverse;

use super::result::Fund;
use crate::domain::*;

/// Unless the user chooses, the members with so many of the largest losses default.
pub(super) const USUAL_DEFAULTERS: usize = 2;

/// One member's part in a default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Party {
    pub member: MemberId,
    pub defaults: bool,
    pub contribution: Money,
    /// What closing its accounts costs.
    pub loss: Money,
    /// How much of that their margins cover.
    pub margin: Money,
    /// What is taken from its contribution.
    pub pays: Money,
}

#[derive(Clone, Debug)]
pub(crate) struct Waterfall {
    /// The scenario's place among the fund's.
    pub scenario: usize,
    pub parties: Vec<Party>,
    /// What is taken from the house's dedicated resources.
    pub dedicated: Money,
    /// What is left when everything is used up.
    pub uncovered: Money,
}

impl Waterfall {
    pub fn new(fund: &Fund, scenario: usize, defaulters: &[MemberId]) -> Self {
        let today = fund.today();
        let parties = fund.members.iter().map(|member| {
            let loss = today.stressed_margin(member.member, scenario);
            Party {
                member: member.member,
                defaults: defaulters.contains(&member.member),
                contribution: member.contribution(),
                loss,
                margin: loss - today.loss(member.member, scenario),
                pays: Money::ZERO,
            }
        });
        Self::pour(scenario, parties.collect(), fund.dedicated())
    }

    fn pour(scenario: usize, mut parties: Vec<Party>, dedicated_resources: Money) -> Self {
        let (defaulters, survivors): (Vec<&mut Party>, Vec<_>) =
            parties.iter_mut().partition(|party| party.defaults);

        // A defaulter's margin and contribution cover only its own loss.
        let mut open = Money::ZERO;
        for party in defaulters {
            let beyond_margin = party.loss - party.margin;
            party.pays = party.contribution.min(beyond_margin);
            open = open + beyond_margin - party.pays;
        }

        let dedicated = dedicated_resources.min(open);
        open = open - dedicated;

        // The survivors pay in proportion to their contributions.
        let contributions: Vec<Money> = survivors.iter().map(|party| party.contribution).collect();
        let mutualised = open.min(contributions.iter().copied().sum());
        for (party, share) in survivors.into_iter().zip(mutualised.split(&contributions)) {
            party.pays = share;
        }
        Self {
            scenario,
            parties,
            dedicated,
            uncovered: open - mutualised,
        }
    }

    /// The sum of a figure over the defaulters.
    pub fn of_defaulters(&self, figure: impl Fn(&Party) -> Money) -> Money {
        self.parties
            .iter()
            .filter(|party| party.defaults)
            .map(figure)
            .sum()
    }

    /// The sum of a figure over the other members.
    pub fn of_survivors(&self, figure: impl Fn(&Party) -> Money) -> Money {
        self.parties
            .iter()
            .filter(|party| !party.defaults)
            .map(figure)
            .sum()
    }
}

impl Fund {
    /// The two members with today's largest losses in a scenario.
    pub fn two_largest(&self, scenario: usize) -> Vec<MemberId> {
        let mut members: Vec<MemberId> = self.members.iter().map(|member| member.member).collect();
        members.sort_by_cached_key(|member| Reverse(self.today().loss(*member, scenario)));
        members.truncate(USUAL_DEFAULTERS);
        members
    }

    /// What some members lose together today in a scenario, beyond their margins.
    pub fn loss_of(&self, members: &[MemberId], scenario: usize) -> Money {
        members
            .iter()
            .map(|member| self.today().loss(*member, scenario))
            .sum()
    }

    /// The scenario in which its `defaulters` lose most today.
    pub fn worst_scenario(&self, defaulters: impl Fn(usize) -> Vec<MemberId>) -> Option<usize> {
        (0..self.scenarios.len())
            .max_by_key(|scenario| self.loss_of(&defaulters(*scenario), *scenario))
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
            let fall = Waterfall::pour(0, rows.iter().enumerate().map(party).collect(), cents(dedicated));
            let paid: Money = fall.parties.iter().map(|party| party.pays).sum();
            let lost = cents(rows.iter().filter(|row| row.0).map(|row| row.2 + row.3).sum());
            prop_assert_eq!(fall.of_defaulters(|party| party.margin) + paid + fall.dedicated + fall.uncovered, lost);
            prop_assert!(fall.parties.iter().all(|party| (Money::ZERO..=party.contribution).contains(&party.pays)));
            prop_assert!(fall.of_survivors(|party| party.pays) == Money::ZERO || fall.dedicated == cents(dedicated));
            prop_assert!(fall.uncovered == Money::ZERO || fall.of_survivors(|party| party.contribution - party.pays) == Money::ZERO);
        }
    }
}
