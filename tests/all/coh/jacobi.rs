//! Eigenpairs of a symmetric matrix by Jacobi rotations, which share nothing with the program's own way.

/// Passes over all pairs of rows. The method converges quadratically, and 40 rows need about ten.
const SWEEPS: usize = 30;

/// An entry off the diagonal that is smaller than this counts as zero.
const NEGLIGIBLE: f64 = 1e-15;

/// An eigenvalue and its eigenvector, which has unit length and a positive sum.
pub struct Eigenpair {
    pub value: f64,
    pub vector: Vec<f64>,
}

/// All eigenpairs of a symmetric matrix, the largest value first.
pub fn eigenpairs(mut matrix: Vec<Vec<f64>>) -> Vec<Eigenpair> {
    let size = matrix.len();
    let mut vectors = vec![vec![0.0; size]; size];
    for (i, vector) in vectors.iter_mut().enumerate() {
        vector[i] = 1.0;
    }
    for _ in 0..SWEEPS {
        for p in 0..size {
            for q in p + 1..size {
                if matrix[p][q].abs() < NEGLIGIBLE {
                    continue;
                }
                // Turning rows and columns by this angle makes the entry (p, q) zero.
                let angle = 0.5 * (2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p])).atan();
                rotate_rows(&mut matrix, p, q, angle);
                rotate_columns(&mut matrix, p, q, angle);
                rotate_rows(&mut vectors, p, q, angle);
            }
        }
    }

    let mut pairs = Vec::new();
    for (i, vector) in vectors.iter().enumerate() {
        let sign = vector.iter().sum::<f64>().signum();
        pairs.push(Eigenpair {
            value: matrix[i][i],
            vector: vector.iter().map(|entry| sign * entry).collect(),
        });
    }
    pairs.sort_by(|a, b| b.value.total_cmp(&a.value));
    pairs
}

/// Turns the rows `p` and `q` in their plane.
fn rotate_rows(matrix: &mut [Vec<f64>], p: usize, q: usize, angle: f64) {
    let old_p = matrix[p].clone();
    let old_q = matrix[q].clone();
    for (column, (x, y)) in old_p.iter().zip(&old_q).enumerate() {
        matrix[p][column] = angle.cos() * x - angle.sin() * y;
        matrix[q][column] = angle.sin() * x + angle.cos() * y;
    }
}

/// Turns the columns `p` and `q` in their plane.
fn rotate_columns(matrix: &mut [Vec<f64>], p: usize, q: usize, angle: f64) {
    for row in matrix {
        let x = row[p];
        let y = row[q];
        row[p] = angle.cos() * x - angle.sin() * y;
        row[q] = angle.sin() * x + angle.cos() * y;
    }
}

#[test]
fn a_matrix_with_known_eigenpairs() {
    let pairs = eigenpairs(vec![
        vec![2.0, 1.0, 0.0],
        vec![1.0, 2.0, 1.0],
        vec![0.0, 1.0, 2.0],
    ]);
    let root = 2_f64.sqrt();
    for (pair, value) in pairs.iter().zip([2.0 + root, 2.0, 2.0 - root]) {
        assert!((pair.value - value).abs() < 1e-12);
    }
    for (got, want) in pairs[0].vector.iter().zip([0.5, root / 2.0, 0.5]) {
        assert!((got - want).abs() < 1e-12);
    }
}
