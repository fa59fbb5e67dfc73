//! Who pays if some members default in this run.
//!
//! The order of the layers is that of Regulation (EU) 648/2012, article 45.

use super::{
    cash::Payments,
    defences::Defences,
    exposure::{AccountExposure, Exposure, FundSide, Porting},
    margin::Closed,
};
use crate::{analysis::fund::FundError, domain::*, engine::Run};

/// Who defaults, and how.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Drill {
    /// None for the one in which the defaulters lose most.
    pub scenario: Option<Name>,
    /// None for the two groups that lose most in the scenario.
    pub defaulters: Option<Vec<MemberId>>,
    pub porting: Porting,
}

impl Drill {
    fn defaulters_in(&self, exposure: &Exposure, scenario: usize) -> Vec<MemberId> {
        let mut members = self.defaulters.clone().unwrap_or_else(|| {
            let groups = exposure.two_largest(scenario, self.porting).into_iter();
            groups
                .flat_map(|(group, _)| group.members.clone())
                .collect()
        });
        members.sort_unstable();
        members.dedup();
        members
    }

    /// Sorts the worst last: by what falls on the fund, then by what is left outside it, then by the loss.
    fn severity(&self, exposure: &Exposure, scenario: usize) -> impl Ord + use<> {
        let defaulters = self.defaulters_in(exposure, scenario);
        let inside = exposure.close(&defaulters, FundSide::Inside, scenario, self.porting);
        let outside = exposure.close(&defaulters, FundSide::Outside, scenario, self.porting);
        (
            inside.beyond_margin(),
            outside.beyond_margin(),
            inside.loss + outside.loss,
        )
    }

    fn scenario_in(&self, exposure: &Exposure) -> Result<usize, FundError> {
        match &self.scenario {
            Some(name) => exposure.find_scenario(name),
            None => Ok(exposure
                .places()
                .max_by_key(|place| self.severity(exposure, *place))
                .unwrap_or_default()),
        }
    }
}

/// One member's part in a default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Party {
    pub member: MemberId,
    pub defaults: bool,
    /// What it has in the fund.
    pub held: Money,
    /// Its accounts in the fund, were it to default.
    pub closed: Closed,
    /// What is taken from what it has in the fund.
    pub pays: Money,
}

#[derive(Clone, Debug)]
pub(crate) struct Waterfall {
    /// The scenario's place among the exposure's.
    pub scenario: usize,
    pub porting: Porting,
    /// In the order of their ids.
    pub defaulters: Vec<MemberId>,
    pub parties: Vec<Party>,
    /// What is taken from the house's dedicated resources.
    pub dedicated: Money,
    /// What is left when everything is used up.
    pub uncovered: Money,
    /// The defaulters' accounts that the fund does not cover.
    pub outside_fund: Closed,
}

/// Fills in what each party pays. Gives what is taken from the dedicated resources, and what stays uncovered.
fn pour(parties: &mut [Party], dedicated_resources: Money) -> (Money, Money) {
    let (defaulters, survivors): (Vec<&mut Party>, Vec<_>) =
        parties.iter_mut().partition(|party| party.defaults);

    // A defaulter's collateral and contribution cover only its own loss.
    let mut open = Money::ZERO;
    for party in defaulters {
        let beyond_margin = party.closed.beyond_margin();
        party.pays = party.held.min(beyond_margin);
        open = open + beyond_margin - party.pays;
    }

    let dedicated = dedicated_resources.min(open);
    open = open - dedicated;

    // The survivors pay in proportion to what they have in the fund.
    let contributions: Vec<Money> = survivors.iter().map(|party| party.held).collect();
    let mutualised = open.min(contributions.iter().copied().sum());
    for (party, share) in survivors.into_iter().zip(mutualised.split(&contributions)) {
        party.pays = share;
    }
    (dedicated, open - mutualised)
}

