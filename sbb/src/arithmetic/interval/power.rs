//! Powers.

use super::Interval;
use crate::arithmetic::rounding::{mul_down, mul_up};

/// `base^exponent` for `base >= 0`, with every product rounded by `multiply`.
fn repeated(mut base: f64, mut exponent: u32, multiply: fn(f64, f64) -> f64) -> f64 {
    let mut power = 1.0;
    loop {
        if exponent & 1 == 1 {
            power = multiply(power, base);
        }
        exponent >>= 1;
        if exponent == 0 {
            return power;
        }
        base = multiply(base, base);
    }
}

/// Bounds on `xʸ` for `x >= 0`, or on its limit. pxfm promises no accuracy for its power function.
fn corner(x: f64, y: f64) -> [f64; 2] {
    if x == 1.0 || y == 0.0 {
        [1.0; 2]
    } else if x == 0.0 || x.is_infinite() || y.is_infinite() {
        [if (x > 1.0) == (y > 0.0) { f64::INFINITY } else { 0.0 }; 2]
    } else {
        let power = (Interval::from(y) * Interval::from(x).ln()).exp();
        [power.lo, power.hi]
    }
}

impl Interval {
    /// `xⁿ`, with `0⁰ = 1`.
    #[must_use]
    pub fn powi(self, n: i32) -> Self {
        if self.is_empty() {
            return self;
        }
        let count = n.unsigned_abs();
        let base = if count.is_multiple_of(2) { self.abs() } else { self };
        let upper = |end: f64| {
            if end >= 0.0 { repeated(end, count, mul_up) } else { -repeated(-end, count, mul_down) }
        };
        let lo = if base.lo >= 0.0 { repeated(base.lo, count, mul_down) } else { -upper(-base.lo) };
        let power = Self::raw(lo, upper(base.hi));
        if n < 0 { power.recip() } else { power }
    }

    /// `xʸ` where [`f64::powf`] has a real value: a negative base counts where the exponent is
    /// whole, and zero where it is not negative.
    #[must_use]
    pub fn powf(self, exponent: Self) -> Self {
        if self.is_empty() || exponent.is_empty() {
            return Self::EMPTY;
        }
        let (first, last) = (exponent.lo.ceil(), exponent.hi.floor());
        if exponent.lo == exponent.hi && first == last && first.abs() <= 64.0 {
            return self.powi(first as i32);
        }
        let mut power = self.intersect(Self::NON_NEGATIVE).power_of_size(exponent);
        if self.lo < 0.0 && first <= last {
            let size = (-self).intersect(Self::NON_NEGATIVE).power_of_size(Self::raw(first, last));
            let odd = first % 2.0 != 0.0;
            if first < last || odd {
                power = power.hull(-size);
            }
            if first < last || !odd {
                power = power.hull(size);
            }
        }
        power
    }

    /// For a base that is not negative the power is monotone in each operand, so the corners
    /// bound it.
    fn power_of_size(self, exponent: Self) -> Self {
        let exponent =
            if self == Self::ZERO { exponent.intersect(Self::NON_NEGATIVE) } else { exponent };
        if self.is_empty() || exponent.is_empty() {
            return Self::EMPTY;
        }
        let (mut lo, mut hi) = (f64::MAX, 0.0_f64);
        for x in [self.lo.abs(), self.hi.abs()] {
            for y in [exponent.lo, exponent.hi] {
                let [below, above] = corner(x, y);
                (lo, hi) = (lo.min(below), hi.max(above));
            }
        }
        Self::raw(lo.max(0.0), hi)
    }
}
