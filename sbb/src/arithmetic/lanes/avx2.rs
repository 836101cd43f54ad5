//! Lanes on AVX2 with FMA.

use std::arch::x86_64 as x86;
use std::mem::transmute;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{LANES, Lanes};

/// Only `Backend::run` hands this type to other code, and only on a processor that has AVX2 and FMA.
#[derive(Clone, Copy)]
pub(in crate::arithmetic) struct Avx2(x86::__m256d);

macro_rules! instruction {
    ($call:expr) => {
        // SAFETY: the processor has AVX2 and FMA, see `Avx2`.
        unsafe { $call }
    };
}

macro_rules! binary {
    ($name:ident, $instruction:expr) => {
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(instruction!($instruction(self.0, other.0)))
        }
    };
    ($($operator:ident $name:ident $instruction:ident;)*) => {$(
        impl $operator for Avx2 {
            type Output = Self;

            binary!($name, x86::$instruction);
        }
    )*};
}

binary! {
    Add add _mm256_add_pd;
    Sub sub _mm256_sub_pd;
    Mul mul _mm256_mul_pd;
    Div div _mm256_div_pd;
    BitAnd bitand _mm256_and_pd;
    BitOr bitor _mm256_or_pd;
}

impl Neg for Avx2 {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(instruction!(x86::_mm256_xor_pd(self.0, Self::splat(-0.0).0)))
    }
}

impl Not for Avx2 {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(instruction!(x86::_mm256_xor_pd(self.0, Self::mask(true).0)))
    }
}

#[inline(never)]
#[target_feature(enable = "avx2,fma")]
fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
    body()
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        instruction!(with_avx2(body))
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; LANES])
    }

    #[inline(always)]
    fn from_array(values: [f64; LANES]) -> Self {
        // SAFETY: both types are four floats, and every bit pattern is valid.
        Self(unsafe { transmute::<[f64; LANES], x86::__m256d>(values) })
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        // SAFETY: as in `from_array`.
        unsafe { transmute::<x86::__m256d, [f64; LANES]>(self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(instruction!(x86::_mm256_fmadd_pd(self.0, factor.0, term.0)))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(instruction!(x86::_mm256_sqrt_pd(self.0)))
    }

    binary!(min, x86::_mm256_min_pd);
    binary!(max, x86::_mm256_max_pd);
    binary!(lt, x86::_mm256_cmp_pd::<{ x86::_CMP_LT_OQ }>);
    binary!(le, x86::_mm256_cmp_pd::<{ x86::_CMP_LE_OQ }>);
    binary!(eq, x86::_mm256_cmp_pd::<{ x86::_CMP_EQ_OQ }>);

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        Self(instruction!(x86::_mm256_blendv_pd(otherwise.0, then.0, self.0)))
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        instruction!(x86::_mm256_movemask_pd(self.0)).cast_unsigned()
    }

    #[inline(always)]
    fn shift_left_52(self) -> Self {
        Self(instruction!(x86::_mm256_castsi256_pd(x86::_mm256_slli_epi64::<52>(
            x86::_mm256_castpd_si256(self.0)
        ))))
    }

    #[inline(always)]
    fn shift_right_52(self) -> Self {
        Self(instruction!(x86::_mm256_castsi256_pd(x86::_mm256_srli_epi64::<52>(
            x86::_mm256_castpd_si256(self.0)
        ))))
    }
}
