//! A member's largest loss, and its part in the fund.

use super::{days::FundDay, inputs::FundInputs};
use crate::{domain::*, math::Bounded, params::FundParams};

/// A member's loss beyond its margin, on one day and in one scenario.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loss {
    pub amount: Money,
    /// The day's place among the fund's days.
    pub day: usize,
    /// The scenario's place among the fund's scenarios.
    pub scenario: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct FundMember {
    pub member: MemberId,
    /// Its worst day in each scenario.
    pub losses: Vec<Loss>,
    /// The worst of those.
    pub max_loss: Loss,
    /// Its requirements summed over `margin_days`.
    pub requirements: Money,
    /// It joined since the last calculation, and has no share of its own yet.
    pub new: bool,
    pub fixed: Money,
    pub dynamic: Money,
    pub previous_dynamic: Option<Money>,
}

impl FundMember {
    /// Its dynamic contribution is still 0. `stressed` and `averaged` are the days of the two look-backs.
    pub(super) fn new(
        inputs: &FundInputs,
        member: MemberId,
        scenarios: usize,
        stressed: &[FundDay],
        averaged: &[FundDay],
    ) -> Self {
        let terms = inputs.ledger.member_terms(member);
        let losses: Vec<Loss> = (0..scenarios)
            .map(|scenario| worst_day(member, scenario, stressed))
            .collect();
        Self {
            member,
            max_loss: largest(losses.iter().copied()),
            losses,
            requirements: averaged.iter().map(|day| day.requirement(member)).sum(),
            new: terms.new,
            fixed: fixed_contribution(terms.role, &inputs.params),
            dynamic: Money::ZERO,
            previous_dynamic: terms.previous_dynamic.map(Money::from_input),
        }
    }

    /// DFC = FixCon + DyCon.
    ///
    /// CCP Austria, Public Information on Default Fund Calculation, section 1.3.
    pub fn contribution(&self) -> Money {
        self.fixed + self.dynamic
    }

    /// What it is debited or credited: its dynamic contribution less the previous one.
    ///
    /// CCP Austria, Public Information on Default Fund Calculation, section 1.3.2.
    pub fn change(&self) -> Money {
        self.dynamic - self.previous_dynamic.unwrap_or_default()
    }
}

/// A member's maximum loss in one scenario.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.1, step 2.
fn worst_day(member: MemberId, scenario: usize, days: &[FundDay]) -> Loss {
    largest(days.iter().enumerate().map(|(place, day)| Loss {
        amount: day.loss(member, scenario),
        day: place,
        scenario,
    }))
}

/// Of equal losses, the last.
fn largest(losses: impl Iterator<Item = Loss>) -> Loss {
    losses.max_by_key(|loss| loss.amount).unwrap_or_default()
}

/// FixCon: the amount of the member's role, or the higher if it has both.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.3.1.
fn fixed_contribution(role: Role, params: &FundParams) -> Money {
    Money::from_input(match role {
        Role::Direct => params.fixed_direct,
        Role::General => params.fixed_general,
        Role::Both => params.fixed_general.at_least(params.fixed_direct),
    })
}
