//! Order statistics.

use rust_decimal::Decimal;

use super::{normal, vector};
use crate::domain::decimal;

/// A confidence level, prepared so that the count outside it is exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Confidence {
    pub level: f64,
    pub z: f64,
    /// 1 − level, as numerator and denominator.
    outside: (u64, u64),
}

impl Confidence {
    pub fn new(level: f64) -> Self {
        let share = (Decimal::ONE - decimal(level)).round_dp(12);
        Self {
            level,
            z: normal::two_sided_z(level),
            outside: (share.mantissa() as u64, 10_u64.pow(share.scale())),
        }
    }

    /// ⌈n (1 − level)⌉. In floating point 600 × (1 − 0.99) is just over 6 and would round up to 7.
    pub fn outside(&self, n: usize) -> usize {
        (n as u64 * self.outside.0).div_ceil(self.outside.1) as usize
    }
}

/// The two sides of the cut through a sample sorted by absolute value, and the normal estimate of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tail {
    pub observations: usize,
    pub outside: usize,
    /// The smallest absolute value outside the interval.
    pub max: f64,
    /// The largest absolute value inside it; 0 if there is none.
    pub min: f64,
    pub deviation: f64,
    pub normal: f64,
}

impl Tail {
    pub fn of(values: &[f64], confidence: &Confidence) -> Self {
        let outside = confidence.outside(values.len());
        let deviation = vector::sample_deviation(values).unwrap_or(0.0);
        Self::from_parts(
            values.len(),
            &largest_absolute(values, outside + 1),
            deviation,
            confidence,
        )
    }

    pub(super) fn from_parts(
        observations: usize,
        largest: &[f64],
        deviation: f64,
        confidence: &Confidence,
    ) -> Self {
        let outside = confidence.outside(observations);
        let nth = |rank: usize| {
            rank.checked_sub(1)
                .and_then(|at| largest.get(at))
                .copied()
                .unwrap_or(0.0)
        };
        Self {
            observations,
            outside,
            max: nth(outside),
            min: nth(outside + 1),
            deviation,
            normal: confidence.z * deviation,
        }
    }
}

/// Up to this many, keeping a sorted list is quicker than selecting.
const FEW: usize = 32;

/// The `k` largest absolute values, largest first.
pub(crate) fn largest_absolute(values: &[f64], k: usize) -> Vec<f64> {
    if (1..=FEW).contains(&k) && values.len() > k {
        let mut largest = largest_absolute(&values[..k], k);
        // Few values make the list, so whole runs of them are passed over at once.
        for run in values[k..].chunks(16) {
            let least = largest[k - 1];
            if run
                .iter()
                .fold(false, |any, value| any | (value.abs() > least))
            {
                run.iter()
                    .for_each(|value| keep_largest(&mut largest, k, value.abs()));
            }
        }
        return largest;
    }
    let mut largest: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    if k < largest.len() {
        largest.select_nth_unstable_by(k, |a, b| b.total_cmp(a));
        largest.truncate(k);
    }
    largest.sort_unstable_by(|a, b| b.total_cmp(a));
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

/// Positions of `values` by absolute value, largest first; the later one first on a tie.
pub(crate) fn ranked(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).rev().collect();
    order.sort_by(|a, b| values[*b].abs().total_cmp(&values[*a].abs()));
    order
}

pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some((values[(values.len() - 1) / 2] + upper) / 2.0)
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
    fn medians() {
        assert_eq!(
            [vec![], vec![3.0, 1.0, 2.0], vec![4.0, 1.0, 2.0, 9.0]].map(median),
            [None, Some(2.0), Some(3.0)]
        );
    }
}
