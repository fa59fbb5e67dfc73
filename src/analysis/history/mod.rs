//! Requirements day by day, each from that day's own trades and parameters.

mod replayed;
mod stored;

use std::collections::BTreeMap;

use replayed::Replays;
use stored::StoredDays;

use crate::{
    domain::*,
    engine::{Analysis, Certainties, Engine, Halt, RunInputs},
    market::{Blotter, Market},
    math::vector,
    models::{AnyMethod, collateral::Collateral, replay},
    snapshot::Asset,
    work::{Job, Stop},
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
type DayByMarket = Vec<PastDay>;

/// One account on one day.
struct PastAccount {
    /// None if it was incomplete.
    requirement: Option<Money>,
    collateral: Option<Collateral>,
    certainty: Certainty,
}

/// `accounts` are all of the house's, in the order of their ids.
fn by_market(market: &Market, accounts: impl IntoIterator<Item = PastAccount>) -> DayByMarket {
    let mut by_market = vec![PastDay::empty(market); Segment::ALL.len()];
    for (id, account) in market.account_ids().zip(accounts) {
        by_market[market[id].model.segment() as usize].add_account(
            market,
            market[id].member,
            &account,
        );
    }
    by_market
}

/// The run's own day, which may be an intraday run.
fn last_day(inputs: &RunInputs, engine: &Engine, job: &Job) -> Result<DayByMarket, Halt> {
    let results = engine.results(inputs, job)?;
    let Certainties(certainties) = Certainties::new(inputs, &results, &engine.cache);
    let accounts = results
        .accounts
        .iter()
        .zip(certainties)
        .map(|(account, certainty)| PastAccount {
            requirement: account.requirement,
            collateral: account.collateral.clone(),
            certainty,
        });
    Ok(by_market(inputs.market(), accounts))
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

    fn add_account(&mut self, market: &Market, member: MemberId, account: &PastAccount) {
        self.add_to_member(
            member.index(),
            account.requirement.unwrap_or_default(),
            account.certainty,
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
pub(crate) struct PastRuns(Vec<DayByMarket>);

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

    fn compute(inputs: &RunInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let all_days = run_days(inputs.ledger.blotter());
        let days = vector::last(&all_days, inputs.params.backtest.days);
        job.plan(days.len())?;
        let earlier = &days[..days.partition_point(|day| *day < inputs.market().day())];
        let mut past_days = earlier_days(inputs, earlier, engine, job)?;
        if earlier.len() < days.len() {
            past_days.push(last_day(inputs, engine, job)?);
            job.step()?;
        }
        Ok(Self(past_days))
    }
}

/// The final runs of `days`, which are in order: from the store, or else replayed and put there.
fn earlier_days(
    inputs: &RunInputs,
    days: &[Day],
    engine: &Engine,
    job: &Job,
) -> Result<Vec<DayByMarket>, Stop> {
    let stored = StoredDays::new(engine.store.as_ref(), inputs);
    let mut found = BTreeMap::new();
    let mut missing = Vec::new();
    for &day in days {
        if let Some(by_market) = stored.get(day) {
            found.insert(day, by_market);
            job.step()?;
        } else {
            missing.push(day);
        }
    }
    let periods = inputs.by_period(RunInputs::clone);
    for (span, own) in periods.periods() {
        let own_days: Vec<Day> = missing
            .iter()
            .copied()
            .filter(|day| span.contains(day))
            .collect();
        let methods: Vec<AnyMethod> = Model::ALL.iter().map(|model| own.method(*model)).collect();
        let replays = Replays::new(own, &methods, &own_days);
        let replayed = replay::each_day(inputs.market().account_ids().count(), own_days, |day| {
            let by_market = replays.day(day, job)?;
            stored.put(day, &by_market);
            job.step()?;
            Ok((day, by_market))
        });
        found.extend(replayed?);
    }
    Ok(found.into_values().collect())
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