impl Waterfall {
    pub fn new(defences: &Defences, drill: &Drill) -> Result<Self, FundError> {
        let Defences { fund, exposure, .. } = defences;
        let scenario = drill.scenario_in(exposure)?;
        let defaulters = drill.defaulters_in(exposure, scenario);
        let party = |member: MemberId| Party {
            member,
            defaults: defaulters.contains(&member),
            held: fund
                .member(member)
                .map_or(Money::ZERO, |own| fund.held_by(own)),
            closed: exposure.close(&[member], FundSide::Inside, scenario, drill.porting),
            pays: Money::ZERO,
        };
        let mut parties: Vec<Party> = exposure.members().map(party).collect();
        let (dedicated, uncovered) = pour(&mut parties, fund.dedicated());
        Ok(Self {
            scenario,
            porting: drill.porting,
            outside_fund: exposure.close(&defaulters, FundSide::Outside, scenario, drill.porting),
            defaulters,
            parties,
            dedicated,
            uncovered,
        })
    }

    /// The same default, with every choice spelled out.
    pub fn drill(&self, exposure: &Exposure) -> Drill {
        Drill {
            scenario: Some(exposure.scenarios[self.scenario].name.clone()),
            defaulters: Some(self.defaulters.clone()),
            porting: self.porting,
        }
    }

    /// The defaulters' accounts that are closed.
    pub fn closed_accounts<'a>(
        &'a self,
        exposure: &'a Exposure,
    ) -> impl Iterator<Item = &'a AccountExposure> {
        exposure
            .of_members(&self.defaulters)
            .filter(|account| !account.is_ported(self.porting))
    }

    /// The defaulters' accounts that move to another member.
    pub fn ported_accounts<'a>(
        &'a self,
        exposure: &'a Exposure,
    ) -> impl Iterator<Item = &'a AccountExposure> {
        exposure
            .of_members(&self.defaulters)
            .filter(|account| account.is_ported(self.porting))
    }

    /// The purchases that the house has to pay for.
    pub fn cash_needed(&self, exposure: &Exposure) -> Payments {
        Payments::sum(
            self.closed_accounts(exposure)
                .map(|account| &account.payments),
        )
    }

    /// The worst among the accounts that are closed, and the fund if its size stands in for what is held.
    pub fn certainty(&self, defences: &Defences, run: &Run) -> Certainty {
        let accounts = || self.closed_accounts(&defences.exposure);
        let is_partial = accounts().any(|account| account.failure.is_some());
        let own = run
            .certainty_of(accounts().map(|account| account.id))
            .of_result(is_partial);
        if defences.fund.is_assumed_paid {
            own.max(defences.fund.certainty(run))
        } else {
            own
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::{cents, seeded};

    /// Whether it defaults, what it holds, its margin, and its loss beyond that, in cents.
    type Row = (bool, i64, i64, i64);

    fn party((place, &(defaults, held, margin, beyond)): (usize, &Row)) -> Party {
        let closed = Closed {
            loss: cents(margin + beyond),
            posted: cents(margin),
            margin: cents(margin),
        };
        Party {
            member: place.into(),
            defaults,
            held: cents(held),
            closed,
            pays: Money::ZERO,
        }
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_waterfall_neither_makes_nor_loses_money_and_no_layer_gives_more_than_it_holds(
            rows in prop::collection::vec((any::<bool>(), 0..10_i64.pow(9), 0..10_i64.pow(9), 0..2 * 10_i64.pow(9)), 1..9),
            resources in 0..10_i64.pow(9),
        ) {
            let mut parties: Vec<Party> = rows.iter().enumerate().map(party).collect();
            let (dedicated, uncovered) = pour(&mut parties, cents(resources));
            let paid: Money = parties.iter().map(|party| party.pays).sum();
            let beyond_margin = cents(rows.iter().filter(|row| row.0).map(|row| row.3).sum());
            prop_assert_eq!(paid + dedicated + uncovered, beyond_margin);
            prop_assert!(parties.iter().all(|party| (Money::ZERO..=party.held).contains(&party.pays)));
            prop_assert!(dedicated <= cents(resources));
            let mut survivors = parties.iter().filter(|party| !party.defaults);
            prop_assert!(survivors.clone().all(|party| party.pays == Money::ZERO) || dedicated == cents(resources));
            prop_assert!(uncovered == Money::ZERO || survivors.all(|party| party.pays == party.held));
        }
    }
}
