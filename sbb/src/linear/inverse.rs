//! Matrix inverses, approximate and verified.

use super::{Meter, largest};
use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{add_up, div_up, mul_up, sub_down};

/// Gauss-Jordan elimination with scaled partial pivoting, in plain floats.
pub(crate) fn inverse(matrix: &[f64], n: usize) -> Option<Vec<f64>> {
    metered_inverse(matrix, n, &mut Meter::new(&|| false))
}

/// [`inverse`], or `None` once the meter stops it.
pub(crate) fn metered_inverse(matrix: &[f64], n: usize, meter: &mut Meter<'_>) -> Option<Vec<f64>> {
    let mut left = matrix.to_vec();
    let mut right = vec![0.0; n * n];
    for i in 0..n {
        // A power of two, so that an exact inverse stays exact.
        let scale = f64::from_bits(largest(&left[i * n..][..n]).to_bits() >> 52 << 52);
        left[i * n..][..n].iter_mut().for_each(|entry| *entry /= scale);
        right[i * n + i] = 1.0 / scale;
    }
    for k in 0..n {
        let size = |i: &usize| left[i * n + k].abs();
        let best = (k..n).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let pivot = left[best * n + k];
        for half in [&mut left, &mut right] {
            for j in 0..n {
                half.swap(k * n + j, best * n + j);
                half[k * n + j] /= pivot;
            }
        }
        for i in (0..n).filter(|&i| i != k) {
            let factor = left[i * n + k];
            if factor == 0.0 {
                continue;
            }
            meter.spend(2 * n).then_some(())?;
            for j in 0..n {
                left[i * n + j] -= factor * left[k * n + j];
                right[i * n + j] -= factor * right[k * n + j];
            }
        }
    }
    right.iter().all(|entry| entry.is_finite()).then_some(right)
}

/// Encloses the inverse of every member of `matrix`, which proves them all regular.
///
/// With `C` an approximate inverse and `R = I - C A` of row-sum norm `ρ < 1`, the inverse is
/// `X = C + R X`, and a column of `X` is at most `1/(1 - ρ)` times as large as that of `C`.
pub(crate) fn verified_inverse(matrix: &[Interval], n: usize) -> Option<Vec<Interval>> {
    let middle: Vec<f64> = matrix.iter().map(|entry| entry.midpoint()).collect();
    let guess = inverse(&middle, n)?;
    let mut row_sums = vec![0.0; n];
    for i in 0..n {
        let mut residuals: Vec<Interval> = (0..n).map(|j| f64::from(i == j).into()).collect();
        for (&factor, row) in guess[i * n..][..n].iter().zip(matrix.chunks(n)) {
            if factor != 0.0 {
                let entries = residuals.iter_mut().zip(row).filter(|&(_, &a)| a != Interval::ZERO);
                entries.for_each(|(residual, &a)| *residual -= a * factor.into());
            }
        }
        row_sums[i] = residuals.iter().map(|residual| residual.magnitude()).fold(0.0, add_up);
    }
    let norm = largest(&row_sums);
    if !(norm < 0.5) {
        return None;
    }
    let mut enclosure = vec![Interval::ZERO; n * n];
    for j in 0..n {
        let column = (0..n).map(|i| guess[i * n + j].abs()).fold(0.0, f64::max);
        let reach = div_up(column, sub_down(1.0, norm));
        for i in 0..n {
            let error = mul_up(row_sums[i], reach);
            enclosure[i * n + j] = Interval::from(guess[i * n + j]) + Interval::raw(-error, error);
        }
    }
    Some(enclosure)
}

#[cfg(test)]
mod tests {
    use super::{Interval, verified_inverse};

    /// Against Cramer's rule at the corners of matrices of all widths.
    #[test]
    fn encloses_the_inverse_of_every_member() {
        let (mut random, mut verified) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let width = 0.5_f64.powi(random.i32(-2..8));
            let lows = [0; 4].map(|_| f64::from(random.i8(-4..4)));
            let matrix = lows.map(|low| Interval::raw(low, low + width));
            let Some(found) = verified_inverse(&matrix, 2) else { continue };
            verified += 1;
            let [a, b, c, d] = lows.map(|low| low + width * f64::from(random.bool()));
            for (entry, cofactor) in found.into_iter().zip([d, -b, -c, a]) {
                let exact = Interval::from(cofactor) / (a * d - b * c).into();
                assert!(!entry.intersect(exact).is_empty(), "{matrix:?}");
            }
        }
        assert!(verified > 500, "{verified}");
    }
}
