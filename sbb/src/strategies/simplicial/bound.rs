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

/// The form's centre and slopes along one axis.
#[derive(Clone, Copy)]
pub(super) struct Term<L> {
    centre: L,
    mid: L,
    rad: L,
}

impl<L: Lanes> Term<L> {
    pub(super) fn zero() -> Self {
        Self { centre: L::zero(), mid: L::zero(), rad: L::zero() }
    }
}

/// `terms` is work space, one for each axis.
#[inline(always)]
pub(super) fn centered<L: Lanes>(
    batch: &Batch<L>,
    gradient: &[Pack<L>],
    terms: &mut [Term<L>],
) -> Centered<L> {
    let (half, values) = (L::splat(0.5), batch.values());
    let (mut reach, mut drift) = (L::zero(), L::zero());
    for (axis, (term, slope)) in terms.iter_mut().zip(gradient).enumerate() {
        let (lo, hi) = (slope.lo * half, slope.hi * half);
        *term = Term { centre: batch.vertex(0)[axis], mid: hi + lo, rad: hi - lo };
        let size = L::splat(SMALLEST_SLOPE).max(slope.magnitude());
        reach = batch.stored[axis].width().mul_add(size, reach);
        drift = batch.radius[axis].mul_add(size, drift);
    }
    let mut highest = values[0];
    for j in 1..values.len() {
        let higher = values[j].gt(highest);
        highest = higher.select(values[j], highest);
        for (term, &x) in terms.iter_mut().zip(batch.vertex(j)) {
            term.centre = higher.select(x, term.centre);
        }
    }
    let (mut fall, mut rise) = (L::zero(), L::zero());
    for j in 0..values.len() {
        let (mut along, mut spread) = (L::zero(), L::zero());
        for (term, &x) in terms.iter().zip(batch.vertex(j)) {
            let step = x - term.centre;
            along = step.mul_add(term.mid, along);
            spread = step.abs().mul_add(term.rad, spread);
        }
        (fall, rise) = (fall.min(along - spread), rise.max(along + spread));
    }
    let rounding = L::splat(f64::from(terms.len() as u32 + 6) * f64::EPSILON);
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
