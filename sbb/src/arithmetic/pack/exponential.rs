//! `exp`, `ln` and what is built from them. No error bound here assumes a fused multiply-add.

use std::f64::consts::{LOG2_E, SQRT_2};

use super::{EPSILON, Pack, TINY};
use crate::arithmetic::lanes::TWO_52;
use crate::arithmetic::lanes::{enter, operation};
use crate::arithmetic::{Interval, Lanes};

/// ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
/// Below this `exp` nears the subnormal numbers.
const LOWEST: f64 = -707.0;

/// `eˣ` within `3 u`, for `x` from `LOWEST` to overflow.
///
/// With `x = k ln 2 + r` and `|r| < 0.347`, `r` errs by at most `0.36 u`. The Taylor series to `r¹³`
/// leaves out less than `0.04 u`. The tail `r² q` is below 0.07 and errs by less than `6 u` of that.
/// Adding `r` errs by `0.25 u`. Relative to `eʳ > 0.706` that is under `1.5 u`, and adding 1 costs
/// one more `u`. The scaling is exact.
#[inline(always)]
fn exp<L: Lanes>(x: L) -> L {
    let x = x.max(L::splat(LOWEST)).min(L::splat(710.0));
    // The last bits of the sum are the biased exponent of 2^(k - 1), which exists up to k = 1024.
    let shift = L::splat(1.5 * TWO_52 + 1022.0);
    let biased = x.mul_add(L::splat(LOG2_E), shift);
    let k = biased - shift;
    let r = k.mul_add(L::splat(-LN_2[1]), k.mul_add(L::splat(-LN_2[0]), x));
    let square = r * r;
    let even = square.polynomial(const { inverse_factorials::<6>(2, 1.0) });
    let odd = square.polynomial(const { inverse_factorials::<6>(3, 1.0) });
    let power = square.mul_add(odd.mul_add(r, even), r) + L::splat(1.0);
    (power + power) * biased.shift_left_52()
}

/// For plain floats, where four at once take a third of the time.
#[inline(always)]
pub(in crate::arithmetic) fn exp_of_floats<L: Lanes>(x: [f64; 4]) -> [f64; 4] {
    let lanes = L::from_array(x);
    if lanes.abs().lt(L::splat(-LOWEST)).all() { exp(lanes).to_array() } else { x.map(f64::exp) }
}

/// `1/first!`, `sign/(first + 2)!`, `1/(first + 4)!` and so on. Factorials up to 22! are exact.
pub(super) const fn inverse_factorials<const TERMS: usize>(
    first: usize,
    sign: f64,
) -> [f64; TERMS] {
    let (mut terms, mut factorial, mut n, mut index) = ([0.0; TERMS], 1.0, 1, 0);
    while index < TERMS {
        while n < first + 2 * index {
            n += 1;
            factorial *= n as f64;
        }
        terms[index] = (if index % 2 == 0 { 1.0 } else { sign }) / factorial;
        index += 1;
    }
    terms
}

/// `ln x` within `6 u`, with `x` clamped to the positive normal numbers.
///
/// With `x = 2ᵉ m`, `m` within a factor √2 of 1 and `s = (m - 1)/(m + 1)`, `ln m = 2 (s + s³/3 + …)`.
/// `s` errs by `2 u`, and `|s| < 0.172`. The series to `s²¹` leaves out less than `0.01 u`. Its tail
/// is under 1% of the sum and adds `0.1 u`; the sum itself adds `u`. Each part of `e ln 2` adds
/// another `u`, as `|ln m|` never exceeds the result.
#[inline(always)]
fn ln<L: Lanes>(x: L) -> L {
    let x = x.max(L::splat(TINY)).min(L::splat(f64::MAX));
    let one = L::splat(1.0);
    let exponent = (x.shift_right_52() | L::splat(TWO_52)) - L::splat(TWO_52 + 1023.0);
    let fraction = (x & L::splat(f64::from_bits((1 << 52) - 1))) | one;
    let large = fraction.gt(L::splat(SQRT_2));
    let (m, e) = (large.select(fraction * L::splat(0.5), fraction), exponent + (large & one));
    let s = (m - one) / (m + one);
    let square = s * s;
    let tail = square.polynomial([
        2.0 / 3.0,
        2.0 / 5.0,
        2.0 / 7.0,
        2.0 / 9.0,
        2.0 / 11.0,
        2.0 / 13.0,
        2.0 / 15.0,
        2.0 / 17.0,
        2.0 / 19.0,
        2.0 / 21.0,
    ]);
    let ln_m = (s * square).mul_add(tail, s + s);
    e.mul_add(L::splat(LN_2[0]), e.mul_add(L::splat(LN_2[1]), ln_m))
}

impl<L: Lanes> Pack<L> {
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        enter!(L, { self.exp_inline() })
    }

    /// For a sweep, where a call would cost as much again.
    #[inline(always)]
    pub(super) fn exp_inline(self) -> Self {
        operation!(L, {
            let (zero, one) = (L::zero(), L::splat(1.0));
            let lo = exp(self.lo).min(L::splat(f64::MAX)) * L::splat(1.0 - 3.0 * EPSILON);
            let hi = exp(self.hi) * L::splat(1.0 + 3.0 * EPSILON);
            Self::new(
                (lo & self.lo.ge(L::splat(LOWEST))).max(self.lo.ge(zero) & one),
                self.hi.le(zero).select(hi.min(one), hi),
            )
        })
    }

    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        enter!(L, {
            let (lo, hi, error) = (ln(self.lo), ln(self.hi), L::splat(4.0 * EPSILON));
            Self::new(
                self.lo.ge(L::splat(TINY)).select(lo.abs().mul_add(-error, lo), -L::infinity()),
                self.hi.lt(L::infinity()).select(hi.abs().mul_add(error, hi), L::infinity()),
            )
        })
    }

    /// See [`Interval::x_ln_x`].
    #[inline(always)]
    pub(crate) fn x_ln_x(self) -> Self {
        enter!(L, {
            let (lo, hi) = (self.lo.max(L::zero()), self.hi.max(L::zero()));
            let ends = Self::x_ln_x_at(lo).hull(Self::x_ln_x_at(hi));
            let turn = Self::splat(Interval::INVERSE_E);
            let turns = lo.le(turn.hi) & hi.ge(turn.lo);
            Self::new(turns.select(-turn.hi, ends.lo), ends.hi)
        })
    }

    #[inline(always)]
    fn x_ln_x_at(x: L) -> Self {
        let (value, error) = (x * ln(x), L::splat(5.0 * EPSILON));
        let finite = value.min(L::splat(f64::MAX));
        let normal =
            Self::new(finite.abs().mul_add(-error, finite), value.abs().mul_add(error, value));
        // No logarithm of a float is below -745.
        let small = Self::new(x.gt(L::zero()) & L::splat(-745.0 * TINY), L::zero());
        normal.when(x.ge(L::splat(TINY)), small)
    }
}
