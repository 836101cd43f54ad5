//! The local slope of each operation: `Δvalue = by_a Δa + by_b Δb`, where `Δ` is the change from
//! the centre. An operation that may jump on the box has every real number as its slope.

use sbb_graph::{stepwise, unlinked};

use crate::arithmetic::{Arithmetic, Interval, Lanes, Pack};
use crate::function::tape::{Op, Step};

/// A slot over the box and at the centre.
#[derive(Clone, Copy)]
pub(super) struct Span<L> {
    pub(super) over: Pack<L>,
    pub(super) centre: Pack<L>,
    /// The centre is the box, so no rule is sharper than the derivative.
    pub(super) plain: bool,
}

/// Narrows `$slope` for a convex function. Its slope rises with `x`, so the secants from the
/// centre to the ends of the box bound it. A macro, as a closure would leave the instruction set.
macro_rules! convex {
    ($slope:expr, $a:expr, $at_centre:expr, |$x:ident| $function:expr) => {{
        let (mut slope, a): (Pack<L>, Span<L>) = ($slope, $a);
        if !a.plain {
            for (end, upper) in [(a.over.lo, false), (a.over.hi, true)] {
                let $x = Pack::point(end.finite_or_zero());
                let run = $x - a.centre;
                let secant = ($function - $at_centre) / run;
                let secant = secant.when(end.is_finite() & !run.holds_zero(), slope);
                if upper {
                    slope.hi = secant.hi.min(slope.hi);
                } else {
                    slope.lo = secant.lo.max(slope.lo);
                }
            }
        }
        slope
    }};
}

impl<L: Lanes> Span<L> {
    #[inline(always)]
    fn with(self, over: Pack<L>, centre: Pack<L>) -> Self {
        Self { over, centre, plain: self.plain }
    }

    /// Halfway from the centre to any point.
    #[inline(always)]
    fn mean(self) -> Pack<L> {
        if self.plain { self.over } else { half(self.over + self.centre) }
    }

    #[inline(always)]
    fn geometric_mean(self) -> Pack<L> {
        if self.plain { self.over } else { self.over.sqrt() * self.centre.sqrt() }
    }

    /// The part that is not negative, for an operation defined only there.
    #[inline(always)]
    fn non_negative(self) -> Self {
        self.with(self.over.max(Pack::zero()), self.centre.max(Pack::zero()))
    }
}

#[inline(always)]
fn number<L: Lanes>(value: f64) -> Pack<L> {
    Pack::point(L::splat(value))
}

#[inline(always)]
fn half<L: Lanes>(x: Pack<L>) -> Pack<L> {
    x.scale(number(0.5))
}

/// The slope of a piecewise constant with these values.
#[inline(always)]
pub(super) fn jump<L: Lanes>(values: Pack<L>) -> Pack<L> {
    Pack::zero().when(values.lo.eq(values.hi), Pack::entire())
}

#[inline(always)]
pub(super) fn local<L: Lanes>(step: Step, a: Span<L>, b: Span<L>, value: Span<L>) -> [Pack<L>; 2] {
    let (zero, one) = (Pack::zero(), number(1.0));
    let by_a = match step.op {
        Op::Add => return [one, one],
        Op::Sub => return [one, -one],
        Op::Mul => return [b.over, a.centre],
        Op::Div => {
            let inverse = b.over.recip();
            return [inverse, -(value.centre * inverse)];
        }
        Op::Pow => return power(a, b, value),
        Op::Atan2 => {
            let inverse = (a.over.square() + b.over.square()).recip();
            let on_cut = a.over.holds_zero() & b.over.lo.le(L::zero());
            return [
                Pack::entire().when(on_cut, b.over * inverse),
                Pack::entire().when(on_cut, -(a.over * inverse)),
            ];
        }
        // max(a, b) = (a + b + |a - b|) / 2.
        Op::Min | Op::Max => {
            let sign = abs(a.with(a.over - b.over, a.centre - b.centre));
            let sign = if step.op == Op::Max { sign } else { -sign };
            return [half(one + sign), half(one - sign)];
        }
        Op::Select => {
            return [Pack::select(a.over, one, zero), Pack::select(a.over, zero, one)];
        }
        Op::Neg => -one,
        Op::Scale => b.over,
        Op::Recip => -(value.over * value.centre),
        Op::Square => a.over + a.centre,
        Op::Powi => whole_power(a, value, step.c.cast_signed()),
        Op::Sqrt => (value.over + value.centre).recip(),
        // u² + uv + v² as a sum of squares.
        Op::Cbrt => {
            let (u, v) = (value.over, value.centre);
            half(u.square() + v.square() + (u + v).square()).recip()
        }
        Op::Exp => exp(a, value),
        Op::ExpM1 => exp(a, a.with(a.over.exp(), a.centre.exp())),
        Op::Ln => ln(a, value),
        Op::Ln1p => ln(a.with(a.over + one, a.centre + one), value),
        Op::XLnX => convex!(a.over.ln() + one, a.non_negative(), value.centre, |x| x.x_ln_x()),
        // sin x - sin c = (x - c) cos((x + c) / 2) sinc((x - c) / 2), and likewise for cos.
        Op::Sin => a.mean().cos() * sinc_of_half_step(a),
        Op::Cos => -(a.mean().sin() * sinc_of_half_step(a)),
        Op::Tan => {
            (one + value.over.square()).when(value.over.magnitude().is_finite(), Pack::entire())
        }
        Op::Asin => (one - a.over.square()).sqrt().recip(),
        Op::Acos => -(one - a.over.square()).sqrt().recip(),
        Op::Atan => (one + a.over.square()).recip(),
        Op::Sinh => Pack::cosh(a.over),
        Op::Cosh => convex!(Pack::sinh(a.over), a, value.centre, |x| Pack::cosh(x)),
        Op::Tanh => (one - value.over.square()).max(zero),
        Op::Asinh => (a.over.square() + one).sqrt().recip(),
        Op::Acosh => (a.over.square() - one).sqrt().recip(),
        Op::Erf => {
            let height = std::f64::consts::FRAC_2_SQRT_PI;
            (-a.over.square()).exp().times(Interval::raw(height.next_down(), height.next_up()))
        }
        Op::Abs => abs(a),
        stepwise!() => jump(value.over),
        Op::Same => one,
        unlinked!() => unreachable!(),
    };
    [by_a, zero]
}

