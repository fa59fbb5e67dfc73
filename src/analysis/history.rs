//! Requirements day by day, each from that day's own trades, and the monitoring figures drawn from them.
//!
//! The figures are those of CCP Austria, Margin Calculation Methodology, section 3.3.

use std::collections::BTreeMap;

use chrono::Datelike;
use rayon::prelude::*;

use crate::{
    domain::*,
    engine::{Analysis, Certainties, Engine, Halt, Results, RunInputs},
    market::{Blotter, Market},
    math::vector,
    snapshot::Asset,
    work::{Cache, Job, Stop},
};

/// How many members a monitoring report lists.
const LARGEST_MEMBERS: usize = 10;
/// A report has the latest period and the one before.
const PERIODS_SHOWN: usize = 2;

/// The run of one past day.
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

impl PastDay {
    fn new(inputs: &RunInputs, job: &Job) -> Result<Self, Stop> {
        let market = inputs.market();
        // No other day can use this one's stages, so they stay out of the engine's cache.
        let cache = Cache::default();
        let results = Results::new(inputs, &cache, job)?;
        let Certainties(of_accounts) = Certainties::new(inputs, &results, &cache);
        let mut members = vec![Money::ZERO; market.member_ids().count()];
        let mut certainties = vec![Certainty::Firm; members.len()];
        let mut collateral = BTreeMap::<String, f64>::new();
        for (account, certainty) in results.accounts.iter().zip(of_accounts) {
            let member = market[account.id].member.index();
            members[member] = members[member] + account.requirement.unwrap_or_default();
            certainties[member] = certainties[member].max(certainty);
            for valued in account
                .collateral
                .iter()
                .flat_map(|collateral| &collateral.pledges)
            {
                *collateral
                    .entry(asset_class(market, valued.pledge.asset))
                    .or_default() += float(valued.value);
            }
        }
        Ok(Self {
            day: market.day(),
            members,
            certainties,
            partial: results.is_partial(),
            collateral,
        })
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

impl Analysis for MarginHistory {
    type Inputs = RunInputs;

    fn compute(inputs: &RunInputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let all_days = run_days(inputs.ledger.blotter());
        let days = vector::last(&all_days, inputs.params.backtest.days);
        job.plan(days.len())?;
        let past_days = days.par_iter().map(|day| {
            let then = inputs.on(inputs.market().back_to(Moment::end_of(*day)));
            let past_day = PastDay::new(&then, job)?;
            job.step()?;
            Ok(past_day)
        });
        Ok(Self {
            days: past_days.collect::<Result<_, Stop>>()?,
        })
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

words!(
    /// What a monitoring report spans.
    Period { Month = "month", Quarter = "quarter" }
);

impl Period {
    /// The name of the period that a day is in: `2025-12`, or `2025 Q4`.
    fn name(self, day: Day) -> String {
        let date = day.date();
        match self {
            Self::Month => format!("{}-{:02}", date.year(), date.month()),
            Self::Quarter => format!("{} Q{}", date.year(), date.quarter()),
        }
    }
}

impl MarginHistory {
    pub fn is_partial(&self) -> bool {
        self.days.iter().any(|day| day.partial)
    }

    /// That of its least certain day.
    pub fn certainty(&self) -> Certainty {
        least_certain(&self.days)
    }

    /// The latest period, then the one before if the history reaches it.
    pub fn monitoring(&self, period: Period) -> Vec<Monitoring> {
        let periods = self
            .days
            .chunk_by(|one, next| period.name(one.day) == period.name(next.day));
        let latest = periods.rev().take(PERIODS_SHOWN);
        latest
            .map(|days| Monitoring::new(period.name(days[0].day), days))
            .collect()
    }
}

fn least_certain(days: &[PastDay]) -> Certainty {
    let each = days.iter().map(PastDay::certainty);
    each.max().unwrap_or(Certainty::Firm)
}

/// One member's requirement on one day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MemberRequirement {
    pub member: MemberId,
    pub day: Day,
    pub requirement: Money,
}

/// One calendar month or quarter, as far as the history has it.
pub(crate) struct Monitoring {
    pub name: String,
    pub days: usize,
    /// That of its least certain day.
    pub certainty: Certainty,
    pub average_total: f64,
    /// The average among the members that had a requirement.
    pub average_per_member: f64,
    /// The highest requirement that any member had on any day.
    pub maximum: Option<MemberRequirement>,
    /// The ten largest members, with their shares of the average total.
    pub shares: Vec<(MemberId, f64)>,
    /// Each class of collateral, with its share of all.
    pub collateral: BTreeMap<String, f64>,
}

impl Monitoring {
    fn new(name: String, days: &[PastDay]) -> Self {
        let averages = member_averages(days);
        let average_total: f64 = averages.iter().map(|(_, average)| average).sum();
        let largest = averages.iter().take(LARGEST_MEMBERS);
        Self {
            name,
            days: days.len(),
            certainty: least_certain(days),
            average_total,
            average_per_member: average_total / averages.len().max(1) as f64,
            maximum: days
                .iter()
                .flat_map(requirements)
                .max_by_key(|one| one.requirement),
            shares: largest
                .map(|(member, average)| (*member, average / average_total))
                .collect(),
            collateral: collateral_shares(days),
        }
    }
}

fn requirements(day: &PastDay) -> impl Iterator<Item = MemberRequirement> {
    day.members
        .iter()
        .enumerate()
        .map(|(member, requirement)| MemberRequirement {
            member: member.into(),
            day: day.day,
            requirement: *requirement,
        })
}

/// The average requirement of each member that had one, largest first.
fn member_averages(days: &[PastDay]) -> Vec<(MemberId, f64)> {
    let mut averages = Vec::new();
    for member in 0..days[0].members.len() {
        let sum: Money = days.iter().map(|day| day.members[member]).sum();
        if sum > Money::ZERO {
            averages.push((MemberId::from(member), sum.to_f64() / days.len() as f64));
        }
    }
    averages.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    averages
}

fn collateral_shares(days: &[PastDay]) -> BTreeMap<String, f64> {
    let total: f64 = days.iter().flat_map(|day| day.collateral.values()).sum();
    let mut shares = BTreeMap::<String, f64>::new();
    if total > 0.0 {
        for (class, value) in days.iter().flat_map(|day| &day.collateral) {
            *shares.entry(class.clone()).or_default() += value / total;
        }
    }
    shares
}
