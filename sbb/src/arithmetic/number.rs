//! The number types that a tape runs on, and what each operation means for them.

use super::Interval;

/// A number that does not depend on the variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constant {
    /// Never empty.
    pub(crate) enclosure: Interval,
    /// What the plain function computes.
    pub(crate) nearest: f64,
}

impl Constant {
    pub(crate) fn exact(value: f64) -> Self {
        Self { enclosure: Interval::from(value), nearest: value }
    }
}

/// Zero wins over NaN, so that an arm that is not taken cannot spoil a derivative.
#[inline(always)]
fn product(x: f64, y: f64) -> f64 {
    let product = x * y;
    if product.is_nan() && (x == 0.0 || y == 0.0) { 0.0 } else { product }
}

/// Each row names an operation, its value at a point and its enclosure.
macro_rules! operations {
    ($apply:ident $operands:tt { $($name:ident: $point:expr, $enclosure:expr;)* }) => {
        $(operations!(@one $apply $operands $name $point, $enclosure);)*
    };
    (@one $apply:ident ($($operand:ident),*) $name:ident $point:expr, $enclosure:expr) => {
        #[inline(always)]
        fn $name($($operand: Self),*) -> Self {
            Self::$apply($($operand),*, $point, $enclosure)
        }
    };
}

/// The operations of a tape, all total. A type says how it applies a rule, and replaces those
/// that it can do faster.
#[allow(missing_docs)]
pub trait Arithmetic: Copy + 'static {
    fn constant(constant: Constant) -> Self;

    fn unary(a: Self, point: impl Fn(f64) -> f64, enclosure: impl Fn(Interval) -> Interval)
    -> Self;

    fn binary(
        a: Self,
        b: Self,
        point: impl Fn(f64, f64) -> f64,
        enclosure: impl Fn(Interval, Interval) -> Interval,
    ) -> Self;

    fn select(condition: Self, then: Self, otherwise: Self) -> Self;

    /// `a * b`, where `sign` is 1 if `b` is known to be at least zero, 2 if below, and else 0.
    /// 3 says the same as 1, and more to [`Self::mul_square`].
    #[inline(always)]
    fn mul_signed(a: Self, b: Self, _sign: u32) -> Self {
        Self::mul(a, b)
    }

    /// The same, where a `sign` of 3 says that `a` is at least zero, and `b` strictly between zero
    /// and `f64::MAX`. It is apart so that other products take less time to compile.
    #[inline(always)]
    fn mul_square(a: Self, b: Self, sign: u32) -> Self {
        Self::mul_signed(a, b, sign)
    }

    #[inline(always)]
    fn powi(a: Self, n: i32) -> Self {
        Self::unary(a, |x| x.powi(n), |x| x.powi(n))
    }

    operations! { unary(a) {
        neg: |x| -x, |x| -x;
        recip: f64::recip, Interval::recip;
        square: |x| x * x, Interval::square;
        sqrt: f64::sqrt, Interval::sqrt;
        cbrt: f64::cbrt, Interval::cbrt;
        exp: f64::exp, Interval::exp;
        exp_m1: f64::exp_m1, Interval::exp_m1;
        ln: f64::ln, Interval::ln;
        ln_1p: f64::ln_1p, Interval::ln_1p;
        x_ln_x: |x| product(x, x.ln()), Interval::x_ln_x;
        sin: f64::sin, Interval::sin;
        cos: f64::cos, Interval::cos;
        tan: f64::tan, Interval::tan;
        asin: f64::asin, Interval::asin;
        acos: f64::acos, Interval::acos;
        atan: f64::atan, Interval::atan;
        sinh: f64::sinh, Interval::sinh;
        cosh: f64::cosh, Interval::cosh;
        tanh: f64::tanh, Interval::tanh;
        asinh: f64::asinh, Interval::asinh;
        acosh: pxfm::f_acosh, Interval::acosh;
        erf: pxfm::f_erf, Interval::erf;
        abs: f64::abs, Interval::abs;
        floor: f64::floor, Interval::floor;
        sign: |x| if x == 0.0 { 0.0 } else { x.signum() }, Interval::sign;
        non_negative: |x| f64::from(x >= 0.0), Interval::non_negative;
        positive: |x| f64::from(x > 0.0), Interval::positive;
        non_zero: |x| f64::from(x != 0.0), Interval::non_zero;
        whole: |x| f64::from(x.fract() == 0.0), Interval::whole;
    }}

    operations! { binary(a, b) {
        add: |x, y| x + y, |x, y| x + y;
        sub: |x, y| x - y, |x, y| x - y;
        mul: product, |x, y| x * y;
        scale: |x, y| x * y, |x, y| x * y;
        div: |x, y| if x == 0.0 { 0.0 } else { x / y }, |x, y| x / y;
        pow: f64::powf, Interval::powf;
        atan2: f64::atan2, Interval::atan2;
        min: f64::min, Interval::min;
        max: f64::max, Interval::max;
        same: |x, _| x, Interval::intersect;
    }}
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn constant(constant: Constant) -> Self {
        constant.nearest
    }

    #[inline(always)]
    fn unary(a: Self, point: impl Fn(f64) -> f64, _: impl Fn(Interval) -> Interval) -> Self {
        point(a)
    }

    #[inline(always)]
    fn binary(
        a: Self,
        b: Self,
        point: impl Fn(f64, f64) -> f64,
        _: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        point(a, b)
    }

    #[inline(always)]
    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        if condition > 0.5 { then } else { otherwise }
    }
}

impl Arithmetic for Interval {
    #[inline(always)]
    fn constant(constant: Constant) -> Self {
        constant.enclosure
    }

    #[inline(always)]
    fn unary(a: Self, _: impl Fn(f64) -> f64, enclosure: impl Fn(Interval) -> Interval) -> Self {
        enclosure(a).or_entire()
    }

    #[inline(always)]
    fn binary(
        a: Self,
        b: Self,
        _: impl Fn(f64, f64) -> f64,
        enclosure: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        enclosure(a, b).or_entire()
    }

    #[inline(always)]
    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        condition.select(then, otherwise)
    }
}

/// Folds constants, both ways at once.
impl Arithmetic for Constant {
    #[inline(always)]
    fn constant(constant: Constant) -> Self {
        constant
    }

    #[inline(always)]
    fn unary(
        a: Self,
        point: impl Fn(f64) -> f64,
        enclosure: impl Fn(Interval) -> Interval,
    ) -> Self {
        Self { enclosure: enclosure(a.enclosure).or_entire(), nearest: point(a.nearest) }
    }

    #[inline(always)]
    fn binary(
        a: Self,
        b: Self,
        point: impl Fn(f64, f64) -> f64,
        enclosure: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        Self {
            enclosure: enclosure(a.enclosure, b.enclosure).or_entire(),
            nearest: point(a.nearest, b.nearest),
        }
    }

    #[inline(always)]
    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        Self {
            enclosure: condition.enclosure.select(then.enclosure, otherwise.enclosure),
            nearest: f64::select(condition.nearest, then.nearest, otherwise.nearest),
        }
    }
}
