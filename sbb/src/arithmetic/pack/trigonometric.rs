//! `sin` and `cos`. The error bound does not assume a fused multiply-add.

use std::f64::consts::FRAC_1_PI;

use super::exponential::inverse_factorials;
use super::{EPSILON, Pack, TINY};
use crate::arithmetic::lanes::enter;
use crate::arithmetic::{Interval, Lanes};

/// π in three parts, within 2⁻¹¹⁰. The first two have 30 bits, so their products with a count of
/// half turns are exact.
const PI: [f64; 3] = [3.141592651605606, 1.9841871583270443e-09, 1.034036596358821e-18];
/// Larger arguments go to the scalar functions.
const LARGEST: f64 = 1e6;

/// Encloses `sin(x + phase π)`, and gives the number `k` of the monotone branch that holds `x`.
///
/// With `m = k - phase` and `r = x - m π`, the value is `(-1)ᵏ sin r`, and `|r| <= π/2 + 1e-9`.
/// The first subtraction is exact or has the size of `r`, so `r` errs by `3 u |r| + 2⁻¹⁰⁸ |m|`,
/// which the sine does not amplify. The Taylor series to `r²¹` leaves out `0.02 u`. Its tail is at
/// most 0.58 of the value and errs by `7 u`, and the last sum by `u`. With the widening's own
/// rounding that is under `10 u`.
#[inline(always)]
fn branch<L: Lanes>(x: L, phase: f64) -> (Pack<L>, L) {
    let k = x.mul_add(L::splat(FRAC_1_PI), L::splat(phase)).round();
    let m = k - L::splat(phase);
    let mut r = x;
    for part in PI {
        r = m.mul_add(L::splat(-part), r);
    }
    let square = r * r;
    let tail = square.polynomial(const { inverse_factorials::<10>(3, -1.0) });
    let sine = (-r * square).mul_add(tail, r);
    let value = is_even(k).select(sine, -sine);
    let absolute = m.abs().mul_add(L::splat(1e-31), r.abs().min(L::splat(TINY)));
    let error = value.abs().mul_add(L::splat(6.0 * EPSILON), absolute);
    (Pack::new(value - error, value + error), k)
}

#[inline(always)]
fn is_even<L: Lanes>(k: L) -> L {
    let half = k * L::splat(0.5);
    half.round().eq(half)
}

impl<L: Lanes> Pack<L> {
    #[inline(always)]
    pub(crate) fn sin(self) -> Self {
        self.wave(0.0, Interval::sin)
    }

    #[inline(always)]
    pub(crate) fn cos(self) -> Self {
        self.wave(0.5, Interval::cos)
    }

    /// An extremum lies between each two branches. An end that is put on the wrong branch is
    /// within 1e-9 of the extremum, where the error bound reaches ±1 anyway.
    #[inline(always)]
    fn wave(self, phase: f64, scalar: fn(Interval) -> Interval) -> Self {
        enter!(L, {
            let full = self.width().gt(L::splat(7.0));
            if (self.magnitude().gt(L::splat(LARGEST)) & !full).any() {
                return self.map(scalar);
            }
            let ((first, start), (last, end)) = (branch(self.lo, phase), branch(self.hi, phase));
            let one = L::splat(1.0);
            let (turns, rising) = (end - start, is_even(start));
            let (once, twice) = (turns.ge(one), turns.gt(one) | full);
            let ends = first.hull(last);
            Self::new(
                (twice | (once & !rising)).select(-one, ends.lo.max(-one)),
                (twice | (once & rising)).select(one, ends.hi.min(one)),
            )
        })
    }
}
