//! The fund: from the stressed days to its size and the members' contributions.

use std::{cmp::Reverse, collections::BTreeSet, ops::Range, sync::Arc};

use super::{
    days::{CoveredModel, FundDay},
    inputs::{FundError, FundInputs, covered_accounts},
    members::FundMember,
    notices,
    size::{self, Sizes},
};
use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt, Run},
    market::Market,
    math::vector,
    models::{
        replay,
        stress::{Shocks, TableScenarios, WorstMoves},
    },
    params::FundParams,
    work::{Cache, Job},
};

pub(crate) struct Fund {
    pub params: FundParams,
    /// The table's scenarios, then the worst move.
    pub scenarios: Vec<Name>,
    /// The days that are stressed, oldest first. There is at least one.
    pub days: Vec<FundDay>,
    /// How many days the members' requirements are averaged over.
    pub margin_days: usize,
    pub members: Vec<FundMember>,
    pub sizes: Sizes,
    /// No member has a `previous_dynamic`, so each is taken to have paid what is required of it.
    pub is_assumed_paid: bool,
    /// Some account could not be valued on some day, so the fund may be too small.
    pub partial: bool,
    pub notices: Vec<Notice>,
}

/// The scenarios of the days that are stressed.
struct ScenariosByDay {
    days: Range<usize>,
    table: Arc<TableScenarios>,
    /// One for each of `days`, if the worst move is switched on.
    worst_moves: Option<Arc<WorstMoves>>,
}

impl ScenariosByDay {
    fn new(cache: &Cache, market: &Market, params: &FundParams) -> Self {
        let end = market.days().len();
        let days = end.saturating_sub(params.stress_days)..end;
        Self {
            table: cache.stage(market.clone()),
            worst_moves: (params.worst_move)
                .then(|| WorstMoves::get(cache, market, params.worst_move_days, days.len())),
            days,
        }
    }

    fn names(&self) -> Vec<Name> {
        let worst_move = self.worst_moves.iter().flat_map(|moves| moves.0.first());
        self.table
            .0
            .iter()
            .chain(worst_move)
            .map(|shocks| shocks.name.clone())
            .collect()
    }

    /// The scenarios of clearing day `t`, with none for a replay that ends later. A day that is not stressed has none.
    fn on(&self, market: &Market, t: usize) -> Vec<Option<&Shocks>> {
        if !self.days.contains(&t) {
            return Vec::new();
        }
        let then = market.at(t);
        let mut scenarios = Vec::new();
        for shocks in &self.table.0 {
            let exists = then
                .scenarios()
                .any(|scenario| scenario.name == shocks.name);
            scenarios.push(exists.then_some(shocks));
        }
        if let Some(moves) = &self.worst_moves {
            scenarios.push(moves.0.get(t - self.days.start));
        }
        scenarios
    }
}

impl Analysis for Fund {
    type Inputs = FundInputs;

    fn compute(inputs: &FundInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let market = inputs.ledger.market();
        let params = &inputs.params;
        let accounts = inputs.accounts();
        let end = market.days().len();
        if accounts.is_empty() || end == 0 {
            return Err(FundError::NoFund.into());
        }
        let both_lookbacks = end.saturating_sub(params.stress_days.max(params.margin_days))..end;
        job.plan(both_lookbacks.len())?;

        let scenarios = ScenariosByDay::new(&engine.cache, market, params);
        let mut days = Vec::new();
        for (places, margining) in inputs.margining.split(market.days(), both_lookbacks) {
            let methods = margining.methods.iter();
            let models: Vec<CoveredModel<'_>> = methods
                .map(|method| {
                    CoveredModel::new(&margining.ledger, &accounts, method, places.clone())
                })
                .collect();
            let valued = replay::each_day(accounts.len(), places.collect(), |t| {
                job.step()?;
                FundDay::new(margining, t, &models, &scenarios.on(market, t), job)
            });
            days.extend(valued?);
        }

        let names = scenarios.names();
        let stressed = vector::last(&days, params.stress_days);
        let averaged = vector::last(&days, params.margin_days);
        let mut members: Vec<FundMember> = contributors(market, &accounts, &days)
            .map(|member| FundMember::new(inputs, member, names.len(), stressed, averaged))
            .collect();
        Ok(Self {
            params: params.clone(),
            scenarios: names,
            margin_days: averaged.len(),
            sizes: size::allocate(&mut members, params.cover),
            members,
            is_assumed_paid: market.member_ids().all(|member| {
                inputs
                    .ledger
                    .member_terms(member)
                    .previous_dynamic
                    .is_none()
            }),
            partial: days.iter().any(|day| !day.failures.is_empty()),
            notices: notices::of_fund(inputs, &days, &scenarios.table.0),
            days: days.split_off(days.len() - stressed.len()),
        })
    }
}

/// The members with a covered account that have joined by the day, or have had a requirement all the same.
fn contributors(
    market: &Market,
    accounts: &[AccountId],
    days: &[FundDay],
) -> impl Iterator<Item = MemberId> {
    let members: BTreeSet<MemberId> = accounts
        .iter()
        .map(|account| market[*account].member)
        .collect();
    members.into_iter().filter(|member| {
        market.has_joined(*member)
            || days
                .iter()
                .any(|day| day.requirement(*member) > Money::ZERO)
    })
}

impl Fund {
    pub fn member(&self, id: MemberId) -> Option<&FundMember> {
        self.members.iter().find(|member| member.member == id)
    }

    /// The worst among its accounts in `run`. A fund that no scenario has stressed is doubtful as well.
    pub fn certainty(&self, run: &Run) -> Certainty {
        let of_accounts = run.certainty_of(covered_accounts(run.market(), &self.params));
        let of_scenarios = Certainty::doubtful_if(self.scenarios.is_empty());
        of_accounts.max(of_scenarios).of_result(self.partial)
    }

    /// The last clearing day.
    pub fn last_day(&self) -> &FundDay {
        &self.days[self.days.len() - 1]
    }

    /// A scenario's place among the fund's.
    pub fn find_scenario(&self, name: &str) -> Result<usize, FundError> {
        let place = self.scenarios.iter().position(|known| &**known == name);
        place.ok_or_else(|| FundError::UnknownScenario {
            found: name.to_owned(),
            known: self.scenarios.clone(),
        })
    }

    /// The house's own resources, which stand between the defaulters' and the survivors'.
    pub fn dedicated(&self) -> Money {
        Money::from_input(self.params.dedicated_resources)
    }

    /// The members by their largest loss, largest first.
    pub fn ranked(&self) -> Vec<&FundMember> {
        let mut members: Vec<&FundMember> = self.members.iter().collect();
        members.sort_by_key(|member| Reverse(member.max_loss.amount));
        members
    }

    /// The most that some members lose together beyond their margins, on one day and in one scenario.
    pub fn max_loss_of(&self, members: &[MemberId]) -> Money {
        let together = |day: &FundDay, scenario: usize| {
            members
                .iter()
                .map(|member| day.loss(*member, scenario))
                .sum()
        };
        let each = self
            .days
            .iter()
            .flat_map(|day| (0..self.scenarios.len()).map(move |scenario| together(day, scenario)));
        each.max().unwrap_or_default()
    }

    /// The size that one day alone would ask for, with each member in its own worst scenario.
    pub fn needed_on(&self, day: &FundDay) -> Money {
        let worst_losses = self.members.iter().map(|member| {
            let losses =
                (0..self.scenarios.len()).map(|scenario| day.loss(member.member, scenario));
            losses.max().unwrap_or_default()
        });
        size::norm_size(worst_losses, self.params.cover)
    }
}
