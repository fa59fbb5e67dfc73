//! Order statistics.

use rust_decimal::Decimal;

use super::{normal, vector};
use crate::domain::{decimal, round_to};

/// A confidence level counts to this many decimals.
const LEVEL_DECIMALS: u32 = 12;
/// Up to this many values, keeping a sorted list is quicker than selecting.
const FEW: usize = 32;
/// So many values are passed over at once if none of them belongs on that list.
const RUN: usize = 16;

/// A confidence level, prepared so that the count outside it is exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Confidence {
    pub level: f64,
    /// Its two-sided normal quantile.
    pub z: f64,
    /// 1 − level, as a fraction.
    outside_numerator: u64,
    outside_denominator: u64,
}

impl Confidence {
    pub fn new(level: f64) -> Self {
        let outside = (Decimal::ONE - decimal(level)).round_dp(LEVEL_DECIMALS);
        Self {
            level,
            z: normal::two_sided_z(level),
            outside_numerator: outside.mantissa() as u64,
            outside_denominator: 10_u64.pow(outside.scale()),
        }
    }

    /// ⌈n (1 − level)⌉. In floating point 600 × (1 − 0.99) is just over 6 and would round up to 7.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 2.2.1, step 2, and section 2.2.2.
    pub fn outside(&self, n: usize) -> usize {
        (n as u64 * self.outside_numerator).div_ceil(self.outside_denominator) as usize
    }
}

/// The two sides of the cut through a sample sorted by absolute value, and the normal estimate of it.
///
/// CCP Austria, Margin Calculation Methodology, section 2.2.1, steps 3 and 4.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tail {
    pub observations: usize,
    /// How many of them are outside the confidence interval.
    pub outside: usize,
    /// The smallest absolute value outside the interval.
    pub max: f64,
    /// The largest absolute value inside it; 0 if there is none.
    pub min: f64,
    /// The sample's standard deviation.
    pub deviation: f64,
    /// The two-sided normal quantile × that deviation.
    pub normal: f64,
}

impl Tail {
    pub fn of(values: &[f64], confidence: &Confidence) -> Self {
        let largest = largest_absolute(values, confidence.outside(values.len()) + 1);
        let deviation = vector::sample_deviation(values).unwrap_or(0.0);
        Self::from_parts(values.len(), &largest, deviation, confidence)
    }

    /// `largest` has the largest absolute values in falling order, at least to the first inside the interval.
    pub(super) fn from_parts(
        observations: usize,
        largest: &[f64],
        deviation: f64,
        confidence: &Confidence,
    ) -> Self {
        let outside = confidence.outside(observations);
        let last_outside = outside.checked_sub(1).and_then(|place| largest.get(place));
        Self {
            observations,
            outside,
            max: last_outside.copied().unwrap_or(0.0),
            min: largest.get(outside).copied().unwrap_or(0.0),
            deviation,
            normal: confidence.z * deviation,
        }
    }

    /// With its three figures rounded.
    pub fn rounded(self, decimals: usize) -> Self {
        Self {
            max: round_to(self.max, decimals),
            min: round_to(self.min, decimals),
            normal: round_to(self.normal, decimals),
            ..self
        }
    }
}

/// The `k` largest absolute values, largest first.
pub(crate) fn largest_absolute(values: &[f64], k: usize) -> Vec<f64> {
    if k == 0 || k > FEW || values.len() <= k {
        return select_largest(values, k);
    }
    let mut largest = select_largest(&values[..k], k);
    for run in values[k..].chunks(RUN) {
        let least = largest[k - 1];
        if run
            .iter()
            .fold(false, |any, value| any | (value.abs() > least))
        {
            for value in run {
                keep_largest(&mut largest, k, value.abs());
            }
        }
    }
    largest
}

fn select_largest(values: &[f64], k: usize) -> Vec<f64> {
    let mut largest: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    if k < largest.len() {
        largest.select_nth_unstable_by(k, |one, other| other.total_cmp(one));
        largest.truncate(k);
    }
    largest.sort_unstable_by(|one, other| other.total_cmp(one));
    largest
}

/// Puts `value` among the `k` largest, which are in falling order, if it belongs there.
#[inline]
pub(super) fn keep_largest(largest: &mut Vec<f64>, k: usize, value: f64) {
    if largest.len() < k || largest.last().is_some_and(|least| value > *least) {
        largest.truncate(k - 1);
        largest.insert(largest.partition_point(|known| *known >= value), value);
    }
}

