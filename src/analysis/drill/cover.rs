//! The checks of Regulation (EU) 648/2012 (EMIR) on what the house holds. Each counts a group as one member.

use std::cmp::Reverse;

use super::{
    defences::{Assumption, Defences},
    exposure::Porting,
};
use crate::domain::{Money, Name};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Check {
    Article42,
    Article43,
    Today,
}

impl Check {
    /// The article of EMIR that it follows.
    pub fn article(self) -> u32 {
        match self {
            Self::Article42 => 42,
            Self::Article43 | Self::Today => 43,
        }
    }
}

/// The resources that a check counts, against the losses that it asks them to cover.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub check: Check,
    /// What is held.
    pub available: Money,
    /// What would be, if each member had paid what is required of it.
    pub required: Money,
    pub needed: Money,
    /// The groups whose losses those are.
    pub groups: Vec<Name>,
    /// The parts of `available` that are not known to be there.
    pub assumed: Vec<Assumption>,
}

impl Cover {
    pub fn holds(&self) -> bool {
        self.available >= self.needed
    }

    /// Infinite where nothing is needed.
    pub fn ratio(&self) -> f64 {
        if self.needed == Money::ZERO {
            return f64::INFINITY;
        }
        self.available.to_f64() / self.needed.to_f64()
    }
}

/// A group's name, and its loss.
type GroupLoss = (Name, Money);

fn total(losses: &[GroupLoss]) -> Money {
    losses.iter().map(|(_, loss)| *loss).sum()
}

impl Defences {
    /// Article 42: the fund covers the largest loss, or the second and third together if those are larger.
    ///
    /// CCP Austria, Public Information on Default Fund Calculation, section 1.1.
    pub fn cover_of_the_fund(&self) -> Cover {
        let ranked = self.three_largest_losses();
        let (first, second_and_third) = ranked.split_at(ranked.len().min(1));
        let losses = if total(second_and_third) > total(first) {
            second_and_third
        } else {
            first
        };
        let mut assumed = self.assumed.clone();
        assumed.retain(|assumption| *assumption == Assumption::Contributions);
        Cover {
            available: self.fund.held(),
            required: self.fund.sizes.size,
            assumed,
            ..self.cover(Check::Article42, losses)
        }
    }

    /// Article 43: the fund and the dedicated resources cover the two largest losses.
    ///
    /// CCP Austria, Public Information on Default Fund Calculation, section 1.4.
    pub fn cover_of_all_resources(&self) -> Cover {
        let mut losses = self.three_largest_losses();
        losses.truncate(2);
        self.cover(Check::Article43, &losses)
    }

    /// The same resources against the two largest losses beyond posted collateral, in this run and without porting.
    pub fn cover_today(&self) -> Cover {
        let groups = self
            .exposure
            .two_largest(self.worst_scenario_today(), Porting::Off);
        let losses: Vec<GroupLoss> = groups
            .into_iter()
            .map(|(group, loss)| (group.name.clone(), loss))
            .collect();
        self.cover(Check::Today, &losses)
    }

    /// The place of the one scenario that is worst for the two largest together.
    pub fn worst_scenario_today(&self) -> usize {
        let exposure = &self.exposure;
        let worst = exposure
            .places()
            .max_by_key(|scenario| exposure.loss_of_two_largest(*scenario, Porting::Off));
        worst.unwrap_or_default()
    }

    pub fn covers(&self) -> [Cover; 3] {
        [
            self.cover_of_the_fund(),
            self.cover_of_all_resources(),
            self.cover_today(),
        ]
    }

    pub fn lowest_cover(&self) -> Cover {
        let [first, others @ ..] = self.covers();
        others.into_iter().fold(first, |lowest, cover| {
            if cover.ratio() < lowest.ratio() {
                cover
            } else {
                lowest
            }
        })
    }

    /// All resources against some losses.
    fn cover(&self, check: Check, losses: &[GroupLoss]) -> Cover {
        let losers = losses.iter().filter(|(_, loss)| *loss > Money::ZERO);
        Cover {
            check,
            available: self.resources(),
            required: self.fund.sizes.size + self.fund.dedicated(),
            needed: total(losses),
            groups: losers.map(|(name, _)| name.clone()).collect(),
            assumed: self.assumed.clone(),
        }
    }

    /// Of the groups' maximum losses beyond their requirements, over the fund's days.
    fn three_largest_losses(&self) -> Vec<GroupLoss> {
        let groups = self.exposure.groups.iter();
        let mut losses: Vec<GroupLoss> = groups
            .map(|group| (group.name.clone(), self.fund.max_loss_of(&group.members)))
            .collect();
        losses.sort_by_key(|(_, loss)| Reverse(*loss));
        losses.truncate(3);
        losses
    }
}
