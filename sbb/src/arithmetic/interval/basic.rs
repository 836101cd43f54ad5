//! The four operations, and those that round at most once.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::Interval;
use crate::arithmetic::rounding::{
    add_down, add_up, div_down, div_up, mul_down, mul_up, sqrt_down, sqrt_up,
};

impl Neg for Interval {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        if self.is_empty() { self } else { Self::raw(-self.hi, -self.lo) }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::raw(add_down(self.lo, other.lo), add_up(self.hi, other.hi))
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    /// With a factor `b >= 0` the product rises with `a`, so each end comes from that end of `a`,
    /// times the end of `b` that its sign selects. Only two factors that both hold zero need all
    /// four products.
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (a, b) = if other.lo >= 0.0 {
            (self, other)
        } else if other.hi <= 0.0 {
            (-self, -other)
        } else if self.lo >= 0.0 {
            (other, self)
        } else if self.hi <= 0.0 {
            (-other, -self)
        } else {
            return Self::raw(
                mul_down(self.lo, other.hi).min(mul_down(self.hi, other.lo)),
                mul_up(self.lo, other.lo).max(mul_up(self.hi, other.hi)),
            );
        };
        Self::raw(
            mul_down(a.lo, if a.lo >= 0.0 { b.lo } else { b.hi }),
            mul_up(a.hi, if a.hi >= 0.0 { b.hi } else { b.lo }),
        )
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() || other == Self::ZERO {
            return Self::EMPTY;
        }
        let (a, b) = if other.hi <= 0.0 { (-self, -other) } else { (self, other) };
        if b.lo < 0.0 {
            return if a == Self::ZERO { a } else { Self::ENTIRE };
        }
        let upper = |end: f64| match (end > 0.0, b.lo > 0.0) {
            (false, _) => div_up(end, b.hi),
            (true, true) => div_up(end, b.lo),
            (true, false) => f64::INFINITY,
        };
        let lo = if a.lo >= 0.0 { div_down(a.lo, b.hi) } else { -upper(-a.lo) };
        Self::raw(lo, upper(a.hi))
    }
}

impl AddAssign for Interval {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Interval {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Interval {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl num_traits::Zero for Interval {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl num_traits::One for Interval {
    fn one() -> Self {
        Self::ONE
    }
}

impl Interval {
    /// `1 / x`.
    #[inline]
    #[must_use]
    pub fn recip(self) -> Self {
        Self::ONE / self
    }

    /// `|x|`.
    #[inline]
    #[must_use]
    pub fn abs(self) -> Self {
        if self.lo >= 0.0 {
            self
        } else if self.hi <= 0.0 {
            -self
        } else {
            Self::raw(0.0, self.magnitude())
        }
    }

    /// `x²`, which is never negative, unlike `x * x`.
    #[inline]
    #[must_use]
    pub fn square(self) -> Self {
        let size = self.abs();
        size * size
    }

    /// `√x`, for `x >= 0`.
    #[inline]
    #[must_use]
    pub fn sqrt(self) -> Self {
        let x = self.intersect(Self::NON_NEGATIVE);
        if x.is_empty() { x } else { Self::raw(sqrt_down(x.lo), sqrt_up(x.hi)) }
    }

    /// The smaller of two members.
    #[inline]
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// The larger of two members.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self::raw(self.lo.max(other.lo), self.hi.max(other.hi))
    }
}
