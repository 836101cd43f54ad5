//! Lanes on NEON, in two registers of two floats.

use std::arch::aarch64 as arm;
use std::mem::transmute;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{LANES, Lanes};

#[derive(Clone, Copy)]
pub(in crate::arithmetic) struct Neon([arm::float64x2_t; 2]);

/// `halves!(|a, b| .. ; x, y)` applies the instructions to each half of `x` and `y`.
macro_rules! halves {
    (|$($half:ident),*| $call:expr; $($whole:expr),*) => {
        Neon([halves!(@0, $($half = $whole),*; $call), halves!(@1, $($half = $whole),*; $call)])
    };
    (@$index:literal, $($half:ident = $whole:expr),*; $call:expr) => {{
        $(let $half = $whole.0[$index];)*
        // SAFETY: this module is only compiled for targets that have NEON.
        unsafe { $call }
    }};
}

macro_rules! binary {
    ($name:ident |$a:ident, $b:ident| $call:expr) => {
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            halves!(|$a, $b| $call; self, other)
        }
    };
    ($($operator:ident $name:ident |$a:ident, $b:ident| $call:expr;)*) => {$(
        impl $operator for Neon {
            type Output = Self;

            binary!($name |$a, $b| $call);
        }
    )*};
}

use arm::{vreinterpretq_f64_u64 as floats, vreinterpretq_u64_f64 as words};

binary! {
    Add add |a, b| arm::vaddq_f64(a, b);
    Sub sub |a, b| arm::vsubq_f64(a, b);
    Mul mul |a, b| arm::vmulq_f64(a, b);
    Div div |a, b| arm::vdivq_f64(a, b);
    BitAnd bitand |a, b| floats(arm::vandq_u64(words(a), words(b)));
    BitOr bitor |a, b| floats(arm::vorrq_u64(words(a), words(b)));
}

impl Neg for Neon {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        halves!(|a| arm::vnegq_f64(a); self)
    }
}

impl Not for Neon {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        halves!(|a| floats(arm::veorq_u64(words(a), arm::vdupq_n_u64(u64::MAX))); self)
    }
}

impl Lanes for Neon {
    type Singles = super::singles::Plain;

    #[inline(never)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; LANES])
    }

    #[inline(always)]
    fn from_array(values: [f64; LANES]) -> Self {
        // SAFETY: both types are four floats, and every bit pattern is valid.
        Self(unsafe { transmute::<[f64; LANES], [arm::float64x2_t; 2]>(values) })
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        // SAFETY: as in `from_array`.
        unsafe { transmute::<[arm::float64x2_t; 2], [f64; LANES]>(self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        halves!(|a, b, c| arm::vfmaq_f64(c, a, b); self, factor, term)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        halves!(|a| arm::vsqrtq_f64(a); self)
    }

    // NEON's own minima give NaN, or the operand that is a number, but never simply the second.
    binary!(min | a, b | arm::vbslq_f64(arm::vcltq_f64(a, b), a, b));
    binary!(max | a, b | arm::vbslq_f64(arm::vcgtq_f64(a, b), a, b));
    binary!(lt | a, b | floats(arm::vcltq_f64(a, b)));
    binary!(le | a, b | floats(arm::vcleq_f64(a, b)));
    binary!(eq | a, b | floats(arm::vceqq_f64(a, b)));

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        halves!(|mask, a, b| arm::vbslq_f64(words(mask), a, b); self, then, otherwise)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        let weighted = self & Self::from_array([1, 2, 4, 8].map(f64::from_bits));
        // SAFETY: as in `halves`.
        unsafe {
            arm::vaddvq_u64(arm::vorrq_u64(words(weighted.0[0]), words(weighted.0[1]))) as u32
        }
    }

    #[inline(always)]
    fn shift_left_52(self) -> Self {
        halves!(|a| floats(arm::vshlq_n_u64::<52>(words(a))); self)
    }

    #[inline(always)]
    fn shift_right_52(self) -> Self {
        halves!(|a| floats(arm::vshrq_n_u64::<52>(words(a))); self)
    }

    #[inline(always)]
    fn step(self, count: i64) -> Self {
        halves!(|a| floats(arm::vaddq_u64(words(a), arm::vdupq_n_u64(count.cast_unsigned()))); self)
    }
}
