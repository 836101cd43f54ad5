//! Cholesky factors in plain floats. A factor `L` is the lower triangle of rows `stride` apart.

use super::{add_multiple, dot};

/// Replaces the lower triangle of `matrix` by `L` with `L Lᵀ = matrix`, if it is positive definite.
pub(crate) fn factor(matrix: &mut [f64], n: usize) -> bool {
    factor_while(matrix, n, |_| true)
}

/// [`factor`], which tells `go_on` of each row's work and fails as soon as that says no.
#[inline]
pub(crate) fn factor_while(
    matrix: &mut [f64],
    n: usize,
    mut go_on: impl FnMut(usize) -> bool,
) -> bool {
    (0..n).all(|i| {
        let band = i - matrix[i * n..][..i].iter().take_while(|&&entry| entry == 0.0).count();
        let (diagonal, pivot) = (matrix[i * n + i], extend(matrix, n, i));
        pivot > 1e-15 * diagonal && pivot.is_finite() && go_on(band * band / 2 + 2 * i)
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
    // Zeros at either end cost nothing, which makes banded and block-diagonal matrices cheap.
    let mut end = first;
    for i in first..x.len() {
        let row = &factor[i * stride..][..=i];
        x[i] = (x[i] - dot(&row[first..end], &x[first..end])) / row[i];
        if x[i] != 0.0 {
            end = i + 1;
        }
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
