//! Lanes in plain Rust, which the compiler vectorizes for the target's baseline.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{LANES, Lanes};

#[derive(Clone, Copy)]
#[repr(align(16))]
pub(in crate::arithmetic) struct Portable([f64; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, rule: impl Fn(f64, f64) -> f64) -> Self {
        let (a, b) = (self.0, other.0);
        Self([rule(a[0], b[0]), rule(a[1], b[1]), rule(a[2], b[2]), rule(a[3], b[3])])
    }

    #[inline(always)]
    fn map_bits(self, rule: impl Fn(u64) -> u64) -> Self {
        self.zip(self, |a, _| f64::from_bits(rule(a.to_bits())))
    }
}

#[inline(always)]
fn mask(set: bool) -> f64 {
    f64::from_bits(u64::from(set).wrapping_neg())
}

macro_rules! binary {
    ($name:ident, $rule:expr) => {
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            self.zip(other, $rule)
        }
    };
    ($($operator:ident $name:ident $rule:expr;)*) => {$(
        impl $operator for Portable {
            type Output = Self;

            binary!($name, $rule);
        }
    )*};
}

binary! {
    Add add f64::add;
    Sub sub f64::sub;
    Mul mul f64::mul;
    Div div f64::div;
    BitAnd bitand |a, b| f64::from_bits(a.to_bits() & b.to_bits());
    BitOr bitor |a, b| f64::from_bits(a.to_bits() | b.to_bits());
}

impl Neg for Portable {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.zip(self, |a, _| -a)
    }
}

impl Not for Portable {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.map_bits(u64::not)
    }
}

impl Lanes for Portable {
    type Singles = super::singles::Plain;

    const FALLBACK: bool = true;

    #[inline(never)]
    fn enter<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    /// Inlining these for the few processors that need them would triple sbb's compile time.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[inline(never)]
    fn operation<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn from_array(values: [f64; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        self.0
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.zip(self, |a, _| a.sqrt())
    }

    binary!(min, |a, b| if a < b { a } else { b });
    binary!(max, |a, b| if a > b { a } else { b });
    binary!(lt, |a, b| mask(a < b));
    binary!(le, |a, b| mask(a <= b));
    binary!(eq, |a, b| mask(a == b));

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        (self & then) | (!self & otherwise)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        let bit = |lane: usize| u32::from(self.0[lane].is_sign_negative()) << lane;
        bit(0) | bit(1) | bit(2) | bit(3)
    }

    #[inline(always)]
    fn shift_left_52(self) -> Self {
        self.map_bits(|bits| bits << 52)
    }

    #[inline(always)]
    fn shift_right_52(self) -> Self {
        self.map_bits(|bits| bits >> 52)
    }

    #[inline(always)]
    fn step(self, count: i64) -> Self {
        self.map_bits(|bits| bits.wrapping_add_signed(count))
    }
}
