//! Sums over slices, with vector instructions chosen at run time.
//!
//! Each sum keeps a fixed number of partial sums and never fuses a multiplication with an addition, so every
//! processor gives the same bits.

/// Compiles a function once for each family of vector instructions.
macro_rules! vectorised {
    ($($function:item)*) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
        $function
    )*};
}
pub(crate) use vectorised;

/// How many partial sums are kept.
const LANES: usize = 16;

/// Σ term(aᵢ, bᵢ) over two slices of one length.
#[inline(always)]
fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| term(*a, *b)).sum();
    // Without this barrier the optimiser shapes the loop above after the scalar additions below.
    let sums = std::hint::black_box(sums);
    let quarters: [f64; 4] =
        std::array::from_fn(|i| (sums[i] + sums[i + 8]) + (sums[i + 4] + sums[i + 12]));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]) + rest
}

vectorised! {
    pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
        sum_of(a, b, |a, b| a * b)
    }

    /// The plain mean; 0 of nothing.
    pub(crate) fn mean(values: &[f64]) -> f64 {
        sum_of(values, values, |value, _| value) / values.len().max(1) as f64
    }

    /// Σ (value − centre)²
    pub(crate) fn squares_about(values: &[f64], centre: f64) -> f64 {
        sum_of(values, values, |value, _| (value - centre) * (value - centre))
    }

    /// target += factor × values
    pub(crate) fn add_scaled(target: &mut [f64], factor: f64, values: &[f64]) {
        for (target, value) in target.iter_mut().zip(values) {
            *target += factor * value;
        }
    }

    /// The same as [`add_scaled`] for each of four rows in turn, with one pass over the target.
    pub(crate) fn add_four_scaled(target: &mut [f64], factors: [f64; 4], rows: [&[f64]; 4]) {
        let [a, b, c, d] = rows.map(|row| &row[..target.len()]);
        for (i, target) in target.iter_mut().enumerate() {
            *target = *target + factors[0] * a[i] + factors[1] * b[i] + factors[2] * c[i] + factors[3] * d[i];
        }
    }

    /// exp(x) − 1 for each log return x. Small ones, which are nearly all, take the series: that needs no call for each.
    pub(crate) fn simple_returns(log_returns: &[f64]) -> Vec<f64> {
        let mut result = log_returns.to_vec();
        for value in &mut result {
            *value = exp_m1_by_series(*value);
        }
        if log_returns.iter().fold(false, |any, value| any | (value.abs() > SERIES_REACH)) {
            for (value, log_return) in result.iter_mut().zip(log_returns) {
                if log_return.abs() > SERIES_REACH {
                    *value = log_return.exp_m1();
                }
            }
        }
        result
    }

    /// The largest of `factor × value` in each lane: among every [`LANES`]th value. It leaves out a last, short round.
    pub(super) fn largest_by_lane(factor: f64, values: &[f64]) -> [f64; LANES] {
        let mut largest = [f64::NEG_INFINITY; LANES];
        for round in values.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                let value = factor * round[lane];
                largest[lane] = if value > largest[lane] { value } else { largest[lane] };
            }
        }
        largest
    }

    /// `price[t] / price[t − lag] − 1` for every t that has both.
    pub(crate) fn variations(prices: &[f64], lag: usize) -> Vec<f64> {
        let later = prices.get(lag..).unwrap_or_default();
        let mut result = vec![0.0; later.len()];
        for ((slot, later), earlier) in result.iter_mut().zip(later).zip(prices) {
            *slot = later / earlier - 1.0;
        }
        result
    }
}

/// Up to here the terms that [`exp_m1_by_series`] leaves out are under one rounding error.
const SERIES_REACH: f64 = 0.25;

/// x + x²/2! + … + x¹²/12!, by Horner's rule.
#[inline(always)]
fn exp_m1_by_series(x: f64) -> f64 {
    const FACTORIALS: [f64; 12] = [
        479_001_600.0,
        39_916_800.0,
        3_628_800.0,
        362_880.0,
        40_320.0,
        5_040.0,
        720.0,
        120.0,
        24.0,
        6.0,
        2.0,
        1.0,
    ];
    let mut sum = 0.0;
    for factorial in FACTORIALS {
        sum = (sum + 1.0 / factorial) * x;
    }
    sum
}

/// The standard deviation with divisor n − 1; none under two values.
pub(crate) fn sample_deviation(values: &[f64]) -> Option<f64> {
    (values.len() >= 2)
        .then(|| (squares_about(values, mean(values)) / (values.len() - 1) as f64).sqrt())
}

/// `ln(price[t] / price[t − 1])`; 0 where either price is not above zero.
pub(crate) fn log_returns(prices: &[f64]) -> Vec<f64> {
    prices
        .windows(2)
        .map(|pair| log_return(pair[0], pair[1]))
        .collect()
}

fn log_return(before: f64, after: f64) -> f64 {
    if before <= 0.0 || after <= 0.0 {
        0.0
    } else {
        (after / before).ln()
    }
}

/// The last `n` values, or all there are.
pub(crate) fn last<T>(values: &[T], n: usize) -> &[T] {
    &values[values.len().saturating_sub(n)..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Bounded;

    #[test]
    fn sums_match_closed_forms_at_every_length() {
        for n in 2..70 {
            let values: Vec<f64> = (1..=n).map(f64::from).collect();
            let n = f64::from(n);
            assert_eq!(dot(&values, &values), n * (n + 1.0) * (2.0 * n + 1.0) / 6.0);
            assert!(
                (sample_deviation(&values).unwrap() - (n * (n + 1.0) / 12.0).sqrt()).abs() < 1e-12
            );
        }
    }

    #[test]
    fn simple_returns_match_the_exponential() {
        let logs: Vec<f64> = (-2000..=2000)
            .map(|step| f64::from(step) / 1999.0)
            .collect();
        for (ours, log) in simple_returns(&logs).into_iter().zip(logs) {
            assert!(
                (ours - log.exp_m1()).abs() <= 4.0 * f64::EPSILON * ours.abs(),
                "{log}"
            );
        }
        assert!(simple_returns(&[f64::NAN])[0].is_nan());
    }

    #[test]
    fn log_returns_match_the_logarithm() {
        let prices = [
            100.0, 100.0, 100.01, 97.0, 115.0, 140.0, 14_000.0, 0.02, 0.021,
        ];
        for (got, pair) in log_returns(&prices).iter().zip(prices.windows(2)) {
            assert!((got - (pair[1] / pair[0]).ln()).abs() < 1e-15 * got.abs().at_least(1.0));
        }
        assert_eq!(log_returns(&[10.0, -37.0, -38.0, 9.0]), [0.0; 3]);
    }
}
