//! The two leading principal components of a set of series.

use nalgebra::DMatrix;

use super::vector::{add_scaled, dot};

/// Up to this many series, decomposing their whole matrix is quicker than iterating.
const DIRECT_UP_TO: usize = 24;
const TOLERANCE: f64 = 1e-13;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Components {
    /// The largest eigenvalue first.
    pub values: [f64; 2],
    /// Each series' entries in the two unit eigenvectors.
    pub loadings: Vec<[f64; 2]>,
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
    for (rank, (value, vector)) in pairs.into_iter().enumerate() {
        let sum: f64 = vector.iter().sum();
        let lead = if sum.abs() > 1e-9 {
            sum
        } else {
            vector
                .iter()
                .copied()
                .find(|x| x.abs() > 1e-9)
                .unwrap_or(1.0)
        };
        components.values[rank] = value.max(0.0);
        for (loading, entry) in components.loadings.iter_mut().zip(vector) {
            loading[rank] = entry * lead.signum();
        }
    }
    components
}

type Pair = (f64, Vec<f64>);

fn decompose(series: &[&[f64]]) -> Vec<Pair> {
    let n = series.len();
    top_pairs(DMatrix::from_fn(n, n, |row, column| {
        if row >= column {
            dot(series[row], series[column])
        } else {
            0.0
        }
    }))
}

/// Of a symmetric matrix, of which only the lower triangle is read.
fn top_pairs(matrix: DMatrix<f64>) -> Vec<Pair> {
    if matrix.is_empty() {
        return Vec::new();
    }
    let eigen = matrix.symmetric_eigen();
    let mut order: Vec<usize> = (0..eigen.eigenvalues.len()).collect();
    order.sort_by(|a, b| eigen.eigenvalues[*b].total_cmp(&eigen.eigenvalues[*a]));
    order
        .iter()
        .take(2)
        .map(|at| {
            (
                eigen.eigenvalues[*at],
                eigen.eigenvectors.column(*at).iter().copied().collect(),
            )
        })
        .collect()
}

/// Lanczos iteration on XXᵀ, which has one row per day however many series there are, and the eigenvalues of XᵀX.
fn iterate(series: &[&[f64]]) -> Vec<Pair> {
    let days = series[0].len();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    // Each basis vector's dot products with all series, from which the loadings are assembled.
    let mut projections: Vec<Vec<f64>> = Vec::new();
    let (mut diagonal, mut beside) = (Vec::new(), Vec::new());
    // Any start will do that is not orthogonal to an eigenvector; a fixed one keeps runs repeatable.
    let mut next: Vec<f64> = (1..=days)
        .map(|t| ((t * t) as f64 * 0.618_033_988_749_895).fract() - 0.4)
        .collect();
    let mut length = dot(&next, &next).sqrt();
    let ritz = loop {
        let current: Vec<f64> = next.iter().map(|x| x / length).collect();
        next.fill(0.0);
        let project = |row: &&[f64]| {
            let projection = dot(row, &current);
            add_scaled(&mut next, projection, row);
            projection
        };
        projections.push(series.iter().map(project).collect());
        diagonal.push(dot(&next, &current));
        basis.push(current);
        // The second sweep restores the orthogonality that rounding takes from the first.
        for earlier in basis.iter().rev().take(2).chain(&basis) {
            let overlap = dot(&next, earlier);
            add_scaled(&mut next, -overlap, earlier);
        }
        length = dot(&next, &next).sqrt();
        let steps = basis.len();
        let exhausted = steps == days || length <= TOLERANCE * series.len() as f64;
        if exhausted || (steps >= 10 && steps.is_multiple_of(2 + steps / 30 * 8)) {
            let entry = |row: usize, column: usize| match row.checked_sub(column) {
                Some(0) => diagonal[row],
                Some(1) => beside[column],
                _ => 0.0,
            };
            let pairs = top_pairs(DMatrix::from_fn(steps, steps, entry));
            if exhausted
                || pairs
                    .iter()
                    .all(|(_, vector)| (length * vector[steps - 1]).abs() <= TOLERANCE * pairs[0].0)
            {
                break pairs;
            }
        }
        beside.push(length);
    };
    let loadings = |(value, weights): Pair| {
        let mut vector = vec![0.0; series.len()];
        for (weight, projection) in weights.iter().zip(&projections) {
            add_scaled(&mut vector, weight / value.sqrt(), projection);
        }
        (value, vector)
    };
    ritz.into_iter()
        .filter(|(value, _)| *value > 1e-12)
        .map(loadings)
        .collect()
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
                assert!((got.0 - want.0).abs() < 1e-11);
                let sign = dot(&got.1, &want.1).signum();
                assert!(
                    got.1
                        .iter()
                        .zip(&want.1)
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
