//! The operators and methods of an expression.

use std::borrow::Borrow;
use std::f64::consts;
use std::iter::{Product, Sum};
use std::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};

use sbb_graph::Op;

use super::Expr;

macro_rules! operators {
    ($($operator:ident $method:ident, $assigning:ident $assign:ident: $rule:expr;)*) => {$(
        impl<T: Into<Expr>> $operator<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                $rule(self, other.into())
            }
        }

        impl<T: Into<Expr>> $assigning<T> for Expr {
            fn $assign(&mut self, other: T) {
                *self = $rule(*self, other.into());
            }
        }

        operators!(@mixed $operator $method: &Expr, Expr; &Expr, &Expr; &Expr, f64; &Expr, &f64;
            f64, Expr; f64, &Expr; &f64, Expr; &f64, &Expr);
    )*};
    (@mixed $operator:ident $method:ident: $($left:ty, $right:ty);*) => {$(
        impl $operator<$right> for $left {
            type Output = Expr;
            fn $method(self, other: $right) -> Expr {
                Expr::from(self).$method(other)
            }
        }
    )*};
}

operators! {
    Add add, AddAssign add_assign: |a, b| Expr::apply(Op::Add, [a, b], 0);
    Sub sub, SubAssign sub_assign: |a, b| Expr::apply(Op::Sub, [a, b], 0);
    Mul mul, MulAssign mul_assign: |a, b| Expr::apply(Op::Mul, [a, b], 0);
    Div div, DivAssign div_assign: |a, b| Expr::apply(Op::Div, [a, b], 0);
    Rem rem, RemAssign rem_assign: |a: Expr, b: Expr| (a - b * (a / b).trunc()).called("rem", [a, b]);
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        Self::apply(Op::Neg, [self], 0)
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -*self
    }
}

impl<T: Borrow<Self>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(|term| *term.borrow()).reduce(Add::add).unwrap_or_default()
    }
}

impl<T: Borrow<Self>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.map(|factor| *factor.borrow()).reduce(Mul::mul).unwrap_or(Self::from(1.0))
    }
}

/// Each function is an operation, or a formula in `x` and its further parameters.
macro_rules! functions {
    ($x:ident; $($name:ident($($other:ident),*) = $formula:expr;)*) => {$(
        #[doc = concat!("As [`f64::", stringify!($name), "`].")]
        pub fn $name(self $(, $other: impl Into<Self>)*) -> Self {
            let $x = self;
            $(let $other: Self = $other.into();)*
            $formula.called(stringify!($name), [$x $(, $other)*])
        }
    )*};
    ($($name:ident($($other:ident),*): $op:ident;)*) => {
        functions!(x; $($name($($other),*) = Self::apply(Op::$op, [x $(, $other)*], 0);)*);
    };
}

impl Expr {
    functions! {
        sqrt(): Sqrt;
        cbrt(): Cbrt;
        powf(exponent): Pow;
        exp(): Exp;
        exp_m1(): ExpM1;
        ln(): Ln;
        ln_1p(): Ln1p;
        sin(): Sin;
        cos(): Cos;
        tan(): Tan;
        asin(): Asin;
        acos(): Acos;
        atan(): Atan;
        atan2(other): Atan2;
        sinh(): Sinh;
        cosh(): Cosh;
        tanh(): Tanh;
        asinh(): Asinh;
        acosh(): Acosh;
        abs(): Abs;
        min(other): Min;
        max(other): Max;
        floor(): Floor;
    }

    functions! { x;
        recip() = x.powi(-1);
        hypot(other) = (x.powi(2) + other.powi(2)).sqrt();
        mul_add(factor, term) = x * factor + term;
        exp2() = (x * Self::irrational(consts::LN_2)).exp();
        log(base) = x.ln() / base.ln();
        log2() = x.ln() * Self::irrational(consts::LOG2_E);
        log10() = x.ln() * Self::irrational(consts::LOG10_E);
        atanh() = (x.ln_1p() - (-x).ln_1p()) * 0.5;
        to_radians() = x * (Self::irrational(consts::PI) / 180.0);
        to_degrees() = x * (180.0 / Self::irrational(consts::PI));
        clamp(least, most) = x.max(least).min(most);
        ceil() = -(-x).floor();
        trunc() = x.ge(0.0).select(x.floor(), x.ceil());
        round() = x.ge(0.0).select((x + 0.5).floor(), (x - 0.5).ceil());
        fract() = x - x.trunc();
        signum() = x.ge(0.0).select(1.0, -1.0);
        copysign(sign) = sign.ge(0.0).select(x.abs(), -x.abs());
        rem_euclid(divisor) = x - divisor.abs() * (x / divisor.abs()).floor();
    }

    /// As [`erf`](crate::math::erf).
    pub fn erf(self) -> Self {
        Self::apply(Op::Erf, [self], 0)
    }

    /// As [`f64::powi`].
    pub fn powi(self, exponent: i32) -> Self {
        Self::apply(Op::Powi, [self], exponent.cast_unsigned())
    }
}
