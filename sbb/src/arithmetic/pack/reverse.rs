//! Reverse operations: each narrows an operand to the members that can give a result in `result`.
//! The outcome may be empty.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Pack;
use crate::arithmetic::lanes::{enter, operation};
use crate::arithmetic::{Interval, Lanes};

impl<L: Lanes> Pack<L> {
    /// The hull of the parts of this that lie in `first` or in `second`.
    #[inline(always)]
    fn within_either(self, first: Self, second: Self) -> Self {
        operation!(L, {
            let (first, second) = (self.intersect(first), self.intersect(second));
            second.when(first.is_empty(), first.when(second.is_empty(), first.hull(second)))
        })
    }

    /// For `self * factor`.
    #[inline(always)]
    pub(crate) fn mul_reverse(self, factor: Self, result: Self) -> Self {
        enter!(L, {
            let zero = L::zero();
            let anything = factor.holds_zero() & result.holds_zero();
            let straddles = factor.lo.lt(zero) & factor.hi.gt(zero) & !anything;
            let mut narrowed = self.intersect(result / factor);
            if straddles.any() {
                let above = result / Self::new(zero, factor.hi);
                let below = result / Self::new(factor.lo, zero);
                narrowed = self.within_either(above, below).when(straddles, narrowed);
            }
            self.when(anything, narrowed)
        })
    }

    /// For `self.scale(factor)`.
    #[inline(always)]
    pub(crate) fn scale_reverse(self, factor: Self, result: Self) -> Self {
        operation!(L, {
            let (negative, positive) = (result.lo.lt(L::zero()), result.hi.gt(L::zero()));
            let lo = result.lo / negative.select(factor.lo, factor.hi);
            let hi = result.hi / positive.select(factor.lo, factor.hi);
            self.intersect(Self::widen(lo, hi, negative, positive))
        })
    }

    /// For `self.times(factor)`.
    #[inline(always)]
    pub(crate) fn times_reverse(self, factor: Interval, result: Self) -> Self {
        let (signed, size) = if factor.lo() > 0.0 { (result, factor) } else { (-result, -factor) };
        if size.lo() > 0.0 && size.hi() < f64::INFINITY {
            self.scale_reverse(Self::splat(size), signed)
        } else {
            self.mul_reverse(Self::splat(factor), result)
        }
    }

    #[inline(always)]
    pub(crate) fn abs_reverse(self, result: Self) -> Self {
        let size = Self::new(result.lo.max(L::zero()), result.hi);
        self.within_either(size, -size)
    }

    #[inline(always)]
    pub(crate) fn powi_reverse(self, n: i32, result: Self) -> Self {
        enter!(L, {
            let count = n.unsigned_abs();
            if count == 0 {
                return self;
            }
            let power = if n < 0 { result.recip() } else { result };
            if count.is_multiple_of(2) {
                return self.abs_reverse(power.root(count));
            }
            let (above, below) = (power.root(count), -(-power).root(count));
            let lo = power.lo.ge(L::zero()).select(above.lo, below.lo);
            self.intersect(Self::new(lo, power.hi.le(L::zero()).select(below.hi, above.hi)))
        })
    }

    /// The root of the part that is not negative.
    #[inline(always)]
    fn root(self, degree: u32) -> Self {
        enter!(L, {
            match degree {
                1 => self.max(Self::zero()),
                2 => self.sqrt(),
                4 => self.sqrt().sqrt(),
                _ => {
                    let inverse = Interval::from(f64::from(degree)).recip();
                    let root = self.ln().scale(Self::splat(inverse)).exp();
                    Self::new(root.lo, root.hi & self.hi.gt(L::zero()))
                }
            }
        })
    }

    #[inline(always)]
    pub(crate) fn sin_reverse(self, result: Self) -> Self {
        let [head, tail] = self.guess_misses(0.0, result);
        self.trim(head, tail, [head.sin(), tail.sin()], result)
    }

    #[inline(always)]
    pub(crate) fn cos_reverse(self, result: Self) -> Self {
        let [head, tail] = self.guess_misses(FRAC_PI_2, result);
        self.trim(head, tail, [head.cos(), tail.cos()], result)
    }

    /// Guesses the stretch at each end on which `sin(x + phase)` stays out of `result`.
    #[inline(always)]
    fn guess_misses(self, phase: f64, result: Self) -> [Self; 2] {
        enter!(L, {
            let (low, high, phase) = (arcsine(result.lo), arcsine(result.hi), L::splat(phase));
            let head = self.lo + distance_to_band(self.lo + phase, low, high);
            let tail = self.hi - distance_to_band(-(self.hi + phase), -high, -low);
            [
                Self::new(self.lo, head.max(self.lo).min(self.hi)),
                Self::new(tail.min(self.hi).max(self.lo), self.hi),
            ]
        })
    }

    /// Cuts off each guessed stretch whose enclosure in `values` proves the guess.
    #[inline(always)]
    fn trim(self, head: Self, tail: Self, values: [Self; 2], result: Self) -> Self {
        Self::new(
            values[0].intersect(result).is_empty().select(head.hi, self.lo),
            values[1].intersect(result).is_empty().select(tail.lo, self.hi),
        )
    }
}

/// Within 1e-7, by formula 4.4.46 of Abramowitz and Stegun. It only suggests.
#[inline(always)]
fn arcsine<L: Lanes>(x: L) -> L {
    let size = x.abs().min(L::splat(1.0));
    let series = size.polynomial([
        1.570_796_305,
        -0.214_598_801_6,
        0.088_978_987_4,
        -0.050_174_304_6,
        0.030_891_881,
        -0.017_088_125_6,
        0.006_670_090_1,
        -0.001_262_491_1,
    ]);
    let angle = L::splat(FRAC_PI_2) - (L::splat(1.0) - size).sqrt() * series;
    x.lt(L::zero()).select(-angle, angle)
}

/// A little less than the way up from `x` until its sine is between those of `low` and `high`.
#[inline(always)]
fn distance_to_band<L: Lanes>(x: L, low: L, high: L) -> L {
    let (pi, turn) = (L::splat(PI), L::splat(TAU));
    let mut ways = [pi - high - x, low - x];
    for way in &mut ways {
        *way = *way - turn * way.mul_add(L::splat(1.0 / TAU), L::splat(-0.5)).round();
    }
    let (above, below) = (ways[0].lt(pi - high - high), ways[1].lt(pi + low + low));
    (above & ways[0]).max(below & ways[1]) - L::splat(2e-7)
}
