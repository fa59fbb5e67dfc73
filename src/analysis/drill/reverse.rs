//! Reverse stress: how much worse each scenario could be before the two largest defaults use up all resources.

use rayon::prelude::*;

use super::{
    exposure::{COVERED_DEFAULTS, Exposure, ExposureInputs, FundSide},
    margin::Closed,
};
use crate::{
    domain::{MemberId, Money, Unvalued},
    engine::{Analysis, Engine, Halt},
    models::stress::Shocks,
    work::{Job, Stop},
};

/// The search gives up at this multiple of a scenario.
pub(crate) const LARGEST_MULTIPLE: f64 = 100.0;
/// It doubles the multiple so many times to get there, and then halves the gap so many times.
const DOUBLINGS: i32 = 10;
const HALVINGS: usize = 20;

#[derive(Debug, PartialEq)]
pub(crate) struct ReverseStress {
    /// For each stress scenario, the multiple of it that uses up all resources; none if no multiple does.
    pub multiples: Vec<Option<f64>>,
}

impl Analysis for ReverseStress {
    /// The accounts, and the resources that stand behind them.
    type Inputs = (ExposureInputs, Money);

    fn compute(
        (inputs, resources): &Self::Inputs,
        engine: &Engine,
        job: &Job,
    ) -> Result<Self, Halt> {
        let exposure = engine.analyse::<Exposure>(inputs.clone(), job)?;
        let scenarios = &exposure.scenarios[..exposure.stress_scenarios];
        job.plan(scenarios.len())?;
        let search = Search {
            exposure: &exposure,
            resources: *resources,
        };
        let multiples = scenarios.par_iter().map(|shocks| {
            let multiple = search.least_exhausting_multiple(shocks);
            job.step()?;
            Ok(multiple)
        });
        Ok(Self {
            multiples: multiples.collect::<Result<_, Stop>>()?,
        })
    }
}

struct Search<'a> {
    exposure: &'a Exposure,
    resources: Money,
}

impl Search<'_> {
    fn least_exhausting_multiple(&self, shocks: &Shocks) -> Option<f64> {
        if self.exhausts(shocks, 0.0) {
            return Some(0.0);
        }
        let mut ladder = (-DOUBLINGS..=0).map(|power| LARGEST_MULTIPLE * 2_f64.powi(power));
        let mut too_much = ladder.find(|multiple| self.exhausts(shocks, *multiple))?;
        let mut bearable = 0.0;
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(bearable, too_much);
            if self.exhausts(shocks, middle) {
                too_much = middle;
            } else {
                bearable = middle;
            }
        }
        Some(too_much)
    }

    /// A loss that is no figure counts as too much.
    fn exhausts(&self, shocks: &Shocks, multiple: f64) -> bool {
        let loss = self.loss_of_two_largest(shocks, multiple);
        !loss.is_ok_and(|loss| loss < self.resources || loss == Money::ZERO)
    }

    fn loss_of_two_largest(&self, shocks: &Shocks, multiple: f64) -> Result<Money, Unvalued> {
        let mut losses = Vec::new();
        for group in &self.exposure.groups {
            let members = group
                .members
                .iter()
                .map(|member| self.loss(*member, shocks, multiple));
            losses.push(members.sum::<Result<Money, Unvalued>>()?);
        }
        losses.sort();
        Ok(losses.into_iter().rev().take(COVERED_DEFAULTS).sum())
    }

    /// One member's loss beyond its collateral, on the fund's accounts and without porting.
    fn loss(&self, member: MemberId, shocks: &Shocks, multiple: f64) -> Result<Money, Unvalued> {
        let accounts = self.exposure.of_member(member).iter();
        let inside = accounts.filter(|account| account.side == FundSide::Inside);
        let losses =
            inside.map(|account| account.loss_in(&self.exposure.options, shocks, multiple));
        Ok(Closed::of_member(losses.collect::<Result<Vec<_>, _>>()?).beyond_margin())
    }
}
