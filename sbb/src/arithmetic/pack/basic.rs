//! Algebraic operations on packs.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{EPSILON, Pack, TINY};
use crate::arithmetic::lanes::{enter, operation};
use crate::arithmetic::{Interval, Lanes};

impl<L: Lanes> Neg for Pack<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

impl<L: Lanes> Add for Pack<L> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        operation!(L, { Self::new(Self::down(self.lo + other.lo), Self::up(self.hi + other.hi)) })
    }
}

impl<L: Lanes> Sub for Pack<L> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        operation!(L, { Self::new(Self::down(self.lo - other.hi), Self::up(self.hi - other.lo)) })
    }
}

impl<L: Lanes> Mul for Pack<L> {
    type Output = Self;

    /// `0 * ∞` is NaN, and the chains of `min` and `max` pass over it. That is right, as the zero
    /// it stands for also comes from a finite end or lies between other products, except in
    /// `[0, 0] * [-∞, ∞]`. There the result can have neither sign, and the chains start at zero.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        operation!(L, {
            let (a, b, zero) = (self, other, L::zero());
            let (p, q, r, s) = (a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi);
            let (a_below, a_above) = (a.lo.lt(zero), a.hi.gt(zero));
            let (b_below, b_above) = (b.lo.lt(zero), b.hi.gt(zero));
            let negative = (a_below & b_above) | (a_above & b_below);
            let positive = (a_below & b_below) | (a_above & b_above);
            let (top, bottom) = (positive & L::splat(f64::MAX), negative & L::splat(f64::MIN));
            let lo = s.min(r.min(q.min(p.min(top))));
            let hi = s.max(r.max(q.max(p.max(bottom))));
            let lo = lo.abs().mul_add(L::splat(-EPSILON), lo) - L::splat(TINY);
            let hi = hi.abs().mul_add(L::splat(EPSILON), hi) + L::splat(TINY);
            // A mask is zero or a NaN, which leaves the end as it is.
            Self::new(negative.max(lo), positive.min(hi))
        })
    }
}

impl<L: Lanes> Div for Pack<L> {
    type Output = Self;

    #[inline(always)]
    #[allow(clippy::suspicious_arithmetic_impl)]
    fn div(self, other: Self) -> Self {
        self * other.recip()
    }
}

impl<L: Lanes> Pack<L> {
    /// The product with a factor that is not below zero.
    ///
    /// The neighbours of a float differ from it by at least `u` of its size, which outweighs the
    /// rounding of a product. So the factor is widened, and the result does not wait for that.
    /// A step below zero or past infinity gives NaN, and so the widest end that the sign allows.
    #[inline(always)]
    pub(crate) fn scale(self, factor: Self) -> Self {
        operation!(L, {
            let (negative, positive) = (self.lo.lt(L::zero()), self.hi.gt(L::zero()));
            let (small, large) = (factor.lo.step(-1), factor.hi.abs().step(1));
            let lo = self.lo.mul_add(negative.select(large, small), L::splat(-TINY));
            let hi = self.hi.mul_add(positive.select(large, small), L::splat(TINY));
            Self::new(
                L::splat(f64::MAX).min(lo).max(negative & -L::infinity()),
                L::splat(f64::MIN).max(hi).min(positive & L::infinity()),
            )
        })
    }

    /// The same for an interval that is not below zero, and a factor between zero and `f64::MAX`.
    #[inline(always)]
    pub(super) fn scale_size(self, factor: Self) -> Self {
        operation!(L, {
            let lo = self.lo.mul_add(factor.lo.step(-1), L::splat(-TINY));
            let hi = self.hi.mul_add(factor.hi.step(1), self.hi.min(L::splat(TINY)));
            Self::new(L::splat(f64::MAX).min(lo).max(L::zero()), hi)
        })
    }

    /// The product with one interval for all lanes.
    #[inline(always)]
    pub(crate) fn times(self, factor: Interval) -> Self {
        let (signed, size) = if factor.lo() > 0.0 { (self, factor) } else { (-self, -factor) };
        if size.lo() > 0.0 && size.hi() < f64::INFINITY {
            signed.scale(Self::splat(size))
        } else {
            enter!(L, { self * Self::splat(factor) })
        }
    }

    /// A zero end gives an infinite one, and zero inside gives every number.
    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        operation!(L, {
            let (zero, one) = (L::zero(), L::splat(1.0));
            let (below, above) = (self.lo.lt(zero), self.hi.gt(zero));
            let ends = Self::widen(one / self.hi, one / self.lo, below, above);
            let bounded_below = self.hi.lt(zero) | (above & !below);
            let bounded_above = self.lo.gt(zero) | (below & !above);
            Self::new(
                bounded_below.select(ends.lo, -L::infinity()),
                bounded_above.select(ends.hi, L::infinity()),
            )
        })
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self::new(self.lo.max(-self.hi).max(L::zero()), self.magnitude())
    }

    #[inline(always)]
    pub(crate) fn square(self) -> Self {
        operation!(L, {
            // The member nearest to zero may keep its sign.
            let size = Self::new(self.lo.max(self.hi.min(L::zero())), self.magnitude());
            let (lo, hi) = ((size.lo * size.lo).min(L::splat(f64::MAX)), size.hi * size.hi);
            Self::new(
                lo.mul_add(L::splat(1.0 - 2.0 * EPSILON), L::splat(-TINY)).max(L::zero()),
                hi.mul_add(L::splat(1.0 + 2.0 * EPSILON), size.hi.min(L::splat(TINY))),
            )
        })
    }

    /// Squaring and multiplying to the power `m` errs by about `(m - 1) u`, so `m ε` covers the
    /// higher-order terms as well.
    #[inline(always)]
    pub(crate) fn powi(self, n: i32) -> Self {
        enter!(L, {
            let count = n.unsigned_abs();
            let base = if count.is_multiple_of(2) { self.abs() } else { self };
            let (mut lo, mut hi) = (L::splat(1.0), L::splat(1.0));
            if count == 0 {
                return Self::point(lo);
            }
            for bit in (0..=count.ilog2()).rev() {
                (lo, hi) = (lo * lo, hi * hi);
                if count >> bit & 1 == 1 {
                    (lo, hi) = (lo * base.lo, hi * base.hi);
                }
            }
            let error = L::splat(f64::from(count) * EPSILON);
            let (lo, hi) = (lo.min(L::splat(f64::MAX)), hi.max(L::splat(f64::MIN)));
            let (lo, hi) = (lo.abs().mul_add(-error, lo), hi.abs().mul_add(error, hi));
            let power = Self::widen(lo, hi, base.lo.lt(L::zero()), base.hi.gt(L::zero()));
            if n < 0 { power.recip() } else { power }
        })
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        operation!(L, {
            let zero = L::zero();
            Self::new(Self::down(self.lo.max(zero).sqrt()), Self::up(self.hi.max(zero).sqrt()))
        })
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.min(other.hi))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self::new(self.lo.max(other.lo), self.hi.max(other.hi))
    }
}
