//! How sharply a requirement moves over the days of a back-test.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    accounts::{AccountTest, AccountTests},
    record::Observation,
};
use crate::{
    domain::*,
    math::{Bounded, vector},
};

/// The spans, in days, within which the largest rise is measured.
pub(crate) const RISE_DAYS: [usize; 3] = [1, 5, 30];
/// An account counts in a total if its record has at least this many tenths of the days of the longest.
const NEARLY_FULL_TENTHS: usize = 9;

/// A sum of requirements on each day, oldest first.
pub(crate) type DailyTotals = Vec<(Day, f64)>;

/// A rise from one observation to a later one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rise {
    /// The places of the two observations.
    pub from: usize,
    pub to: usize,
    /// The rise as a share of the first.
    pub share: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    /// The highest requirement ÷ the lowest; none if that is 0.
    pub peak_to_trough: Option<f64>,
    pub peak: Option<f64>,
    pub trough: Option<f64>,
    /// The largest rise within each of [`RISE_DAYS`].
    pub rises: [Option<Rise>; RISE_DAYS.len()],
    /// The standard deviation of the relative daily changes.
    pub deviation: Option<f64>,
    pub mean: Option<f64>,
}

impl Measures {
    pub fn of(requirements: &[f64]) -> Self {
        let mut changes = vector::variations(requirements, 1);
        // A change from a requirement of 0 is no share of anything.
        changes.retain(|change| change.is_finite());
        let peak = requirements.iter().copied().reduce(f64::at_least);
        let trough = requirements.iter().copied().reduce(f64::at_most);
        Self {
            peak_to_trough: peak
                .zip(trough.filter(|trough| *trough > 0.0))
                .map(|(peak, trough)| peak / trough),
            peak,
            trough,
            rises: RISE_DAYS.map(|days| largest_rise(requirements, days)),
            deviation: vector::sample_deviation(&changes),
            mean: (!requirements.is_empty()).then(|| vector::mean(requirements)),
        }
    }

    pub fn of_total(totals: &[(Day, f64)]) -> Self {
        let sums: Vec<f64> = totals.iter().map(|(_, sum)| *sum).collect();
        Self::of(&sums)
    }

    /// The measures of the total over all models.
    pub fn of_house(models: &[Arc<AccountTests>]) -> Self {
        Self::of_total(&total(models.iter().flat_map(|tests| &tests.0)))
    }
}

/// Of several rises equally large, the latest.
fn largest_rise(requirements: &[f64], within_days: usize) -> Option<Rise> {
    let mut largest: Option<Rise> = None;
    for to in 0..requirements.len() {
        for from in to.saturating_sub(within_days)..to {
            let share = requirements[to] / requirements[from] - 1.0;
            let is_rise = requirements[from] > 0.0 && share > 0.0;
            if is_rise && largest.is_none_or(|largest| share >= largest.share) {
                largest = Some(Rise { from, to, share });
            }
        }
    }
    largest
}

impl AccountTest {
    pub fn measures(&self) -> Measures {
        let requirements: Vec<f64> = self
            .record
            .observations
            .iter()
            .map(|day| day.cover)
            .collect();
        Measures::of(&requirements)
    }
}

/// The accounts whose record is nearly as long as the longest.
pub(crate) fn nearly_full<'a>(
    tests: impl Iterator<Item = &'a AccountTest> + Clone,
) -> Vec<&'a AccountTest> {
    let longest = tests
        .clone()
        .map(|test| test.record.observations.len())
        .max()
        .unwrap_or(0);
    tests
        .filter(|test| test.record.observations.len() * 10 >= longest * NEARLY_FULL_TENTHS)
        .collect()
}

/// The total requirement on the days that all accounts with a nearly full record share.
pub(crate) fn total<'a>(tests: impl Iterator<Item = &'a AccountTest> + Clone) -> DailyTotals {
    total_of(tests, |observation| observation.cover)
}

/// The same total of another figure.
pub(crate) fn total_of<'a>(
    tests: impl Iterator<Item = &'a AccountTest> + Clone,
    figure: fn(&Observation) -> f64,
) -> DailyTotals {
    let full = nearly_full(tests);
    let mut days = BTreeMap::<Day, (usize, f64)>::new();
    for observation in full.iter().flat_map(|test| &test.record.observations) {
        let (accounts, sum) = days.entry(observation.day).or_default();
        *accounts += 1;
        *sum += figure(observation);
    }
    let shared = days
        .into_iter()
        .filter(|(_, (accounts, _))| *accounts == full.len());
    shared.map(|(day, (_, sum))| (day, sum)).collect()
}

/// The totals under two sets of parameters, over the accounts and days that count in both.
pub(crate) struct LikeForLike {
    pub accounts: usize,
    pub before: DailyTotals,
    pub after: DailyTotals,
}

impl LikeForLike {
    pub fn new(before: &[Arc<AccountTests>], after: &[Arc<AccountTests>]) -> Self {
        let full_before = nearly_full(before.iter().flat_map(|tests| &tests.0));
        let full_after = nearly_full(after.iter().flat_map(|tests| &tests.0));
        let shared_before = also_in(&full_before, &full_after);
        let shared_after = also_in(&full_after, &full_before);
        let total_before = total(shared_before.iter().copied());
        let total_after = total(shared_after.iter().copied());
        Self {
            accounts: shared_before.len(),
            before: on_days_of(&total_before, &total_after),
            after: on_days_of(&total_after, &total_before),
        }
    }
}

/// Those of `tests` whose account is also among `others`.
fn also_in<'a>(tests: &[&'a AccountTest], others: &[&AccountTest]) -> Vec<&'a AccountTest> {
    let tests = tests.iter().copied();
    tests
        .filter(|test| others.iter().any(|other| other.account == test.account))
        .collect()
}

fn on_days_of(totals: &DailyTotals, others: &DailyTotals) -> DailyTotals {
    let totals = totals.iter().copied();
    totals
        .filter(|(day, _)| {
            others
                .binary_search_by_key(day, |(other, _)| *other)
                .is_ok()
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_by_hand() {
        let measures = Measures::of(&[100.0, 110.0, 80.0, 100.0, 160.0, 120.0]);
        assert_eq!(measures.peak_to_trough, Some(2.0));
        assert_eq!(
            measures.rises.map(|rise| round_to(rise.unwrap().share, 6)),
            [0.6, 1.0, 1.0]
        );
        assert_eq!(Measures::of(&[0.0, 5.0]).peak_to_trough, None);
    }
}
