//! The standard deviation of any long window of a series, from its running sums.

use std::ops::Range;

use super::{rolling::LEAST_KEPT_SHARE, vector};

/// The sums are kept after every so many values.
const STRIDE: usize = 32;

/// Σ x and Σ x² of the values before some place.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    values: f64,
    squares: f64,
}

impl Sums {
    fn and(mut self, further: &[f64]) -> Self {
        for value in further {
            self.values += value;
            self.squares += value * value;
        }
        self
    }
}

/// No value after a window's end plays any part in its result.
#[derive(Debug)]
pub(crate) struct RunningSums(Vec<Sums>);

impl RunningSums {
    pub fn new(series: &[f64]) -> Self {
        let mut sums = Sums::default();
        let mut kept = vec![sums];
        for stride in series.chunks_exact(STRIDE) {
            sums = sums.and(stride);
            kept.push(sums);
        }
        Self(kept)
    }

    fn before(&self, series: &[f64], place: usize) -> Sums {
        let stride = place / STRIDE;
        self.0[stride].and(&series[stride * STRIDE..place])
    }

    /// The [`vector::sample_deviation`] of `series[window]`, by Σ (x − x̄)² = Σ x² − (Σ x)² ÷ n.
    pub fn deviation(&self, series: &[f64], window: Range<usize>) -> Option<f64> {
        let start = self.before(series, window.start);
        let end = self.before(series, window.end);
        let count = window.len() as f64;
        let sum = end.values - start.values;
        let squares_about_mean = end.squares - start.squares - sum * sum / count;
        // This is false for a NaN too, which may be from before the window.
        let has_digits_left = squares_about_mean > LEAST_KEPT_SHARE * end.squares;
        if has_digits_left && window.len() >= 2 {
            Some((squares_about_mean / (count - 1.0)).sqrt())
        } else {
            vector::sample_deviation(&series[window])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_window_has_the_deviation_of_its_own_values() {
        let mut series: Vec<f64> = (0..150)
            .map(|i| f64::from(i * 7919 % 61 - 30) / 1e3)
            .collect();
        series[100..120].fill(0.01);
        for accident in [0.0, 1e6, f64::NAN] {
            series[3] = accident;
            let sums = RunningSums::new(&series);
            for (start, end) in
                (4..150).flat_map(|start| (start..=150).map(move |end| (start, end)))
            {
                let got = sums.deviation(&series, start..end);
                let want = vector::sample_deviation(&series[start..end]);
                assert_eq!(got.is_some(), want.is_some());
                assert!(
                    got.zip(want)
                        .is_none_or(|(got, want)| (got - want).abs() <= 1e-11 * want)
                );
            }
        }
    }
}
