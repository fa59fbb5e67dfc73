//! The two leading principal components of a set of series.

use nalgebra::DMatrix;

use super::{
    bounded::Bounded,
    panel::Panel,
    vector::{add_scaled, dot},
};

/// Up to this many series, decomposing their whole matrix is quicker than iterating.
const DIRECT_UP_TO: usize = 24;
/// The iteration ends once both pairs' residuals are under this share of the largest eigenvalue.
const TOLERANCE: f64 = 1e-11;
/// What a step leaves over is a rounding error if it is under this much for each series.
const NOTHING_LEFT: f64 = 1e-13;
/// Checking the residuals costs about as much as a step, so the first check comes after so many.
const FIRST_CHECK: usize = 14;
/// A smaller eigenvalue is a rounding error, and has no eigenvector.
const SMALLEST_EIGENVALUE: f64 = 1e-12;
/// A smaller sum or entry is too near zero to give an eigenvector its sign.
const SMALLEST_SIGNED: f64 = 1e-9;
/// Its multiples spread evenly between whole numbers.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Components {
    /// The largest eigenvalue first.
    pub values: [f64; 2],
    /// Each series' entries in the two unit eigenvectors.
    pub loadings: Vec<[f64; 2]>,
}

struct Eigenpair {
    value: f64,
    vector: Vec<f64>,
}

impl Eigenpair {
    /// What gives the vector a positive sum or, where that is zero, a positive first entry.
    fn sign(&self) -> f64 {
        let sum: f64 = self.vector.iter().sum();
        let mut candidates = std::iter::once(sum).chain(self.vector.iter().copied());
        candidates
            .find(|value| value.abs() > SMALLEST_SIGNED)
            .map_or(1.0, f64::signum)
    }
}

/// The leading eigenpairs of the matrix of dot products between `series`, which all have one length.
///
/// Each eigenvector has a positive sum or, where that is zero, a positive first entry.
pub(crate) fn leading_two(series: &[&[f64]]) -> Components {
    let pairs = if series.len() <= DIRECT_UP_TO {
        decompose(series)
    } else {
        iterate(series)
    };
    let mut components = Components {
        values: [0.0; 2],
        loadings: vec![[0.0; 2]; series.len()],
    };
    for (rank, pair) in pairs.iter().enumerate() {
        let sign = pair.sign();
        components.values[rank] = pair.value.at_least(0.0);
        for (loading, entry) in components.loadings.iter_mut().zip(&pair.vector) {
            loading[rank] = entry * sign;
        }
    }
    components
}

fn decompose(series: &[&[f64]]) -> Vec<Eigenpair> {
    let lower_triangle = DMatrix::from_fn(series.len(), series.len(), |row, column| {
        if row >= column {
            dot(series[row], series[column])
        } else {
            0.0
        }
    });
    top_pairs(lower_triangle)
}

/// The two largest eigenpairs of a symmetric matrix, of which only the lower triangle is read.
fn top_pairs(matrix: DMatrix<f64>) -> Vec<Eigenpair> {
    if matrix.is_empty() {
        return Vec::new();
    }
    let eigen = matrix.symmetric_eigen();
    let mut order: Vec<usize> = (0..eigen.eigenvalues.len()).collect();
    order.sort_by(|one, other| eigen.eigenvalues[*other].total_cmp(&eigen.eigenvalues[*one]));
    let largest = order.into_iter().take(2).map(|place| Eigenpair {
        value: eigen.eigenvalues[place],
        vector: eigen.eigenvectors.column(place).iter().copied().collect(),
    });
    largest.collect()
}

/// Lanczos iteration on XXᵀ, which has one row per day however many series there are, and the eigenvalues of XᵀX.
fn iterate(series: &[&[f64]]) -> Vec<Eigenpair> {
    let mut lanczos = Lanczos::new(series);
    let mut next_check = FIRST_CHECK;
    let ritz_pairs = loop {
        lanczos.step();
        if lanczos.is_exhausted() {
            break top_pairs(lanczos.tridiagonal());
        }
        if lanczos.basis.len() >= next_check {
            let pairs = top_pairs(lanczos.tridiagonal());
            let residual = lanczos.relative_residual(&pairs);
            if residual <= TOLERANCE {
                break pairs;
            }
            // A step hardly ever gains much more than one digit.
            next_check += ((residual / TOLERANCE).log10() as usize).max(1);
        }
    };
    let real = ritz_pairs
        .iter()
        .filter(|pair| pair.value > SMALLEST_EIGENVALUE);
    real.map(|pair| lanczos.eigenpair(pair)).collect()
}

/// An orthonormal basis that grows by one vector a step, in which XXᵀ is tridiagonal.
struct Lanczos {
    panel: Panel,
    basis: Vec<Vec<f64>>,
    /// Each basis vector's dot products with all series, from which the loadings are assembled.
    projections: Vec<Vec<f64>>,
    diagonal: Vec<f64>,
    /// What each step left over, the last being the length of `next`. These stand beside the diagonal.
    lengths: Vec<f64>,
    /// The next basis vector, not yet scaled.
    next: Vec<f64>,
}

