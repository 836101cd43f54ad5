//! Proves that `w'Mw >= 0` for all `w >= 0`, on as many vertices as it can.
//!
//! It is Cholesky's method, except that an entry of the factor may be taken lower than the exact
//! one. Then `M = LL' + N` with `N >= 0`, and neither term is negative at `w`. A vertex whose pivot
//! is not positive is left out, and the proof holds for the rest.
//!
//! Rounding is bounded beforehand, so a nearly singular matrix blows nothing up. With `n` rows and
//! `γ = (n + 4) u`, `N[i][j]` is at least `-γ (|M[i][j]| + Σ |L[i][k] L[j][k]|)`, which allows for
//! one rounding of `M` itself. Positive pivots keep that sum below about `s = √(M[i][i] M[j][j])`,
//! and `N[i][j]` is positive if `M[i][j] > s`. So `N[i][j] >= -3γs`, and by Cauchy and Schwarz
//! `w'Nw >= -3γn Σ M[i][i] w[i]²`. The diagonal gives up more than that share before the start.

use super::set::{MOST_VERTICES, Set, first, members};
use crate::linear::add_multiple;

/// The share of the diagonal that covers all rounding errors: `4γn`.
pub(super) fn rounding_share(n: usize) -> f64 {
    (2 * n * (n + 4)) as f64 * f64::EPSILON
}

/// The pivots come in groups. Each keeps this share of the positive entries in its columns:
/// 1 is exact for a convex form, and 0 is best where few entries are negative.
pub(super) type Group = (Set, f64);

/// Uses up the symmetric `matrix`, whose entries off the diagonal may be `+∞`. Returns the
/// vertices that are left out, among them those in no group.
#[inline(always)]
pub(super) fn eliminate(matrix: &mut [f64], n: usize, groups: &[Group]) -> Set {
    let keep = 1.0 - rounding_share(n);
    for i in 0..n {
        // The last term covers underflow.
        matrix[i * n + i] = matrix[i * n + i] * keep - 1e-300;
    }
    let (mut waiting, mut failed) = (first(n), 0);
    let (mut column, mut open) = ([0.0; MOST_VERTICES], [true; MOST_VERTICES]);
    for &(group, share) in groups {
        while waiting & group != 0 {
            let (mut pivot, mut highest) = (0, 0.0);
            for i in members(waiting & group) {
                let diagonal = matrix[i * n + i];
                if !(diagonal > 0.0) {
                    failed |= 1 << i;
                    open[i] = false;
                } else if diagonal > highest {
                    (pivot, highest) = (i, diagonal);
                }
            }
            waiting &= !failed;
            if highest == 0.0 {
                break;
            }
            waiting &= !(1 << pivot);
            open[pivot] = false;
            let scale = 1.0 / highest.sqrt();
            for ((factor, &entry), &open) in
                column.iter_mut().zip(&matrix[pivot * n..][..n]).zip(&open)
            {
                let lowered = if entry > 0.0 { share * entry } else { entry };
                *factor = if open && entry != f64::INFINITY { lowered * scale } else { 0.0 };
            }
            let start = (waiting.trailing_zeros() as usize).min(n);
            for i in members(waiting) {
                if column[i] != 0.0 {
                    add_multiple(&mut matrix[i * n..][start..n], -column[i], &column[start..n]);
                }
            }
        }
    }
    failed | waiting
}
