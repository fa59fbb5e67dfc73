//! How sharply a requirement moves, and what each of article 28's three tools would do about it.

use std::collections::BTreeMap;

use super::{Observation, accounts::AccountTest};
use crate::{
    domain::*,
    math::vector,
    models::{book, power},
    snapshot::Market,
};

pub(crate) const RISE_DAYS: [usize; 3] = [1, 5, 30];

/// A rise from one observation to a later one, by their places.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rise {
    pub from: usize,
    pub to: usize,
    pub share: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    pub peak_to_trough: Option<f64>,
    /// The largest within each of `RISE_DAYS`.
    pub rises: [Option<Rise>; 3],
    /// Of the relative daily changes.
    pub deviation: Option<f64>,
    pub mean: Option<f64>,
}

impl Measures {
    pub fn of_total(total: &[(Day, f64)]) -> Self {
        Self::of(&total.iter().map(|(_, sum)| *sum).collect::<Vec<_>>())
    }

    pub fn of(requirements: &[f64]) -> Self {
        let (low, high) = requirements
            .iter()
            .fold((f64::INFINITY, 0.0), |(low, high), value| {
                (value.min(low), value.max(high))
            });
        let largest_rise = |days: usize| {
            let pairs = (0..requirements.len())
                .flat_map(|to| (to.saturating_sub(days)..to).map(move |from| (from, to)));
            let rises = pairs
                .filter(|(from, _)| requirements[*from] > 0.0)
                .map(|(from, to)| Rise {
                    from,
                    to,
                    share: requirements[to] / requirements[from] - 1.0,
                });
            rises
                .filter(|rise| rise.share > 0.0)
                .max_by(|a, b| a.share.total_cmp(&b.share))
        };
        let changes: Vec<f64> = vector::variations(requirements, 1)
            .into_iter()
            .filter(|change| change.is_finite())
            .collect();
        Self {
            peak_to_trough: (low > 0.0 && low.is_finite()).then(|| high / low),
            rises: RISE_DAYS.map(largest_rise),
            deviation: vector::sample_deviation(&changes),
            mean: (!requirements.is_empty()).then(|| vector::mean(requirements)),
        }
    }
}

impl AccountTest {
    pub fn measures(&self) -> Measures {
        Measures::of(
            &self
                .series
                .observations
                .iter()
                .map(|one| one.cover)
                .collect::<Vec<_>>(),
        )
    }
}

/// The accounts whose record is nearly as long as the longest.
pub(crate) fn nearly_full<'a>(
    tests: impl Iterator<Item = &'a AccountTest> + Clone,
) -> Vec<&'a AccountTest> {
    let longest = tests
        .clone()
        .map(|test| test.series.observations.len())
        .max()
        .unwrap_or(0);
    tests
        .filter(|test| test.series.observations.len() * 10 >= longest * 9)
        .collect()
}

/// The total requirement on the days that all accounts with a nearly full record share.
pub(crate) fn total<'a>(tests: impl Iterator<Item = &'a AccountTest> + Clone) -> Vec<(Day, f64)> {
    let full = nearly_full(tests);
    let mut days = BTreeMap::<Day, (usize, f64)>::new();
    for one in full.iter().flat_map(|test| &test.series.observations) {
        let (count, sum) = days.entry(one.day).or_default();
        (*count, *sum) = (*count + 1, *sum + one.cover);
    }
    days.into_iter()
        .filter(|(_, (count, _))| *count == full.len())
        .map(|(day, (_, sum))| (day, sum))
        .collect()
}

/// The totals under two sets of parameters, over the accounts and days that count in both; and how many accounts do.
pub(crate) fn like_for_like<'a>(
    sides: [impl Iterator<Item = &'a AccountTest> + Clone; 2],
) -> (usize, [Vec<(Day, f64)>; 2]) {
    let full = sides.map(nearly_full);
    let shared = |test: &&AccountTest| {
        full.iter()
            .all(|side| side.iter().any(|other| other.account == test.account))
    };
    let totals = full
        .each_ref()
        .map(|side| total(side.iter().copied().filter(shared)));
    let in_both = |(day, _): &(Day, f64)| {
        totals
            .iter()
            .all(|side| side.binary_search_by_key(day, |(day, _)| *day).is_ok())
    };
    (
        full[0].iter().copied().filter(shared).count(),
        totals
            .each_ref()
            .map(|side| side.iter().copied().filter(in_both).collect()),
    )
}

/// A portfolio's own daily moves, from which its volatility on any past day follows.
pub(crate) struct Moves {
    days: Vec<Day>,
    values: Vec<f64>,
}

