//! A system of affine conditions with interval coefficients, and narrowing by combinations of them.

use super::Mask;
use crate::arithmetic::{Buffer, Lanes, Pack, buffer, enter};

/// Above the relative error `γ` of a sum of `n` products and a few more operations.
#[inline(always)]
pub(super) fn rounding(n: usize) -> f64 {
    (n as f64 + 8.0) * 0.51 * f64::EPSILON
}

/// Covers the underflow of any number of products.
pub(super) const UNDERFLOW: f64 = 1e-300;

/// A matrix of intervals by middle and radius, which makes its products with floats cheap.
pub(super) struct Matrix<L> {
    rows: usize,
    /// By column.
    middles: Buffer<L>,
    /// With the rounding error of a product with the middle.
    radii: Buffer<L>,
}

impl<L: Lanes> Matrix<L> {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            middles: buffer(L::zero(), rows * columns),
            radii: buffer(L::zero(), rows * columns),
        }
    }

    /// The entry is zero outside `mask`.
    #[inline(always)]
    pub(super) fn set(&mut self, row: usize, column: usize, entry: Pack<L>, mask: Mask<L>) {
        let middle = entry.midpoint();
        self.middles[column * self.rows + row] = mask.keep(middle);
        self.radii[column * self.rows + row] =
            mask.keep(middle.abs().mul_add(L::splat(rounding(self.rows)), entry.radius(middle)));
    }

    #[inline(always)]
    pub(super) fn keep(&mut self, row: usize, mask: Mask<L>) {
        for entry in self.middles.iter_mut().chain(&mut self.radii).skip(row).step_by(self.rows) {
            *entry = mask.keep(*entry);
        }
    }

    #[inline(always)]
    pub(super) fn middles(&self, column: usize) -> &[L] {
        &self.middles[column * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub(super) fn radii(&self, column: usize) -> &[L] {
        &self.radii[column * self.rows..][..self.rows]
    }

    /// Encloses the sum of a column's entries times `weights`.
    #[inline(always)]
    pub(super) fn combine(&self, weights: &[L], column: usize) -> Pack<L> {
        let (mut middle, mut radius) = (L::zero(), L::splat(UNDERFLOW));
        for ((&weight, &m), &r) in weights.iter().zip(self.middles(column)).zip(self.radii(column))
        {
            (middle, radius) = (weight.mul_add(m, middle), weight.abs().mul_add(r, radius));
        }
        let radius = radius * L::splat(1.0 + rounding(self.rows));
        Pack::new(Pack::down(middle - radius), Pack::up(middle + radius))
            .when((middle.abs() + radius).is_finite(), Pack::entire())
    }

    /// One Gauss-Seidel step. The matrix has a column for each offset and then one of constants;
    /// the rows, combined by `weights`, come to a number in `target`. Returns what that leaves of
    /// the offset `axis`.
    pub(super) fn solve_for(
        &self,
        axis: usize,
        weights: &[L],
        offsets: &[Pack<L>],
        target: Pack<L>,
    ) -> Pack<L> {
        enter!(L, {
            let (mut rest, mut diagonal) =
                (target - self.combine(weights, offsets.len()), Pack::zero());
            for (column, &offset) in offsets.iter().enumerate() {
                let entry = self.combine(weights, column);
                if column == axis { diagonal = entry } else { rest = rest - entry * offset }
            }
            offsets[axis].mul_reverse(diagonal, rest)
        })
    }
}

/// Inverts a square matrix in place, in plain floats. It does not pivot, so that the lanes stay in
/// step: a positive definite matrix needs none, and any result serves as a preconditioner.
pub(super) fn invert<L: Lanes>(matrix: &mut [L], n: usize) {
    enter!(L, {
        let one = L::splat(1.0);
        for k in 0..n {
            let (above, rest) = matrix.split_at_mut(k * n);
            let (row, below) = rest.split_at_mut(n);
            let pivot = one / std::mem::replace(&mut row[k], one);
            let pivot = pivot.is_finite().select(pivot, one);
            for entry in &mut *row {
                *entry = *entry * pivot;
            }
            for half in [above, below] {
                for other in half.chunks_exact_mut(n) {
                    let factor = -std::mem::replace(&mut other[k], L::zero());
                    for (entry, &source) in other.iter_mut().zip(&*row) {
                        *entry = factor.mul_add(source, *entry);
                    }
                }
            }
        }
    });
}
