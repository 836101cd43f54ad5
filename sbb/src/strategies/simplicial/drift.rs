//! How far a cell's stored vertices can lie from its true ones.
//!
//! The true vertices are exact midpoints, so the true cells cover the domain. Only rounded ones are
//! stored, and every bound allows for the difference.
//!
//! A rounded midpoint `m` inherits the mean of its parents' errors, and adds at most `u |m|`, with
//! `u = ε/2`, or `u` times [`FLOOR`] if it underflows. So after `k` roundings:
//!
//! - On an axis where the domain keeps one sign, the parents' mean size is the midpoint's, and the
//!   error is at most `k u (1 + u)^k (|x| + FLOOR)`. A zero comes only from zeros and is exact.
//! - On any other axis it is at most `k u M`, where `M` is the domain's largest size there.

use crate::arithmetic::{Interval, Lanes, Pack};

const FLOOR: f64 = 1e-280;

/// `u`, with 2% to spare for `(1 + u)^k` and for the rounding of whatever is computed from a radius.
const STEP: f64 = 0.51 * f64::EPSILON;

/// The factor of the error bounds. It counts one rounding more, that of `x ± radius`.
#[inline(always)]
pub(super) fn rate(roundings: u32) -> f64 {
    if roundings == 0 { 0.0 } else { (f64::from(roundings) + 1.0) * STEP }
}

/// The domain along one axis.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    side: Interval,
    /// `M`, or zero if the domain keeps one sign.
    size: f64,
    /// Makes a neighbourhood of zero that is far below all noise, yet whose square is not subnormal.
    margin: f64,
}

impl Axis {
    /// Bounds the error of the stored coordinate `x`. Neither `x - radius` nor `x + radius` falls
    /// as `x` grows within the domain, so the ends of a hull stand for all vertices.
    #[inline(always)]
    pub(super) fn radius<L: Lanes>(self, x: L, rate: L) -> L {
        let size = x.abs().max(L::splat(self.size));
        rate.mul_add(size, rate * (size.gt(L::zero()) & L::splat(FLOOR)))
    }

    /// Encloses the true coordinate.
    #[inline(always)]
    pub(super) fn enclose<L: Lanes>(self, x: L, rate: L) -> Pack<L> {
        let radius = self.radius(x, rate);
        Pack::new(x - radius, x + radius).intersect(Pack::splat(self.side))
    }

    /// Holds a neighbourhood, within the domain, of the true range.
    #[inline(always)]
    pub(super) fn surround<L: Lanes>(self, stored: Pack<L>, rate: L) -> Pack<L> {
        let margin = L::splat(self.margin);
        let lo = Pack::down(stored.lo - self.radius(stored.lo, rate)) - margin;
        let hi = Pack::up(stored.hi + self.radius(stored.hi, rate)) + margin;
        Pack::new(lo, hi).intersect(Pack::splat(self.side))
    }
}

pub(super) struct Drift {
    pub(super) axes: Vec<Axis>,
    /// Brings the domain's widest side to about 1, so that squared lengths stay in range.
    pub(super) scale: f64,
}

impl Drift {
    pub(super) fn new(hull: &[Interval]) -> Self {
        let axis = |&side: &Interval| {
            let size = side.magnitude().max(FLOOR);
            let both_signs = side.lo() < 0.0 && side.hi() > 0.0;
            let margin = (1e-100 * size).max(f64::MIN_POSITIVE);
            Axis { side, size: if both_signs { size } else { 0.0 }, margin }
        };
        let widest = hull.iter().map(|side| side.width()).fold(0.0, f64::max).clamp(1e-300, 1e300);
        // A power of two, so that equal edges stay equal.
        let scale = 1.0 / f64::from_bits(widest.to_bits() >> 52 << 52);
        Self { axes: hull.iter().map(axis).collect(), scale }
    }

    /// Holds the true range, given the stored one.
    pub(super) fn widen(&self, axis: usize, stored: Interval, roundings: u32) -> Interval {
        let Axis { side, size, .. } = self.axes[axis];
        let size = stored.magnitude().max(size);
        let radius = if size > 0.0 { rate(roundings) * (size + FLOOR) } else { 0.0 };
        (stored + Interval::raw(-radius, radius)).intersect(side)
    }
}

/// The midpoint, and the mask of where it is exact.
#[inline(always)]
pub(super) fn midpoint<L: Lanes>(a: L, b: L) -> (L, L) {
    let (half_a, half_b) = (a * L::splat(0.5), b * L::splat(0.5));
    let sum = half_a + half_b;
    // Taking the larger term from a rounded sum is exact, and so shows any error.
    let exact = (sum - half_a).eq(half_b) & (sum - half_b).eq(half_a);
    let halved = (half_a + half_a).eq(a) & (half_b + half_b).eq(b);
    // Halving the smallest float gives zero, which would pass for exact.
    let kept = sum.eq(L::zero()).select(a + b, sum);
    (kept.max(a.min(b)).min(a.max(b)), exact & halved)
}