#[inline(always)]
fn abs<L: Lanes>(a: Span<L>) -> Pack<L> {
    let sign = Pack::sign(a.over);
    if !a.over.holds_zero().any() {
        return sign;
    }
    convex!(sign, a, a.centre.abs(), |x| x.abs())
}

/// The slope is the logarithmic mean of the two values, which lies between their geometric and
/// arithmetic means. Those are close unless the box is wide.
#[inline(always)]
fn exp<L: Lanes>(a: Span<L>, value: Span<L>) -> Pack<L> {
    let means = Pack::new(value.geometric_mean().lo, value.mean().hi);
    let wide = a.over.width().gt(L::splat(1.0));
    if !wide.any() {
        return means;
    }
    convex!(means, a, value.centre, |x| x.exp()).when(wide, means)
}

/// The inverse of the logarithmic mean of the two operands.
#[inline(always)]
fn ln<L: Lanes>(a: Span<L>, value: Span<L>) -> Pack<L> {
    let a = a.non_negative();
    let means = Pack::new(a.geometric_mean().lo, a.mean().hi).recip();
    let wide = a.over.hi.gt(a.over.lo * L::splat(3.0)) & a.over.lo.gt(L::zero());
    if !wide.any() {
        return means;
    }
    (-convex!(-means, a, -value.centre, |x| -x.ln())).when(wide, means)
}

/// `sin h / h` is at least `1 - h²/6`, and never below -0.2173.
#[inline(always)]
fn sinc_of_half_step<L: Lanes>(a: Span<L>) -> Pack<L> {
    if a.plain {
        return number(1.0);
    }
    let fall = (a.over - a.centre).square().scale(number((1.0_f64 / 24.0).next_up()));
    Pack::new((number(1.0) - fall).lo.max(L::splat(-0.22)), L::splat(1.0))
}

/// `(xⁿ - cⁿ) / (x - c)` as a polynomial, by Horner's rule.
#[inline(always)]
fn power_quotient<L: Lanes>(x: Pack<L>, c: Pack<L>, n: u32) -> Pack<L> {
    let (mut sum, mut power) = (x + c, c);
    for _ in 2..n {
        power = power * c;
        sum = sum * x + power;
    }
    sum
}

#[inline(always)]
fn whole_power<L: Lanes>(a: Span<L>, value: Span<L>, n: i32) -> Pack<L> {
    let (x, c, count) = (a.over, a.centre, n.unsigned_abs());
    if n == 0 {
        return Pack::zero();
    }
    let lower = if n == i32::MIN { value.over / x } else { x.powi(n - 1) };
    let derivative = lower.times(Interval::from(f64::from(n)));
    let derivative = Pack::entire().when(L::mask(n < 0) & x.holds_zero(), derivative);
    if a.plain || !(2..=16).contains(&count) {
        return derivative;
    }
    // Horner's rule is sharp unless the signs differ. The quotient is the mean of `n tⁿ⁻¹` from
    // `c` to `x`: it rises with `x` for an even power and is convex in `x` for an odd one.
    let mut quotient = power_quotient(x, c, count);
    let mixed = x.lo.lt(L::zero()) & x.hi.gt(L::zero()) & x.magnitude().is_finite();
    if mixed.any() {
        let mut ends = power_quotient(Pack::point(x.lo & mixed), c, count).hull(power_quotient(
            Pack::point(x.hi & mixed),
            c,
            count,
        ));
        if count % 2 == 1 {
            ends.lo = a.mean().powi(count.cast_signed() - 1).scale(number(count.into())).lo;
        }
        quotient = quotient.intersect(ends).when(mixed, quotient);
    }
    derivative.intersect(if n < 0 { -(quotient * value.over * value.centre) } else { quotient })
}

#[inline(always)]
fn power<L: Lanes>(a: Span<L>, b: Span<L>, value: Span<L>) -> [Pack<L>; 2] {
    let (zero, one) = (L::zero(), L::splat(1.0));
    let (base, exponent) = (a.over, b.over);
    let pole = base.holds_zero() & exponent.lo.le(zero);
    let mut by_base = exponent * Pack::pow(base, exponent - number(1.0));
    // The base moves first, at the centre's exponent.
    let convex = b.centre.lo.ge(one) | b.centre.hi.le(zero);
    let concave = b.centre.lo.ge(zero) & b.centre.hi.le(one);
    let curved = (convex | concave) & base.lo.ge(zero) & !pole;
    if curved.any() {
        let sign = Pack::point(convex.select(one, -one));
        let turned =
            convex!(sign * by_base, a, sign * value.centre, |x| sign * Pack::pow(x, b.centre));
        by_base = (sign * turned).when(curved, by_base);
    }
    [
        Pack::entire().when(pole, by_base),
        Pack::entire().when(pole | base.lo.lt(zero), value.over * base.ln()),
    ]
}
