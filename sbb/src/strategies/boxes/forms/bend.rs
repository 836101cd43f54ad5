//! How far an operation of one operand bends away from its tangent.

use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::{Op, Step, Tape};

/// Whether [`tangent`] and [`bend`] take this step.
pub(super) fn is_curve(tape: &Tape, step: Step) -> bool {
    use Op::*;
    [Recip, Square, Powi, Sqrt, Exp, ExpM1, Ln, Ln1p, XLnX, Sin, Cos, Tanh, Atan].contains(&step.op)
        || (step.op == Pow && tape.constant(step.b).is_some())
}

/// The exponent of a power.
fn exponent(tape: &Tape, step: Step) -> Interval {
    match step.op {
        Op::Powi => f64::from(step.c.cast_signed()).into(),
        Op::Recip => -Interval::ONE,
        Op::Sqrt => 0.5.into(),
        _ => tape.constant(step.b).unwrap_or(Interval::ONE),
    }
}

/// The derivative at `c`, where the step has the value `z`. It is unbounded outside the domain.
pub(super) fn tangent<L: Lanes>(tape: &Tape, step: Step, c: Pack<L>, z: Pack<L>) -> Pack<L> {
    enter!(L, {
        let (one, positive) = (Pack::splat(Interval::ONE), c.lo.gt(L::zero()));
        let within = |slope: Pack<L>, domain: L| slope.when(domain, Pack::entire());
        match step.op {
            Op::Square => c + c,
            Op::Recip => -z.square(),
            Op::Powi => c.powi(step.c.cast_signed().saturating_sub(1)).times(exponent(tape, step)),
            Op::Exp => z,
            Op::ExpM1 => z + one,
            Op::Ln => within(c.recip(), positive),
            Op::Ln1p => within((c + one).recip(), c.lo.gt(-one.lo)),
            Op::XLnX => within(z / c + one, positive),
            Op::Sin => Step { op: Op::Cos, ..step }.apply(c, c),
            Op::Cos => -Step { op: Op::Sin, ..step }.apply(c, c),
            Op::Tanh => one - z.square(),
            Op::Atan => (one + c.square()).recip(),
            Op::Sqrt | Op::Pow => within((z / c).times(exponent(tape, step)), positive),
            _ => Pack::entire(),
        }
    })
}

/// Encloses `κ` in `f(a) = f(c) + f'(c) (a - c) + κ (a - c)²`, for every `a` in `over` at which the
/// step is defined. `at` has `c`, `f(c)` and `f'(c)`; `range` encloses the step on `over`, which holds `c`.
pub(super) fn bend<L: Lanes>(
    tape: &Tape,
    step: Step,
    over: Pack<L>,
    range: Pack<L>,
    at: [Pack<L>; 3],
) -> Pack<L> {
    enter!(L, {
        let ([c, z, slope], one, half) = (at, Pack::splat(Interval::ONE), Interval::from(0.5));
        let (p, size, zero) = (exponent(tape, step), over.max(Pack::zero()), L::zero());
        let (n, curved) = (step.c.cast_signed(), p * (p - Interval::ONE) * half);
        // It is half the second derivative somewhere in between.
        let (rough, rises, start) = match step.op {
            Op::Square => return one,
            Op::Recip => return z.square() / over,
            Op::Sqrt => return -slope / (range + z).square(),
            Op::Sin | Op::Cos => return -range.times(half),
            Op::Tanh => return -(range * (one - range.square())),
            Op::Atan => return -over / (one + over.square()).square(),
            Op::Powi if (2..=16).contains(&n) => {
                // Σ (k + 1) cᵏ aⁿ⁻²⁻ᵏ
                let (mut sum, mut power) = (one, one);
                for k in 2..n {
                    power = power * c;
                    sum = sum * over + power.times(f64::from(k).into());
                }
                return sum.intersect(over.powi(n - 2).times(curved));
            }
            Op::Powi => {
                let rough = over.powi(n.saturating_sub(2)).times(curved);
                (rough.when(over.lo.ge(zero) | over.hi.le(zero), Pack::entire()), n > 0, 0.0)
            }
            Op::Exp => (range.times(half), true, f64::NEG_INFINITY),
            Op::ExpM1 => ((range + one).times(half), true, f64::NEG_INFINITY),
            Op::Ln => (-size.square().recip().times(half), true, 0.0),
            Op::Ln1p => (-(over + one).max(Pack::zero()).square().recip().times(half), true, -1.0),
            Op::XLnX => (size.recip().times(half), false, 0.0),
            Op::Pow => {
                let rough = step.apply(size, Pack::splat(p - 2.0.into())).times(curved);
                let (third, real) =
                    (curved * (p - 2.0.into()), over.lo.ge(zero) | L::mask(p.whole().is_false()));
                if third.contains(0.0) || !real.all() {
                    return rough.when(real, Pack::entire());
                }
                (rough, third.lo() > 0.0, 0.0)
            }
            _ => return Pack::entire(),
        };
        // Where the third derivative keeps its sign, `κ` is monotone in `a`, and the ends bound it.
        let monotone = over.lo.ge(L::splat(start)) | L::mask(step.op != Op::Powi);
        let mut ends = [over.lo, over.hi].map(|end| Pack::point(end.finite_or_zero()));
        let finite = [over.lo.is_finite(), over.hi.is_finite()];
        for (end, finite) in ends.iter_mut().zip(finite) {
            let (way, value) = (*end - c, step.apply(*end, Pack::splat(p)));
            let inside =
                end.lo.gt(L::splat(start)) | (end.lo.eq(zero) & L::mask(step.op == Op::XLnX));
            let usable = monotone & finite & inside & !way.holds_zero();
            *end = ((value - z - slope * way) / way.square()).when(usable, Pack::entire());
        }
        let [low, high] = if rises { ends } else { [ends[1], ends[0]] };
        rough.intersect(Pack::new(low.lo, high.hi))
    })
}
