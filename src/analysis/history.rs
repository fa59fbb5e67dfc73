//! Requirements day by day, each from that day's own trades and parameters.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::{
    domain::*,
    engine::{AccountResult, Analysis, Certainties, Engine, Halt, Results, RunInputs},
    market::{Blotter, Market},
    math::vector,
    snapshot::Asset,
    work::{Cache, Job, Stop},
};

/// The run of one past day, in one market or in all.
#[derive(Clone)]
pub(crate) struct PastDay {
    pub day: Day,
    /// Each member's requirement, in the order of their ids.
    pub members: Vec<Money>,
    /// How far each member's requirement could be trusted on that day, in the same order.
    pub certainties: Vec<Certainty>,
    /// Whether some account was incomplete.
    pub partial: bool,
    /// The value of the collateral, by currency of cash or kind of security.
    pub collateral: BTreeMap<String, f64>,
}

/// One past day in each market, in the order of [`Segment::ALL`].
fn past_day(inputs: &RunInputs, job: &Job) -> Result<Vec<PastDay>, Stop> {
    let market = inputs.market();
    // No other day can use this one's stages, so they stay out of the engine's cache.
    let cache = Cache::default();
    let results = Results::new(inputs, &cache, job)?;
    let Certainties(of_accounts) = Certainties::new(inputs, &results, &cache);
    let mut by_market = vec![PastDay::empty(market); Segment::ALL.len()];
    for (account, certainty) in results.accounts.iter().zip(of_accounts) {
        by_market[market[account.id].model.segment() as usize]
            .add_account(market, account, certainty);
    }
    Ok(by_market)
}

impl PastDay {
    fn empty(market: &Market) -> Self {
        let members = market.member_ids().count();
        Self {
            day: market.day(),
            members: vec![Money::ZERO; members],
            certainties: vec![Certainty::Firm; members],
            partial: false,
            collateral: BTreeMap::new(),
        }
    }

    fn add_account(&mut self, market: &Market, account: &AccountResult, certainty: Certainty) {
        self.add_to_member(
            market[account.id].member.index(),
            account.requirement.unwrap_or_default(),
            certainty,
        );
        self.partial |= account.requirement.is_none();
        for valued in account
            .collateral
            .iter()
            .flat_map(|collateral| &collateral.pledges)
        {
            *self
                .collateral
                .entry(asset_class(market, valued.pledge.asset))
                .or_default() += float(valued.value);
        }
    }

    fn add_to_member(&mut self, member: usize, requirement: Money, certainty: Certainty) {
        self.members[member] = self.members[member] + requirement;
        self.certainties[member] = self.certainties[member].max(certainty);
    }

    /// The same day with another market's accounts too.
    fn with(mut self, other: Self) -> Self {
        for member in 0..self.members.len() {
            self.add_to_member(member, other.members[member], other.certainties[member]);
        }
        self.partial |= other.partial;
        for (class, value) in other.collateral {
            *self.collateral.entry(class).or_default() += value;
        }
        self
    }

    pub fn total(&self) -> Money {
        self.members.iter().copied().sum()
    }

    /// That of its total.
    pub fn certainty(&self) -> Certainty {
        let of_members = self.certainties.iter().copied();
        of_members.max().unwrap_or(Certainty::Firm)
    }
}

fn asset_class(market: &Market, asset: Asset) -> String {
    match asset {
        Asset::Cash(currency) => format!("{currency} cash"),
        Asset::Security(id) => text::title(market[id].kind.word()),
    }
}

/// The last `backtest.days` clearing days, oldest first.
pub(crate) struct MarginHistory {
    pub days: Vec<PastDay>,
}

/// Those days, market by market.
pub(crate) struct PastRuns(Vec<Vec<PastDay>>);

impl PastRuns {
    pub fn of_market(&self, market: Option<Segment>) -> MarginHistory {
        let days = self.0.iter().filter_map(|by_market| match market {
            Some(market) => by_market.get(market as usize).cloned(),
            None => by_market.iter().cloned().reduce(PastDay::with),
        });
        MarginHistory {
            days: days.collect(),
        }
    }
}

impl Analysis for PastRuns {
    type Inputs = RunInputs;

    fn compute(inputs: &RunInputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let all_days = run_days(inputs.ledger.blotter());
        let days = vector::last(&all_days, inputs.params.backtest.days);
        job.plan(days.len())?;
        let past_days = days.par_iter().map(|day| {
            let then = inputs.on(inputs.market().back_to(Moment::end_of(*day)));
            let by_market = past_day(&then, job)?;
            job.step()?;
            Ok(by_market)
        });
        Ok(Self(past_days.collect::<Result<_, Stop>>()?))
    }
}

/// The clearing days so far. Where there are no prices, the business days since the first power trade.
fn run_days(blotter: &Blotter) -> Vec<Day> {
    let market = blotter.market();
    if !market.days().is_empty() {
        return market.days().to_vec();
    }
    let first_trades = market
        .account_ids()
        .filter_map(|account| Some(blotter.lots(account).next()?.traded));
    let first = first_trades.min().unwrap_or(market.day());
    let days = (first.0..=market.day().0).map(Day);
    days.filter(|day| market.calendar().is_business_day(*day))
        .collect()
}

impl MarginHistory {
    pub fn is_partial(&self) -> bool {
        self.days.iter().any(|day| day.partial)
    }

    pub fn spans(&self, day: Day) -> bool {
        self.days
            .first()
            .zip(self.days.last())
            .is_some_and(|(first, last)| (first.day..=last.day).contains(&day))
    }

    /// That of its least certain day.
    pub fn certainty(&self) -> Certainty {
        least_certain(&self.days)
    }
}

pub(super) fn least_certain(days: &[PastDay]) -> Certainty {
    let each = days.iter().map(PastDay::certainty);
    each.max().unwrap_or(Certainty::Firm)
}
