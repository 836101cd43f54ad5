//! Packs as the number type of a tape. Rare operations go lane by lane through [`Interval`].

use super::Pack;
use crate::arithmetic::{Arithmetic, Constant, Interval, LANES, Lanes};

type Rule<'a> = &'a dyn Fn(Interval, Interval) -> Interval;

#[inline(never)]
fn by_lane(a: [Interval; LANES], b: [Interval; LANES], rule: Rule<'_>) -> [Interval; LANES] {
    std::array::from_fn(|lane| rule(a[lane], b[lane]).or_entire())
}

impl<L: Lanes> Pack<L> {
    /// Applies a scalar rule to each lane. An empty result becomes all real numbers.
    #[inline(always)]
    pub(crate) fn map(self, rule: impl Fn(Interval) -> Interval) -> Self {
        self.zip(self, |x, _| rule(x))
    }

    #[inline(always)]
    fn zip(self, other: Self, rule: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self::from_array(by_lane(self.to_array(), other.to_array(), &rule))
    }

    #[inline(always)]
    fn truth(throughout: L, somewhere: L) -> Self {
        Self::new(throughout & L::splat(1.0), somewhere & L::splat(1.0))
    }
}

macro_rules! vectorized {
    ($($name:ident($($operand:ident),*) = $result:expr;)*) => {
        $(#[inline(always)] fn $name($($operand: Self),*) -> Self { $result })*
    };
}

impl<L: Lanes> Arithmetic for Pack<L> {
    #[inline(always)]
    fn constant(constant: Constant) -> Self {
        Self::splat(constant.enclosure)
    }

    #[inline(always)]
    fn unary(a: Self, _: impl Fn(f64) -> f64, enclosure: impl Fn(Interval) -> Interval) -> Self {
        a.map(enclosure)
    }

    #[inline(always)]
    fn binary(
        a: Self,
        b: Self,
        _: impl Fn(f64, f64) -> f64,
        enclosure: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        a.zip(b, enclosure)
    }

    #[inline(always)]
    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        then.when(condition.is_true(), otherwise.when(condition.is_false(), then.hull(otherwise)))
    }

    #[inline(always)]
    fn mul_signed(a: Self, b: Self, sign: u32) -> Self {
        if sign == 0 {
            return crate::arithmetic::enter!(L, { a * b });
        }
        // A factor from zero to infinity may give NaN, which `scale` takes as the widest end.
        let (a, b) = if sign == 2 { (-a, -b) } else { (a, b) };
        a.scale(b)
    }

    #[inline(always)]
    fn mul_square(a: Self, b: Self, sign: u32) -> Self {
        if sign == 3 {
            a.scale_size(b)
        } else {
            crate::arithmetic::enter!(L, { Self::mul_signed(a, b, sign) })
        }
    }

    #[inline(always)]
    fn powi(a: Self, n: i32) -> Self {
        a.powi(n)
    }

    #[inline(always)]
    fn pow(a: Self, b: Self) -> Self {
        if (a.lo.ge(L::zero()) & a.hi.gt(L::splat(super::TINY))).all() {
            (b * a.ln()).exp()
        } else {
            a.zip(b, Interval::powf)
        }
    }

    #[inline(always)]
    fn sign(a: Self) -> Self {
        let (zero, one) = (L::zero(), L::splat(1.0));
        Self::new(a.lo.gt(zero).select(one, -one), a.hi.lt(zero).select(-one, one))
    }

    vectorized! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        scale(a, b) = a.scale(b);
        div(a, b) = a / b;
        min(a, b) = a.min(b);
        max(a, b) = a.max(b);
        same(a, b) = a.when(a.intersect(b).is_empty(), a.intersect(b));
        neg(a) = -a;
        recip(a) = a.recip();
        square(a) = a.square();
        sqrt(a) = a.sqrt();
        abs(a) = a.abs();
        exp(a) = a.exp_inline();
        ln(a) = a.ln();
        x_ln_x(a) = a.x_ln_x();
        sin(a) = a.sin();
        cos(a) = a.cos();
        non_negative(a) = Self::truth(a.lo.ge(L::zero()), a.hi.ge(L::zero()));
        positive(a) = Self::truth(a.lo.gt(L::zero()), a.hi.gt(L::zero()));
        non_zero(a) = Self::truth(!a.holds_zero(), a.magnitude().gt(L::zero()));
    }
}
