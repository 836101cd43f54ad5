//! A set of SIMD lanes.

use std::ops::{BitAnd, BitOr, Not};

use crate::arithmetic::{Lanes, Pack};

/// The result of a comparison of lanes converts to it, and may stand to the right of `&` and `|`.
#[derive(Clone, Copy)]
pub(crate) struct Mask<L>(L);

impl<L: Lanes> Mask<L> {
    inlined! {
        /// Every lane, or none.
        fn splat(set: bool) -> Self = Self(L::mask(set));
        fn from_bits(bits: u32) -> Self = Self(L::from_bits(bits));
        fn bits(self) -> u32 = self.0.bits();
        fn any(self) -> bool = self.0.any();
        fn has(self, lane: usize) -> bool = self.0.has(lane);
        /// `x` in these lanes, and zero in the others.
        fn keep(self, x: L) -> L = self.0 & x;
        fn select(self, then: L, otherwise: L) -> L = self.0.select(then, otherwise);
        fn choose(self, then: Pack<L>, otherwise: Pack<L>) -> Pack<L> = then.when(self.0, otherwise);
        /// As the arithmetic and the sweeps take it.
        fn raw(self) -> L = self.0;
    }
}

impl<L: Lanes> From<L> for Mask<L> {
    #[inline(always)]
    fn from(comparison: L) -> Self {
        Self(comparison)
    }
}

impl<L: Lanes, T: Into<Self>> BitAnd<T> for Mask<L> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: T) -> Self {
        Self(self.0 & other.into().0)
    }
}

impl<L: Lanes, T: Into<Self>> BitOr<T> for Mask<L> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<L: Lanes> Not for Mask<L> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}
