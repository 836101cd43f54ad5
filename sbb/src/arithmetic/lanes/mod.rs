//! Four floats in one register, with the instruction set chosen at run time.
//!
//! The bounds rest on exactly what `min` and `max` do with NaN, which the SIMD crates leave open,
//! so the few instructions needed are wrapped here.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg_attr(sbb_native_only, allow(dead_code))]
mod portable;
mod singles;
#[cfg(test)]
mod tests;

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

#[cfg_attr(sbb_native_only, allow(unused_imports))]
use portable::Portable;
pub(crate) use singles::{SINGLES, Singles};

/// The best lanes of the target. Only [`Backend::run`] knows whether this processor has them.
#[cfg(target_arch = "x86_64")]
pub(super) type Native = avx2::Avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(super) type Native = neon::Neon;
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
pub(super) type Native = Portable;

/// How many cells are evaluated at once.
pub(crate) const LANES: usize = 4;

/// A vector of floats. A comparison gives a mask of the same type: all bits set or none, by lane.
///
/// A function that is generic over this is either `#[inline(always)]` or wraps its body in
/// [`Lanes::enter`]. Otherwise it is still right, but every instruction becomes a call.
pub(crate) trait Lanes:
    Copy
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Not<Output = Self>
{
    /// Single precision on the same instruction set.
    type Singles: Singles<Self>;

    /// Whether these lanes serve few processors, so that compile time counts for more than speed.
    const FALLBACK: bool = false;

    /// Runs `body`, an `#[inline(always)]` closure, compiled for this instruction set.
    fn enter<R>(body: impl FnOnce() -> R) -> R;
    /// Runs one operation on packs, inline unless this instruction set is only a fallback.
    #[inline(always)]
    fn operation<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    fn splat(value: f64) -> Self;
    fn from_array(values: [f64; LANES]) -> Self;
    fn to_array(self) -> [f64; LANES];
    /// `self * factor + term`, rounded once or twice.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    /// `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Self;
    fn le(self, other: Self) -> Self;
    fn eq(self, other: Self) -> Self;
    /// `then` where this mask is set, else `otherwise`.
    fn select(self, then: Self, otherwise: Self) -> Self;
    /// This mask as one bit a lane.
    fn bits(self) -> u32;
    /// Shifts the bits from the bottom of the fraction into the exponent.
    fn shift_left_52(self) -> Self;
    fn shift_right_52(self) -> Self;
    /// Adds to the bits, wrapping. For a positive float, 1 gives the next and -1 the one before.
    fn step(self, count: i64) -> Self;

    /// Reads four rows of floats, given as bits, by columns.
    #[inline(always)]
    fn transpose([a, b, c, d]: [&[u64; LANES]; LANES]) -> [Self; LANES] {
        [0, 1, 2, 3].map(|k| Self::from_array([a[k], b[k], c[k], d[k]].map(f64::from_bits)))
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn infinity() -> Self {
        Self::splat(f64::INFINITY)
    }

    #[inline(always)]
    fn mask(set: bool) -> Self {
        Self::splat(f64::from_bits(if set { u64::MAX } else { 0 }))
    }

    /// The mask with these [`Lanes::bits`].
    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        let lanes = [bits & 1, bits & 2, bits & 4, bits & 8];
        Self::from_array([lanes[0].into(), lanes[1].into(), lanes[2].into(), lanes[3].into()])
            .gt(Self::zero())
    }

    #[inline(always)]
    fn gt(self, other: Self) -> Self {
        other.lt(self)
    }

    #[inline(always)]
    fn ge(self, other: Self) -> Self {
        other.le(self)
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        self.bits() == (1 << LANES) - 1
    }

    #[inline(always)]
    fn has(self, lane: usize) -> bool {
        self.bits() >> lane & 1 == 1
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self.to_array()[lane]
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: f64) {
        *self = Self::from_bits(1 << lane).select(Self::splat(value), *self);
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self & Self::splat(f64::from_bits(u64::MAX >> 1))
    }

    /// The nearest whole number, for sizes below 2⁵¹.
    #[inline(always)]
    fn round(self) -> Self {
        let shift = Self::splat(1.5 * TWO_52);
        (self + shift) - shift
    }

    #[inline(always)]
    fn is_finite(self) -> Self {
        self.abs().lt(Self::infinity())
    }

    /// Makes a plain-float suggestion safe to use in a bound.
    #[inline(always)]
    fn finite_or_zero(self) -> Self {
        self & self.is_finite()
    }

    /// Horner's rule, with the constant term first.
    #[inline(always)]
    fn polynomial<const TERMS: usize>(self, coefficients: [f64; TERMS]) -> Self {
        let mut sum = Self::splat(coefficients[TERMS - 1]);
        for power in (0..TERMS - 1).rev() {
            sum = sum.mul_add(self, Self::splat(coefficients[power]));
        }
        sum
    }
}

/// `enter!(L, { .. })` runs the block through [`Lanes::enter`].
macro_rules! enter {
    ($lanes:ty, $body:block) => {
        <$lanes as $crate::arithmetic::Lanes>::enter(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use enter;

/// `operation!(L, { .. })` runs the block through [`Lanes::operation`].
macro_rules! operation {
    ($lanes:ty, $body:block) => {
        <$lanes as $crate::arithmetic::Lanes>::operation(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use operation;

pub(super) const TWO_52: f64 = (1_u64 << 52) as f64;

/// Asks the processor to fetch `words` into its cache, where there is an instruction for that.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch(words: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it only reads.
        let fetch =
            |word: &u64| unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(word).cast()) };
        words.as_chunks::<8>().0.iter().for_each(|line| fetch(&line[0]));
        // The rest starts anywhere in a line, and so may reach into another.
        words.iter().rev().step_by(7).take(2).for_each(fetch);
    }
}

/// Work that can run on any instruction set.
pub(crate) trait Job {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Backend {
    /// Whether it is [`Native`], and not the portable code.
    native: bool,
}

impl Backend {
    pub(crate) const PORTABLE: Self = Self { native: false };

    pub(crate) fn fastest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")) {
            return Self::PORTABLE;
        }
        Self { native: true }
    }

    /// `--cfg sbb_native_only` halves the build for work on sbb itself.
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        #[cfg(sbb_native_only)]
        assert!(self.native || Self::fastest().native, "built without the portable lanes");
        #[cfg(not(sbb_native_only))]
        if !self.native {
            return job.run::<Portable>();
        }
        job.run::<Native>()
    }
}

/// Runs the generic function `$check` on every instruction set.
#[cfg(test)]
macro_rules! on_all_lanes {
    ($check:ident) => {{
        struct Check;
        impl $crate::arithmetic::Job for Check {
            type Output = ();

            fn run<L: $crate::arithmetic::Lanes>(self) {
                $check::<L>();
            }
        }
        $crate::arithmetic::Backend::PORTABLE.run(Check);
        $crate::arithmetic::Backend::fastest().run(Check);
    }};
}
#[cfg(test)]
pub(crate) use on_all_lanes;
