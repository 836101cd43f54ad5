//! Cholesky factors in plain floats.

use super::dot;

/// Replaces the lower triangle of `matrix` by `L` with `L Lᵀ = matrix`, if it is positive definite.
pub(crate) fn factor(matrix: &mut [f64], n: usize) -> bool {
    for i in 0..n {
        let (done, rest) = matrix.split_at_mut(i * n);
        let row = &mut rest[..=i];
        for j in 0..i {
            let other = &done[j * n..][..=j];
            row[j] = (row[j] - dot(&row[..j], &other[..j])) / other[j];
        }
        let pivot = row[i] - dot(&row[..i], &row[..i]);
        if !(pivot > 1e-15 * row[i] && pivot.is_finite()) {
            return false;
        }
        row[i] = pivot.sqrt();
    }
    true
}

/// Replaces `x` by `L⁻¹ x`.
pub(super) fn solve_lower(factor: &[f64], x: &mut [f64]) {
    let n = x.len();
    let first = x.iter().position(|&entry| entry != 0.0).unwrap_or(n);
    for i in first..n {
        x[i] = (x[i] - dot(&factor[i * n..][first..i], &x[first..i])) / factor[i * n + i];
    }
}

/// Replaces `x` by `L⁻ᵀ x`.
pub(super) fn solve_upper(factor: &[f64], x: &mut [f64]) {
    let n = x.len();
    for i in (0..n).rev() {
        let value = x[i] / factor[i * n + i];
        x[i] = value;
        super::add_multiple(&mut x[..i], -value, &factor[i * n..][..i]);
    }
}
