//! An expression as the scalar of generic code. What needs a value goes through [`Expr::peek`].

use std::cmp::Ordering;
use std::f64::consts;
use std::num::FpCategory;

use num_traits::{
    Float, FloatConst, FromPrimitive, Inv, MulAdd, Num, NumCast, One, Pow, Signed, ToPrimitive,
    Zero,
};

use super::Expr;

/// Forwards to the expression's own methods.
macro_rules! traced {
    ($($name:ident($($other:ident: $type:ty),*))*) => {$(
        fn $name(self $(, $other: $type)*) -> Self {
            Expr::$name(self $(, $other)*)
        }
    )*};
}

/// Answers from the value in plain floats.
macro_rules! peeking {
    ($($name:ident -> $result:ty;)*) => {$(
        #[track_caller]
        fn $name(self) -> $result {
            Float::$name(self.peek())
        }
    )*};
}

macro_rules! constants {
    ($make:expr; $($name:ident = $value:expr;)*) => {$(
        fn $name() -> Self {
            $make($value)
        }
    )*};
    ($($name:ident)*) => {
        constants!(Expr::irrational; $($name = consts::$name;)*);
    };
}

/// Each is spelled out, so that the place of the call is the user's.
macro_rules! comparisons {
    ($($name:ident)*) => {$(
        #[track_caller]
        fn $name(&self, other: &Self) -> bool {
            self.peek().$name(&other.peek())
        }
    )*};
}

/// For numbers. A comparison of the variables is an error when the model is solved.
#[expect(clippy::partialeq_ne_impl, reason = "the default would be the place of the call")]
impl PartialEq for Expr {
    comparisons!(eq ne);
}

/// For numbers. A comparison of the variables is an error when the model is solved.
impl PartialOrd for Expr {
    #[track_caller]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.peek().partial_cmp(&other.peek())
    }

    comparisons!(lt le gt ge);
}

impl Zero for Expr {
    constants!(Into::into; zero = 0.0;);

    #[track_caller]
    fn is_zero(&self) -> bool {
        self.is_exactly(0.0)
    }
}

impl One for Expr {
    constants!(Into::into; one = 1.0;);

    #[track_caller]
    fn is_one(&self) -> bool {
        self.is_exactly(1.0)
    }
}

impl Expr {
    /// Generic code drops a term that passes this test, so a rounded number must not.
    #[track_caller]
    fn is_exactly(self, value: f64) -> bool {
        self.peek() == value
            && matches!(self.form, super::expr::Form::Constant(c) if c.enclosure.width() == 0.0)
    }
}

impl Num for Expr {
    type FromStrRadixErr = <f64 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Into::into)
    }
}

impl Signed for Expr {
    fn abs(&self) -> Self {
        Self::abs(*self)
    }

    fn abs_sub(&self, other: &Self) -> Self {
        Float::abs_sub(*self, *other)
    }

    fn signum(&self) -> Self {
        Self::signum(*self)
    }

    #[track_caller]
    fn is_positive(&self) -> bool {
        Signed::is_positive(&self.peek())
    }

    #[track_caller]
    fn is_negative(&self) -> bool {
        Signed::is_negative(&self.peek())
    }
}

impl Inv for Expr {
    type Output = Self;
    fn inv(self) -> Self {
        self.recip()
    }
}

impl MulAdd for Expr {
    type Output = Self;
    traced!(mul_add(factor: Self, term: Self));
}

impl<T: Into<Self>> Pow<T> for Expr {
    type Output = Self;
    fn pow(self, exponent: T) -> Self {
        self.powf(exponent)
    }
}

impl Pow<i32> for Expr {
    type Output = Self;
    fn pow(self, exponent: i32) -> Self {
        self.powi(exponent)
    }
}

impl ToPrimitive for Expr {
    #[track_caller]
    fn to_i64(&self) -> Option<i64> {
        self.peek().to_i64()
    }

    #[track_caller]
    fn to_u64(&self) -> Option<u64> {
        self.peek().to_u64()
    }

    #[track_caller]
    fn to_f64(&self) -> Option<f64> {
        Some(self.peek())
    }
}

impl FromPrimitive for Expr {
    fn from_i64(number: i64) -> Option<Self> {
        NumCast::from(number)
    }

    fn from_u64(number: u64) -> Option<Self> {
        NumCast::from(number)
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(number.into())
    }
}

impl NumCast for Expr {
    #[track_caller]
    fn from<T: ToPrimitive>(number: T) -> Option<Self> {
        number.to_f64().map(Into::into)
    }
}

impl FloatConst for Expr {
    constants!(E FRAC_1_PI FRAC_1_SQRT_2 FRAC_2_PI FRAC_2_SQRT_PI FRAC_PI_2 FRAC_PI_3 FRAC_PI_4
        FRAC_PI_6 FRAC_PI_8 LN_10 LN_2 LOG10_E LOG2_E PI SQRT_2);
}

impl Float for Expr {
    constants! { Into::into;
        infinity = f64::INFINITY;
        neg_infinity = f64::NEG_INFINITY;
        neg_zero = 0.0;
        min_value = f64::MIN;
        min_positive_value = f64::MIN_POSITIVE;
        max_value = f64::MAX;
        epsilon = f64::EPSILON;
    }

    fn nan() -> Self {
        Self::undefined()
    }

    peeking! {
        is_nan -> bool;
        is_infinite -> bool;
        is_finite -> bool;
        is_normal -> bool;
        is_sign_positive -> bool;
        is_sign_negative -> bool;
        classify -> FpCategory;
        integer_decode -> (u64, i16, i8);
    }

    traced! {
        floor() ceil() round() trunc() fract() abs() signum() recip() sqrt() cbrt() exp() exp2()
        exp_m1() ln() ln_1p() log2() log10() sin() cos() tan() asin() acos() atan() sinh() cosh()
        tanh() asinh() acosh() atanh() to_radians() to_degrees() powi(exponent: i32)
        powf(exponent: Self) log(base: Self) min(other: Self) max(other: Self) hypot(other: Self)
        atan2(other: Self) copysign(sign: Self) clamp(least: Self, most: Self)
        mul_add(factor: Self, term: Self)
    }

    fn abs_sub(self, other: Self) -> Self {
        (self - other).max(0.0)
    }

    fn sin_cos(self) -> (Self, Self) {
        (self.sin(), self.cos())
    }
}
