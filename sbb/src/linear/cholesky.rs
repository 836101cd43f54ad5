//! Cholesky factors in plain floats. A factor `L` is the lower triangle of rows `stride` apart.

use super::{add_multiple, dot};

/// Replaces the lower triangle of `matrix` by `L` with `L Lᵀ = matrix`, if it is positive definite.
pub(crate) fn factor(matrix: &mut [f64], n: usize) -> bool {
    (0..n).all(|i| {
        let (diagonal, pivot) = (matrix[i * n + i], extend(matrix, n, i));
        pivot > 1e-15 * diagonal && pivot.is_finite()
    })
}

/// Turns row `i` of the matrix into that of `L`, given the rows before. Returns the pivot, whose
/// root is the new diagonal entry.
#[inline]
pub(crate) fn extend(matrix: &mut [f64], stride: usize, i: usize) -> f64 {
    let (done, rest) = matrix.split_at_mut(i * stride);
    solve_lower(done, stride, &mut rest[..i]);
    let pivot = rest[i] - dot(&rest[..i], &rest[..i]);
    rest[i] = pivot.sqrt();
    pivot
}

/// Replaces `x` by `L⁻¹ x`.
#[inline]
pub(crate) fn solve_lower(factor: &[f64], stride: usize, x: &mut [f64]) {
    let first = x.iter().position(|&entry| entry != 0.0).unwrap_or(x.len());
    for i in first..x.len() {
        let row = &factor[i * stride..][..=i];
        x[i] = (x[i] - dot(&row[first..i], &x[first..i])) / row[i];
    }
}

/// Replaces `x` by `L⁻ᵀ x`.
#[inline]
pub(crate) fn solve_upper(factor: &[f64], stride: usize, x: &mut [f64]) {
    for i in (0..x.len()).rev() {
        let row = &factor[i * stride..][..=i];
        let value = x[i] / row[i];
        x[i] = value;
        add_multiple(&mut x[..i], -value, &row[..i]);
    }
}
