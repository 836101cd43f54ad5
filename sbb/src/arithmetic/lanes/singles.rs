//! Eight floats of single precision, for searches that only suggest. No bound may rest on them.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

use super::Lanes;

/// How many floats [`Singles`] hold.
pub(crate) const SINGLES: usize = 8;

/// Like [`Lanes`], whose rules for inlining and for masks hold here too.
pub(crate) trait Singles<L>:
    Copy
    + Send
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
{
    fn from_array(values: [f32; SINGLES]) -> Self;
    fn as_array(&self) -> &[f32; SINGLES];
    /// Rounds two vectors, and joins them.
    fn narrow(first: L, second: L) -> Self;
    /// `self * factor + term`, rounded once or twice.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Self;
    /// The mask of lanes that differ.
    fn ne(self, other: Self) -> Self;
    /// This mask as one bit a lane.
    fn bits(self) -> u32;
    /// The least of the lanes, none of them NaN, in every lane.
    fn least(self) -> Self;
    /// The sum of the lanes, in every lane.
    fn total(self) -> Self;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::from_array([value; SINGLES])
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self & Self::splat(f32::from_bits(u32::MAX >> 1))
    }
}

/// Singles in plain Rust, which the compiler may vectorize.
#[derive(Clone, Copy)]
#[cfg_attr(sbb_native_only, allow(dead_code))]
pub(in crate::arithmetic) struct Plain([f32; SINGLES]);

macro_rules! by_lane {
    ($name:ident, $rule:expr) => {
        #[inline]
        fn $name(self, other: Self) -> Self {
            let rule: fn(f32, f32) -> f32 = $rule;
            Self(from_fn(|lane| rule(self.0[lane], other.0[lane])))
        }
    };
    ($($operator:ident $name:ident $rule:expr;)*) => {$(
        impl $operator for Plain {
            type Output = Self;

            by_lane!($name, $rule);
        }
    )*};
}

by_lane! {
    Add add f32::add;
    Sub sub f32::sub;
    Mul mul f32::mul;
    Div div f32::div;
    BitAnd bitand |a, b| f32::from_bits(a.to_bits() & b.to_bits());
    BitOr bitor |a, b| f32::from_bits(a.to_bits() | b.to_bits());
}

impl<L: Lanes> Singles<L> for Plain {
    #[inline]
    fn from_array(values: [f32; SINGLES]) -> Self {
        Self(values)
    }

    #[inline]
    fn as_array(&self) -> &[f32; SINGLES] {
        &self.0
    }

    #[inline]
    fn narrow(first: L, second: L) -> Self {
        let both = [first.to_array(), second.to_array()];
        Self(from_fn(|lane| both.as_flattened()[lane] as f32))
    }

    #[inline]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    by_lane!(min, |a, b| if a < b { a } else { b });
    by_lane!(lt, |a, b| f32::from_bits(u32::from(a < b).wrapping_neg()));
    by_lane!(ne, |a, b| f32::from_bits(u32::from(a != b).wrapping_neg()));

    #[inline]
    fn bits(self) -> u32 {
        (0..SINGLES).map(|lane| self.0[lane].to_bits() >> 31 << lane).sum()
    }

    #[inline]
    fn least(self) -> Self {
        Self([self.0.into_iter().fold(f32::INFINITY, f32::min); SINGLES])
    }

    #[inline]
    fn total(self) -> Self {
        let [a, b, c, d]: [f32; 4] = from_fn(|lane| self.0[lane] + self.0[lane + 4]);
        Self([(a + c) + (b + d); SINGLES])
    }
}
