//! Four intervals at once: rounded to nearest, then widened.
//!
//! In a valid lane `lo <= hi`, `lo` is not `+∞`, `hi` is not `-∞`, and neither is NaN. Operations
//! keep lanes valid. An empty intersection makes a lane invalid: its cell is gone by then, and later
//! operations give it meaningless values without failing.

mod basic;
mod exponential;
mod operations;
mod reverse;
#[cfg(test)]
mod tests;
mod trigonometric;

use super::{Interval, LANES, Lanes};
pub(super) use exponential::exp_of_floats;

/// The spacing of floats at 1, twice the unit roundoff `u` of the error bounds.
const EPSILON: f64 = f64::EPSILON;
/// Covers any underflow without widening into the slow subnormal numbers.
const TINY: f64 = f64::MIN_POSITIVE;

#[derive(Clone, Copy)]
pub(crate) struct Pack<L> {
    pub(crate) lo: L,
    pub(crate) hi: L,
}

impl<L: Lanes> Pack<L> {
    #[inline(always)]
    pub(crate) fn new(lo: L, hi: L) -> Self {
        Self { lo, hi }
    }

    /// `value` is finite.
    #[inline(always)]
    pub(crate) fn point(value: L) -> Self {
        Self::new(value, value)
    }

    #[inline(always)]
    pub(crate) fn splat(interval: Interval) -> Self {
        Self::new(L::splat(interval.lo()), L::splat(interval.hi()))
    }

    #[inline(always)]
    pub(crate) fn zero() -> Self {
        Self::point(L::zero())
    }

    #[inline(always)]
    pub(crate) fn entire() -> Self {
        Self::splat(Interval::ENTIRE)
    }

    #[inline(always)]
    pub(crate) fn from_array(x: [Interval; LANES]) -> Self {
        Self::new(
            L::from_array([x[0].lo(), x[1].lo(), x[2].lo(), x[3].lo()]),
            L::from_array([x[0].hi(), x[1].hi(), x[2].hi(), x[3].hi()]),
        )
    }

    /// An invalid lane reads as all real numbers.
    #[inline(always)]
    pub(crate) fn lane(self, lane: usize) -> Interval {
        let (lo, hi) = (self.lo.lane(lane), self.hi.lane(lane));
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Interval::raw(lo, hi)
        } else {
            Interval::ENTIRE
        }
    }

    #[inline(always)]
    pub(crate) fn to_array(self) -> [Interval; LANES] {
        [self.lane(0), self.lane(1), self.lane(2), self.lane(3)]
    }

    /// This where `mask` is set, else `other`.
    #[inline(always)]
    pub(crate) fn when(self, mask: L, other: Self) -> Self {
        Self::new(mask.select(self.lo, other.lo), mask.select(self.hi, other.hi))
    }

    #[inline(always)]
    pub(crate) fn intersect(self, other: Self) -> Self {
        Self::new(other.lo.max(self.lo), other.hi.min(self.hi))
    }

    #[inline(always)]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> L {
        self.lo.gt(self.hi)
    }

    #[inline(always)]
    pub(crate) fn holds_zero(self) -> L {
        self.lo.le(L::zero()) & self.hi.ge(L::zero())
    }

    /// For a truth value: it holds throughout.
    #[inline(always)]
    pub(crate) fn is_true(self) -> L {
        self.lo.gt(L::splat(0.5))
    }

    /// For a truth value: it holds nowhere.
    #[inline(always)]
    pub(crate) fn is_false(self) -> L {
        self.hi.lt(L::splat(0.5))
    }

    /// A finite member near the middle.
    #[inline(always)]
    pub(crate) fn midpoint(self) -> L {
        let (lo, hi) = (self.lo.max(L::splat(f64::MIN)), self.hi.min(L::splat(f64::MAX)));
        let half = L::splat(0.5);
        lo.mul_add(half, hi * half).max(lo).min(hi)
    }

    /// Rounded to nearest: no bound may rest on it.
    #[inline(always)]
    pub(crate) fn width(self) -> L {
        self.hi - self.lo
    }

    #[inline(always)]
    pub(crate) fn magnitude(self) -> L {
        (-self.lo).max(self.hi)
    }

    /// A bound on the distance of every member from `middle`.
    #[inline(always)]
    pub(crate) fn radius(self, middle: L) -> L {
        Self::up((self.hi - middle).max(middle - self.lo))
    }

    #[inline(always)]
    pub(crate) fn is_bounded(self) -> L {
        self.magnitude().lt(L::infinity())
    }

    /// Holds a neighbourhood of every member.
    #[inline(always)]
    pub(crate) fn inflate(self) -> Self {
        Self::new(Self::down(self.lo) - L::splat(TINY), Self::up(self.hi) + L::splat(TINY))
    }

    /// A bound above any number that rounds to `x`, unless that rounding underflowed, which a sum
    /// or a square root never does. `|x| ε` is at least the spacing at `x`, and zero stays zero.
    #[inline(always)]
    pub(crate) fn up(x: L) -> L {
        let x = L::splat(f64::MIN).max(x);
        x.abs().mul_add(L::splat(EPSILON), x)
    }

    #[inline(always)]
    pub(crate) fn down(x: L) -> L {
        let x = L::splat(f64::MAX).min(x);
        x.abs().mul_add(L::splat(-EPSILON), x)
    }

    /// Widens ends that may have underflowed. An end passes zero only where its mask says that
    /// the exact result can have that sign.
    #[inline(always)]
    fn widen(lo: L, hi: L, negative: L, positive: L) -> Self {
        Self::new(
            (Self::down(lo) - L::splat(TINY)).max(negative & -L::infinity()),
            (Self::up(hi) + L::splat(TINY)).min(positive & L::infinity()),
        )
    }
}
