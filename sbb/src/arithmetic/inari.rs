//! The evaluators on `inari::Interval`.
//!
//! inari does the operations that it has without MPFR. The rest go through [`Interval`].

use super::{Arithmetic, Constant, Interval};

impl From<inari::Interval> for Interval {
    fn from(x: inari::Interval) -> Self {
        Self::new(x.inf(), x.sup()).unwrap_or(Self::EMPTY)
    }
}

impl From<Interval> for inari::Interval {
    fn from(x: Interval) -> Self {
        Self::try_from((x.lo(), x.hi())).unwrap_or(Self::EMPTY)
    }
}

fn total(x: inari::Interval) -> inari::Interval {
    if x.is_empty() { inari::Interval::ENTIRE } else { x }
}

macro_rules! native {
    ($($name:ident($($operand:ident),*) = $result:expr;)*) => {
        $(fn $name($($operand: Self),*) -> Self { total($result) })*
    };
}

impl Arithmetic for inari::Interval {
    fn constant(constant: Constant) -> Self {
        constant.enclosure.into()
    }

    fn unary(
        a: Self,
        point: impl Fn(f64) -> f64,
        enclosure: impl Fn(Interval) -> Interval,
    ) -> Self {
        Interval::unary(a.into(), point, enclosure).into()
    }

    fn binary(
        a: Self,
        b: Self,
        point: impl Fn(f64, f64) -> f64,
        enclosure: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        Interval::binary(a.into(), b.into(), point, enclosure).into()
    }

    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        Interval::from(condition).select(then.into(), otherwise.into()).into()
    }

    native! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        scale(a, b) = a * b;
        div(a, b) = a / b;
        min(a, b) = a.min(b);
        max(a, b) = a.max(b);
        neg(a) = -a;
        recip(a) = a.recip();
        square(a) = a.sqr();
        sqrt(a) = a.sqrt();
        abs(a) = a.abs();
    }
}