/// The mean of the `k` largest of `factor × value`, for a `k` of 1 or more; NaN if any value is.
pub(crate) fn mean_of_largest(factor: f64, values: &[f64], k: usize) -> f64 {
    const SHORT_RUN: usize = 8;
    if vector::mean(values).is_nan() {
        return f64::NAN;
    }
    // At least k values reach the kth largest of the lanes, so none under it can count.
    let mut by_lane = vector::largest_by_lane(factor, values);
    by_lane.sort_unstable_by(|one, other| other.total_cmp(one));
    let least = by_lane.get(k - 1).copied().unwrap_or(f64::NEG_INFINITY);
    let mut largest = Vec::with_capacity(RUN);
    let (runs, rest) = values.as_chunks::<SHORT_RUN>();
    let reaches = |value: &f64| factor * value >= least;
    for run in runs
        .iter()
        .filter(|run| run.iter().fold(false, |any, value| any | reaches(value)))
    {
        largest.extend(
            run.iter()
                .filter(|value| reaches(value))
                .map(|value| factor * value),
        );
    }
    largest.extend(
        rest.iter()
            .filter(|value| reaches(value))
            .map(|value| factor * value),
    );
    largest.sort_unstable_by(|one, other| other.total_cmp(one));
    largest.iter().take(k).sum::<f64>() / k as f64
}

/// Positions of `values` by absolute value, largest first; the later one first on a tie.
pub(crate) fn ranked(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).rev().collect();
    order.sort_by(|one, other| values[*other].abs().total_cmp(&values[*one].abs()));
    order
}

/// The middle value, or the mean of the middle two; NaN if any value is.
pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    if values.iter().any(|value| value.is_nan()) {
        return Some(f64::NAN);
    }
    let of_numbers =
        |one: &f64, other: &f64| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal);
    let count = values.len();
    if count == 0 {
        return None;
    }
    let (below, upper, _) = values.select_nth_unstable_by(count / 2, of_numbers);
    let lower = below
        .iter()
        .copied()
        .max_by(of_numbers)
        .filter(|_| count.is_multiple_of(2));
    Some((lower.unwrap_or(*upper) + *upper) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_outside_is_exact() {
        let confidence = Confidence::new(0.99);
        assert_eq!(
            [600, 253, 100, 1, 0].map(|n| confidence.outside(n)),
            [6, 3, 1, 1, 0]
        );
        assert_eq!(Confidence::new(0.975).outside(1000), 25);
        assert_eq!(confidence.z, 2.57583);
    }

    #[test]
    fn selection_equals_a_full_sort() {
        let values: Vec<f64> = (0..700)
            .map(|i| f64::from(i * 7919 % 613) - 300.0)
            .collect();
        for n in [0, 1, 5, 31, 64, 253, 700] {
            let mut sorted: Vec<f64> = values[..n].iter().map(|value| value.abs()).collect();
            sorted.sort_by(|a, b| b.total_cmp(a));
            for k in [1, 2, 7, 16, 17, 33, 200, 800] {
                assert_eq!(largest_absolute(&values[..n], k), sorted[..k.min(n)]);
            }
        }
    }

    #[test]
    fn the_mean_of_the_largest_equals_that_after_a_full_sort() {
        for (count, k, factor) in [
            (5, 2, 1.0),
            (16, 16, -1.0),
            (250, 3, -1.0),
            (700, 7, 1.0),
            (703, 40, -1.0),
        ] {
            let values: Vec<f64> = (0..count)
                .map(|i| f64::from(i * 7919 % 211) - 100.0)
                .collect();
            let mut sorted: Vec<f64> = values.iter().map(|value| factor * value).collect();
            sorted.sort_by(|one, other| other.total_cmp(one));
            assert_eq!(
                mean_of_largest(factor, &values, k),
                sorted[..k].iter().sum::<f64>() / k as f64
            );
        }
        assert!(mean_of_largest(1.0, &[1.0, f64::NAN, 2.0], 1).is_nan());
    }

    #[test]
    fn medians() {
        assert_eq!(
            [vec![], vec![3.0, 1.0, 2.0], vec![4.0, 1.0, 2.0, 9.0]].map(median),
            [None, Some(2.0), Some(3.0)]
        );
    }
}
