//! The centered form at the vertex with the highest value.
//!
//! Where the mean value theorem holds, `f(x) ≥ f(v) + inf((x - v)·g)` for the gradient's enclosure
//! `g`. The right side is concave in `x`, so over a simplex it is lowest at a vertex `w`. With
//! `d = w - v`, and `g` as midpoint and radius, the infimum is `d·mid - |d|·rad`.
//!
//! That is computed in plain floats. Let `G` be the size of `g`, and `e` the cell's width, on each
//! axis. Rounding `d`, `mid` and `rad`, the `n` products and sums and the last difference errs by
//! less than `(n + 5) u Σ e G`, and twice that is allowed. The true vertices add `2 Σ radius G`.

use super::batch::Batch;
use super::unroll::Scratch;
use crate::arithmetic::{Lanes, Pack};

/// With this floor under `G`, the allowance also covers the halving of a subnormal end.
const SMALLEST_SLOPE: f64 = 1e-280;

pub(super) struct Centered<L> {
    /// A lower bound, or minus infinity.
    pub(super) lo: L,
    /// About the upper end, not rounded outward; NaN or infinite where there is none.
    pub(super) top: L,
    /// What rounding took from `lo`.
    pub(super) slack: L,
}

/// `spare` is work space: three rows of `n`.
#[inline(always)]
pub(super) fn centered<L: Lanes>(
    n: usize,
    batch: &Batch<L>,
    gradient: &[Pack<L>],
    spare: &mut [Vec<L>; 3],
) -> Centered<L> {
    let (mut centre, mut mid, mut rad, [a, b, c]) =
        (Scratch::new(L::zero()), Scratch::new(L::zero()), Scratch::new(L::zero()), spare);
    let (centre, mid, rad) = (centre.or(a, n), mid.or(b, n), rad.or(c, n));
    let (half, values, points) = (L::splat(0.5), batch.values(), batch.points(n));
    let (gradient, stored, radius) = (&gradient[..n], &batch.stored[..n], &batch.radius[..n]);
    let (mut reach, mut drift, first) = (L::zero(), L::zero(), &points[..n]);
    for i in 0..n {
        let (lo, hi) = (gradient[i].lo * half, gradient[i].hi * half);
        (centre[i], mid[i], rad[i]) = (first[i], hi + lo, hi - lo);
        let size = L::splat(SMALLEST_SLOPE).max(gradient[i].magnitude());
        reach = stored[i].width().mul_add(size, reach);
        drift = radius[i].mul_add(size, drift);
    }
    let mut highest = values[0];
    for (&value, vertex) in values[1..].iter().zip(points[n..].chunks_exact(n)) {
        let higher = value.gt(highest);
        highest = higher.select(value, highest);
        for i in 0..n {
            centre[i] = higher.select(vertex[i], centre[i]);
        }
    }
    let (mut fall, mut rise) = (L::zero(), L::zero());
    for vertex in points.chunks_exact(n) {
        let (mut along, mut spread) = (L::zero(), L::zero());
        for i in 0..n {
            let step = vertex[i] - centre[i];
            along = step.mul_add(mid[i], along);
            spread = step.abs().mul_add(rad[i], spread);
        }
        (fall, rise) = (fall.min(along - spread), rise.max(along + spread));
    }
    let rounding = L::splat(f64::from(n as u32 + 6) * f64::EPSILON);
    let slack = reach.mul_add(rounding, drift + drift) + L::splat(f64::MIN_POSITIVE);
    // Then no sum above has overflowed or met a NaN.
    let usable = (reach + drift).lt(L::splat(f64::MAX / 4.0)) & highest.is_finite();
    let lo = Pack::down(highest + Pack::down(fall - slack));
    Centered {
        lo: usable.select(lo, -L::infinity()),
        top: usable.select(highest + rise, L::infinity()),
        slack: usable & slack,
    }
}
