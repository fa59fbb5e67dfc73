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