impl Lanczos {
    fn new(series: &[&[f64]]) -> Self {
        // Any start will do that is not orthogonal to an eigenvector; a fixed one keeps runs repeatable.
        let start = (1..=series[0].len()).map(|t| ((t * t) as f64 * GOLDEN_SECTION).fract() - 0.4);
        Self {
            panel: Panel::new(series),
            basis: Vec::new(),
            projections: Vec::new(),
            diagonal: Vec::new(),
            lengths: Vec::new(),
            next: start.collect(),
        }
    }

    fn step(&mut self) {
        let length = dot(&self.next, &self.next).sqrt();
        let current: Vec<f64> = self.next.iter().map(|entry| entry / length).collect();

        let product = self.panel.product(&current);
        self.next = product.by_day;
        self.projections.push(product.by_series);
        self.diagonal.push(dot(&self.next, &current));
        self.basis.push(current);

        // The second sweep restores the orthogonality that rounding takes from the first.
        for earlier in self.basis.iter().rev().take(2).chain(&self.basis) {
            let overlap = dot(&self.next, earlier);
            add_scaled(&mut self.next, -overlap, earlier);
        }
        self.lengths.push(dot(&self.next, &self.next).sqrt());
    }

    /// Whether the basis spans all that the series do.
    fn is_exhausted(&self) -> bool {
        let steps = self.basis.len();
        steps == self.panel.days
            || self.lengths[steps - 1] <= NOTHING_LEFT * self.panel.series as f64
    }

    /// The larger residual of the tridiagonal matrix's two leading `pairs`, as a share of the largest eigenvalue.
    fn relative_residual(&self, pairs: &[Eigenpair]) -> f64 {
        let last = self.basis.len() - 1;
        let residuals = pairs
            .iter()
            .map(|pair| (self.lengths[last] * pair.vector[last]).abs());
        residuals.fold(0.0, f64::at_least) / pairs[0].value
    }

    /// Its lower triangle.
    fn tridiagonal(&self) -> DMatrix<f64> {
        let steps = self.basis.len();
        DMatrix::from_fn(steps, steps, |row, column| match row.checked_sub(column) {
            Some(0) => self.diagonal[row],
            Some(1) => self.lengths[column],
            _ => 0.0,
        })
    }

    /// The eigenpair of XᵀX that a pair of the tridiagonal matrix stands for.
    fn eigenpair(&self, ritz: &Eigenpair) -> Eigenpair {
        let mut vector = vec![0.0; self.panel.series];
        for (weight, projection) in ritz.vector.iter().zip(&self.projections) {
            add_scaled(&mut vector, weight / ritz.value.sqrt(), projection);
        }
        Eigenpair {
            value: ritz.value,
            vector,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    use super::*;

    #[test]
    fn two_series_give_one_plus_and_minus_their_correlation() {
        let components = leading_two(&[&[1.0, 0.0], &[0.6, 0.8]]);
        let half = 0.5_f64.sqrt();
        let got = [
            components.values,
            components.loadings[0],
            components.loadings[1],
        ]
        .concat();
        for (got, want) in got.iter().zip([1.6, 0.4, half, half, half, -half]) {
            assert!((got - want).abs() < 1e-14);
        }
    }

    #[test]
    fn iteration_agrees_with_a_full_decomposition() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        for (count, days, common) in [(30, 80, 1.0), (70, 40, 0.3), (40, 60, 0.0), (50, 2, 1.0)] {
            let market: Vec<f64> = (0..days).map(|_| rng.random_range(-1.0..1.0)).collect();
            let rows: Vec<Vec<f64>> = (0..count)
                .map(|_| {
                    market
                        .iter()
                        .map(|m| (common * m + rng.random_range(-1.0..1.0)) / 6.0)
                        .collect()
                })
                .collect();
            let series: Vec<&[f64]> = rows.iter().map(Vec::as_slice).collect();
            let iterated = iterate(&series);
            assert_eq!(iterated.len(), 2);
            for (got, want) in iterated.iter().zip(decompose(&series)) {
                assert!((got.value - want.value).abs() < 1e-11);
                let sign = dot(&got.vector, &want.vector).signum();
                assert!(
                    got.vector
                        .iter()
                        .zip(&want.vector)
                        .all(|(got, want)| (got * sign - want).abs() < 1e-9)
                );
            }
        }
    }

    #[test]
    fn identical_series_have_one_component() {
        let components = leading_two(&[[0.6, 0.0, 0.8].as_slice(); 100]);
        assert!((components.values[0] - 100.0).abs() < 1e-10 && components.values[1] < 1e-10);
        assert!(
            components
                .loadings
                .iter()
                .all(|loading| (loading[0] - 0.1).abs() < 1e-12)
        );
    }
}
