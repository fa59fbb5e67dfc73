//! Requirements day by day, each from that day's own trades, and the monitoring figures drawn from them.

use std::collections::BTreeMap;

use chrono::Datelike;
use rayon::prelude::*;

use crate::{
    domain::*,
    engine::{Case, Engine, Halt, Job},
    snapshot::{Asset, Market},
};

pub(crate) struct PastDay {
    pub day: Day,
    /// By member.
    pub members: Vec<Money>,
    pub partial: bool,
    /// By currency of cash, or kind of security.
    pub collateral: BTreeMap<String, f64>,
}

impl PastDay {
    pub fn total(&self) -> Money {
        self.members.iter().copied().sum()
    }
}

words!(Period { Month = "month", Quarter = "quarter" });

/// One calendar month or quarter, as far as the history has it.
pub(crate) struct Monitoring {
    pub name: String,
    pub days: usize,
    pub average_total: f64,
    /// Among the members that had a requirement.
    pub average_per_member: f64,
    /// The highest requirement that any member had on any day.
    pub maximum: Option<(MemberId, Day, Money)>,
    /// The ten largest members, with their shares of the average total.
    pub shares: Vec<(MemberId, f64)>,
    pub collateral: BTreeMap<String, f64>,
}

/// The oldest day first.
pub(crate) struct History(pub Vec<PastDay>);

impl History {
    /// Over the last `backtest.days` clearing days; business days, where there are no prices.
    pub fn new(case: &Case, job: &Job) -> Result<Self, Halt> {
        let (market, snapshot, wanted) = (&case.market, case.snapshot(), case.params.backtest.days);
        let first_lot = snapshot
            .power
            .accounts
            .iter()
            .filter_map(|account| Some(account.lots.first()?.traded))
            .min()
            .unwrap_or(market.day());
        let business_days: Vec<Day> = (first_lot.0..=market.day().0)
            .map(Day)
            .filter(|day| snapshot.calendar.is_business_day(*day))
            .collect();
        let days = crate::math::vector::last(
            if market.t.is_some() {
                market.days()
            } else {
                &business_days
            },
            wanted,
        );
        job.plan(days.len())?;
        let one_day = |day: &Day| {
            let moment = if *day == market.day() {
                market.moment
            } else {
                Moment::end_of(*day)
            };
            let run =
                Engine::default().run(&case.on(Market::new(snapshot.clone(), moment)), job)?;
            let mut collateral = BTreeMap::new();
            for holding in run
                .accounts
                .iter()
                .flat_map(|account| &account.collateral)
                .flat_map(|collateral| &collateral.holdings)
            {
                let kind = match holding.pledge.asset {
                    Asset::Cash(currency) => format!("{currency} cash"),
                    Asset::Security(id) => text::title(snapshot[id].kind.word()),
                };
                *collateral.entry(kind).or_default() += float(holding.value);
            }
            let members = snapshot
                .member_ids()
                .map(|member| run.member_total(member))
                .collect();
            job.step().map(|()| PastDay {
                day: *day,
                members,
                partial: run.is_partial(),
                collateral,
            })
        };
        days.par_iter()
            .map(one_day)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn is_partial(&self) -> bool {
        self.0.iter().any(|day| day.partial)
    }

    /// The latest period, then the one before if the history reaches it.
    pub fn monitoring(&self, period: Period) -> Vec<Monitoring> {
        let name = |day: &PastDay| match (day.day.date(), period) {
            (date, Period::Month) => format!("{}-{:02}", date.year(), date.month()),
            (date, Period::Quarter) => format!("{} Q{}", date.year(), date.quarter()),
        };
        self.0
            .chunk_by(|a, b| name(a) == name(b))
            .rev()
            .take(2)
            .map(|days| monitor(name(&days[0]), days))
            .collect()
    }
}

fn monitor(name: String, days: &[PastDay]) -> Monitoring {
    let count = days.len() as f64;
    let average = |member: usize| {
        (
            MemberId::from(member),
            days.iter()
                .map(|day| day.members[member])
                .sum::<Money>()
                .to_f64()
                / count,
        )
    };
    let mut averages: Vec<(MemberId, f64)> = (0..days[0].members.len())
        .map(average)
        .filter(|(_, average)| *average > 0.0)
        .collect();
    averages.sort_by(|a, b| b.1.total_cmp(&a.1));
    let average_total: f64 = averages.iter().map(|(_, average)| average).sum();
    let all = days.iter().flat_map(|day| {
        day.members
            .iter()
            .enumerate()
            .map(|(member, amount)| (MemberId::from(member), day.day, *amount))
    });
    let (mut collateral, held): (BTreeMap<String, f64>, f64) = (
        BTreeMap::new(),
        days.iter().flat_map(|day| day.collateral.values()).sum(),
    );
    days.iter()
        .flat_map(|day| &day.collateral)
        .filter(|_| held > 0.0)
        .for_each(|(kind, value)| *collateral.entry(kind.clone()).or_default() += value / held);
    Monitoring {
        name,
        days: days.len(),
        average_total,
        average_per_member: average_total / averages.len().max(1) as f64,
        maximum: all.max_by_key(|(.., amount)| *amount),
        shares: averages
            .iter()
            .take(10)
            .map(|(member, average)| (*member, average / average_total))
            .collect(),
        collateral,
    }
}