impl Moves {
    /// Of today's quantities as a share of their gross value; of a power account, the changes of its payments.
    pub fn new(market: &Market, account: AccountId) -> Self {
        if market.snapshot[account].model == Model::Power {
            let paid: Vec<(Day, f64)> = power::net_by_day(power::lots(market, account))
                .into_iter()
                .map(|(day, net)| (day, float(net).max(0.0)))
                .collect();
            let (days, values) = paid
                .windows(2)
                .map(|pair| (pair[1].0 - 1, pair[1].1 - pair[0].1))
                .unzip();
            return Self { days, values };
        }
        let mut sums = vec![(0.0, 0.0); market.days().len()];
        for trade in book::net_quantities(market, account) {
            let (instrument, root) = (
                &market.snapshot[trade.instrument],
                market.root(trade.instrument),
            );
            let side = if instrument
                .option
                .is_some_and(|option| option.right == Right::Put)
            {
                -1.0
            } else {
                1.0
            };
            let units = side * trade.quantity * instrument.multiplier
                / market.rate(instrument.currency).unwrap_or(1.0);
            for ((gain, gross), pair) in sums
                .iter_mut()
                .skip(market.history(root).first + 1)
                .zip(market.closes(root).windows(2))
            {
                (*gain, *gross) = (
                    *gain + units * (pair[1] - pair[0]),
                    *gross + (units * pair[0]).abs(),
                );
            }
        }
        let (days, values) = market
            .days()
            .iter()
            .zip(sums)
            .filter(|(_, (_, gross))| *gross > 0.0)
            .map(|(day, (gain, gross))| (*day, gain / gross))
            .unzip();
        Self { days, values }
    }

    fn up_to(&self, day: Day) -> &[f64] {
        &self.values[..self.days.partition_point(|known| *known <= day)]
    }

    /// Over the last `window` moves up to `day`.
    pub fn volatility(&self, day: Day, window: usize) -> Option<f64> {
        vector::sample_deviation(vector::last(self.up_to(day), window))
            .filter(|volatility| *volatility > 0.0)
    }

    /// The highest volatility of any quarter up to `day`.
    fn stressed(&self, day: Day) -> Option<f64> {
        self.up_to(day)
            .windows(63)
            .step_by(5)
            .filter_map(vector::sample_deviation)
            .reduce(f64::max)
    }
}

/// The requirement under no tool and under each tool, from the requirement without its buffer.
pub(crate) fn tools(observations: &[Observation], moves: &Moves) -> [(&'static str, Vec<f64>); 5] {
    let each = |tool: &mut dyn FnMut(&Observation) -> f64| {
        observations.iter().map(tool).collect::<Vec<f64>>()
    };
    let ratio = |day: Day, other: Option<f64>| {
        other
            .zip(moves.volatility(day, 250))
            .map_or(1.0, |(other, year)| (other / year).max(1.0))
    };
    let mut before = f64::INFINITY;
    let mut used_up = |one: &Observation| {
        before = before.clamp(one.unbuffered, 1.25 * one.unbuffered);
        before
    };
    [
        ("No tool", each(&mut |one| one.unbuffered)),
        ("Buffer, held", each(&mut |one| 1.25 * one.unbuffered)),
        ("Buffer, used up", each(&mut used_up)),
        (
            "Stressed weight",
            each(&mut |one| {
                one.unbuffered * (0.75 + 0.25 * ratio(one.day, moves.stressed(one.day)))
            }),
        ),
        (
            "Ten-year floor",
            each(&mut |one| one.unbuffered * ratio(one.day, moves.volatility(one.day, 2600))),
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_and_the_used_up_buffer_by_hand() {
        let path = [100.0, 110.0, 80.0, 100.0, 160.0, 120.0];
        let measures = Measures::of(&path);
        assert_eq!(
            (
                measures.peak_to_trough,
                measures.rises.map(|rise| round_to(rise.unwrap().share, 6))
            ),
            (Some(2.0), [0.6, 1.0, 1.0])
        );
        assert_eq!(Measures::of(&[0.0, 5.0]).peak_to_trough, None);
        let observations = path.map(|cover| Observation {
            day: Day(0),
            cover,
            buffered: cover,
            unbuffered: cover,
            loss: 0.0,
        });
        assert_eq!(
            tools(
                &observations,
                &Moves {
                    days: Vec::new(),
                    values: Vec::new()
                }
            )[2]
            .1,
            [125.0, 125.0, 100.0, 100.0, 160.0, 150.0]
        );
    }
}
