//! Lanes on AVX2 with FMA.

use std::arch::x86_64 as x86;
use std::mem::transmute;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{LANES, Lanes, SINGLES, Singles};

/// Only `Backend::run` hands this type to other code, and only on a processor that has AVX2 and FMA.
#[derive(Clone, Copy)]
pub(in crate::arithmetic) struct Avx2(x86::__m256d);

/// Other code can name this type only through [`Avx2`].
#[derive(Clone, Copy)]
pub(in crate::arithmetic) struct Avx2Singles(x86::__m256);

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
    ($vector:ty: $($operator:ident $name:ident $instruction:ident;)*) => {$(
        impl $operator for $vector {
            type Output = Self;

            binary!($name, x86::$instruction);
        }
    )*};
}

binary! {
    Avx2Singles:
    Add add _mm256_add_ps;
    Sub sub _mm256_sub_ps;
    Mul mul _mm256_mul_ps;
    Div div _mm256_div_ps;
    BitAnd bitand _mm256_and_ps;
    BitOr bitor _mm256_or_ps;
}

binary! {
    Avx2:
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
    type Singles = Avx2Singles;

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
    fn transpose([a, b, c, d]: [&[u64; LANES]; LANES]) -> [Self; LANES] {
        // SAFETY: the processor has AVX2, and each load reads two of the four words of a row.
        unsafe {
            let [a, b, c, d] = [a.as_ptr(), b.as_ptr(), c.as_ptr(), d.as_ptr()];
            let [a, b, c, d]: [*const f64; LANES] = [a.cast(), b.cast(), c.cast(), d.cast()];
            let (p, q) = (x86::_mm256_loadu2_m128d(c, a), x86::_mm256_loadu2_m128d(d, b));
            let r = x86::_mm256_loadu2_m128d(c.add(2), a.add(2));
            let s = x86::_mm256_loadu2_m128d(d.add(2), b.add(2));
            [
                Self(x86::_mm256_unpacklo_pd(p, q)),
                Self(x86::_mm256_unpackhi_pd(p, q)),
                Self(x86::_mm256_unpacklo_pd(r, s)),
                Self(x86::_mm256_unpackhi_pd(r, s)),
            ]
        }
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

    /// Reads it in place: a copy would go through the stack.
    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        // SAFETY: as in `from_array`, and the array needs less alignment.
        unsafe { (*std::ptr::from_ref(&self.0).cast::<[f64; LANES]>())[lane] }
    }

    #[inline(always)]
    fn step(self, count: i64) -> Self {
        Self(instruction!(x86::_mm256_castsi256_pd(x86::_mm256_add_epi64(
            x86::_mm256_castpd_si256(self.0),
            x86::_mm256_set1_epi64x(count)
        ))))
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

impl Avx2Singles {
    /// Joins all lanes, in every lane.
    #[inline(always)]
    fn fold(self, join: impl Fn(Self, Self) -> Self) -> Self {
        let x = join(self, Self(instruction!(x86::_mm256_permute2f128_ps::<1>(self.0, self.0))));
        let x = join(x, Self(instruction!(x86::_mm256_permute_ps::<0b01_00_11_10>(x.0))));
        join(x, Self(instruction!(x86::_mm256_permute_ps::<0b10_11_00_01>(x.0))))
    }
}

impl Singles<Avx2> for Avx2Singles {
    #[inline(always)]
    fn from_array(values: [f32; SINGLES]) -> Self {
        // SAFETY: both types are eight floats, and every bit pattern is valid.
        Self(unsafe { transmute::<[f32; SINGLES], x86::__m256>(values) })
    }

    #[inline(always)]
    fn as_array(&self) -> &[f32; SINGLES] {
        // SAFETY: as in `from_array`, and the array needs less alignment.
        unsafe { &*std::ptr::from_ref(&self.0).cast() }
    }

    #[inline(always)]
    fn narrow(first: Avx2, second: Avx2) -> Self {
        Self(instruction!(x86::_mm256_set_m128(
            x86::_mm256_cvtpd_ps(second.0),
            x86::_mm256_cvtpd_ps(first.0)
        )))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(instruction!(x86::_mm256_fmadd_ps(self.0, factor.0, term.0)))
    }

    binary!(min, x86::_mm256_min_ps);
    binary!(lt, x86::_mm256_cmp_ps::<{ x86::_CMP_LT_OQ }>);
    binary!(ne, x86::_mm256_cmp_ps::<{ x86::_CMP_NEQ_UQ }>);

    #[inline(always)]
    fn bits(self) -> u32 {
        instruction!(x86::_mm256_movemask_ps(self.0)).cast_unsigned()
    }

    #[inline(always)]
    fn least(self) -> Self {
        self.fold(
            #[inline(always)]
            |a, b| a.min(b),
        )
    }

    #[inline(always)]
    fn total(self) -> Self {
        self.fold(
            #[inline(always)]
            |a, b| a + b,
        )
    }
}
